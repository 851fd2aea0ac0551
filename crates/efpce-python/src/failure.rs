//! Each ending has its exception, as it has its exit status.

use efpce::request::{Ending, Failure};
use pyo3::prelude::*;

mod exceptions {
    pyo3::import_exception!(efpce, Refuted);
    pyo3::import_exception!(efpce, InputError);
    pyo3::import_exception!(efpce, NotReached);
    pyo3::import_exception!(efpce, Fault);
}

/// Any error of the library, on its way to Python.
pub(crate) struct Raised(pub(crate) Failure);

pub(crate) type Result<T> = std::result::Result<T, Raised>;

impl<E: Into<Failure>> From<E> for Raised {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl From<Raised> for PyErr {
    fn from(Raised(failure): Raised) -> Self {
        let message = failure.to_string();
        match failure.ending {
            Ending::Refuted => exceptions::Refuted::new_err(message),
            Ending::BadInput => exceptions::InputError::new_err(message),
            Ending::Fault => exceptions::Fault::new_err(message),
            _ => exceptions::NotReached::new_err(message),
        }
    }
}
