//! Floats whose exponent does not run out.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Field, Rational};

/// 53 bits of a number of any size: `mantissa · 2^exponent`, with |mantissa| in [1, 2) or 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rough {
    mantissa: f64,
    exponent: i64,
}

/// A [`Field`] of real numbers, in which the pivoting methods run.
pub trait Real: Field {
    /// The leading bits.
    fn rough(&self) -> Rough;

    /// This number taken as it stands, with no record of the rounding that led to it.
    #[must_use]
    fn at_face_value(self) -> Self {
        self
    }
}

/// `2^exponent`, for exponents up to 1023; 0 below the normal range.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.max(-1023) + 1023) as u64) << 52)
}

impl Rough {
    /// 0. Its exponent is below every other, so that a sum needs no test for it.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };
    /// 1.
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `value · 2^exponent`. Subnormal floats count as 0.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        let bits = value.to_bits();
        match (bits >> 52 & 0x7ff) as i64 {
            0 => Self::ZERO,
            own => {
                let mantissa = f64::from_bits(bits & !(0x7ff << 52) | 1023 << 52);
                Self { mantissa, exponent: exponent + own - 1023 }
            }
        }
    }

    /// The nearest float, which is 0 or huge but finite outside the floats' range.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.mantissa * power_of_two(self.exponent.min(1022))
    }

    /// The absolute value.
    #[inline]
    #[must_use]
    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// The exact value; 0 if it is no number.
    pub fn to_rational(self) -> Rational {
        match Rational::from_f64(self.mantissa).filter(|mantissa| !mantissa.is_zero()) {
            Some(mantissa) => mantissa * Rational::from(2).pow(self.exponent as i32),
            None => Rational::ZERO,
        }
    }

    /// The floor of log₂ of the absolute value; 0 for 0.
    pub fn exponent(self) -> i64 {
        if self.mantissa == 0.0 { 0 } else { self.exponent }
    }

    /// The square root.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Self {
        Self::new((self.mantissa * power_of_two(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }

    /// This number divided by `2^exponent`, which must not be below its own.
    #[inline]
    fn in_units_of(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }

    /// This times `2^shift`.
    #[must_use]
    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.mantissa, self.exponent + shift)
    }
}

impl From<f64> for Rough {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Rough {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(exponent) + other.in_units_of(exponent), exponent)
    }
}

impl Neg for Rough {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Sub for Rough {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Rough {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Rough {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent())
    }
}

impl PartialOrd for Rough {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.mantissa * other.mantissa <= 0.0 || self.exponent == other.exponent {
            return self.mantissa.partial_cmp(&other.mantissa);
        }
        let by_size = self.exponent.cmp(&other.exponent);
        Some(if self.mantissa > 0.0 { by_size } else { by_size.reverse() })
    }
}

impl Real for f64 {
    #[inline]
    fn rough(&self) -> Rough {
        Rough::new(*self, 0)
    }
}

impl Real for Rational {
    fn rough(&self) -> Rough {
        if self.bits() < 1000 {
            self.to_f64().into()
        } else {
            crate::Wide::<2>::round(self).rough()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn results_round_as_floats_do_at_any_scale() {
        let scale = Rough::new(1.0, -5000);
        let mut random = Random::new(1);
        for _ in 0..1000 {
            let (a, b) = (random.unit() - 0.5, (random.unit() - 0.5) * 1e-9);
            let (x, y) = (Rough::from(a) * scale, Rough::from(b) * scale);
            assert_eq!(((x + y) / scale).to_f64(), a + b);
            assert_eq!(((x - y) / scale).to_f64(), a - b);
            assert_eq!(((x * x).sqrt() / scale).to_f64(), (a * a).sqrt());
            assert_eq!((x / y).to_f64(), a / b);
            assert_eq!((x < y, x > Rough::ZERO), (a < b, a > 0.0));
            assert_eq!((x + Rough::ZERO, x * Rough::ZERO), (x, Rough::ZERO));
        }
        assert_eq!(Rough::ZERO.exponent(), 0);
    }

    #[test]
    fn sizes_beyond_floats_keep_their_order() {
        let tiny = Rational::new(1, 3).pow(5001).rough();
        assert!(Rough::ZERO < tiny && tiny < tiny + tiny && -(tiny + tiny) < -tiny);
        assert!((((tiny + tiny) * tiny / tiny / tiny).to_f64() - 2.0).abs() < 1e-14);
        assert_eq!(tiny.to_f64(), 0.0);
    }
}
