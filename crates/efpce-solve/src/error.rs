//! Why a solve gave no device.

use efpce_game::TrembleError;
use efpce_num::Cancelled;

/// Why a solve gave no device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The settings do not go together, or do not fit the game.
    #[error("{0}")]
    Usage(String),
    /// The route cannot solve this game. The message names a better one.
    #[error("{0}")]
    OutOfReach(String),
    /// It was cancelled. The text says how far it got.
    #[error("stopped {0}")]
    Stopped(String),
    /// A fault of ours: the verifier refused what a route had found.
    #[error("internal error: {0}")]
    Fault(String),
}

impl From<Cancelled> for SolveError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped("before the end".into())
    }
}

impl From<TrembleError> for SolveError {
    fn from(error: TrembleError) -> Self {
        Self::Usage(error.to_string())
    }
}
