//! One player's infosets and sequences, numbered apart from the others'.

use std::ops::Range;

use efpce_game::{Game, Informed, Node};

/// A player's view of the game. A **slot** numbers one of their sequences; slot 0 is the empty one.
/// A **set** is a position in [`Game::infosets_of`].
pub(crate) struct Seat<'a> {
    pub(crate) player: usize,
    /// The infoset of each set.
    pub(crate) infosets: &'a [usize],
    first_slots: Vec<u32>,
    parents: Vec<u32>,
    /// The sets, ordered by their parent slots.
    followers: Vec<u32>,
    first_followers: Vec<u32>,
}

impl<'a> Seat<'a> {
    pub(crate) fn new(game: &'a Game, player: usize) -> Self {
        let infosets = game.infosets_of(player);
        let (mut first_slots, mut parents) = (vec![1], Vec::with_capacity(infosets.len()));
        for (index, set) in infosets.iter().map(|&infoset| &game.infosets()[infoset]).enumerate() {
            parents.push(set.parent_sequence().map_or(0, |sequence| {
                let (earlier, action) = game.sequence(sequence);
                first_slots[game.infosets()[earlier].index()] + action as u32
            }));
            first_slots.push(first_slots[index] + set.actions().len() as u32);
        }
        let mut followers: Vec<u32> = (0..infosets.len() as u32).collect();
        followers.sort_by_key(|&set| parents[set as usize]);
        let mut first_followers = vec![0; first_slots[infosets.len()] as usize + 1];
        for &slot in &parents {
            first_followers[slot as usize + 1] += 1;
        }
        for s in 1..first_followers.len() {
            first_followers[s] += first_followers[s - 1];
        }
        Self { player, infosets, first_slots, parents, followers, first_followers }
    }

    /// Every player's seat, but for those who never move.
    pub(crate) fn all(game: &'a Game) -> impl Iterator<Item = Self> {
        let moves = |player: &usize| !game.infosets_of(*player).is_empty();
        (0..game.real_players()).filter(moves).map(|player| Self::new(game, player))
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.first_followers.len() - 1
    }

    /// The slots of the actions at `set`.
    #[inline]
    pub(crate) fn slots(&self, set: usize) -> Range<usize> {
        self.first_slots[set] as usize..self.first_slots[set + 1] as usize
    }

    /// The slot of the player's last move before `set`.
    pub(crate) fn parent(&self, set: usize) -> usize {
        self.parents[set] as usize
    }

    /// The sets where the player moves next after any of `slots`.
    pub(crate) fn after(&self, slots: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        let (start, end) = (self.first_followers[slots.start], self.first_followers[slots.end]);
        self.followers[start as usize..end as usize].iter().map(|&set| set as usize)
    }

    /// `set` and all that follow it, each after its parent.
    pub(crate) fn onward(&self, set: usize) -> Vec<usize> {
        let (mut sets, mut done) = (vec![set], 0);
        while let Some(&next) = sets.get(done) {
            sets.extend(self.after(self.slots(next)));
            done += 1;
        }
        sets
    }
}

/// Whether each node starts a subgame: no infoset has nodes both in its subtree and outside.
pub(crate) fn subgame_roots(game: &Game) -> Vec<bool> {
    let count = game.node_count();
    let mut last_nodes = vec![0; game.infosets().len()];
    let mut spans: Vec<(u32, u32)> = (0..count as u32).map(|node| (node, node)).collect();
    let mut roots = vec![false; count];
    for node in (0..count).rev() {
        let (mut low, mut high) = spans[node];
        if let Node::Decision(infoset) = game.node(node) {
            last_nodes[infoset] = last_nodes[infoset].max(node as u32);
            low = low.min(game.infosets()[infoset].first_node() as u32);
            high = high.max(last_nodes[infoset]);
        }
        roots[node] = low as usize == node && (high as usize) < game.subtree_end(node);
        if let Some((parent, _)) = game.parent(node) {
            spans[parent] = (spans[parent].0.min(low), spans[parent].1.max(high));
        }
    }
    roots
}

/// The most decisions on one path.
pub(crate) fn most_decisions(game: &Game) -> usize {
    let mut above = vec![0; game.node_count()];
    for node in 0..game.node_count() {
        if let Some((parent, _)) = game.parent(node) {
            above[node] =
                above[parent] + usize::from(matches!(game.node(parent), Node::Decision(_)));
        }
    }
    above.into_iter().max().unwrap_or(0)
}
