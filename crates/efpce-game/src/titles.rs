//! Names for infosets that tell only what their players know.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::infoset::Title;
use crate::naming::MOVES_SHOWN;
use crate::{Game, Node};

/// A move's label; for a blank label, its position.
type Move<'a> = Result<&'a str, usize>;

impl Game {
    /// A name for `infoset` that shows no hidden move: its label, or else the moves that all its
    /// nodes share, such as `[King, ?, check]`. Where a player's infosets would have the same title,
    /// each has its number too, as in `[?] #2`.
    ///
    /// The first call reads the whole tree. The wording may change; [`infoset_name`](Self::infoset_name)
    /// is the name for programs to keep.
    pub fn infoset_title(&self, infoset: usize) -> String {
        let (set, title) = (&self.infosets[infoset], self.titles.get_or_init(|| self.entitle()));
        let Title { hidden, is_uneven, is_shared } = title[infoset];
        let mut text = self.infoset_name(infoset);
        if hidden != 0 {
            let blank = if is_uneven { "…" } else { "?" };
            let mut moves = Vec::new();
            for (back, name) in self.moves_back(set.first_node()).take(MOVES_SHOWN + 1).enumerate()
            {
                moves.push(match back {
                    MOVES_SHOWN => "…".into(),
                    _ if hidden >> back & 1 == 1 => blank.into(),
                    _ => name,
                });
            }
            moves.dedup_by(|a, b| a == b && a == "…");
            moves.reverse();
            text = format!("[{}]", moves.join(", "));
        }
        if is_shared { format!("{text} #{}", set.index() + 1) } else { text }
    }

    fn entitle(&self) -> Vec<Title> {
        let mut titles = vec![Title::default(); self.infosets.len()];
        for node in 0..self.node_count() {
            let Node::Decision(infoset) = self.node(node) else { continue };
            let set = &self.infosets[infoset];
            if node != set.first_node() && set.label().trim().is_empty() {
                let (first, other) = (self.last_moves(set.first_node()), self.last_moves(node));
                titles[infoset].hidden |= differences(&first, &other);
                titles[infoset].is_uneven |= first.len() != other.len();
            }
        }
        // Equal hashes of different titles would only add a number that is not needed.
        let mut seen = HashMap::new();
        for (infoset, set) in self.infosets.iter().enumerate() {
            let mut hasher = DefaultHasher::new();
            if set.label().trim().is_empty() {
                let Title { hidden, is_uneven, .. } = titles[infoset];
                let moves = self.last_moves(set.first_node()).into_iter().enumerate();
                let known =
                    |(back, step)| (back < MOVES_SHOWN && hidden >> back & 1 == 0).then_some(step);
                let mut shown: Vec<Option<Move>> = moves.map(known).collect();
                shown.dedup_by(|a, b| is_uneven && a.is_none() && b.is_none());
                shown.hash(&mut hasher);
            } else {
                set.label().hash(&mut hasher);
            }
            if let Some(twin) = seen.insert((set.player(), hasher.finish()), infoset) {
                titles[twin].is_shared = true;
                titles[infoset].is_shared = true;
            }
        }
        titles
    }

    /// The moves that lead to `node`, from the last: those that a title shows, and one more.
    fn last_moves(&self, mut node: usize) -> Vec<Move<'_>> {
        let mut moves = Vec::with_capacity(MOVES_SHOWN + 1);
        while let Some((parent, action)) = self.parent(node).filter(|_| moves.len() <= MOVES_SHOWN)
        {
            let label = match self.node(parent) {
                Node::Decision(infoset) => &self.infosets[infoset].actions()[action],
                Node::Chance(set) => &self.chance_sets[set].actions()[action],
                Node::Leaf(_) => unreachable!("a leaf is no parent"),
            };
            moves.push(if label.trim().is_empty() { Err(action) } else { Ok(label.as_str()) });
            node = parent;
        }
        moves
    }
}

/// A bit for each move of `first` that `other` does not share. Histories of different lengths share
/// only a beginning and an end.
fn differences(first: &[Move], other: &[Move]) -> u32 {
    let bits = |sum: u32, back: usize| sum | 1 << back;
    if first.len() == other.len() {
        return (0..first.len()).filter(|&back| first[back] != other[back]).fold(0, bits);
    }
    let end = first.iter().zip(other).take_while(|(a, b)| a == b).count();
    let from_start = first[end..].iter().rev().zip(other[end..].iter().rev());
    (end..first.len() - from_start.take_while(|(a, b)| a == b).count()).fold(0, bits)
}

#[cfg(test)]
mod tests {
    use crate::GameBuilder;

    #[test]
    fn a_title_shows_what_all_nodes_share() {
        let mut tree = GameBuilder::new(["Smuggler", "Sheriff"]).unwrap();
        let cargo = tree.infoset(0, "", ["empty", "full"]).unwrap();
        let replies = [(); 2].map(|()| tree.infoset(1, "", ["wave on"]).unwrap());
        tree.decision(cargo).unwrap();
        for _ in 0..2 {
            let offer = tree.infoset(0, "", ["low", "high"]).unwrap();
            tree.decision(offer).unwrap();
            for reply in replies {
                tree.decision(reply).unwrap().leaf([0, 0]).unwrap();
            }
        }
        let game = tree.finish().unwrap();
        let titles: Vec<String> = (0..5).map(|at| game.infoset_title(at)).collect();
        assert_eq!(titles, ["[start]", "[empty]", "[?, low]", "[?, high]", "[full]"]);
        assert_eq!(game.infoset_name(2), "[empty, low]");
    }

    #[test]
    fn titles_that_would_be_equal_are_numbered() {
        let mut tree = GameBuilder::new(["A", "B"]).unwrap();
        let first = tree.infoset(0, "", ["a", "b", "c", "d"]).unwrap();
        let halves = [(); 2].map(|()| tree.infoset(1, "", ["on"]).unwrap());
        tree.decision(first).unwrap();
        for action in 0..4 {
            tree.decision(halves[action / 2]).unwrap().leaf([0, 0]).unwrap();
        }
        let game = tree.finish().unwrap();
        assert_eq!([1, 2].map(|at| game.infoset_title(at)), ["[?] #1", "[?] #2"]);
    }
}
