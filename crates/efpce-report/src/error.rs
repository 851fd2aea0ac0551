//! Why nothing could be shown.

use efpce_game::{DeviceError, TrembleError};
use efpce_num::{Cancelled, TooManyTerms};

/// Why a text, a sample, a drawing or a page was not made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The device is no mediator for the game.
    #[error(transparent)]
    Device(#[from] DeviceError),
    /// The bounds are no trembles, or not at the ε given.
    #[error(transparent)]
    Trembles(#[from] TrembleError),
    /// The witness gives no family of devices.
    #[error("the witness is unusable: {0}")]
    Witness(String),
    /// An index is beyond the game's infosets.
    #[error("the game has no infoset of index {0}")]
    NoSuchInfoset(usize),
    /// The work was stopped.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// A move to condition on is not in the game, or play never makes it.
    #[error("{0}")]
    Condition(String),
}

impl From<TooManyTerms> for ReportError {
    fn from(error: TooManyTerms) -> Self {
        Self::Witness(error.to_string())
    }
}
