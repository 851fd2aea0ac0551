//! The best device: the highest weighted payoff over the EFCEs, the `limit` devices or the `perfect` ones.
//!
//! Each set lies inside the one before, so the search goes from the widest. Its optimum bounds the next
//! set, and its columns seed the search there. Every improvement is verified as it is found, so a
//! cancelled search has nothing left to do.

mod ascent;
mod complete;
mod constant;
mod exact;
mod price;
mod record;
mod search;
mod strict;

use efpce_game::Device;
use efpce_lp::Engine;
use efpce_num::Rational;

use crate::problem::Problem;
use crate::{Concept, Method, Options, SolveError, route};
pub(crate) use search::Search;

/// The best device that was found, with its objective; the route of the device from which the search
/// started, unless it found a better one; and whether the search ran to its end.
pub(crate) fn maximize(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    weights: &[Rational],
) -> Result<(Device, Method, bool), SolveError> {
    let (found, players) = (weights.len(), problem.game.players().len());
    if found != players {
        let fault = format!("--maximize has {found} weights, but the game has {players} players");
        return Err(SolveError::Usage(fault));
    }
    let (start, method) = route::exact(problem, engine, options)?;
    let plain = start.device().components.clone();
    let default_tolerance = || problem.game.payoff_range() / Rational::from(1_000_000);
    let tolerance = options.tolerance.clone().unwrap_or_else(default_tolerance);
    let mut search = Search::new(problem, start, options.concept);
    search.aim(weights);
    let ended = match options.concept {
        Concept::Efce => search.efce(engine),
        Concept::Limit => search.limit(engine, Some(&tolerance)),
        Concept::Efpce => search.perfect(engine, &tolerance, options.trembles.is_none()),
    };
    let device = search.record.answer(&tolerance);
    let method = if device.components == plain { method } else { Method::Columns };
    Ok((device, method, ended.is_ok()))
}
