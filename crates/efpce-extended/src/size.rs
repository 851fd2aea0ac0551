//! The number of nodes of an extended game, found without building it.

use efpce_game::{Component, Game, Node};

/// The nodes of the tree whose root draws one of `components`.
pub(crate) fn of_tree(game: &Game, components: &[Component], trembling: bool) -> f64 {
    let subtree = |component: &Component| {
        let advice = |infoset: usize| component.advice[infoset].support().count();
        of_subtree(game, crate::draws::start(game, component), advice, trembling)
    };
    1.0 + components.iter().map(subtree).sum::<f64>()
}

/// The nodes after one branch of the root, which goes on from the node `start`, when `advice` says how many
/// actions each infoset can be advised.
pub(crate) fn of_subtree(
    game: &Game,
    start: usize,
    advice: impl Fn(usize) -> usize,
    trembling: bool,
) -> f64 {
    let mut below = vec![0.0; game.subtree_end(start)];
    for node in (start..game.subtree_end(start)).rev() {
        let mut size = 1.0 + below[node];
        if let Node::Decision(infoset) = game.node(node) {
            if trembling {
                size = 1.0 + size * game.infosets()[infoset].actions().len() as f64;
            }
            if advice(infoset) > 1 {
                size = 1.0 + size * advice(infoset) as f64;
            }
        }
        match game.parent(node).filter(|_| node > start) {
            Some((parent, _)) => below[parent] += size,
            None => return size,
        }
    }
    0.0
}

/// A count in words, exact while a float holds it exactly.
pub(crate) fn show(nodes: f64) -> String {
    if nodes < 1e15 {
        format!("{nodes}")
    } else if nodes.is_finite() {
        format!("about {nodes:.1e}")
    } else {
        "more than 1e308".into()
    }
}
