//! Picks the exact methods, in order, and returns the first answer.

pub(crate) mod approximate;
mod backward;
pub(crate) mod columns;
mod ellipsoid;
mod guess;
mod pure;
mod regular;
mod sequence_form;
pub(crate) mod starts;
mod subgames;

use efpce_game::{Concept, Conditions, Guarantee, Stages};
use efpce_lp::Engine;

use crate::perfect::strengthen;
use crate::pose::budget::{Budget, LARGE_SIZE, SMALL_GAME, SMALL_SIZE};
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::options::{Method, Options};
use crate::pose::problem::{Problem, Target};
pub(crate) use guess::Guesses;
pub(crate) use subgames::{near, uncorrelated};

/// The methods that `auto` tries.
fn candidates(problem: &Problem) -> Vec<Method> {
    let game = problem.game;
    let mut candidates = Vec::new();
    // A glance is too short for the columns of a larger game, and two players have a sure method.
    let is_hurried = problem.budget == Budget::GLANCE
        && game.players().len() <= 2
        && game.sequence_count() > SMALL_GAME;
    if problem.conditions == Conditions::Trigger
        && game.node_count() <= SMALL_SIZE / 10
        && !is_hurried
    {
        candidates.push(Method::Columns);
    }
    if game.node_count() <= LARGE_SIZE / 2 || game.has_perfect_information() {
        candidates.push(Method::Pure);
        candidates.extend(staged(problem));
        let last = if game.players().len() <= 2 { Method::SequenceForm } else { Method::Columns };
        if !candidates.contains(&last) {
            candidates.push(last);
        }
    }
    candidates
}

/// The method by stages that suits the game, if one does. For two players, pivoting on the whole game
/// is sure to work, so only a large game that falls into small stages is cut.
fn staged(problem: &Problem) -> Option<Method> {
    let (game, stages) = (problem.game, Stages::new(problem.game));
    if game.players().len() > 2 {
        return Some(if stages.all().len() > 1 { Method::Subgames } else { Method::Supports });
    }
    let is_small = |sequences: usize| sequences <= SMALL_GAME;
    let sequences = |stage: &efpce_game::Stage| {
        stage.infosets.iter().map(|&infoset| game.infosets()[infoset].actions().len()).sum()
    };
    let is_worth_cutting =
        !is_small(game.sequence_count()) && stages.all().iter().map(sequences).all(is_small);
    is_worth_cutting.then_some(Method::Subgames)
}

/// Any exact device of the kind that `options` ask for, and the method that found it.
pub(crate) fn exact(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
) -> Result<(Checked, Method), SolveError> {
    let (methods, mut reason) = match options.method {
        Method::Auto => (candidates(problem), "this game is beyond the exact methods".into()),
        method => (
            vec![method],
            format!("the {method} method found no equilibrium of this game; try `method = auto`"),
        ),
    };
    let mut guesses = Guesses::default();
    // A `limit` device, which stands unless a later method does better.
    let mut held: Option<(Checked, Method)> = None;
    for method in methods {
        let _span = tracing::info_span!("method", %method).entered();
        match follow(method, problem, engine, options, &mut guesses) {
            Ok(Some(checked)) => {
                tracing::info!("answered");
                if !is_worth_bettering(problem, options, &checked) {
                    return Ok((checked, method));
                }
                held.get_or_insert((checked, method));
            }
            Ok(None) => tracing::info!("found nothing"),
            Err(SolveError::OutOfReach(own)) => reason = own,
            Err(SolveError::Stopped(_)) if held.is_some() => break,
            Err(error) => return Err(error),
        }
    }
    held.ok_or(SolveError::OutOfReach(reason))
}

/// A perfect equilibrium by the quick ways: a pure one, a regular witness, or the supports of a game without subgames.
pub(crate) fn quickly(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
) -> Result<(Checked, Method), SolveError> {
    if let Some(checked) = pure::solve(problem, &mut Guesses::default())? {
        return Ok((checked, Method::Pure));
    }
    let mut found = regular::solve(problem, engine)?;
    if found.is_none() && Stages::new(problem.game).all().len() == 1 {
        found = follow(Method::Supports, problem, engine, options, &mut Guesses::default())?;
    }
    let found =
        found.filter(|own| own.earns(Guarantee::Perfect)).map(|own| (own, Method::Supports));
    found.ok_or_else(|| SolveError::OutOfReach("no quick method found an equilibrium".into()))
}

/// Whether `perfect` is wanted and missed, in a game so small that another method costs little.
fn is_worth_bettering(problem: &Problem, options: &Options, checked: &Checked) -> bool {
    checked.device().guarantee == Some(Guarantee::Limit)
        && options.concept == Concept::Efpce
        && problem.conditions == Conditions::Obedience
        && problem.game.node_count() <= SMALL_GAME
}

/// What one method finds within its budget.
pub(crate) fn follow(
    method: Method,
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    guesses: &mut Guesses,
) -> Result<Option<Checked>, SolveError> {
    let found = match method {
        Method::Pure => return obeyed(problem, |problem| pure::solve(problem, guesses)),
        Method::SequenceForm => {
            return obeyed(problem, |problem| sequence_form::solve(problem, engine, guesses));
        }
        Method::Subgames | Method::Supports => {
            let stages = Stages::keeping(problem.game, |_| method == Method::Subgames);
            return obeyed(problem, |problem| {
                let found = subgames::solve(problem, engine, &stages)?;
                found.map(|found| strengthen(problem, engine, found, options)).transpose()
            });
        }
        Method::Columns => columns::solve(problem, engine, guesses)?,
        Method::Ellipsoid => Some(ellipsoid::solve(problem, engine)?),
        Method::Auto | Method::Regret | Method::Newton | Method::Approximate => {
            return Err(SolveError::Fault(format!("{method} is no exact method")));
        }
    };
    found.map(|found| strengthen(problem, engine, found, options)).transpose()
}

/// Follows a `method` that knows only the obedience constraints. It needs trembles, but what it finds meets the
/// trigger constraints, and is an EFCE too.
fn obeyed(
    problem: &Problem,
    method: impl FnOnce(&Problem) -> Result<Option<Checked>, SolveError>,
) -> Result<Option<Checked>, SolveError> {
    match method(&problem.trembling())? {
        Some(checked) if problem.target == Target::Steady => {
            problem.accept(checked.into_device().components)
        }
        found => Ok(found),
    }
}
