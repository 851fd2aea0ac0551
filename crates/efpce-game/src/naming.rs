//! Names for what a file left blank, and labels made safe to show.

use std::borrow::Cow;

use crate::{Game, Node};

/// A history in a name shows at most this many moves, the last ones.
pub(crate) const MOVES_SHOWN: usize = 24;

/// `text` with control characters and direction overrides written as escapes, so that it stays on
/// one line and cannot drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if hidden(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

fn or_else(label: &str, stand_in: impl FnOnce() -> String) -> String {
    if label.trim().is_empty() { stand_in() } else { printable(label).into_owned() }
}

/// Names to show. None is blank, and none holds a control character.
impl Game {
    /// The label of `player`, or `Player 2`.
    pub fn player_name(&self, player: usize) -> String {
        or_else(&self.players[player], || format!("Player {}", player + 1))
    }

    /// The label of `infoset`, or a history that reaches it, such as `[King, check]`. That history
    /// may hold moves that the player has not seen; [`infoset_title`](Self::infoset_title) holds none.
    pub fn infoset_name(&self, infoset: usize) -> String {
        let set = &self.infosets[infoset];
        or_else(set.label(), || {
            let mut moves: Vec<String> =
                self.moves_back(set.first_node()).take(MOVES_SHOWN + 1).collect();
            if let Some(earlier) = moves.get_mut(MOVES_SHOWN) {
                *earlier = "…".into();
            }
            moves.reverse();
            if moves.is_empty() { "[start]".into() } else { format!("[{}]", moves.join(", ")) }
        })
    }

    /// The label of an action of `infoset`, or its number from 1, such as `#2`.
    pub fn action_name(&self, infoset: usize, action: usize) -> String {
        or_else(&self.infosets[infoset].actions()[action], || format!("#{}", action + 1))
    }

    /// The name of the move that leads to `node`; `None` at the root.
    pub fn move_name(&self, node: usize) -> Option<String> {
        let (parent, action) = self.parent(node)?;
        let actions = match self.node(parent) {
            Node::Decision(infoset) => self.infosets[infoset].actions(),
            Node::Chance(set) => self.chance_sets[set].actions(),
            Node::Leaf(_) => return None,
        };
        Some(or_else(&actions[action], || format!("#{}", action + 1)))
    }

    /// The names of the moves from the root to `node`.
    pub fn history(&self, node: usize) -> Vec<String> {
        let mut moves: Vec<String> = self.moves_back(node).collect();
        moves.reverse();
        moves
    }

    pub(crate) fn moves_back(&self, node: usize) -> impl Iterator<Item = String> + '_ {
        std::iter::successors(Some(node), |&node| self.parent(node).map(|(parent, _)| parent))
            .filter_map(|node| self.move_name(node))
    }
}

#[cfg(test)]
mod tests {
    use crate::GameBuilder;

    #[test]
    fn a_blank_infoset_is_named_by_a_history() {
        let mut tree = GameBuilder::new([""]).unwrap();
        let first = tree.infoset(0, "", ["go\u{1b}[0m"]).unwrap();
        let second = tree.infoset(0, "", [""]).unwrap();
        tree.decision(first).unwrap().decision(second).unwrap().leaf([0]).unwrap();
        let game = tree.finish().unwrap();
        assert_eq!(game.player_name(0), "Player 1");
        assert_eq!(game.infoset_name(0), "[start]");
        assert_eq!(game.infoset_name(1), "[go\\u{1b}[0m]");
        assert_eq!(game.action_name(1, 0), "#1");
    }
}
