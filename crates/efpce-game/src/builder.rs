//! Builds a game node by node, in preorder, and checks it on the way.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use efpce_num::Rational;

use crate::game::{NodeKind, StoredNode};
use crate::limits::{MAX_DEPTH, MAX_NODES, MAX_PLAYERS, MAX_SIZE};
use crate::{ChanceSet, Game, GameError, Infoset};

/// An infoset declared with [`GameBuilder::infoset`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InfosetHandle(u32);

/// A move of chance declared with [`GameBuilder::chance_set`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChanceHandle(u32);

/// An outcome declared with [`GameBuilder::outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OutcomeHandle(u32);

/// Builds a [`Game`]. Add a node, then the subtree after each of its actions in turn.
///
/// ```
/// # use efpce_game::{GameBuilder, GameError};
/// let mut tree = GameBuilder::new(["Entrant", "Incumbent"])?;
/// let entry = tree.infoset(0, "entry", ["out", "in"])?;
/// let reply = tree.infoset(1, "reply", ["fight", "share"])?;
/// tree.decision(entry)?.leaf([1, 5])?;
/// tree.decision(reply)?.leaf([0, 0])?.leaf([2, 2])?;
/// assert_eq!(tree.finish()?.node_count(), 5);
/// # Ok::<(), GameError>(())
/// ```
#[derive(Debug)]
pub struct GameBuilder {
    game: Game,
    declared: Vec<DeclaredInfoset>,
    /// The nodes whose subtrees are unfinished, from the root down.
    open: Vec<OpenNode>,
    /// Each player's last sequence on the way to the node added last.
    last_sequence: Vec<Option<u32>>,
    next_label: Option<Box<str>>,
    next_outcome: u32,
    action_lists: HashSet<Arc<[String]>>,
    prob_lists: HashSet<Arc<[Rational]>>,
    /// The rows of payoffs without a label, by their hash. One that collides takes the next key.
    unnamed_outcomes: HashMap<u64, u32>,
}

#[derive(Debug)]
enum DeclaredInfoset {
    Unused { player: u32, label: Box<str>, actions: Arc<[String]> },
    Placed(u32),
}

#[derive(Debug)]
struct OpenNode {
    node: u32,
    started: u32,
    branches: u32,
    /// The row of payoffs collected down to here.
    collected: u32,
}

fn intern<T: Hash + Eq>(known: &mut HashSet<Arc<[T]>>, list: Vec<T>) -> Arc<[T]> {
    known.get(&list[..]).cloned().unwrap_or_else(|| {
        let shared: Arc<[T]> = list.into();
        known.insert(shared.clone());
        shared
    })
}

