//! The `regret` route: an `approximate` device, by learning.

use efpce_game::Device;
use efpce_regret::{RegretError, Settings};
use efpce_verify::VerifyError;

use crate::pose::error::SolveError;
use crate::pose::options::Options;
use crate::pose::problem::Problem;
use crate::pose::progress::Progress;

/// A device with its certified gain, and whether that is as small as `options` ask.
pub(crate) fn solve(problem: &Problem, options: &Options) -> Result<(Device, bool), SolveError> {
    let mut settings = Settings::default();
    settings.trembles = problem.trembles.clone();
    settings.epsilon = options.epsilon.clone();
    settings.gain = options.gain.clone();
    let report = |steps: usize, gain: f64| {
        let progress = Progress { gain: Some(gain), ..Progress::at("regret matching", steps) };
        problem.reporter.report(progress);
    };
    match efpce_regret::solve(problem.game, &settings, problem.cancel, &report) {
        Ok(outcome) => Ok((outcome.device, outcome.reached)),
        Err(RegretError::Unverified(VerifyError::Cancelled)) => Err(efpce_num::Cancelled.into()),
        Err(error @ RegretError::Unverified(VerifyError::TooLarge(_))) => {
            Err(SolveError::OutOfReach(error.to_string()))
        }
        Err(error @ RegretError::Unverified(_)) => Err(SolveError::Fault(error.to_string())),
        Err(error) => Err(SolveError::Usage(error.to_string())),
    }
}
