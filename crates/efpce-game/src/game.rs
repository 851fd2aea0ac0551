//! The tree, in flat arrays.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use efpce_num::Rational;

use crate::infoset::Title;
use crate::{ChanceSet, Informed, Infoset, State};

/// A finite game in extensive form with perfect recall. Make one with a
/// [`GameBuilder`](crate::GameBuilder).
///
/// Everything is numbered from 0:
/// - **Nodes** are in preorder. The root is 0, and a parent comes before its children.
/// - **Infosets** are numbered across all players in order of first appearance, so each comes after
///   its player's earlier ones. [`Infoset::index`] is the number within the player.
/// - A **sequence** is an infoset with one of its actions. They are numbered across all players,
///   infoset by infoset; the empty sequence has no number.
///
/// Two games are equal if their trees, labels and numbers are.
#[derive(Clone, Debug)]
pub struct Game {
    pub(crate) title: String,
    pub(crate) comment: String,
    pub(crate) players: Vec<String>,
    pub(crate) nodes: Vec<StoredNode>,
    pub(crate) infosets: Vec<Infoset>,
    pub(crate) infosets_of: Vec<Vec<usize>>,
    pub(crate) chance_sets: Vec<ChanceSet>,
    pub(crate) sequence_owners: Vec<u32>,
    /// Rows of one payoff per player. Row 0 pays nothing.
    pub(crate) payoffs: Vec<Rational>,
    pub(crate) outcome_labels: BTreeMap<u32, Box<str>>,
    pub(crate) node_labels: BTreeMap<u32, Box<str>>,
    /// The outcome declared at a node, where it is not a leaf's whole payoff.
    pub(crate) partial_outcomes: BTreeMap<u32, u32>,
    /// By infoset, once one is asked for.
    pub(crate) titles: OnceLock<Vec<Title>>,
    pub(crate) states: OnceLock<Vec<State>>,
    /// The informed game, once it is asked for; and whether this is one.
    pub(crate) informed: OnceLock<Box<Game>>,
    pub(crate) has_state_player: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredNode {
    pub(crate) kind: NodeKind,
    /// The infoset, the chance set or the row of payoffs.
    pub(crate) item: u32,
    pub(crate) parent: u32,
    pub(crate) branch: u32,
    /// One past the last node of the subtree.
    pub(crate) end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Decision,
    Chance,
    Leaf,
}

/// What happens at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node<'a> {
    /// A player moves at this infoset of [`Game::infosets`].
    Decision(usize),
    /// Chance moves by this set of [`Game::chance_sets`].
    Chance(usize),
    /// The game ends with these payoffs, which include all outcomes on the way.
    Leaf(&'a [Rational]),
}

impl PartialEq for Game {
    fn eq(&self, other: &Self) -> bool {
        // Chance sets and outcomes are numbered as they were declared, which says nothing of the game.
        let same_move = |node: usize| match (self.node(node), other.node(node)) {
            (Node::Chance(own), Node::Chance(theirs)) => {
                self.chance_sets[own] == other.chance_sets[theirs]
            }
            (own, theirs) => own == theirs,
        };
        let same_outcome = |node: usize| {
            let [own, theirs] = [self, other]
                .map(|game| game.outcome(node).map(|(_, label, payoffs)| (label, payoffs)));
            own == theirs
        };
        (&self.title, &self.comment, &self.players)
            == (&other.title, &other.comment, &other.players)
            && (&self.infosets, &self.node_labels) == (&other.infosets, &other.node_labels)
            && self.node_count() == other.node_count()
            && (0..self.node_count()).all(|node| same_move(node) && same_outcome(node))
    }
}

impl Eq for Game {}

impl Game {
    /// The title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The author's comment.
    pub fn comment(&self) -> &str {
        &self.comment
    }

    /// The players' labels.
    pub fn players(&self) -> &[String] {
        &self.players
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// What happens at `node`.
    #[inline]
    pub fn node(&self, node: usize) -> Node<'_> {
        let entry = &self.nodes[node];
        match entry.kind {
            NodeKind::Decision => Node::Decision(entry.item as usize),
            NodeKind::Chance => Node::Chance(entry.item as usize),
            NodeKind::Leaf => Node::Leaf(self.payoff_row(entry.item)),
        }
    }

