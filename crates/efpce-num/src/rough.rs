//! Floats whose exponent does not run out.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Field, Rational};

/// 53 bits of a number of any size: `mantissa · 2^exponent`, with |mantissa| in [1, 2) or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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

#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Rough {
    /// 0.
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };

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
        if self.exponent < -1022 {
            0.0
        } else {
            self.mantissa * power_of_two(self.exponent.min(1022))
        }
    }

    /// The absolute value.
    #[inline]
    #[must_use]
    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// The floor of log₂ of the absolute value; 0 for 0.
    pub fn exponent(self) -> i64 {
        self.exponent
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
        let first =
            other.mantissa == 0.0 || (self.mantissa != 0.0 && self.exponent >= other.exponent);
        let (large, small) = if first { (self, other) } else { (other, self) };
        let scale = power_of_two((small.exponent - large.exponent).clamp(-200, 0));
        Self::new(large.mantissa + small.mantissa * scale, large.exponent)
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
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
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

    #[test]
    fn sizes_beyond_floats_keep_their_order() {
        let tiny = Rational::new(1, 3).pow(5001).rough();
        assert!(Rough::ZERO < tiny && tiny < tiny + tiny && -(tiny + tiny) < -tiny);
        assert!((((tiny + tiny) * tiny / tiny / tiny).to_f64() - 2.0).abs() < 1e-14);
        assert_eq!(tiny.to_f64(), 0.0);
    }
}
