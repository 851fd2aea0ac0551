//! Poses the problem: checks the options, and sets up what every later step shares.

pub(crate) mod budget;
mod claim;
pub(crate) mod error;
pub(crate) mod judge;
pub(crate) mod options;
pub(crate) mod problem;
pub(crate) mod progress;

use efpce_game::Game;
use efpce_lp::Engine;
use efpce_rows::{Deviations, SequenceForm};

use budget::Budget;
use error::SolveError;
use judge::Verifier;
use options::{Concept, Method, Options};
use problem::{Problem, Target};
use progress::Reporter;

/// Checks `options`, and runs `work` on the problem that they pose.
pub(crate) fn with_problem<T>(
    game: &Game,
    options: &Options,
    verifier: &dyn Verifier,
    work: impl FnOnce(&Problem, &mut Engine) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    options.check()?;
    let trembles = options.trembles.clone().unwrap_or_default();
    match &options.epsilon {
        Some(epsilon) => trembles.check_at(game, epsilon)?,
        None => trembles.check(game)?,
    }
    let asked = Deviations::of(options.conditions)
        .ok_or_else(|| SolveError::Usage("no route knows these conditions".into()))?;
    let (target, deviations) = match (options.concept, &options.epsilon) {
        (Concept::Efce | Concept::Efcce | Concept::Nfcce | Concept::Nfce, _) => {
            (Target::Steady, Deviations::Trigger)
        }
        (Concept::Efpce | Concept::Limit, Some(epsilon)) => (Target::At(epsilon.clone()), asked),
        (Concept::Efpce | Concept::Limit, None) => (Target::Limit, asked),
    };
    let reporter = Reporter::new(options.progress.as_deref());
    let problem = Problem {
        game,
        form: &SequenceForm::new(game),
        trembles,
        target,
        deviations,
        budget: if options.method == Method::Auto { Budget::BRIEF } else { Budget::THOROUGH },
        verifier,
        cancel: &options.cancel,
        reporter: &reporter,
    };
    let mut engine = Engine::new(&*options.backend, &options.cancel);
    let result = work(&problem, &mut engine);
    let statistics = engine.statistics();
    tracing::info!(
        backend_seconds = statistics.backend_time.as_secs_f64(),
        repair_seconds = statistics.repair_time.as_secs_f64(),
        "back end {}: {statistics}",
        options.backend.name()
    );
    result.map_err(|error| match error {
        SolveError::Stopped(_) => SolveError::Stopped(format!("while at: {}", reporter.last())),
        other => other,
    })
}
