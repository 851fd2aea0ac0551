//! The `pure` route: trembled best responses, compared by leading terms, until none changes.

use std::collections::HashSet;

use efpce_game::Component;
use efpce_num::{Cancelled, Rational, Scalar, Series, Wide};
use efpce_rows::PerturbedGame;

use crate::checked::Checked;
use crate::problem::Problem;
use crate::{Progress, backward, seeds};

/// A pure perfect equilibrium, if one is found. A `patient` search tries more starts, for longer.
pub(crate) fn solve(problem: &Problem, patient: bool) -> Result<Option<Checked>, Cancelled> {
    let accept =
        |profile: Vec<usize>| problem.accept(vec![Component::pure(Rational::ONE, profile)]);
    if problem.game.has_perfect_information() {
        problem.reporter.report(Progress::at("backward induction", 0));
        let induce = |epsilon: &Series| {
            backward::induce(problem.game, &problem.eta(epsilon), problem.cancel)
        };
        return accept(with_enough_terms(induce)?);
    }
    let guess = seeds::guess(problem, if patient { 1000 } else { 100 })?;
    let mut starts =
        vec![seeds::likeliest(problem.game, &guess), vec![0; problem.game.infosets().len()]];
    starts.extend(seeds::samples(problem.game, &guess, if patient { 50 } else { 2 }));
    // Wide floats at a tiny ε find the way cheaply; series then have the last word.
    let rough = problem.perturbed(&Wide::<4>::from_rational(&problem.first_epsilon(24)));
    let rounds = if patient { 200 } else { 12 };
    let mut seen = HashSet::new();
    for (tried, mut profile) in starts.into_iter().enumerate() {
        problem.reporter.report(Progress::at("best responses", tried));
        if settle(problem, &rough, &mut profile, rounds, &mut seen)? == Some(false) {
            continue;
        }
        let exact = |epsilon: &Series| {
            settle(problem, &problem.perturbed(epsilon), &mut profile, rounds, &mut HashSet::new())
        };
        if with_enough_terms(exact)? {
            return accept(profile);
        }
    }
    Ok(None)
}

fn with_enough_terms<T>(
    mut attempt: impl FnMut(&Series) -> Result<Option<T>, Cancelled>,
) -> Result<T, Cancelled> {
    let mut terms = 2;
    loop {
        match attempt(&Series::epsilon(terms))? {
            Some(result) => return Ok(result),
            None => terms *= 2,
        }
    }
}

/// Lets the players respond in turn. Says whether they settled within `rounds` and without coming to a
/// profile `seen` before; `None` if the numbers cannot tell.
pub(crate) fn settle<S: Scalar>(
    problem: &Problem,
    perturbed: &PerturbedGame<S>,
    profile: &mut Vec<usize>,
    rounds: usize,
    seen: &mut HashSet<Vec<usize>>,
) -> Result<Option<bool>, Cancelled> {
    for _ in 0..rounds {
        let before = profile.clone();
        if !seen.insert(before.clone()) {
            break;
        }
        for player in 0..problem.game.players().len() {
            problem.cancel.check()?;
            if respond(perturbed, profile, player).is_none() {
                return Ok(None);
            }
        }
        if *profile == before {
            return Ok(Some(true));
        }
    }
    Ok(Some(false))
}

/// Gives `player` a best action at every infoset, changing none that is already best.
fn respond<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    profile: &mut [usize],
    player: usize,
) -> Option<()> {
    let game = perturbed.game();
    let mut q = perturbed.direct(&perturbed.plan(&perturbed.certain(profile)), Some(player));
    for &infoset in game.infosets_of(player).iter().rev() {
        let own = game.infosets()[infoset].sequences();
        let best = efpce_rows::best(own.start + profile[infoset], own.clone(), &q)?;
        profile[infoset] = best - own.start;
        let value = perturbed.trembled(infoset, &q, &q[best]);
        q[perturbed.form.parent(infoset)].accumulate(&value);
    }
    Some(())
}
