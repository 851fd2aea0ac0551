//! Why a tree is not a game.

use efpce_num::Rational;

use crate::limits::{MAX_DEPTH, MAX_NODES, MAX_PLAYERS, MAX_SIZE};
use crate::printable;

/// Why a [`GameBuilder`](crate::GameBuilder) refused a step. Messages count from 1, fields from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum GameError {
    #[error("a game has from 1 to {MAX_PLAYERS} players, not {0}")]
    PlayerCount(usize),
    #[error("there is no player {}: the game has {players}", player + 1)]
    NoSuchPlayer { player: usize, players: usize },
    #[error("an infoset needs at least one action")]
    NoActions,
    #[error("{expected} payoffs expected, {found} found")]
    PayoffCount { expected: usize, found: usize },
    #[error("the probabilities are no distribution: {0} is negative")]
    NegativeOdds(Rational),
    #[error("the probabilities are no distribution: they sum to {0}, not 1")]
    OddsSum(Rational),
    #[error(
        "player {} lacks perfect recall at infoset {}{}: their own earlier moves differ between its nodes",
        player + 1, infoset + 1, quoted(label)
    )]
    ImperfectRecall { player: usize, infoset: usize, label: String },
    #[error("the tree is already complete")]
    TreeComplete,
    #[error("the tree is incomplete: {0} more subtree(s) expected")]
    TreeIncomplete(usize),
    #[error("the tree has more than {MAX_NODES} nodes")]
    TooManyNodes,
    #[error("the tree is more than {MAX_DEPTH} moves deep")]
    TooDeep,
    #[error("the handle was made by another builder")]
    ForeignHandle,
    #[error("nodes times players exceed the limit of {MAX_SIZE}")]
    TooLarge,
    #[error("the game does not fit in memory, which ran out at {0} nodes")]
    OutOfMemory(usize),
}

fn quoted(label: &str) -> String {
    if label.is_empty() { String::new() } else { format!(" (\"{}\")", printable(label)) }
}
