//! Poses the problem: checks the options, and sets up what every later step shares.

pub(crate) mod budget;
mod claim;
pub(crate) mod error;
pub(crate) mod informed;
pub(crate) mod judge;
pub(crate) mod options;
mod prescribed;
pub(crate) mod problem;
pub(crate) mod progress;
pub(crate) mod solution;

use efpce_game::concept::Trembling;
use efpce_game::{Concept, Conditions, Game};
use efpce_incentives::SequenceForm;
use efpce_lp::Engine;

use budget::Budget;
use error::SolveError;
use judge::Verifier;
use options::{Method, Options};
use problem::{Latitude, Problem, Target};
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
    let (target, conditions) = match &options.epsilon {
        _ if !options.concept.has_trembles() => (Target::Steady, Conditions::Trigger),
        Some(epsilon) => (Target::At(epsilon.clone()), options.conditions),
        None => (Target::Limit, options.conditions),
    };
    let trembling = if options.concept == Concept::QuasiPerfect {
        Trembling::Others
    } else {
        Trembling::Everybody
    };
    let reporter = Reporter::new(options.progress.as_deref());
    let is_plain =
        target == Target::Limit && conditions == Conditions::Obedience && !options.has_question();
    let latitude = match options.irrational {
        _ if !is_plain || options.trembles.is_some() || options.concept != Concept::Efpce => {
            Latitude::None
        }
        true => Latitude::Irrational,
        false => Latitude::Trembles,
    };
    let (blind_form, game) = (SequenceForm::fearing(game, trembling), options.game(game)?);
    let problem = Problem {
        latitude,
        game,
        form: &SequenceForm::fearing(game, trembling),
        blind_form: options.informed.then_some(&blind_form),
        trembles,
        target,
        conditions,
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
