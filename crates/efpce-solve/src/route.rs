//! Poses the problem, picks the exact routes, in order, and returns the first answer.

use efpce_game::{Conditions, Game};
use efpce_lp::Engine;
use efpce_rows::SequenceForm;

use crate::checked::Checked;
use crate::problem::{Problem, Target};
use crate::progress::Reporter;
use crate::{
    Concept, Method, Options, SolveError, columns, ellipsoid, perfect, pure, sequence_form,
};

/// Beyond this many nodes `auto` tries only games of perfect information.
const MAX_EXACT_NODES: usize = 1_000_000;
/// Up to this many nodes `auto` answers a request for the trigger rows by those rows.
const MAX_TRIGGER_NODES: usize = 2_000;

/// Checks `options`, and runs `work` on the problem that they pose.
pub(crate) fn with_problem<T>(
    game: &Game,
    options: &Options,
    work: impl FnOnce(&Problem, &mut Engine) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    options.check()?;
    let trembles = options.trembles.clone().unwrap_or_default();
    options
        .epsilon
        .as_ref()
        .map_or_else(|| trembles.check(game), |epsilon| trembles.check_at(game, epsilon))?;
    let (target, conditions) = match (options.concept, &options.epsilon) {
        (Concept::Efce, _) => (Target::Steady, Conditions::Trigger),
        (_, Some(epsilon)) => (Target::At(epsilon.clone()), options.conditions),
        (_, None) => (Target::Limit, options.conditions),
    };
    let (form, reporter, cancel) =
        (&SequenceForm::new(game), &Reporter::new(options), &options.cancel);
    let problem = Problem { game, form, trembles, target, conditions, cancel, reporter };
    let mut engine = Engine::new(&*options.backend, cancel);
    let result = work(&problem, &mut engine);
    tracing::info!("back end {}: {}", options.backend.name(), engine.statistics());
    result.map_err(|error| match error {
        SolveError::Stopped(_) => SolveError::Stopped(format!("while at: {}", reporter.last())),
        other => other,
    })
}

/// The routes to try.
fn routes(problem: &Problem, method: Method) -> Vec<Method> {
    let game = problem.game;
    if method != Method::Auto {
        return vec![method];
    }
    let mut routes = Vec::new();
    let by_rows =
        problem.conditions == Conditions::Trigger && game.node_count() <= MAX_TRIGGER_NODES;
    routes.extend(by_rows.then_some(Method::Columns));
    if game.node_count() <= MAX_EXACT_NODES || game.has_perfect_information() {
        routes.push(Method::Pure);
        let last = if game.players().len() <= 2 { Method::SequenceForm } else { Method::Columns };
        routes.extend((!routes.contains(&last)).then_some(last));
    }
    routes
}

/// Any exact device of the kind that `options` ask for, and the route that found it.
pub(crate) fn exact(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
) -> Result<(Checked, Method), SolveError> {
    let patient = options.method != Method::Auto;
    for method in routes(problem, options.method) {
        let _span = tracing::info_span!("route", %method).entered();
        let found = match method {
            Method::Pure | Method::SequenceForm => uncorrelated(problem, engine, method, patient)?,
            _ => {
                let found = match method {
                    Method::Ellipsoid => Some(ellipsoid::solve(problem, engine)?),
                    _ => columns::solve(problem, engine, patient)?,
                };
                found.map(|found| perfect::strengthen(problem, engine, found, options))
            }
        };
        tracing::info!("{}", if found.is_some() { "answered" } else { "found nothing" });
        if let Some(checked) = found {
            return Ok((checked, method));
        }
    }
    Err(SolveError::OutOfReach(match options.method {
        Method::Auto => "this game is beyond the exact routes".into(),
        method => {
            format!("the {method} route found no equilibrium of this game; try `--method auto`")
        }
    }))
}

/// The routes that find one component. They need trembles, but what they find is an EFCE too.
fn uncorrelated(
    problem: &Problem,
    engine: &mut Engine,
    method: Method,
    patient: bool,
) -> Result<Option<Checked>, SolveError> {
    let mut trembling = problem.clone();
    trembling.conditions = Conditions::Obedience;
    if problem.target == Target::Steady {
        trembling.target = Target::Limit;
    }
    let found = match method {
        Method::Pure => pure::solve(&trembling, patient)?,
        _ => sequence_form::solve(&trembling, engine, patient)?,
    };
    match found {
        Some(checked) if problem.target == Target::Steady => {
            Ok(problem.accept(checked.into_device().components)?)
        }
        found => Ok(found),
    }
}
