//! Why some supports hold no rational family.

use efpce_num::{Cancelled, Wide};

/// The numbers in which supports are tried: long enough for some thirty powers of a tiny ε, and exact
/// about ties.
pub type Fine = Wide<16>;

/// Why some supports hold no rational family. Actions are named by their sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// These listed actions cannot be made as good as another that is listed.
    Worse(Vec<usize>),
    /// These listed actions would be played less often than they tremble.
    Negative(Vec<usize>),
    /// These actions are not listed, but are the best at their infosets.
    Better(Vec<usize>),
    /// No solution was found. There may be an irrational one.
    Unsolved,
    /// The search was stopped.
    Cancelled,
}

impl From<Cancelled> for Flaw {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
