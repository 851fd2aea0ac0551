//! Picks the routes, in order, and returns the first answer.

use efpce_game::{Conditions, Device, Game, Guarantee};
use efpce_lp::{Engine, Statistics};
use efpce_regret::{RegretError, Settings};
use efpce_rows::SequenceForm;
use efpce_verify::VerifyError;

use crate::checked::Checked;
use crate::problem::{Problem, Target};
use crate::progress::Reporter;
use crate::{
    Concept, Method, Options, Progress, SolveError, best, columns, ellipsoid, perfect, pure,
    sequence_form,
};

/// Beyond this many nodes `auto` tries only games of perfect information.
const MAX_EXACT_NODES: usize = 1_000_000;
/// Up to this many nodes `auto` answers a request for the trigger rows by those rows.
const MAX_TRIGGER_NODES: usize = 2_000;

/// A verified device, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The device, with its guarantee, witness and payoffs.
    pub device: Device,
    /// The route that answered.
    pub method: Method,
    /// False if the search was cancelled, and the device is the best that it had by then.
    pub complete: bool,
    /// The work of the LP back end.
    pub statistics: Statistics,
}

/// Finds an equilibrium of `game`. Whatever it claims has been verified.
pub fn solve(game: &Game, options: &Options) -> Result<Solution, SolveError> {
    with_problem(game, options, |problem, engine| {
        let (mut device, method, complete) = if options.method == Method::Regret {
            let (device, reached) = regret(problem, options)?;
            (device, Method::Regret, reached)
        } else if let Some(weights) = &options.maximize {
            best::maximize(problem, engine, options, weights)?
        } else {
            let (checked, method) = exact(problem, engine, options)?;
            let complete = checked.device().guarantee == Some(Guarantee::Perfect)
                || !problem.cancel.is_cancelled();
            (checked.into_device(), method, complete)
        };
        device.method = Some(method.name().into());
        Ok(Solution { device, method, complete, statistics: engine.statistics().clone() })
    })
}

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

fn regret(problem: &Problem, options: &Options) -> Result<(Device, bool), SolveError> {
    let mut settings = Settings::default();
    (settings.trembles, settings.epsilon, settings.gain) =
        (problem.trembles.clone(), options.epsilon.clone(), options.gain.clone());
    let report = |steps: usize, gain: f64| {
        problem
            .reporter
            .report(Progress { gain: Some(gain), ..Progress::at("regret matching", steps) });
    };
    match efpce_regret::solve(problem.game, &settings, problem.cancel, &report) {
        Ok(outcome) => Ok((outcome.device, outcome.reached)),
        Err(RegretError::Unverified(VerifyError::Cancelled)) => Err(efpce_num::Cancelled.into()),
        Err(error @ RegretError::Unverified(_)) => Err(SolveError::Fault(error.to_string())),
        Err(error) => Err(SolveError::Usage(error.to_string())),
    }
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
        Method::Auto => "this game is beyond the exact routes; `--method regret` finds a device with a measured error".into(),
        method => format!("the {method} route found no equilibrium of this game; try `--method auto`"),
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
