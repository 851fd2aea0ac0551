//! Seeks profiles that improve a master with an objective. That is NP-hard, so it climbs from the
//! columns in use, and tries every profile only where they are few.

use efpce_game::Informed;
use efpce_incentives::{Advice, certain, likeliest, state_of};
use efpce_num::{Cancel, Cancelled, Real, Scalar};
use efpce_oracle::{Lagrangian, climb_within, purify, stationary};
use rayon::prelude::*;

use crate::master::Weighing;
use crate::pose::budget::{ANCHORS, SWEEPS};

/// The `most` profiles whose value under `function` exceeds by most the price of their state, of those in `floors`.
fn improving<F: Real>(
    function: &Lagrangian<F>,
    floors: &[F],
    profiles: &[Advice],
    most: usize,
    cancel: &Cancel,
) -> Result<Vec<Advice>, Cancelled> {
    let gain = |advice: &Advice| {
        cancel.check()?;
        let floor = &floors[state_of(function.perturbed.game(), advice)];
        let gain = function.value(&function.perturbed.spread(advice)).minus(floor);
        Ok(Scalar::is_positive(&gain).then(|| gain.log2()))
    };
    let gains: Vec<Option<f64>> =
        profiles.par_iter().with_min_len(64).map(gain).collect::<Result<_, Cancelled>>()?;
    let mut found: Vec<(f64, &Advice)> = gains
        .into_iter()
        .zip(profiles)
        .filter_map(|(gain, advice)| Some((gain?, advice)))
        .collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(found.into_iter().take(most).map(|(_, advice)| advice.clone()).collect())
}

/// Profiles that improve the master at `point`, whose columns are `columns`. Each `round` starts at
/// other columns. If `all` profiles are given and none is returned, there is none.
pub(super) fn price<F: Real>(
    function: &Lagrangian<F>,
    point: &Weighing<F>,
    columns: &[Advice],
    all: Option<&[Advice]>,
    round: usize,
    cancel: &Cancel,
) -> Result<Vec<Advice>, Cancelled> {
    let mut anchors: Vec<&Advice> = point.support.iter().map(|(k, _)| &columns[*k]).collect();
    let turn = (round * 3 * ANCHORS).checked_rem(anchors.len()).unwrap_or(0);
    anchors.rotate_left(turn);
    let successors = |advice: &&Advice| {
        let anchor = likeliest(advice);
        let rho = stationary(function.perturbed, function.cuts, &anchor);
        let purified = purify(function, rho, &anchor, cancel)?;
        let starts = if purified == anchor { vec![anchor] } else { vec![anchor, purified] };
        // The function does not know the prices of the states, so a climb keeps to one.
        let game = function.perturbed.game();
        let (first, state) = (game.real_sequences(), state_of(game, advice));
        let allowed: Vec<bool> =
            (0..game.sequence_count()).map(|s| s < first || s == first + state).collect();
        let climbed =
            |start| climb_within(function, start, &allowed, 2 * SWEEPS, cancel).map(certain);
        starts.into_iter().map(climbed).collect::<Result<Vec<_>, _>>()
    };
    let grain = 1 + 200 / function.perturbed.form.terms().len().max(1);
    for some in anchors.chunks(3 * ANCHORS) {
        let climbed: Result<Vec<_>, Cancelled> =
            some.par_iter().with_min_len(grain).map(successors).collect();
        let found = improving(function, &point.floors, &climbed?.concat(), usize::MAX, cancel)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    improving(function, &point.floors, all.unwrap_or_default(), 10 * ANCHORS, cancel)
}
