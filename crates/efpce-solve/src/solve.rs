//! The entry: an exact device, the best one, or an approximate one.

use efpce_game::{Device, Game, Guarantee};
use efpce_lp::Statistics;
use efpce_regret::{RegretError, Settings};
use efpce_verify::VerifyError;

use crate::problem::Problem;
use crate::route::{exact, with_problem};
use crate::{Method, Options, Progress, SolveError, best};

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
