//! Why a search ended early.

use efpce_num::Cancelled;

/// Why a search ended early. The best profile so far is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NewtonError {
    /// The linear system of some subgame would not fit in memory.
    #[error("the game is too large for Newton's method")]
    TooLarge,
    /// It was cancelled.
    #[error("stopped before the end")]
    Cancelled,
}

impl From<Cancelled> for NewtonError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
