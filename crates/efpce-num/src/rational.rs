//! Exact fractions: two machine words while they fit, big integers beyond.

mod ops;
mod text;

use std::cmp::Ordering;
use std::sync::Arc;

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub use text::{ParseRationalError, leading_digits};

/// An exact fraction of any size, always in lowest terms.
///
/// ```
/// # use efpce_num::Rational;
/// let third: Rational = "1/3".parse()?;
/// assert_eq!((third + Rational::new(1, 6)).to_string(), "1/2");
/// # Ok::<(), efpce_num::ParseRationalError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Whatever fits `Small` is stored so, which makes derived equality right.
/// A small numerator is never `i64::MIN`, and a small denominator is positive.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Arc<RBig>),
}

impl Rational {
    /// 0.
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    /// 1.
    pub const ONE: Self = Self(Repr::Small(1, 1));

    /// `numerator / denominator`.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn new(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }

    /// The exact value of a float; `None` for infinities and NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        RBig::try_from(value).ok().map(Self::from_big)
    }

    /// A float within a few units in the last place.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / *d as f64,
            Repr::Big(big) => big.to_f64().value(),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.small().filter(|(_, d)| *d == 1).map(|(n, _)| n)
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    /// Whether this is above 0.
    pub fn is_positive(&self) -> bool {
        self.signum() == Ordering::Greater
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        self.signum() == Ordering::Less
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The numerator, which carries the sign.
    #[must_use]
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Repr::Small(n, _) => Self(Repr::Small(*n, 1)),
            Repr::Big(big) => Self::from_big(big.numerator().clone().into()),
        }
    }

    /// The denominator, which is positive.
    #[must_use]
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Repr::Small(_, d) => Self(Repr::Small(*d, 1)),
            Repr::Big(big) => Self::from_big(big.denominator().clone().into()),
        }
    }

    /// The greatest integer that is not above this.
    #[must_use]
    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(n, d) => Self::from(n.div_euclid(*d)),
            Repr::Big(big) => Self::from_big(big.floor().into()),
        }
    }

    /// This to an integer power.
    ///
    /// # Panics
    /// If this is 0 and `exponent` is negative.
    #[must_use]
    pub fn pow(&self, exponent: i32) -> Self {
        let mut base = if exponent < 0 { Self::ONE / self } else { self.clone() };
        let (mut left, mut power) = (exponent.unsigned_abs(), Self::ONE);
        while left > 0 {
            if left & 1 == 1 {
                power *= &base;
            }
            left >>= 1;
            if left > 0 {
                base = &base * &base;
            }
        }
        power
    }

    /// The nearest fraction whose denominator is at most `max_denominator`.
    #[must_use]
    pub fn nearest(&self, max_denominator: u64) -> Self {
        // Walk the continued fraction; the answer is its last convergent or a semiconvergent.
        let limit = Self::from_big(RBig::from(max_denominator.max(1)));
        if self.denominator() <= limit {
            return self.clone();
        }
        let (mut p0, mut q0, mut p1, mut q1) = (Self::ZERO, Self::ONE, Self::ONE, Self::ZERO);
        let mut rest = self.clone();
        loop {
            let whole = rest.floor();
            let q2 = &q0 + &whole * &q1;
            if q2 > limit {
                break;
            }
            let p2 = &p0 + &whole * &p1;
            p0 = std::mem::replace(&mut p1, p2);
            q0 = std::mem::replace(&mut q1, q2);
            rest = Self::ONE / (rest - whole);
        }
        let steps = ((limit - &q0) / &q1).floor();
        let between = (p0 + &steps * &p1) / (q0 + steps * &q1);
        let convergent = p1 / q1;
        if (&convergent - self).abs() <= (&between - self).abs() { convergent } else { between }
    }

    /// The fraction with the smallest denominator strictly between `low` and `high`.
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        Self::from_big(RBig::simplest_in(low.to_big(), high.to_big()))
    }

    /// The number of bits in the numerator and the denominator together.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Repr::Small(n, d) => (128 - n.abs().leading_zeros() - d.leading_zeros()) as usize,
            Repr::Big(big) => {
                big.numerator().unsigned_abs().bit_len() + big.denominator().bit_len()
            }
        }
    }

    #[inline]
    fn signum(&self) -> Ordering {
        match &self.0 {
            Repr::Small(n, _) => n.cmp(&0),
            Repr::Big(big) if big.numerator().is_negative() => Ordering::Less,
            Repr::Big(_) => Ordering::Greater,
        }
    }

    #[inline]
    pub(crate) fn small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(n, d) => Some((n, d)),
            Repr::Big(_) => None,
        }
    }

    /// The numerator and the denominator.
    pub(crate) fn parts(&self) -> (IBig, UBig) {
        match &self.0 {
            Repr::Small(n, d) => (IBig::from(*n), UBig::from(*d as u64)),
            Repr::Big(big) => (big.numerator().clone(), big.denominator().clone()),
        }
    }

    pub(crate) fn to_big(&self) -> RBig {
        self.with_big(RBig::clone)
    }

    pub(crate) fn with_big<T>(&self, read: impl FnOnce(&RBig) -> T) -> T {
        match &self.0 {
            Repr::Small(n, 1) => read(&RBig::from(*n)),
            Repr::Small(n, d) => read(&RBig::from_parts(IBig::from(*n), UBig::from(*d as u64))),
            Repr::Big(big) => read(big),
        }
    }

    pub(crate) fn from_big(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new(big))),
        }
    }

    /// `n / d` for coprime `n` and positive `d`.
    #[inline]
    fn from_coprime(n: i128, d: i128) -> Self {
        match (i64::try_from(n), i64::try_from(d)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new(RBig::from_parts(n.into(), (d as u128).into())))),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            fn from(value: $integer) -> Self {
                Self::from_coprime(value as i128, 1)
            }
        }
    )*};
}
from_integer!(i32, i64, u32, u64, usize);

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.with_big(|x| other.with_big(|y| x.cmp(y))),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn word_arithmetic_agrees_with_big_integers() {
        let mut random = Random::new(1);
        let mut draw = || {
            let mut word = || (random.bits() as i64) >> random.below(64);
            Rational::new(word(), word() | 1)
        };
        for _ in 0..5000 {
            let (x, y) = (draw(), draw());
            assert_eq!(&x + &y, Rational::from_big(x.to_big() + y.to_big()));
            assert_eq!(&x - &y, Rational::from_big(x.to_big() - y.to_big()));
            assert_eq!(&x * &y, Rational::from_big(x.to_big() * y.to_big()));
            assert_eq!(x.cmp(&y), x.to_big().cmp(&y.to_big()));
            if !y.is_zero() {
                assert_eq!(&x * &y / &y, x);
            }
        }
        assert_eq!(-Rational::from(i64::MIN), Rational::from(2).pow(63));
    }

    #[test]
    fn nearest_finds_the_known_approximations_of_pi() {
        let pi = Rational::from_f64(std::f64::consts::PI).unwrap();
        assert_eq!(pi.nearest(10), Rational::new(22, 7));
        assert_eq!(pi.nearest(100), Rational::new(311, 99));
        assert_eq!((-pi).nearest(1000), Rational::new(-355, 113));
    }
}
