//! Why a solve gave no device.

use efpce_game::{Proof, TrembleError};
use efpce_limit::LimitError;
use efpce_num::{Cancelled, TooManyTerms};

/// Why a solve gave no device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The settings do not go together, or do not fit the game.
    #[error("{0}")]
    Usage(String),
    /// The method cannot solve this game. The message names a better one.
    #[error("{0}")]
    OutOfReach(String),
    /// It was cancelled. The text says how far it got.
    #[error("stopped {0}")]
    Stopped(String),
    /// A fault of ours: the verifier refused what a method had found.
    #[error("internal error: {0}")]
    Fault(String),
    /// No device of the concept meets the constraints. The verifier has accepted this proof of that.
    #[error("no such device meets the constraints")]
    Impossible(Box<Proof>),
}

impl From<Cancelled> for SolveError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped("before the end".into())
    }
}

impl From<LimitError> for SolveError {
    fn from(error: LimitError) -> Self {
        match error {
            LimitError::Cancelled => Cancelled.into(),
            LimitError::TooLarge => Self::OutOfReach(error.to_string()),
            LimitError::NeverConfirmed => Self::Fault(error.to_string()),
        }
    }
}

impl From<TooManyTerms> for SolveError {
    fn from(error: TooManyTerms) -> Self {
        Self::OutOfReach(error.to_string())
    }
}

impl From<TrembleError> for SolveError {
    fn from(error: TrembleError) -> Self {
        Self::Usage(error.to_string())
    }
}

/// The result of a step that the solve can do without: being out of reach is then just finding nothing.
pub(crate) fn optional<T>(result: Result<Option<T>, SolveError>) -> Result<Option<T>, SolveError> {
    match result {
        Err(SolveError::OutOfReach(reason)) => {
            tracing::debug!(reason, "a step was skipped");
            Ok(None)
        }
        other => other,
    }
}

/// Whether a search that keeps its results as it goes ran to its end, rather than being stopped.
pub(crate) fn finished(result: Result<(), SolveError>) -> Result<bool, SolveError> {
    match optional(result.map(Some)) {
        Ok(_) => Ok(true),
        Err(SolveError::Stopped(_)) => Ok(false),
        Err(error) => Err(error),
    }
}
