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

use std::ops::ControlFlow::{self, Break, Continue};

use efpce_game::{Component, Lottery, Stages};
use efpce_incentives::SequenceForm;
use efpce_lp::Engine;
use efpce_num::{Poly, Rational};

use crate::limit::Found;
use crate::pose::budget::{LARGE_SIZE, Smallness};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::problem::{Latitude, Problem};
use continuation::Continuation;
use correlate::Family;
use stage::{Epsilons, Source, Stage};

/// A device put together from those of `stages`; `None` if some stage has none within its budget.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    stages: &Stages,
) -> Result<Option<Found>, SolveError> {
    // Weights that vary leave only `limit`, so the first stage that needs them tries a regular witness of the whole.
    let mut is_sought = false;
    let mut regular = |engine: &mut Engine| -> Result<_, SolveError> {
        let found = if std::mem::replace(&mut is_sought, true) {
            None
        } else {
            super::regular::solve(problem, engine)?
        };
        Ok(found.map(|device| Found {
            device,
            family: Vec::new(),
            support: Vec::new(),
            columns: Vec::new(),
        }))
    };

    for tiny in Smallness::STAGES {
        let solved =
            match backward(problem, engine, stages, &Epsilons::new(problem, tiny), &mut regular)? {
                Continue(solved) => solved,
                Break(None) => break,
                Break(found) => return Ok(found),
            };
        let most = 10 * LARGE_SIZE / problem.size(1).max(1);
        let Some(family) = draw::family(stages, &solved, most, problem.cancel)? else { break };
        tracing::info!(stages = solved.len(), components = family.len(), "put together");
        problem.report("checking the device", 0);
        if let Some(device) = problem.accept_family(&family)? {
            // The columns of a vertex alone leave no slack, so none are offered for that search.
            return Ok(Some(Found { device, family, support: Vec::new(), columns: Vec::new() }));
        }
    }
    regular(engine)
}

/// A device for a `problem` at one ε, within the supports of `probs`, by sequence, which are near an equilibrium.
pub(crate) fn near(
    problem: &Problem,
    engine: &mut Engine,
    probs: &[f64],
) -> Result<Option<Checked>, SolveError> {
    whole(problem, |stages, stage| {
        let family = match mix::near(stage, probs)? {
            Some(advice) => Some(alone(advice)),
            None => correlate::varying(stage, engine, probs)?,
        };
        let family =
            draw::family(stages, &[family.unwrap_or_default()], usize::MAX, problem.cancel)?;
        problem.accept_family(&family.unwrap_or_default())
    })
}

/// Runs `work` on the whole game as one stage.
fn whole<T>(
    problem: &Problem,
    work: impl FnOnce(&Stages, &Stage) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    let (stages, epsilons) =
        (Stages::keeping(problem.game, |_| false), Epsilons::new(problem, Smallness::STAGES[0]));
    let source = Source::new(problem, &stages, 0, &[], &epsilons);
    let game = source.game_at(&epsilons.tiny)?;
    work(&stages, &Stage::new(source, &SequenceForm::fearing(&game, problem.form.trembling())))
}

/// Gives `keep` each `perfect` device of one component that is found from all supports, where those are
/// few, or else from the probabilities by sequence in `starts`.
pub(crate) fn uncorrelated(
    problem: &Problem,
    starts: &[Vec<f64>],
    keep: &mut dyn FnMut(Checked),
) -> Result<(), SolveError> {
    whole(problem, |stages, stage| {
        mix::each_equilibrium(stage, starts, &mut |advice| {
            let family = draw::family(stages, &[alone(advice)], usize::MAX, problem.cancel)?;
            let checked = optional(problem.accept_family(&family.unwrap_or_default()))?;
            checked.into_iter().for_each(&mut *keep);
            Ok(())
        })
    })
}

fn alone(advice: Vec<Lottery<Poly>>) -> Vec<Component<Poly>> {
    vec![Component::new(Poly::from(Rational::ONE), advice)]
}

/// The family of each stage, with as little correlation as is found; or what ends the method early.
fn backward(
    problem: &Problem,
    engine: &mut Engine,
    stages: &Stages,
    epsilons: &Epsilons,
    regular: &mut dyn FnMut(&mut Engine) -> Result<Option<Found>, SolveError>,
) -> Result<ControlFlow<Option<Found>, Vec<Family>>, SolveError> {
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
        let family = match mix::equilibrium(&stage, engine)? {
            mix::Outcome::Rational(advice) => Some(alone(advice)),
            mix::Outcome::Rough(probs) => {
                // Who takes an irrational equilibrium would rather have that than correlation.
                let mut family = None;
                if problem.latitude != Latitude::Irrational {
                    family = correlate::constant(&stage, engine)?;
                }
                if family.is_none()
                    && let found @ Some(_) = regular(engine)?
                {
                    return Ok(Break(found));
                } else if problem.latitude == Latitude::Irrational {
                    family = correlate::constant(&stage, engine)?;
                }
                family.map_or_else(
                    || correlate::varying(&stage, engine, &probs),
                    |own| Ok(Some(own)),
                )?
            }
        };
        let Some(family) = family else { return Ok(Break(None)) };
        if matters[index] {
            let Some(continuation) = stage.continuation(&family)? else { return Ok(Break(None)) };
            continuations[index] = continuation;
        }
        solved[index] = family;
    }
    Ok(Continue(solved))
}
