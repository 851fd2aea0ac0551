//! Intervals with a wide exponent: floating-point speed, with a proof of the error.

use std::cmp::Ordering;

use efpce_num::{Field, Rational, Scalar};

use crate::number::{Largest, Measured};
use crate::verdict::EarlyEnd;

/// The interval `(mid ± radius) · 2^(256 · scale)`, which contains the true value.
///
/// But for the exact 0, `|mid| + radius` lies within 2^±200 and `radius ≥ |mid| · 2⁻⁵³`. So no
/// product overflows, and whatever underflows is far less than what `SLACK` adds to a radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    mid: f64,
    radius: f64,
    scale: i64,
}

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

const STEP: i64 = 256;
const HIGH: f64 = power_of_two(200);
const LOW: f64 = power_of_two(-200);
/// Twice the relative error of one rounding.
const ROUNDING: f64 = f64::EPSILON;
/// Covers the roundings made in computing a radius.
const SLACK: f64 = 1.0 + 8.0 * f64::EPSILON;

impl Ball {
    const ZERO: Self = Self { mid: 0.0, radius: 0.0, scale: 0 };

    /// A ball that holds all within `radius` of `centre`.
    pub(crate) fn around(centre: &Rational, radius: &Rational) -> Self {
        let width = Self::from_rational(radius);
        Self::from_rational(centre).plus(&Self::rounded(0.0, width.size(), width.scale))
    }

    /// The ball around `mid`, the rounded result of an operation whose inputs allow `spread`.
    #[inline]
    fn rounded(mid: f64, spread: f64, scale: i64) -> Self {
        let ball = Self { mid, radius: (spread + mid.abs() * ROUNDING) * SLACK, scale };
        if (LOW..=HIGH).contains(&ball.size()) { ball } else { ball.rescaled() }
    }

    #[inline]
    fn size(&self) -> f64 {
        self.mid.abs() + self.radius
    }

    #[cold]
    fn rescaled(mut self) -> Self {
        if self.size() == 0.0 {
            return Self::ZERO;
        }
        while !(LOW..=HIGH).contains(&self.size()) {
            self = self.at_scale(self.scale + if self.size() > HIGH { 1 } else { -1 });
        }
        self
    }

    /// The same ball written with another scale, which is at most one lower.
    fn at_scale(self, scale: i64) -> Self {
        if scale - self.scale > 2 {
            return Self { mid: 0.0, radius: power_of_two(-500), scale };
        }
        let factor = power_of_two((self.scale - scale) * STEP);
        Self { mid: self.mid * factor, radius: self.radius * factor * SLACK, scale }
    }

    #[inline]
    fn aligned(self, other: Self) -> (Self, Self) {
        match self.scale.cmp(&other.scale) {
            Ordering::Equal => (self, other),
            _ if self.is_zero() => (Self { scale: other.scale, ..self }, other),
            _ if other.is_zero() => (self, Self { scale: self.scale, ..other }),
            Ordering::Less => (self.at_scale(other.scale), other),
            Ordering::Greater => (self, other.at_scale(self.scale)),
        }
    }

    #[cold]
    fn from_extreme(value: &Rational) -> Self {
        let scale = (value.log2() / STEP as f64).round() as i64;
        let mid = (value / Rational::from(2).pow((scale * STEP) as i32)).to_f64();
        Self::rounded(mid, mid.abs() * 4.0 * ROUNDING, scale)
    }
}

impl Measured for Ball {
    fn ratio(&self, divisor: &Self) -> Option<Self> {
        (divisor.mid > 2.0 * divisor.radius).then(|| {
            let mid = self.mid / divisor.mid;
            let spread =
                (self.radius + mid.abs() * divisor.radius) / (divisor.mid - divisor.radius);
            Self::rounded(mid, spread, self.scale - divisor.scale)
        })
    }

    fn bounds(&self) -> (Rational, Rational) {
        // Far below any number worth writing down, exact bounds would only be long.
        let ball = if self.scale < -64 { self.at_scale(-64) } else { *self };
        let unit = Rational::from(2).pow((ball.scale * STEP) as i32);
        let exact = |value: f64| Rational::from_f64(value).unwrap_or_default() * &unit;
        (exact(ball.mid) - exact(ball.radius), exact(ball.mid) + exact(ball.radius))
    }

    fn seems_above(&self, other: &Self) -> bool {
        self.minus(other).mid > 0.0
    }
}

impl Largest for Ball {
    fn largest(values: &[Self]) -> Result<Self, EarlyEnd> {
        let larger = |a: Self, b: Self| {
            let (a, b) = a.aligned(b);
            match a.minus(&b).sign() {
                Some(Ordering::Less) => b.rescaled(),
                Some(_) => a.rescaled(),
                None => Self::rounded(a.mid.max(b.mid), a.radius.max(b.radius), a.scale),
            }
        };
        Ok(values.iter().copied().reduce(larger).unwrap_or(Self::ZERO))
    }
}

impl Scalar for Ball {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }
    #[inline]
    fn one() -> Self {
        Self::rounded(1.0, 0.0, 0)
    }
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::ZERO;
        }
        let mid = value.to_f64();
        if (LOW..=HIGH).contains(&mid.abs()) {
            // A small fraction is rounded three times, a large one once.
            Self::rounded(mid, mid.abs() * ROUNDING, 0)
        } else {
            Self::from_extreme(value)
        }
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (a, b) = self.aligned(*other);
        Self::rounded(a.mid + b.mid, a.radius + b.radius, a.scale)
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        let spread = self.mid.abs() * other.radius + self.radius * other.size();
        Self::rounded(self.mid * other.mid, spread, self.scale + other.scale)
    }
    #[inline]
    fn negated(&self) -> Self {
        Self { mid: -self.mid, ..*self }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.radius == 0.0
    }
    #[inline]
    fn sign(&self) -> Option<Ordering> {
        (self.is_zero() || self.mid.abs() > self.radius).then(|| self.mid.partial_cmp(&0.0))?
    }
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::*;

    #[test]
    fn a_ball_contains_the_exact_value_at_any_magnitude() {
        let mut random = Random::new(7);
        for _ in 0..300 {
            let mut pool: Vec<(Rational, Ball)> = Vec::new();
            for _ in 0..4 {
                let power = [0, 0, 1, 70, -70, 400, -400][random.below(7)];
                let value = Rational::new(random.below(19) as i64 - 9, 1 + random.below(9) as i64)
                    * Rational::from(10).pow(power);
                pool.push((value.clone(), Ball::from_rational(&value)));
            }
            for _ in 0..8 {
                let (x, a) = pool[random.below(pool.len())].clone();
                let (y, b) = pool[random.below(pool.len())].clone();
                let (exact, ball) = match (random.below(5), a.ratio(&b)) {
                    (0, _) => (x + y, a.plus(&b)),
                    (1, _) => (x - y, a.minus(&b)),
                    (2, Some(ratio)) => (x / y, ratio),
                    (3, _) => (x.max(y), Ball::largest(&[a, b]).unwrap()),
                    _ => (x * y, a.times(&b)),
                };
                let (low, high) = ball.bounds();
                assert!(low <= exact && exact <= high, "{ball:?}");
                pool.push((exact, ball));
            }
        }
    }

    #[test]
    fn a_long_product_neither_underflows_nor_blurs() {
        let small = Ball::from_rational(&Rational::new(1, 1000));
        let product = (0..10_000).fold(Ball::one(), |product, _| product.times(&small));
        let (low, high) = product.times(&small).ratio(&product).unwrap().bounds();
        assert!((high - low).to_f64() < 1e-12);
    }
}
