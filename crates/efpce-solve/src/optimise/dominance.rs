//! Finds the advice that trembling players never obey.

use efpce_num::Cancelled;
use efpce_verify::{is_worse, reachable_nodes};

use crate::pose::budget::SECOND;
use crate::pose::problem::Problem;

/// The sequences that cannot be advised, each with a better one, in the order in which they fall.
pub(super) fn never_advised(problem: &Problem) -> Result<Vec<(usize, usize)>, Cancelled> {
    let (game, nodes) = (problem.game, reachable_nodes(problem.game));
    let (mut allowed, mut removals) = (vec![true; game.sequence_count()], Vec::new());
    let mut work = 0;
    loop {
        let before = removals.len();
        // Later infosets first, so that one pass is backward induction.
        for (set, nodes) in game.infosets().iter().zip(&nodes).rev() {
            let (start, size) =
                (set.sequences().start, game.subtree_end(set.first_node()) - set.first_node());
            for worse in set.sequences() {
                problem.cancel.check()?;
                work += size;
                if work > SECOND / 10 {
                    return Ok(removals);
                }
                let beats = |&better: &usize| {
                    better != worse
                        && allowed[better]
                        && is_worse(game, nodes, [worse - start, better - start], &allowed)
                };
                if allowed[worse]
                    && let Some(better) = set.sequences().find(beats)
                {
                    allowed[worse] = false;
                    removals.push((worse, better));
                }
            }
        }
        if removals.len() == before {
            return Ok(removals);
        }
    }
}
