//! Arithmetic on fractions.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use dashu_base::EstimatedLog2;
use dashu_ratio::RBig;

use super::{Rational, Repr};
use crate::{Field, Scalar};

#[inline]
fn gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    if a == 0 || b == 0 {
        return (a | b) as i64;
    }
    if a == 1 || b == 1 {
        return 1;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        let difference = a.abs_diff(b);
        a = a.min(b);
        b = difference;
    }
    (a << twos) as i64
}

#[inline]
fn add_small(a: i64, b: i64, c: i64, d: i64) -> Rational {
    let wide = i128::from;
    let shared = gcd(b, d);
    if shared == 1 {
        return Rational::from_coprime(wide(a) * wide(d) + wide(c) * wide(b), wide(b) * wide(d));
    }
    let sum = wide(a) * wide(d / shared) + wide(c) * wide(b / shared);
    if sum == 0 {
        return Rational::ZERO;
    }
    let common = gcd((sum % wide(shared)) as i64, shared);
    Rational::from_coprime(sum / wide(common), wide(b / shared) * wide(d / common))
}

fn on_big(x: &Rational, y: &Rational, op: impl FnOnce(&RBig, &RBig) -> RBig) -> Rational {
    Rational::from_big(x.with_big(|x| y.with_big(|y| op(x, y))))
}

impl Scalar for Rational {
    fn zero() -> Self {
        Self::ZERO
    }
    fn one() -> Self {
        Self::ONE
    }
    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }
    fn plus(&self, other: &Self) -> Self {
        match (self.small(), other.small()) {
            (Some((0, _)), _) => other.clone(),
            (_, Some((0, _))) => self.clone(),
            (Some((a, b)), Some((c, d))) => add_small(a, b, c, d),
            _ => on_big(self, other, |x, y| x + y),
        }
    }
    fn minus(&self, other: &Self) -> Self {
        match (self.small(), other.small()) {
            (_, Some((0, _))) => self.clone(),
            (Some((a, b)), Some((c, d))) => add_small(a, b, -c, d),
            _ => on_big(self, other, |x, y| x - y),
        }
    }
    fn times(&self, other: &Self) -> Self {
        match (self.small(), other.small()) {
            (Some((0, _)), _) | (_, Some((0, _))) => Self::ZERO,
            (Some((1, 1)), _) => other.clone(),
            (_, Some((1, 1))) => self.clone(),
            (Some((a, 1)), Some((c, 1))) => Self::from_coprime(i128::from(a) * i128::from(c), 1),
            (Some((a, b)), Some((c, d))) => {
                let (g, h) = (gcd(a, d), gcd(c, b));
                let wide = i128::from;
                Self::from_coprime(wide(a / g) * wide(c / h), wide(b / h) * wide(d / g))
            }
            _ => on_big(self, other, |x, y| x * y),
        }
    }
    fn negated(&self) -> Self {
        match &self.0 {
            Repr::Small(n, d) => Self(Repr::Small(-n, *d)),
            Repr::Big(big) => Self::from_big(-&**big),
        }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
    #[inline]
    fn sign(&self) -> Option<Ordering> {
        Some(self.signum())
    }
}

impl Field for Rational {
    const ROUNDS: bool = false;

    fn inverse(&self) -> Self {
        match &self.0 {
            Repr::Small(0, _) => panic!("division by zero"),
            Repr::Small(n, d) => Self(Repr::Small(d * n.signum(), n.abs())),
            Repr::Big(big) => Self::from_big(RBig::ONE / &**big),
        }
    }
    fn log2(&self) -> f64 {
        match &self.0 {
            Repr::Small(..) => self.to_f64().abs().log2(),
            Repr::Big(big) => f64::from(big.log2_est()),
        }
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $method:ident) => {
        operator!(@ $Op $op, $method, Rational, Rational);
        operator!(@ $Op $op, $method, Rational, &Rational);
        operator!(@ $Op $op, $method, &Rational, Rational);
        operator!(@ $Op $op, $method, &Rational, &Rational);
        impl $Assign<&Rational> for Rational {
            fn $assign(&mut self, other: &Rational) {
                *self = self.$method(other);
            }
        }
        impl $Assign for Rational {
            fn $assign(&mut self, other: Rational) {
                *self = self.$method(&other);
            }
        }
    };
    (@ $Op:ident $op:ident, $method:ident, $Left:ty, $Right:ty) => {
        impl $Op<$Right> for $Left {
            type Output = Rational;
            fn $op(self, other: $Right) -> Rational {
                self.$method(&other)
            }
        }
    };
}
operator!(Add add, AddAssign add_assign, plus);
operator!(Sub sub, SubAssign sub_assign, minus);
operator!(Mul mul, MulAssign mul_assign, times);
operator!(Div div, DivAssign div_assign, over);

impl Neg for Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        self.negated()
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        self.negated()
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl<'a> Sum<&'a Rational> for Rational {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        Self::total(terms)
    }
}
