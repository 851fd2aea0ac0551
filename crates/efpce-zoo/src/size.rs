//! Sizes a tree before it is built, by stratified sampling (Chen 1992).
//!
//! Level by level, a few positions stand for all those with as many moves as they have. That is
//! exact when the number of moves fixes the size of the subtree, and close otherwise.

use std::collections::BTreeMap;

use efpce_num::Random;

use crate::error::{MAX_NODES, MAX_RANDOM_SIZE, ZooError};
use crate::position::{Position, Turn};

/// How many positions stand for one stratum.
const SAMPLES: usize = 64;

pub(crate) fn admit(nodes: f64) -> Result<(), ZooError> {
    if nodes > MAX_NODES as f64 { Err(ZooError::TooLarge) } else { Ok(()) }
}

pub(crate) fn admit_random(nodes: f64, players: usize) -> Result<(), ZooError> {
    admit(nodes)?;
    if nodes * players as f64 > MAX_RANDOM_SIZE as f64 {
        Err(ZooError::TooManyPayoffs)
    } else {
        Ok(())
    }
}

/// About how many nodes the tree has. Counting stops once it is past [`MAX_NODES`].
pub(crate) fn estimate<P: Position>(start: &P) -> f64 {
    let mut random = Random::new(0);
    let mut level = vec![(start.clone(), 1.0)];
    let mut total = 0.0;
    while !level.is_empty() && admit(total).is_ok() {
        let mut strata: BTreeMap<usize, Vec<(P, f64)>> = BTreeMap::new();
        for (position, weight) in level.drain(..) {
            total += weight;
            if !matches!(position.turn(), Turn::End(_)) {
                strata.entry(position.moves().len()).or_default().push((position, weight));
            }
        }
        for (position, weight) in strata.into_values().flat_map(|all| thin(all, &mut random)) {
            level.extend(position.moves().into_iter().map(|step| (position.after(step), weight)));
        }
    }
    total
}

/// At most [`SAMPLES`] positions with the same total weight, drawn in proportion to weight.
fn thin<P>(mut all: Vec<(P, f64)>, random: &mut Random) -> Vec<(P, f64)> {
    while all.len() > SAMPLES {
        let (other, weight) = all.swap_remove(random.below(all.len()));
        let index = random.below(all.len());
        let kept = &mut all[index];
        kept.1 += weight;
        if random.unit() * kept.1 < weight {
            kept.0 = other;
        }
    }
    all
}
