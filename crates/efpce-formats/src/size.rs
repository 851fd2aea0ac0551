//! How long a game's file will be, known before it is written.

use std::collections::HashMap;

use efpce_game::{Game, Node};
use efpce_num::Rational;

/// What a node takes besides its labels and numbers.
const NODE_BYTES: u64 = 16;

fn labels(labels: &[String]) -> u64 {
    labels.iter().map(|label| label.len() as u64 + 3).sum()
}

/// A digit holds 3.32 bits.
fn numbers(numbers: &[Rational]) -> u64 {
    numbers.iter().map(|number| number.bits() as u64 * 3 / 10 + 2).sum()
}

/// About how many bytes `game` takes. A tree repeats an infoset at each node, and a table does not.
pub(crate) fn file_bytes(game: &Game, is_tree: bool) -> u64 {
    let infosets: Vec<u64> = game
        .infosets()
        .iter()
        .map(|set| set.label().len() as u64 + labels(set.actions()))
        .collect();
    let chance: Vec<u64> = (game.chance_sets().iter())
        .map(|set| set.label().len() as u64 + labels(set.actions()) + numbers(set.odds()))
        .collect();
    let (mut outcomes, mut total) = (HashMap::new(), 0);
    for node in 0..game.node_count() {
        let payoffs = match game.outcome(node) {
            Some((outcome, label, payoffs)) => {
                *outcomes.entry(outcome).or_insert_with(|| label.len() as u64 + numbers(payoffs))
            }
            None => 0,
        };
        total += match game.node(node) {
            Node::Leaf(all) if is_tree => NODE_BYTES + payoffs.max(2 * all.len() as u64),
            Node::Leaf(all) => payoffs.max(2 * all.len() as u64),
            Node::Decision(infoset) if is_tree => NODE_BYTES + payoffs + infosets[infoset],
            Node::Chance(set) if is_tree => NODE_BYTES + payoffs + chance[set],
            _ => 0,
        };
    }
    total
}
