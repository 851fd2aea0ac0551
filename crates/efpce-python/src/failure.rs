//! Every error of the library gets its exception here, as the command line gives it an exit status.

use std::fmt::Display;

use efpce::formats::{NameError, ReadError, WriteError};
use efpce::report::ReportError;
use efpce::zoo::ZooError;
use efpce::{
    Cancelled, DeviceError, ExtendError, GameError, GapError, ParseRationalError, SolveError,
    TrembleError, VerifyError,
};
use pyo3::prelude::*;

mod raised {
    pyo3::import_exception!(efpce._errors, Refuted);
    pyo3::import_exception!(efpce._errors, InputError);
    pyo3::import_exception!(efpce._errors, NotReached);
    pyo3::import_exception!(efpce._errors, Fault);
}

/// Why a call did not do what was asked.
#[derive(Debug)]
pub(crate) enum Failure {
    Refuted(String),
    Input(String),
    NotReached(String),
    Fault(String),
    /// By Ctrl-C or the time limit. The watch knows which, and how far the work got.
    Stopped,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }
}

/// The one of `all` that is called `given`, for the keyword `option`.
pub(crate) fn named<T: Copy>(
    option: &str,
    given: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    all.iter().copied().find(|&one| name(one) == given).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&one| name(one)).collect();
        Failure::Input(format!("`{option}` is one of {}, not {given:?}", names.join(", ")))
    })
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refuted(message) => raised::Refuted::new_err(message),
            Failure::Input(message) => raised::InputError::new_err(message),
            Failure::NotReached(message) => raised::NotReached::new_err(message),
            Failure::Stopped => raised::NotReached::new_err(Cancelled.to_string()),
            Failure::Fault(cause) => raised::Fault::new_err(format!(
                "this is a fault in efpce; please report it, with the game and the call: {cause}"
            )),
        }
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

bad_input!(DeviceError, ExtendError, GameError, NameError, ParseRationalError);
bad_input!(ReadError, TrembleError, ZooError);

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::LabelsLost(_) => {
                Self::Input(format!("{error}; pass `drop_labels=True` to write it without them"))
            }
            _ => Self::input(error),
        }
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match error {
            VerifyError::Incomplete(_) => Self::input(error),
            VerifyError::Malformed(_) | VerifyError::Refuted(_) => Self::Refuted(error.to_string()),
            VerifyError::Cancelled => Self::Stopped,
            _ => Self::NotReached(error.to_string()),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Usage(message) => Self::Input(message),
            SolveError::Stopped(_) => Self::Stopped,
            SolveError::Fault(cause) => Self::Fault(cause),
            _ => Self::NotReached(error.to_string()),
        }
    }
}

impl From<GapError> for Failure {
    fn from(error: GapError) -> Self {
        match error {
            GapError::Verify(VerifyError::Malformed(fault)) => Self::Input(fault),
            GapError::Verify(error) => error.into(),
            _ => Self::input(error),
        }
    }
}

impl From<ReportError> for Failure {
    fn from(error: ReportError) -> Self {
        match error {
            ReportError::Cancelled(_) => Self::Stopped,
            _ => Self::input(error),
        }
    }
}
