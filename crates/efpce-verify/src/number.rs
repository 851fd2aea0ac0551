//! What the walks ask of a number beyond its arithmetic.

use std::cmp::Ordering;

use efpce_num::{Poly, Rational, Scalar, Series, with_enough_terms};

use crate::size;
use crate::verdict::{EarlyEnd, VerifyError, if_decided};

/// Numbers whose signs are exact where they are known.
pub(crate) trait Exact: Scalar {
    /// The order and coefficient of the lowest term; `None` for 0, or if it is not known.
    fn lead(&self) -> Option<(i64, Rational)>;
}

impl Exact for Rational {
    fn lead(&self) -> Option<(i64, Rational)> {
        (!self.is_zero()).then(|| (0, self.clone()))
    }
}

impl Exact for Poly {
    fn lead(&self) -> Option<(i64, Rational)> {
        self.leading().map(|(order, coefficient)| (order as i64, coefficient.clone()))
    }
}

impl Exact for Series {
    fn lead(&self) -> Option<(i64, Rational)> {
        self.leading().map(|(order, coefficient)| (order.into(), coefficient))
    }
}

/// How `a` compares with `b`.
pub(crate) fn compare<S: Scalar>(a: &S, b: &S) -> Result<Ordering, EarlyEnd> {
    a.minus(b).sign().ok_or(EarlyEnd::Undecided)
}

/// The position of the first largest of `values`.
pub(crate) fn best<S: Scalar>(values: &[S]) -> Result<usize, EarlyEnd> {
    let mut best = 0;
    for next in 1..values.len() {
        if compare(&values[next], &values[best])?.is_gt() {
            best = next;
        }
    }
    Ok(best)
}

/// The order and coefficient of the lowest term of `gain / reach`, a bounded positive function.
pub(crate) fn conditional<S: Exact>(gain: &S, reach: &S) -> Result<(usize, Rational), EarlyEnd> {
    let ((high, gain), (low, reach)) = gain.lead().zip(reach.lead()).ok_or(EarlyEnd::Undecided)?;
    Ok(((high - low).max(0) as usize, gain / reach))
}

/// Numbers that have a maximum, which for intervals needs no comparison.
pub(crate) trait Largest: Scalar {
    /// The largest of `values`, which are not empty.
    fn largest(values: &[Self]) -> Result<Self, EarlyEnd> {
        Ok(values[best(values)?].clone())
    }
}

impl Largest for Rational {}
impl Largest for Poly {}
impl Largest for Series {}

/// Runs `attempt` with ε as a series, and again with more terms while it is undecided.
/// `size` bounds every value that it computes; see [`crate::size`].
pub(crate) fn with_series<T>(
    first_terms: usize,
    size: usize,
    attempt: impl Fn(&Series) -> Result<T, EarlyEnd>,
) -> Result<T, VerifyError> {
    size::admit(size)?;
    with_enough_terms(first_terms, |epsilon| if_decided(attempt(epsilon)))
}

/// Numbers in which a gain is measured: exact ones, or intervals.
pub(crate) trait Measured: Largest {
    /// `self / divisor`; `None` unless the divisor is clearly positive.
    fn ratio(&self, divisor: &Self) -> Option<Self>;
    /// The lowest and the highest value that this may have.
    fn bounds(&self) -> (Rational, Rational);
    /// Whether this is likely above `other`. It picks what to report, and decides nothing.
    fn seems_above(&self, other: &Self) -> bool;
}

impl Measured for Rational {
    fn ratio(&self, divisor: &Self) -> Option<Self> {
        divisor.is_positive().then(|| self / divisor)
    }
    fn bounds(&self) -> (Rational, Rational) {
        (self.clone(), self.clone())
    }
    fn seems_above(&self, other: &Self) -> bool {
        self > other
    }
}
