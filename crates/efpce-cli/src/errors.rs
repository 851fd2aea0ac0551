//! Every error of the library gets its exit status here, and flags for the options that it names.

use efpce::formats::{NameError, ReadError, WriteError};
use efpce::report::ReportError;
use efpce::zoo::ZooError;
use efpce::{ExtendError, GapError, SolveError, TrembleError, VerifyError};

use crate::failure::{Exit, Failure};
use crate::{control, spelling};

/// Stopped by Ctrl-C or the time limit.
fn stopped() -> Failure {
    Failure::not_reached(control::how_far())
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
            VerifyError::Cancelled => stopped(),
            _ => Self::not_reached(error),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Usage(message) => Self::input(spelling::in_usage(&message)),
            SolveError::Stopped(_) => stopped(),
            SolveError::Fault(cause) => Self::fault(cause),
            _ => Self::not_reached(spelling::in_suggestion(&error.to_string())),
        }
    }
}

impl From<GapError> for Failure {
    fn from(error: GapError) -> Self {
        match error {
            GapError::Usage(message) => Self::input(spelling::as_flags(&message)),
            GapError::Verify(error) => error.into(),
            _ => Self::input(error),
        }
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Cancelled(_) => stopped(),
            _ => Self::input(error),
        }
    }
}
