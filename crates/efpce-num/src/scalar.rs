//! The arithmetic shared by floats, rationals, polynomials and series.
//!
//! A computation that takes ε as a [`Scalar`] runs unchanged at a numeric ε and symbolically.

use std::cmp::Ordering;
use std::fmt::Debug;

use crate::Rational;

/// An ordered ring that contains the rationals.
pub trait Scalar: Clone + Debug + Send + Sync + 'static {
    /// 0.
    fn zero() -> Self;
    /// 1.
    fn one() -> Self;
    /// The image of an exact number.
    fn from_rational(value: &Rational) -> Self;
    /// `self + other`.
    fn plus(&self, other: &Self) -> Self;
    /// `self − other`.
    fn minus(&self, other: &Self) -> Self;
    /// `self · other`.
    fn times(&self, other: &Self) -> Self;
    /// `−self`.
    fn negated(&self) -> Self;
    /// Whether this is 0; for a function of ε, identically.
    fn is_zero(&self) -> bool;
    /// How this compares with 0; for a function of ε, at every small positive ε.
    /// `None` when the precision at hand cannot tell.
    fn sign(&self) -> Option<Ordering>;

    /// `self += other`.
    fn accumulate(&mut self, other: &Self) {
        *self = self.plus(other);
    }

    /// `self += a · b`.
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }

    /// `self −= a · b`.
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self = self.minus(&a.times(b));
    }

    /// Whether this is known to be above 0.
    fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    /// Whether this is known to be below 0.
    fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// The sum of `terms`.
    fn total<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::zero();
        for term in terms {
            sum.accumulate(term);
        }
        sum
    }
}

/// Σ aₖ · bₖ, as far as the shorter of the two goes.
#[inline]
pub fn dot<S: Scalar>(a: &[S], b: &[S]) -> S {
    let mut sum = S::zero();
    for (a, b) in a.iter().zip(b) {
        sum.add_product(a, b);
    }
    sum
}

/// A [`Scalar`] with division.
pub trait Field: Scalar {
    /// Whether results are rounded, so that eliminations must choose their pivots by size.
    const ROUNDS: bool;
    /// How many bits smaller than the largest candidate a pivot may be.
    const PIVOT_SLACK: f64 = if Self::ROUNDS { 3.5 } else { 1e12 };

    /// `1 / self`, which must not be zero.
    fn inverse(&self) -> Self;
    /// Roughly log₂ of the absolute value; −∞ for 0. It guides choices and decides nothing.
    fn log2(&self) -> f64;

    /// Whether this is 0, or so small that in a well-scaled system it is rounding noise.
    fn is_negligible(&self) -> bool {
        self.is_zero()
    }

    /// `self / other`, which must not be zero.
    fn over(&self, other: &Self) -> Self {
        self.times(&other.inverse())
    }
}

impl Scalar for f64 {
    #[inline]
    fn zero() -> Self {
        0.0
    }
    #[inline]
    fn one() -> Self {
        1.0
    }
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        value.to_f64()
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    #[inline]
    fn negated(&self) -> Self {
        -self
    }
    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
    #[inline]
    fn sign(&self) -> Option<Ordering> {
        self.partial_cmp(&0.0)
    }
}

impl Field for f64 {
    const ROUNDS: bool = true;

    #[inline]
    fn inverse(&self) -> Self {
        1.0 / self
    }
    #[inline]
    fn log2(&self) -> f64 {
        self.abs().log2()
    }
    #[inline]
    fn is_negligible(&self) -> bool {
        self.abs() < 1e-13
    }
    #[inline]
    fn over(&self, other: &Self) -> Self {
        self / other
    }
}
