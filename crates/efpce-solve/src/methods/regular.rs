//! A perfect equilibrium with a regular witness, for a game whose families are not rational in ε.
//!
//! Newton's method finds an equilibrium at one ε, and `efpce-refinement` follows it to the limit. Which one a start
//! leads to is luck, so several are tried for one that is rational. Failing that, an irrational block is correlated.

use efpce_game::Trembles;
use efpce_lp::Engine;
use efpce_newton::{Newton, NewtonError};
use efpce_num::Cancelled;
use efpce_refinement::{Draft, follow};
use efpce_verify::VerifyError;

use crate::pose::budget::{Budget, NOISE, SECOND, STARTS, Smallness};
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::{Latitude, Problem};

/// The work that a path is charged if it leads nowhere.
const LOST_PATH: u64 = 15 * SECOND as u64;

/// A `perfect` device, or an `enclosed` one if that will do.
pub(super) fn solve(problem: &Problem, engine: &mut Engine) -> Result<Option<Checked>, SolveError> {
    if problem.latitude == Latitude::None {
        return Ok(None);
    }
    match search(problem, engine) {
        Err(VerifyError::Cancelled) => Err(Cancelled.into()),
        Err(error) => {
            tracing::debug!(%error, "no regular witness was judged");
            Ok(None)
        }
        Ok(found) => Ok(found),
    }
}

fn search(problem: &Problem, engine: &mut Engine) -> Result<Option<Checked>, VerifyError> {
    let (game, mut irrational, mut work) = (problem.game, Vec::<Draft>::new(), 0);
    let accept = |draft: &Draft| problem.judge(draft.claim(game));
    let starts = if problem.budget == Budget::GLANCE { STARTS / 3 } else { 4 * STARTS };
    for seed in 1..=starts {
        problem.report("seeking a regular witness", seed as usize);
        let draft = followed(problem, seed, &mut work)?;
        let draft = draft.map_or(Ok(None), |draft| draft.settled(game, problem.cancel))?;
        let enclosed = draft.as_ref().map(|draft| draft.irrational(game).len());
        tracing::debug!(seed, work, enclosed, "followed an equilibrium to the limit");
        match draft {
            Some(draft) if enclosed == Some(0) || problem.latitude == Latitude::Irrational => {
                if let Some(checked) = accept(&draft)? {
                    return Ok(Some(checked));
                }
            }
            Some(draft) if !irrational.contains(&draft) => irrational.push(draft),
            Some(_) | None => {}
        }
        // Once other equilibria have had their chance, each that is found is correlated.
        let is_spent = work > 100 * SECOND as u64;
        while let Some(draft) = irrational.pop_if(|_| seed >= STARTS || work > 5 * SECOND as u64) {
            problem.report("correlating an irrational block", seed as usize);
            if let Some(checked) = draft.correlated(game, engine, accept)? {
                return Ok(Some(checked));
            }
        }
        if is_spent {
            break;
        }
    }
    Ok(None)
}

/// The limit of the equilibrium that Newton's method finds from this `seed`. Its `work` is added up.
fn followed(problem: &Problem, seed: u64, work: &mut u64) -> Result<Option<Draft>, Cancelled> {
    // After a lost path, Newton's method goes one step further, which may be past the hard part.
    let steps = &Smallness::FOLLOWED[..if *work < LOST_PATH { 2 } else { 3 }];
    let epsilons: Vec<f64> = steps.iter().map(|&own| problem.epsilon(own).to_f64()).collect();
    let mut newton = Newton::new(problem.game, &Trembles::default(), epsilons[0]).patient(seed);
    let mut is_found = true;
    for &epsilon in &epsilons {
        newton.set_epsilon(epsilon);
        is_found = match newton.solve(NOISE / 100.0, 20 * SECOND, problem.cancel) {
            Ok(gain) => gain <= NOISE,
            Err(NewtonError::Cancelled) => return Err(Cancelled),
            Err(NewtonError::TooLarge) => {
                *work += u64::MAX / 1024;
                false
            }
        };
        if !is_found {
            break;
        }
    }
    *work += newton.work();
    if !is_found {
        return Ok(None);
    }
    let (profile, epsilon) = (newton.profile(), epsilons[steps.len() - 1]);
    let is_listed = |(&probability, is_on): (&f64, bool)| is_on && probability > epsilon / 100.0;
    let listed: Vec<bool> = profile.prob.iter().zip(profile.support).map(is_listed).collect();
    let draft = follow(problem.form, epsilon, &profile.prob, &listed, problem.cancel)?;
    *work += if draft.is_none() { LOST_PATH } else { 0 };
    Ok(draft)
}
