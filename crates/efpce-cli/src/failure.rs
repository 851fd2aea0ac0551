//! How a command ends. Every error of the library gets its exit status here.

use std::fmt::Display;

use efpce::formats::{NameError, ReadError, WriteError};
use efpce::zoo::ZooError;
use efpce::{ExtendError, SolveError, TrembleError, VerifyError};
use efpce_report::ReportError;

use crate::{control, terminal};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    NotReached = 3,
    Fault = 4,
}

/// Why a command did not do all that was asked.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) exit: Exit,
    /// Empty if the command's output has said it.
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(exit: Exit, message: impl Display) -> Self {
        Self { exit, message: message.to_string() }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(Exit::BadInput, message)
    }

    pub(crate) fn not_reached(message: impl Display) -> Self {
        Self::new(Exit::NotReached, message)
    }

    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::new(
            Exit::Fault,
            format!(
                "this is a fault in efpce; please report it, with the game and the command: {cause}"
            ),
        )
    }

    /// Stopped by Ctrl-C or the time limit.
    pub(crate) fn stopped() -> Self {
        Self::not_reached(control::how_far())
    }

    /// Says what happened on standard error.
    pub(crate) fn report(&self) -> Exit {
        if !self.message.is_empty() {
            terminal::error(
                if self.exit == Exit::Refuted { "refuted" } else { "error" },
                &self.message,
            );
        }
        self.exit
    }
}

macro_rules! bad_input {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::input(error)
            }
        }
    )*};
}

bad_input!(ExtendError, NameError, ReadError, TrembleError, ZooError);

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::LabelsLost(_) => {
                Self::input(format!("{error}; pass --drop-labels to write it without them"))
            }
            _ => Self::input(error),
        }
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match &error {
            // A claim that is incomplete cannot be judged; one that is ill-formed is false.
            VerifyError::Incomplete(_) => Self::input(error),
            VerifyError::Malformed(_) | VerifyError::Refuted(_) => Self::new(Exit::Refuted, error),
            VerifyError::Cancelled => Self::stopped(),
            _ => Self::not_reached(error),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Usage(_) => Self::input(error),
            SolveError::Stopped(_) => Self::stopped(),
            SolveError::Fault(cause) => Self::fault(cause),
            _ => Self::not_reached(error),
        }
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Cancelled(_) => Self::stopped(),
            _ => Self::input(error),
        }
    }
}
