//! The best device: the highest weighted payoff over the EFCEs, the `limit` devices or the `perfect` ones.
//!
//! Each set lies inside the one before, so the search goes from the widest. Its optimum bounds the next
//! set, and its columns seed the search there. Every improvement is verified as it is found, so a
//! cancelled search has nothing left to do.

mod ascent;
mod complete;
mod constant;
mod exact;
mod perfection;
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
    let mut search = Search::new(problem, start, options);
    search.aim(weights);
    let ended = match options.concept {
        Concept::Efce => search.efce(engine),
        Concept::Limit => search.limit(engine),
        Concept::Efpce => search.perfect(engine, options.trembles.is_none()),
    };
    let device = search.record.answer();
    let method = if device.components == plain { method } else { Method::Columns };
    Ok((device, method, ended.is_ok()))
}
