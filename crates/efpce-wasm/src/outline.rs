//! A game as the site's forms and editors need it, so that they read no file themselves.

use efpce::{Game, Node};
use serde_json::{Value, json};

/// The facts of `game`. Its infosets and its tree are there too, if it has at most `most_nodes`.
pub(crate) fn of(game: &Game, most_nodes: usize) -> Value {
    let players = Value::from_iter((0..game.players().len()).map(|own| game.player_name(own)));
    let is_small = game.node_count() <= most_nodes;
    json!({
        "title": game.title(),
        "players": players,
        "nodeCount": game.node_count(),
        "infosetCount": game.infosets().len(),
        "isMatrix": game.is_matrix(),
        "hasState": !game.states().is_empty(),
        "infosets": is_small.then(|| infosets(game)),
        "nodes": is_small.then(|| nodes(game)),
    })
}

fn infosets(game: &Game) -> Value {
    let infoset = |(index, set): (usize, &efpce::Infoset)| {
        let actions = (0..set.actions().len()).map(|action| game.action_name(index, action));
        json!({
            "player": set.player(),
            "label": set.label(),
            "title": game.infoset_title(index),
            "actions": Value::from_iter(actions),
        })
    };
    game.infosets().iter().enumerate().map(infoset).collect()
}

/// In preorder.
fn nodes(game: &Game) -> Value {
    let node = |node| match game.node(node) {
        Node::Decision(infoset) => json!({"kind": "move", "infoset": infoset}),
        Node::Chance(set) => {
            let set = &game.chance_sets()[set];
            let branches = set.actions().iter().zip(set.odds()).map(
                |(label, probability)| json!({"label": label, "probability": probability.to_string()}),
            );
            json!({"kind": "chance", "branches": Value::from_iter(branches)})
        }
        Node::Leaf(payoffs) => {
            let payoffs = Value::from_iter(payoffs.iter().map(ToString::to_string));
            json!({"kind": "leaf", "payoffs": payoffs})
        }
    };
    (0..game.node_count()).map(node).collect()
}
