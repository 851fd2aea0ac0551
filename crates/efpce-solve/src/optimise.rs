//! The best device: the highest weighted payoff over the EFCEs, the `limit` devices or the `perfect` ones.
//!
//! Each set lies inside the one before, so the search goes from the widest. Its optimum bounds the next
//! set, and its columns seed the search there. Every improvement is verified as it is found, so a
//! cancelled search has nothing left to do.

mod ascent;
mod complete;
mod constant;
mod exact;
pub(crate) mod frontier;
mod perfection;
mod price;
mod search;
mod standings;
mod strict;

use efpce_game::Device;
use efpce_lp::Engine;
use efpce_num::Rational;
use efpce_rows::Goal;

use crate::pose::error::{SolveError, finished};
use crate::pose::options::{Concept, Method, Options};
use crate::pose::problem::Problem;
use crate::route;
use search::Optimiser;

/// The best device that was found.
pub(crate) struct Best {
    /// The device, with its objective.
    pub(crate) device: Device,
    /// The route of the device from which the search started, unless it found a better one.
    pub(crate) method: Method,
    /// Whether the search ran to its end.
    pub(crate) complete: bool,
    pub(crate) fingerprinted: bool,
}

pub(crate) fn maximize(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    weights: &[Rational],
) -> Result<Best, SolveError> {
    let (found, players) = (weights.len(), problem.game.players().len());
    if found != players {
        let fault = format!("`maximize` has {found} weights, but the game has {players} players");
        return Err(SolveError::Usage(fault));
    }
    let (start, method) = route::exact(problem, engine, options)?;
    let plain = start.device().components.clone();
    let mut optimiser = Optimiser::new(problem, start, options);
    optimiser.aim(Goal::maximize(weights.to_vec()));
    let complete = finished(match options.concept {
        Concept::Efce => optimiser.efce(engine),
        Concept::Limit => optimiser.limit(engine),
        Concept::Efpce => optimiser.perfect(engine, options.trembles.is_none()),
    })?;
    let device = optimiser.standings.answer();
    let method = if device.components == plain { method } else { Method::Columns };
    Ok(Best {
        device,
        method,
        complete,
        fingerprinted: optimiser.standings.leader().fingerprinted(),
    })
}
