//! The `pure` method: trembled best responses, compared by leading terms, until none changes.

use std::collections::HashSet;

use efpce_game::Component;
use efpce_incentives::PerturbedGame;
use efpce_num::{Cancelled, Rational, Scalar, Series, Wide, with_enough_terms};

use super::backward;
use super::guess::{self, Guesses};
use crate::pose::budget::{Budget, SMALL_GAME, Smallness};
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// A pure perfect equilibrium, if one is found.
pub(super) fn solve(
    problem: &Problem,
    guesses: &mut Guesses,
) -> Result<Option<Checked>, SolveError> {
    let (game, [iterations, draws, rounds]) = (problem.game, problem.budget.responses());
    if game.has_perfect_information() && problem.form.is_own_feared() {
        problem.report("backward induction", 0);
        let induce = |epsilon: &Series| {
            Ok::<_, SolveError>(backward::induce(game, &problem.eta(epsilon), problem.cancel)?)
        };
        return confirmed(problem, with_enough_terms(2, induce)?);
    }
    let prob = guesses.after(problem, iterations)?;
    let mut starts = vec![guess::likeliest(game, &prob), vec![0; game.infosets().len()]];
    starts.extend(guess::samples(game, &prob, draws));
    // Between opposed players, responses cycle unless they start at an equilibrium.
    let is_opposed = game.players().len() == 2 && game.is_constant_sum();
    if is_opposed && problem.budget != Budget::THOROUGH && game.sequence_count() > SMALL_GAME {
        starts.truncate(1);
    }
    // Wide floats at a tiny ε find the way cheaply; series then have the last word.
    let epsilon = Wide::<4>::from_rational(&problem.epsilon(Smallness::RESPONSES));
    let (rough, mut seen) = (problem.perturbed(&epsilon), HashSet::new());
    for (tried, mut profile) in starts.into_iter().enumerate() {
        problem.report("best responses", tried);
        if settle(problem, &rough, &mut profile, rounds, &mut seen)? == Some(false) {
            continue;
        }
        let exact = |epsilon: &Series| {
            let perturbed = problem.perturbed(epsilon);
            Ok::<_, SolveError>(settle(
                problem,
                &perturbed,
                &mut profile,
                rounds,
                &mut HashSet::new(),
            )?)
        };
        if with_enough_terms(2, exact)? {
            return confirmed(problem, profile);
        }
    }
    Ok(None)
}

/// The device of a `profile` in which every action is a best response, so that the verifier must agree.
fn confirmed(problem: &Problem, profile: Vec<usize>) -> Result<Option<Checked>, SolveError> {
    match problem.accept(vec![Component::pure(Rational::ONE, profile)])? {
        None => Err(SolveError::Fault("the verifier refuted a profile of best responses".into())),
        checked => Ok(checked),
    }
}

/// Lets the players respond in turn. Says whether they settled within `rounds` and without coming to a
/// profile `seen` before; `None` if the numbers cannot tell.
pub(super) fn settle<S: Scalar>(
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
        let best = efpce_incentives::best(own.start + profile[infoset], own.clone(), &q)?;
        profile[infoset] = best - own.start;
        let value = perturbed.trembled(infoset, &q, &q[best]);
        q[perturbed.form.parent(infoset)].accumulate(&value);
    }
    Some(())
}
