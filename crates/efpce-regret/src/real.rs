//! The floats that the kernel computes in: `f64`, or [`Wide`] where reach would underflow it.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use efpce_game::{Game, Node};
use efpce_num::{Field, Rational};

/// Whether every node's reach is safely within `f64`, given log₂ of each sequence's tremble.
pub(crate) fn fits_f64(game: &Game, log_floors: &[f64]) -> bool {
    const LEAST_LOG: f64 = -800.0;
    let least = |odds: &[Rational]| {
        odds.iter().filter(|odds| odds.is_positive()).min().map_or(0.0, Field::log2)
    };
    // The open subtrees: where each ends, and the least reach of its root's children.
    let mut open = vec![(usize::MAX, 0.0)];
    (0..game.node_count()).all(|node| {
        let step = match game.node(node) {
            Node::Leaf(_) => return true,
            Node::Chance(set) => least(game.chance_sets()[set].odds()),
            Node::Decision(infoset) => {
                log_floors[game.infosets()[infoset].sequences()].iter().copied().fold(0.0, f64::min)
            }
        };
        while open.pop_if(|(end, _)| *end <= node).is_some() {}
        let reach = open[open.len() - 1].1 + step;
        open.push((game.subtree_end(node), reach));
        reach > LEAST_LOG
    })
}

/// A floating-point number.
pub(crate) trait Real:
    Copy
    + Send
    + Sync
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    fn of(value: f64) -> Self;
    fn of_exact(value: &Rational) -> Self;
    fn to_f64(self) -> f64;
    /// The square root.
    fn root(self) -> Self;

    #[inline]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    fn of_exact(value: &Rational) -> Self {
        value.to_f64()
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn root(self) -> Self {
        self.sqrt()
    }
}

/// `mantissa · 2^exponent`, with the mantissa's size in `[1, 2)`, or [`Wide::ZERO`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

const BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;
const EXPONENT_MASK: u64 = 0x7ff << FRACTION_BITS;

/// `2^exponent`; 0 below the normal range, and infinite above it.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-BIAS, BIAS + 1) + BIAS) as u64) << FRACTION_BITS)
}

impl Wide {
    /// This number divided by `2^exponent`.
    #[inline]
    fn in_units_of(self, exponent: i64) -> f64 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }

    #[inline]
    fn new(value: f64, exponent: i64) -> Self {
        let bits = value.to_bits();
        match ((bits & EXPONENT_MASK) >> FRACTION_BITS) as i64 {
            0 => Self::ZERO,
            biased => Self {
                mantissa: f64::from_bits(bits & !EXPONENT_MASK | 1f64.to_bits()),
                exponent: exponent + biased - BIAS,
            },
        }
    }
}

impl Real for Wide {
    // The exponent is below every other, and can still be added to itself.
    const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 4 };
    const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    fn of(value: f64) -> Self {
        Self::new(value, 0)
    }

    fn of_exact(value: &Rational) -> Self {
        let float = value.to_f64();
        if float.is_normal() || value.is_zero() {
            return Self::of(float);
        }
        let exponent = value.log2() as i32;
        Self::new((value * &Rational::new(2, 1).pow(-exponent)).to_f64(), exponent.into())
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self.in_units_of(0)
    }

    #[inline]
    fn root(self) -> Self {
        Self::new((self.mantissa * power_of_two(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the mantissas are aligned first")]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(exponent) + other.in_units_of(exponent), exponent)
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { mantissa: -other.mantissa, ..other })
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (*self - *other).mantissa.partial_cmp(&0.0)
    }
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::*;

    #[test]
    fn wide_numbers_round_as_floats_do_at_any_scale() {
        let scale = Wide::of_exact(&Rational::new(2, 1).pow(-5000));
        let mut random = Random::new(1);
        for _ in 0..1000 {
            let (a, b) = (random.unit() - 0.5, (random.unit() - 0.5) * 1e-9);
            let (x, y) = (Wide::of(a) * scale, Wide::of(b) * scale);
            assert_eq!(((x + y) / scale).to_f64(), a + b);
            assert_eq!(((x - y) / scale).to_f64(), a - b);
            assert_eq!(((x * x).root() / scale).to_f64(), (a * a).sqrt());
            assert_eq!((x / y).to_f64(), a / b);
            assert_eq!((x < y, x > Wide::ZERO), (a < b, a > 0.0));
            assert_eq!((x + Wide::ZERO, x * Wide::ZERO), (x, Wide::ZERO));
        }
    }
}
