//! How each move of a view is shown: its name, its probability and its line.

use efpce_game::{Game, Node};
use efpce_num::Rational;

use super::fold::View;
use super::ink::Ink;
use super::labels::abridged;
use super::scene::Stroke;
use crate::flow::Flow;

/// The most letters in the label of a move.
pub(super) const LABEL: usize = 30;

/// The move into a node.
pub(super) struct Move {
    pub(super) name: String,
    /// Its probability, given the path to it; `None` if it is not advised, or is the only one.
    pub(super) probability: Option<Rational>,
    pub(super) stroke: Stroke,
}

/// The ink of whoever moves at `node`.
pub(crate) fn ink(game: &Game, node: usize) -> Ink {
    match game.node(node) {
        Node::Decision(infoset) => Ink::player(game.infosets()[infoset].player()),
        _ => Ink::MUTED,
    }
}

/// The line of a move that is made at `from` and leads to `to`, or to the subtree folded there.
pub(super) fn stroke(game: &Game, flow: Option<&Flow>, from: usize, to: usize) -> Stroke {
    let ink = ink(game, from);
    match flow {
        None => Stroke { ink, width: 1.3, dashed: false },
        Some(flow) if flow.is_played(to) => Stroke::likely(ink, flow.reach(to).to_f64()),
        Some(_) if matches!(game.node(from), Node::Decision(_)) => Stroke::off_path(ink),
        Some(_) => Stroke::IDLE,
    }
}

/// By position in `view`; the root has none.
pub(super) fn moves(game: &Game, flow: Option<&Flow>, view: &View) -> Vec<Option<Move>> {
    let mut children = vec![Vec::new(); view.spots.len()];
    for (at, spot) in view.spots.iter().enumerate() {
        spot.parent.into_iter().for_each(|parent| children[parent].push(at));
    }
    let mut moves: Vec<Option<Move>> = view.spots.iter().map(|_| None).collect();
    for (spot, children) in view.spots.iter().zip(&children).filter(|(_, own)| !own.is_empty()) {
        let possible = possible(game, flow, spot.node);
        let name = |&at: &usize| game.move_name(view.spots[at].node).unwrap_or_default();
        let names = abridged(&children.iter().map(name).collect::<Vec<_>>(), LABEL);
        for (action, (&at, name)) in children.iter().zip(names).enumerate() {
            let found = possible.binary_search_by_key(&action, |(own, _)| *own).ok();
            let stroke = match found {
                None if flow.is_some() => Stroke::IDLE,
                _ => stroke(game, flow, spot.node, view.spots[at].node),
            };
            let probability =
                found.filter(|_| possible.len() > 1).map(|own| possible[own].1.clone());
            moves[at] = Some(Move { name, probability, stroke });
        }
    }
    moves
}

/// The moves of chance at `node`, or those that are advised there, with their probabilities.
fn possible(game: &Game, flow: Option<&Flow>, node: usize) -> Vec<(usize, Rational)> {
    match (game.node(node), flow) {
        (Node::Chance(set), _) => {
            game.chance_sets()[set].odds().iter().cloned().enumerate().collect()
        }
        (Node::Decision(infoset), Some(flow)) => flow.advice(infoset, &[node]),
        _ => Vec::new(),
    }
}
