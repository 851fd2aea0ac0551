//! Information sets, of players and of chance.

use std::ops::Range;
use std::sync::Arc;

use efpce_num::Rational;

/// A set of nodes that its player cannot tell apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Infoset {
    pub(crate) label: Box<str>,
    pub(crate) actions: Arc<[String]>,
    pub(crate) player: u32,
    pub(crate) index: u32,
    pub(crate) first_sequence: u32,
    pub(crate) parent: Option<u32>,
    pub(crate) depth: u32,
    pub(crate) first_node: u32,
}

impl Infoset {
    /// The label, which may be blank.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The labels of the actions.
    #[inline]
    pub fn actions(&self) -> &[String] {
        &self.actions
    }

    /// Who moves here.
    #[inline]
    pub fn player(&self) -> usize {
        self.player as usize
    }

    /// The position among its player's infosets, as device files count.
    pub fn index(&self) -> usize {
        self.index as usize
    }

    /// The sequences that end with this infoset's actions, in the actions' order.
    #[inline]
    pub fn sequences(&self) -> Range<usize> {
        self.first_sequence as usize..self.first_sequence as usize + self.actions.len()
    }

    /// The player's last move before this infoset, as a sequence.
    #[inline]
    pub fn parent_sequence(&self) -> Option<usize> {
        self.parent.map(|sequence| sequence as usize)
    }

    /// How many moves the player has made before this infoset.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }

    /// Its first node in preorder.
    pub fn first_node(&self) -> usize {
        self.first_node as usize
    }
}

/// A move of chance, which several nodes may share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChanceSet {
    pub(crate) label: Box<str>,
    pub(crate) actions: Arc<[String]>,
    pub(crate) probs: Arc<[Rational]>,
}

impl ChanceSet {
    /// The label, which may be blank.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The labels of the branches.
    pub fn actions(&self) -> &[String] {
        &self.actions
    }

    /// The probability of each branch. They sum to 1; some may be 0.
    #[inline]
    pub fn odds(&self) -> &[Rational] {
        &self.probs
    }
}

/// How an infoset's title is made from the last moves that lead to its first node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Title {
    /// Bit k is set if its nodes differ in the k-th move from the last.
    pub(crate) hidden: u32,
    /// Whether its nodes lie at different depths.
    pub(crate) is_uneven: bool,
    /// Whether another infoset of its player would have the same title.
    pub(crate) is_shared: bool,
}
