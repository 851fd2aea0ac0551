//! Numbers on their way in. Python has made each a small int, a float or an exact text.

use efpce::Rational;
use efpce::formats::{normalise_odds, read_double};
use efpce::request::Failure;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

use crate::failure::Raised;

/// Probabilities whose sum is this near to 1 were rounded by the machine, which needs no notice.
const FLOAT_NOISE: f64 = 1e-6;

pub(crate) struct Number(pub(crate) Rational);

impl<'py> FromPyObject<'_, 'py> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyFloat>() {
            let double: f64 = object.extract()?;
            let not_finite = || Raised(Failure::input(format!("{double} is not a finite number")));
            Ok(Self(read_double(double).ok_or_else(not_finite)?))
        } else if object.is_instance_of::<PyInt>() {
            Ok(Self(object.extract::<i64>()?.into()))
        } else {
            Ok(Self(object.extract::<&str>()?.parse().map_err(Raised::from)?))
        }
    }
}

pub(crate) fn rationals(numbers: Vec<Number>) -> Vec<Rational> {
    numbers.into_iter().map(|number| number.0).collect()
}

/// Makes `probabilities` sum to 1 if they nearly do. Returns whether that needs a notice.
pub(crate) fn repair(probabilities: &mut [Rational]) -> bool {
    normalise_odds(probabilities).is_some_and(|sum| (sum.to_f64() - 1.0).abs() > FLOAT_NOISE)
}

/// The fraction that `number` is read as.
#[pyfunction]
pub(crate) fn exact(number: Number) -> String {
    number.0.to_string()
}
