//! The methods to an `approximate` device: learning, Newton's method, or both.

use efpce_approximate::{Methods, RegretError, Settings};
use efpce_lp::Engine;
use efpce_verify::VerifyError;

use crate::pose::error::SolveError;
use crate::pose::options::{Method, Options};
use crate::pose::problem::Problem;
use crate::pose::progress::Progress;
use crate::pose::solution::Solution;

/// A device with its certified gain. It is complete if that is as small as was asked.
pub(crate) fn solve(
    problem: &Problem,
    engine: &Engine,
    options: &Options,
) -> Result<Solution, SolveError> {
    let mut settings = Settings::default();
    settings.trembles = problem.trembles.clone();
    settings.epsilon = options.epsilon.clone();
    settings.gain = options.gain.clone();
    let (methods, stage) = match options.method {
        Method::Regret => (Methods::Learning, "regret matching"),
        Method::Newton => (Methods::Newton, "Newton's method"),
        _ => (Methods::All, "approximating"),
    };
    settings.methods = methods;
    let report = |steps: usize, gain: f64| {
        problem.reporter.report(Progress { gain: Some(gain), ..Progress::at(stage, steps) });
    };
    match efpce_approximate::solve(problem.game, &settings, problem.cancel, &report) {
        Ok(outcome) => {
            let method = if outcome.by_newton { Method::Newton } else { Method::Regret };
            Ok(Solution {
                complete: outcome.reached,
                ..Solution::new(outcome.device, method, engine)
            })
        }
        Err(RegretError::Unverified(VerifyError::Cancelled)) => Err(efpce_num::Cancelled.into()),
        Err(error @ RegretError::Unverified(VerifyError::TooLarge(_))) => {
            Err(SolveError::OutOfReach(error.to_string()))
        }
        Err(error @ RegretError::TooLarge) => {
            Err(SolveError::OutOfReach(format!("{error}; try `method = approximate`")))
        }
        Err(error @ RegretError::Unverified(_)) => Err(SolveError::Fault(error.to_string())),
        Err(error) => Err(SolveError::Usage(error.to_string())),
    }
}
