//! The `subgames` and `supports` methods: each stage is solved alone, from the last to the first.
//!
//! A stage's leaves pay the values of the subgames there, which is a rational function of ε. Its
//! structure (which actions, which profiles) is chosen at one tiny ε, and its probabilities are then solved for
//! all ε. Only the whole device goes to the verifier. `supports` takes the whole game as one stage.

mod continuation;
mod correlate;
mod draw;
mod mix;
mod stage;

use efpce_game::{Component, Lottery, Stages};
use efpce_incentives::SequenceForm;
use efpce_lp::Engine;
use efpce_num::{Poly, Rational};

use crate::limit::Found;
use crate::pose::budget::{LARGE_SIZE, Smallness};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;
use continuation::Continuation;
use stage::{Epsilons, Source, Stage};

/// A device put together from those of `stages`; `None` if some stage has none within its budget.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    stages: &Stages,
) -> Result<Option<Found>, SolveError> {
    for tiny in Smallness::STAGES {
        let Some(solved) = backward(problem, engine, stages, &Epsilons::new(problem, tiny))? else {
            return Ok(None);
        };
        let most = 10 * LARGE_SIZE / problem.size(1).max(1);
        let Some(family) = draw::family(stages, &solved, most, problem.cancel)? else {
            return Ok(None);
        };
        tracing::info!(stages = solved.len(), components = family.len(), "put together");
        problem.report("checking the device", 0);
        if let Some(device) = problem.accept_family(&family)? {
            // The columns of a vertex alone leave no slack, so none are offered for that search.
            return Ok(Some(Found { device, family, support: Vec::new(), columns: Vec::new() }));
        }
    }
    Ok(None)
}

/// Gives `keep` each `perfect` device of one component that is found from all supports, where those are
/// few, or else from the probabilities by sequence in `starts`.
pub(crate) fn uncorrelated(
    problem: &Problem,
    starts: &[Vec<f64>],
    keep: &mut dyn FnMut(Checked),
) -> Result<(), SolveError> {
    let (stages, epsilons) =
        (Stages::keeping(problem.game, |_| false), Epsilons::new(problem, Smallness::STAGES[0]));
    let source = Source::new(problem, &stages, 0, &[], &epsilons);
    let game = source.game_at(&epsilons.tiny)?;
    let form = SequenceForm::new(&game);
    mix::each_equilibrium(&Stage::new(source, &form), starts, &mut |advice| {
        let family = draw::family(&stages, &[alone(advice)], usize::MAX, problem.cancel)?;
        let checked = optional(problem.accept_family(&family.unwrap_or_default()))?;
        checked.into_iter().for_each(&mut *keep);
        Ok(())
    })
}

fn alone(advice: Vec<Lottery<Poly>>) -> Vec<Component<Poly>> {
    vec![Component::new(Poly::from(Rational::ONE), advice)]
}

/// The family of each stage.
fn backward(
    problem: &Problem,
    engine: &mut Engine,
    stages: &Stages,
    epsilons: &Epsilons,
) -> Result<Option<Vec<Vec<Component<Poly>>>>, SolveError> {
    let all = stages.all();
    // A stage's value matters only if somebody moves before it.
    let mut matters = vec![false; all.len()];
    for (index, stage) in all.iter().enumerate() {
        matters[index] = stage.parent.is_some_and(|up| matters[up] || !all[up].infosets.is_empty());
    }
    let mut continuations = vec![Continuation::zero(problem.game.players().len()); all.len()];
    let mut solved = vec![Vec::new(); all.len()];
    for index in (0..all.len()).rev() {
        problem.cancel.check()?;
        problem.report("solving subgames", all.len() - index);
        let source = Source::new(problem, stages, index, &continuations, epsilons);
        let game = source.game_at(&epsilons.tiny)?;
        let form = SequenceForm::new(&game);
        let stage = Stage::new(source, &form);
        let Some(family) = family(&stage, engine)? else { return Ok(None) };
        if matters[index] {
            let Some(continuation) = stage.continuation(&family)? else { return Ok(None) };
            continuations[index] = continuation;
        }
        solved[index] = family;
    }
    Ok(Some(solved))
}

/// A family that solves `stage`, with as little correlation as is found.
fn family(stage: &Stage, engine: &mut Engine) -> Result<Option<Vec<Component<Poly>>>, SolveError> {
    let prob = match mix::equilibrium(stage, engine)? {
        mix::Outcome::Rational(advice) => return Ok(Some(alone(advice))),
        mix::Outcome::Rough(prob) => prob,
    };
    match correlate::constant(stage, engine)? {
        Some(family) => Ok(Some(family)),
        None => correlate::varying(stage, engine, &prob),
    }
}
