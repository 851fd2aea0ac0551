//! Short names for players, infosets and nodes.

use efpce_game::Game;

/// A history shows at most this many moves, the last ones.
const MOVES_SHOWN: usize = 24;
/// Histories of at most this many letters are shown whole, even where they agree.
const FEW_LETTERS: usize = 64;

/// The player's label, or `Player 2` for a label that is only a number.
pub(crate) fn player_name(game: &Game, player: usize) -> String {
    let name = game.player_name(player);
    if name.bytes().all(|byte| byte.is_ascii_digit()) { format!("Player {name}") } else { name }
}

/// `2:3` for the third infoset of the second player.
pub(crate) fn address(game: &Game, infoset: usize) -> String {
    let set = &game.infosets()[infoset];
    format!("{}:{}", set.player() + 1, set.index() + 1)
}

/// The moves that lead to `node`, from the last.
fn moves_back(game: &Game, node: usize) -> impl Iterator<Item = String> {
    let back = std::iter::successors(Some(node), |&node| Some(game.parent(node)?.0));
    back.filter_map(|node| game.move_name(node))
}

/// The first `most` of `moves`, which come from the last, in the order of play; `…` stands for the rest.
fn latest(moves: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let mut moves: Vec<String> = moves.take(most + 1).collect();
    if let Some(earlier) = moves.get_mut(most) {
        *earlier = "…".into();
    }
    moves.reverse();
    moves
}

/// `moves`, which come from the last, as one text in the order of play.
fn listed(moves: impl Iterator<Item = String>) -> String {
    let moves = latest(moves, MOVES_SHOWN);
    if moves.is_empty() { "start".into() } else { moves.join(", ") }
}

/// The last `most` moves that lead to `node`, after `…` if there are more.
pub(crate) fn last_moves(game: &Game, node: usize, most: usize) -> Vec<String> {
    latest(moves_back(game, node), most)
}

/// The moves that lead to `node`: `a, m`.
pub(crate) fn history(game: &Game, node: usize) -> String {
    listed(moves_back(game, node))
}

/// The histories of `nodes`; if they are long, with `…` for the moves that all of them share.
pub(crate) fn contrasted(game: &Game, nodes: &[usize]) -> Vec<String> {
    let moves = |&node: &usize| moves_back(game, node).take(MOVES_SHOWN + 1).collect();
    let mut all: Vec<Vec<String>> = nodes.iter().map(moves).collect();
    let length = all.first().map_or(0, Vec::len);
    let shared = |at: usize| all.iter().all(|moves| moves.get(at) == all[0].get(at));
    let shared: Vec<bool> = (0..length).map(shared).collect();
    let aligned = all.iter().all(|moves| moves.len() == length);
    let letters = |moves: &Vec<String>| moves.iter().map(|name| name.chars().count() + 2).sum();
    let longest: usize = all.iter().map(letters).max().unwrap_or(0);
    if aligned && longest > FEW_LETTERS && shared.contains(&false) {
        for moves in &mut all {
            for (name, &same) in moves.iter_mut().zip(&shared) {
                if same {
                    *name = "…".into();
                }
            }
            moves.dedup_by(|a, b| a == b && a == "…");
        }
    }
    all.into_iter().map(|moves| listed(moves.into_iter())).collect()
}

#[cfg(test)]
mod tests {
    use efpce_game::GameBuilder;

    #[test]
    fn long_histories_show_only_where_they_differ() {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let coin = ["heads", "tails"].map(|side| (side, efpce_num::Rational::new(1, 2)));
        let coin = tree.chance_set("", coin).unwrap();
        let steps = [(); 20].map(|()| tree.infoset(0, "", ["on"]).unwrap());
        tree.chance(coin).unwrap();
        for _ in 0..2 {
            for step in steps {
                tree.decision(step).unwrap();
            }
            tree.leaf([0]).unwrap();
        }
        let game = tree.finish().unwrap();
        assert_eq!(super::contrasted(&game, &[4, 25]), ["heads, on, on, on", "tails, on, on, on"]);
        assert_eq!(super::contrasted(&game, &[20, 41]), ["heads, …", "tails, …"]);
    }
}
