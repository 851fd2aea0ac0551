//! Short names for infosets and nodes, and the way back from a name to an infoset.

use efpce_game::{Game, printable};

use crate::ReportError;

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

/// The infosets that go by `name`, as indices into [`Game::infosets`]; there is at least one.
///
/// A name is a label, or the history shown in place of a blank one, with or without its brackets.
/// Failing that it is `PLAYER:INFOSET`, each a label or a number from 1.
pub fn find_infosets(game: &Game, name: &str) -> Result<Vec<usize>, ReportError> {
    let all = 0..game.infosets().len();
    let named = |at: usize, name: &str| {
        let shown = game.infoset_name(at);
        let bare = shown.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        game.infosets()[at].label() == name || shown == name || bare == Some(name)
    };
    let mut found: Vec<usize> = all.clone().filter(|&at| named(at, name)).collect();
    for (colon, _) in name.match_indices(':') {
        let (owner, rest) = (name[..colon].trim(), name[colon + 1..].trim());
        let position = |text: &str| text.parse::<usize>().ok()?.checked_sub(1);
        let players = 0..game.players().len();
        let player = players.clone().find(|&i| game.player_name(i) == owner).or(position(owner));
        if let Some(player) = player.filter(|i| found.is_empty() && players.contains(i)) {
            // The number comes first, so that the address which is printed always leads back.
            let own = game.infosets_of(player);
            found = match position(rest).and_then(|index| own.get(index)) {
                Some(&at) => vec![at],
                None => own.iter().copied().filter(|&at| named(at, rest)).collect(),
            };
        }
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let likeness = |at| {
        let shown = game.infoset_name(at);
        (strsim::jaro(&shown.to_lowercase(), &name.to_lowercase()), shown)
    };
    let nearest = all.map(likeness).filter(|(score, _)| *score > 0.8);
    let hint = match nearest.min_by(|a, b| b.0.total_cmp(&a.0)) {
        Some((_, shown)) => format!("did you mean \"{shown}\"?"),
        None => "give a label, or PLAYER:NUMBER such as 1:2".into(),
    };
    Err(ReportError::Infoset(format!("no infoset is called \"{}\"; {hint}", printable(name))))
}