    /// The parent of `node` and the action that leads here from it; `None` at the root.
    #[inline]
    pub fn parent(&self, node: usize) -> Option<(usize, usize)> {
        let entry = &self.nodes[node];
        (node > 0).then_some((entry.parent as usize, entry.branch as usize))
    }

    /// The children of `node`, in the order of its actions.
    #[inline]
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let end = self.subtree_end(node);
        let inside = move |child: usize| (child < end).then_some(child);
        std::iter::successors(inside(node + 1), move |&child| inside(self.subtree_end(child)))
    }

    /// One past the last node of the subtree at `node`.
    #[inline]
    pub fn subtree_end(&self, node: usize) -> usize {
        self.nodes[node].end as usize
    }

    /// The label of `node`, which may be blank.
    pub fn node_label(&self, node: usize) -> &str {
        self.node_labels.get(&(node as u32)).map_or("", |label| label)
    }

    /// The outcome declared at `node` itself: a number that tells it from other outcomes, its
    /// label and its payoffs.
    pub fn outcome(&self, node: usize) -> Option<(usize, &str, &[Rational])> {
        let entry = &self.nodes[node];
        let whole = if entry.kind == NodeKind::Leaf { entry.item } else { 0 };
        let row = self.partial_outcomes.get(&(node as u32)).copied().unwrap_or(whole);
        let label = self.outcome_labels.get(&row).map_or("", |label| label);
        (row > 0).then(|| (row as usize, label, self.payoff_row(row)))
    }

    /// All players' infosets.
    #[inline]
    pub fn infosets(&self) -> &[Infoset] {
        &self.infosets
    }

    /// The infosets of `player`, in order of first appearance.
    pub fn infosets_of(&self, player: usize) -> &[usize] {
        &self.infosets_of[player]
    }

    /// The moves of chance.
    #[inline]
    pub fn chance_sets(&self) -> &[ChanceSet] {
        &self.chance_sets
    }

    /// The number of sequences, of all players.
    pub fn sequence_count(&self) -> usize {
        self.sequence_owners.len()
    }

    /// The infoset and the action that `sequence` ends with.
    #[inline]
    pub fn sequence(&self, sequence: usize) -> (usize, usize) {
        let infoset = self.sequence_owners[sequence] as usize;
        (infoset, sequence - self.infosets[infoset].first_sequence as usize)
    }

    /// The payoffs at every leaf, in preorder.
    pub fn leaves(&self) -> impl Iterator<Item = &[Rational]> {
        let leaves = self.nodes.iter().filter(|entry| entry.kind == NodeKind::Leaf);
        leaves.map(|entry| self.payoff_row(entry.item))
    }

    /// The largest payoff less the smallest, over all leaves and players.
    pub fn payoff_range(&self) -> Rational {
        let payoffs = || self.leaves().flat_map(|payoffs| &payoffs[..self.real_players()]);
        payoffs().max().zip(payoffs().min()).map_or(Rational::ZERO, |(high, low)| high - low)
    }

    /// Whether the players' payoffs have the same sum at every leaf.
    pub fn is_constant_sum(&self) -> bool {
        let mut sums = self.leaves().map(|payoffs| payoffs.iter().sum::<Rational>());
        let first = sums.next();
        sums.all(|sum| Some(sum) == first)
    }

    /// Whether every infoset is a single node.
    pub fn has_perfect_information(&self) -> bool {
        self.nodes.iter().filter(|entry| entry.kind == NodeKind::Decision).count()
            == self.infosets.len()
    }

    /// Whether this is a matrix game: the players move once each, in order, and see nothing.
    pub fn is_matrix(&self) -> bool {
        let follows = |(node, entry): (usize, &StoredNode)| {
            let turn = if node == 0 { 0 } else { self.nodes[entry.parent as usize].item + 1 };
            match entry.kind {
                NodeKind::Decision => entry.item == turn,
                NodeKind::Chance => false,
                NodeKind::Leaf => turn as usize == self.players.len(),
            }
        };
        self.infosets.iter().map(Infoset::player).eq(0..self.players.len())
            && self.nodes.iter().enumerate().all(follows)
    }

    #[inline]
    pub(crate) fn payoff_row(&self, row: u32) -> &[Rational] {
        let players = self.players.len();
        &self.payoffs[row as usize * players..][..players]
    }
}