impl GameBuilder {
    /// An empty tree for the players with these labels.
    pub fn new(players: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, GameError> {
        let players: Vec<String> = players.into_iter().map(Into::into).collect();
        let count = players.len();
        if !(1..=MAX_PLAYERS).contains(&count) {
            return Err(GameError::PlayerCount(count));
        }
        let game = Game {
            title: String::new(),
            comment: String::new(),
            players,
            nodes: Vec::new(),
            infosets: Vec::new(),
            infosets_of: vec![Vec::new(); count],
            chance_sets: Vec::new(),
            sequence_owners: Vec::new(),
            payoffs: vec![Rational::ZERO; count],
            outcome_labels: BTreeMap::new(),
            node_labels: BTreeMap::new(),
            partial_outcomes: BTreeMap::new(),
            titles: Default::default(),
            states: Default::default(),
            informed: Default::default(),
            has_state_player: false,
        };
        Ok(Self {
            game,
            declared: Vec::new(),
            open: Vec::new(),
            last_sequence: vec![None; count],
            next_label: None,
            next_outcome: 0,
            action_lists: HashSet::new(),
            prob_lists: HashSet::new(),
            unnamed_outcomes: HashMap::new(),
        })
    }

    /// Sets the title.
    pub fn title(&mut self, title: impl Into<String>) -> &mut Self {
        self.game.title = title.into();
        self
    }

    /// Sets the comment.
    pub fn comment(&mut self, comment: impl Into<String>) -> &mut Self {
        self.game.comment = comment.into();
        self
    }

    /// Declares an infoset of `player`. It gets its number when a node first uses it.
    pub fn infoset(
        &mut self,
        player: usize,
        label: &str,
        actions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<InfosetHandle, GameError> {
        let players = self.game.players.len();
        if player >= players {
            return Err(GameError::NoSuchPlayer { player, players });
        }
        let actions = self.action_list(actions.into_iter().map(Into::into).collect())?;
        let (player, label) = (player as u32, label.into());
        self.declared.push(DeclaredInfoset::Unused { player, label, actions });
        Ok(InfosetHandle(self.declared.len() as u32 - 1))
    }

    /// Declares a move of chance by its branches' labels and probabilities, which must sum to 1.
    pub fn chance_set(
        &mut self,
        label: &str,
        branches: impl IntoIterator<Item = (impl Into<String>, Rational)>,
    ) -> Result<ChanceHandle, GameError> {
        let (actions, probs): (Vec<String>, Vec<Rational>) =
            branches.into_iter().map(|(action, probs)| (action.into(), probs)).unzip();
        let actions = self.action_list(actions)?;
        if let Some(negative) = probs.iter().find(|probs| probs.is_negative()) {
            return Err(GameError::NegativeOdds(negative.clone()));
        }
        let sum: Rational = probs.iter().sum();
        if !sum.is_one() {
            return Err(GameError::OddsSum(sum));
        }
        let probs = intern(&mut self.prob_lists, probs);
        self.game.chance_sets.push(ChanceSet { label: label.into(), actions, probs });
        Ok(ChanceHandle(self.game.chance_sets.len() as u32 - 1))
    }

    /// Declares an outcome, which any number of nodes may carry.
    pub fn outcome(
        &mut self,
        label: &str,
        payoffs: impl IntoIterator<Item = impl Into<Rational>>,
    ) -> Result<OutcomeHandle, GameError> {
        let payoffs: Box<[Rational]> = payoffs.into_iter().map(Into::into).collect();
        let expected = self.game.players.len();
        if payoffs.len() != expected {
            return Err(GameError::PayoffCount { expected, found: payoffs.len() });
        }
        self.make_room()?;
        if label.is_empty() {
            return Ok(OutcomeHandle(self.unnamed_row(payoffs)));
        }
        let row = (self.game.payoffs.len() / expected) as u32;
        self.game.payoffs.extend(payoffs);
        self.game.outcome_labels.insert(row, label.into());
        Ok(OutcomeHandle(row))
    }

    /// Labels the node that is added next.
    pub fn labelled(&mut self, label: &str) -> &mut Self {
        self.next_label = (!label.is_empty()).then(|| label.into());
        self
    }

    /// Puts `outcome` on the node that is added next. Every leaf below it pays it too.
    pub fn paying(&mut self, outcome: OutcomeHandle) -> &mut Self {
        self.next_outcome = outcome.0;
        self
    }

    /// Adds a node where a player moves.
    pub fn decision(&mut self, infoset: InfosetHandle) -> Result<&mut Self, GameError> {
        self.prepare()?;
        let id = self.place(infoset)?;
        let set = &self.game.infosets[id as usize];
        if set.parent != self.last_sequence[set.player()] {
            let (player, infoset, label) = (set.player(), set.index(), set.label().into());
            return Err(GameError::ImperfectRecall { player, infoset, label });
        }
        Ok(self.push(NodeKind::Decision, id, set.actions.len()))
    }

    /// Adds a node where chance moves.
    pub fn chance(&mut self, set: ChanceHandle) -> Result<&mut Self, GameError> {
        self.prepare()?;
        let declared = self.game.chance_sets.get(set.0 as usize).ok_or(GameError::ForeignHandle)?;
        Ok(self.push(NodeKind::Chance, set.0, declared.actions.len()))
    }

    /// Adds a leaf with these payoffs.
    pub fn leaf(
        &mut self,
        payoffs: impl IntoIterator<Item = impl Into<Rational>>,
    ) -> Result<&mut Self, GameError> {
        let outcome = self.outcome("", payoffs)?;
        self.paying(outcome).terminal()
    }

    /// Adds a leaf that pays only the outcomes put on its path with [`paying`](Self::paying).
    pub fn terminal(&mut self) -> Result<&mut Self, GameError> {
        self.prepare()?;
        Ok(self.push(NodeKind::Leaf, 0, 0))
    }

    /// Whether the tree has all its nodes.
    pub fn is_complete(&self) -> bool {
        !self.game.nodes.is_empty() && self.open.is_empty()
    }

    /// The game.
    pub fn finish(mut self) -> Result<Game, GameError> {
        if !self.is_complete() {
            let missing: usize = self.open.iter().map(|o| (o.branches - o.started) as usize).sum();
            return Err(GameError::TreeIncomplete(missing.max(1)));
        }
        self.game.nodes.shrink_to_fit();
        Ok(self.game)
    }

    fn action_list(&mut self, actions: Vec<String>) -> Result<Arc<[String]>, GameError> {
        if actions.is_empty() {
            return Err(GameError::NoActions);
        }
        Ok(intern(&mut self.action_lists, actions))
    }

    fn unnamed_row(&mut self, payoffs: Box<[Rational]>) -> u32 {
        let mut key = self.unnamed_outcomes.hasher().hash_one(&payoffs);
        while let Some(&row) = self.unnamed_outcomes.get(&key) {
            if *self.game.payoff_row(row) == *payoffs {
                return row;
            }
            key = key.wrapping_add(1);
        }
        let row = (self.game.payoffs.len() / payoffs.len()) as u32;
        self.game.payoffs.extend(payoffs);
        self.unnamed_outcomes.insert(key, row);
        row
    }

    /// Grows the large tables for one more node, so that a lack of memory is an error.
    fn make_room(&mut self) -> Result<(), GameError> {
        let game = &mut self.game;
        let has_room = game.nodes.try_reserve(1).is_ok()
            && game.payoffs.try_reserve(game.players.len()).is_ok()
            && game.infosets.try_reserve(1).is_ok()
            && self.declared.try_reserve(1).is_ok()
            && self.unnamed_outcomes.try_reserve(1).is_ok();
        if has_room { Ok(()) } else { Err(GameError::OutOfMemory(game.nodes.len())) }
    }

    /// Checks that another node fits, and records the move that leads to it.
    fn prepare(&mut self) -> Result<(), GameError> {
        if self.is_complete() {
            return Err(GameError::TreeComplete);
        } else if self.game.nodes.len() >= MAX_NODES {
            return Err(GameError::TooManyNodes);
        } else if self.game.nodes.len() >= MAX_SIZE / self.game.players.len() {
            return Err(GameError::TooLarge);
        } else if self.open.len() > MAX_DEPTH {
            return Err(GameError::TooDeep);
        } else if self.next_outcome as usize * self.game.players.len() >= self.game.payoffs.len() {
            self.next_outcome = 0;
            return Err(GameError::ForeignHandle);
        }
        self.make_room()?;
        if let Some(open) = self.open.last() {
            let entry = self.game.nodes[open.node as usize];
            if entry.kind == NodeKind::Decision {
                let set = &self.game.infosets[entry.item as usize];
                self.last_sequence[set.player()] = Some(set.first_sequence + open.started);
            }
        }
        Ok(())
    }

    /// The number of an infoset, which it is given here if this is its first node.
    fn place(&mut self, handle: InfosetHandle) -> Result<u32, GameError> {
        let declared = self.declared.get_mut(handle.0 as usize).ok_or(GameError::ForeignHandle)?;
        let game = &mut self.game;
        let id = game.infosets.len() as u32;
        let (player, label, actions) = match declared {
            DeclaredInfoset::Placed(id) => return Ok(*id),
            DeclaredInfoset::Unused { player, label, actions } => {
                (*player, std::mem::take(label), actions.clone())
            }
        };
        *declared = DeclaredInfoset::Placed(id);
        let parent = self.last_sequence[player as usize];
        let depth = parent.map_or(0, |s| game.infosets[game.sequence(s as usize).0].depth + 1);
        let first_sequence = game.sequence_owners.len() as u32;
        game.sequence_owners.extend(actions.iter().map(|_| id));
        let own = &mut game.infosets_of[player as usize];
        let (index, first_node) = (own.len() as u32, game.nodes.len() as u32);
        own.push(id as usize);
        let set =
            Infoset { label, actions, player, index, first_sequence, parent, depth, first_node };
        game.infosets.push(set);
        Ok(id)
    }

    fn push(&mut self, kind: NodeKind, item: u32, branches: usize) -> &mut Self {
        let node = self.game.nodes.len() as u32;
        let (parent, branch, above) = self.open.last_mut().map_or((0, 0, 0), |open| {
            open.started += 1;
            (open.node, open.started - 1, open.collected)
        });
        let own = std::mem::take(&mut self.next_outcome);
        let collected = if above == 0 || own == 0 {
            above + own
        } else {
            let rows = self.game.payoff_row(above).iter().zip(self.game.payoff_row(own));
            self.unnamed_row(rows.map(|(a, b)| a + b).collect())
        };
        let is_leaf = kind == NodeKind::Leaf;
        if own != if is_leaf { collected } else { 0 } {
            self.game.partial_outcomes.insert(node, own);
        }
        if let Some(label) = self.next_label.take() {
            self.game.node_labels.insert(node, label);
        }
        let item = if is_leaf { collected } else { item };
        self.game.nodes.push(StoredNode { kind, item, parent, branch, end: node + 1 });
        self.open.push(OpenNode { node, started: 0, branches: branches as u32, collected });
        if is_leaf {
            self.close_finished();
        }
        self
    }

    fn close_finished(&mut self) {
        let end = self.game.nodes.len() as u32;
        while let Some(open) = self.open.pop_if(|open| open.started == open.branches) {
            let entry = &mut self.game.nodes[open.node as usize];
            entry.end = end;
            if entry.kind == NodeKind::Decision {
                let set = &self.game.infosets[entry.item as usize];
                self.last_sequence[set.player()] = set.parent;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Node;

    #[test]
    fn a_player_who_forgets_their_move_is_refused() {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let first = tree.infoset(0, "I", ["l", "r"]).unwrap();
        let second = tree.infoset(0, "J", ["x"]).unwrap();
        tree.decision(first).unwrap().decision(second).unwrap().leaf([0]).unwrap();
        let error = tree.decision(second).unwrap_err();
        assert_eq!(error, GameError::ImperfectRecall { player: 0, infoset: 1, label: "J".into() });
    }

    #[test]
    fn a_leaf_pays_every_outcome_on_its_path() {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let set = tree.infoset(0, "I", ["l", "r"]).unwrap();
        let fee = tree.outcome("fee", [-1]).unwrap();
        tree.paying(fee).decision(set).unwrap().leaf([5]).unwrap().terminal().unwrap();
        let game = tree.finish().unwrap();
        assert_eq!(game.node(1), Node::Leaf(&[4.into()]));
        assert_eq!(game.node(2), Node::Leaf(&[(-1).into()]));
        assert_eq!(game.outcome(0).unwrap().1, "fee");
        assert_eq!(game.outcome(1).unwrap().2, [5.into()]);
        assert_eq!(game.outcome(2), None);
        assert_eq!(game.children(0).collect::<Vec<_>>(), [1, 2]);
    }

    #[test]
    fn equality_ignores_the_order_of_declarations() {
        let build = |spare: i32, paid: i32| {
            let mut tree = GameBuilder::new(["A"]).unwrap();
            tree.outcome("", [spare]).unwrap();
            tree.leaf([paid]).unwrap();
            tree.finish().unwrap()
        };
        assert_eq!(build(1, 1), build(2, 1));
        assert_ne!(build(1, 1), build(2, 2));
    }

    #[test]
    fn a_tree_must_have_just_its_nodes() {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let set = tree.infoset(0, "I", ["l", "m", "r"]).unwrap();
        tree.decision(set).unwrap().leaf([0]).unwrap();
        assert_eq!(tree.finish().unwrap_err(), GameError::TreeIncomplete(2));
        let mut tree = GameBuilder::new(["A"]).unwrap();
        assert_eq!(tree.leaf([0]).unwrap().leaf([0]).unwrap_err(), GameError::TreeComplete);
    }
}
