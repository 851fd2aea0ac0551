//! Short names for infosets and nodes.

use efpce_game::Game;

/// A history shows at most this many moves, the last ones.
const MOVES_SHOWN: usize = 24;

/// `2:3` for the third infoset of the second player.
pub(crate) fn address(game: &Game, infoset: usize) -> String {
    let set = &game.infosets()[infoset];
    format!("{}:{}", set.player() + 1, set.index() + 1)
}

/// The moves that lead to `node`: `a, m`.
pub(crate) fn history(game: &Game, node: usize) -> String {
    let back = std::iter::successors(Some(node), |&node| Some(game.parent(node)?.0));
    let mut moves: Vec<String> =
        back.filter_map(|node| game.move_name(node)).take(MOVES_SHOWN + 1).collect();
    if let Some(earlier) = moves.get_mut(MOVES_SHOWN) {
        *earlier = "…".into();
    }
    moves.reverse();
    if moves.is_empty() { "start".into() } else { moves.join(", ") }
}
