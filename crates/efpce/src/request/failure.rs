//! Every error of the library gets its ending here.

use std::fmt::Display;

use super::message::Message;
use crate::formats::{NameError, ReadError, WriteError};
use crate::report::ReportError;
use crate::zoo::ZooError;
use crate::{
    Cancelled, DeviceError, ExtendError, GameError, GapError, ParseRationalError, SolveError,
    TrembleError, VerifyError,
};

/// The ways to end with less than was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// A device or a proof does not hold, or no device meets the constraints.
    Refuted,
    /// An input or a setting is at fault.
    BadInput,
    /// The result is out of reach, or undecided.
    NotReached,
    /// The time limit or an interruption came first.
    Stopped,
    /// efpce is at fault.
    Fault,
}

impl Ending {
    /// The exit status of the command.
    pub fn status(self) -> u8 {
        match self {
            Self::Refuted => 1,
            Self::BadInput => 2,
            Self::NotReached | Self::Stopped => 3,
            Self::Fault => 4,
        }
    }
}

/// Why a request did not get all that it asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Failure {
    /// What kind of failure it is.
    pub ending: Ending,
    /// Its cause. It is empty if the outcome is a verdict, whose documents give the cause.
    pub message: Message,
    /// The line and the column, both from 1, if a place in a file is at fault.
    pub position: Option<(usize, usize)>,
}

pub(super) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub(super) fn new(ending: Ending, message: impl Into<Message>) -> Self {
        Self { ending, message: message.into(), position: None }
    }

    /// Bad input or usage.
    pub fn input(message: impl Into<Message>) -> Self {
        Self::new(Ending::BadInput, message)
    }

    /// A fault in efpce, such as a panic.
    pub fn fault(cause: impl Display) -> Self {
        let plea = "this is a fault in efpce; please report it, with the game and the settings";
        Self::new(Ending::Fault, format!("{plea}: {cause}"))
    }
}

/// Refuses settings that break a `rule`, which is [all our own words](Message::ours).
pub(super) fn refuse(is_broken: bool, rule: &str) -> Result<()> {
    if is_broken { Err(Failure::input(Message::ours(rule))) } else { Ok(()) }
}

macro_rules! always {
    ($ending:ident: $($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::new(Ending::$ending, error.to_string())
            }
        }
    )*};
}

always!(BadInput: DeviceError, ExtendError, GameError, NameError, ParseRationalError);
always!(BadInput: TrembleError, ZooError);
always!(Stopped: Cancelled);

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        let (whole, cause) = (error.to_string(), error.cause.as_str());
        // A front end wrote a nameless file itself, so a place in it would tell a user nothing.
        let place = whole.strip_suffix(cause).filter(|_| !error.file.is_empty());
        let message = Message::from(place.unwrap_or_default()) + Message::of_reader(cause);
        Self { position: error.position, ..Self::input(message) }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        let remedy = match error {
            WriteError::LabelsLost(_) => "; pass `drop_labels` to write it without them",
            _ => "",
        };
        Self::input(Message::from(error.to_string()) + Message::ours(remedy))
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        let ending = match error {
            // A claim that is incomplete cannot be judged; one that is ill-formed is false.
            VerifyError::Incomplete(_) => Ending::BadInput,
            VerifyError::Malformed(_) | VerifyError::Refuted(_) => Ending::Refuted,
            VerifyError::Cancelled => Ending::Stopped,
            _ => Ending::NotReached,
        };
        Self::new(ending, error.to_string())
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Usage(text) => Self::input(Message::usage(&text)),
            SolveError::Stopped(_) => Cancelled.into(),
            SolveError::Fault(cause) => Self::fault(cause),
            _ => Self::new(Ending::NotReached, Message::giving_up(&error.to_string())),
        }
    }
}

impl From<GapError> for Failure {
    fn from(error: GapError) -> Self {
        match error {
            GapError::Usage(rule) => Self::input(Message::ours(&rule)),
            // A gap judges no claim, so it refutes none.
            GapError::Verify(VerifyError::Malformed(fault)) => Self::input(fault),
            GapError::Verify(error) => error.into(),
            _ => Self::input(error.to_string()),
        }
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Cancelled(_) => Cancelled.into(),
            _ => Self::input(error.to_string()),
        }
    }
}
