//! Polynomials in ε, ordered by their values just above 0.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Sub};

use crate::{Rational, Scalar, common_denominator};

/// A polynomial in ε with exact coefficients.
///
/// Its sign is that of its lowest nonzero term, which is its sign at every small positive ε.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vec<Rational>);

impl Poly {
    /// The polynomial with these coefficients, from order 0.
    pub fn new(mut coefficients: Vec<Rational>) -> Self {
        while coefficients.last().is_some_and(Rational::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// ε.
    pub fn epsilon() -> Self {
        Self::monomial(Rational::ONE, 1)
    }

    /// `coefficient · ε^order`.
    pub fn monomial(coefficient: Rational, order: usize) -> Self {
        let mut coefficients = vec![Rational::ZERO; order];
        coefficients.push(coefficient);
        Self::new(coefficients)
    }

    /// The coefficients from order 0 to the degree; none for the zero polynomial.
    pub fn coefficients(&self) -> &[Rational] {
        &self.0
    }

    /// The coefficient of `ε^order`.
    pub fn coefficient(&self, order: usize) -> Rational {
        self.0.get(order).cloned().unwrap_or_default()
    }

    /// The order and coefficient of the lowest nonzero term, which dominates near 0.
    pub fn leading(&self) -> Option<(usize, &Rational)> {
        self.0.iter().enumerate().find(|(_, coefficient)| !coefficient.is_zero())
    }

    /// The value at `epsilon`.
    pub fn at<S: Scalar>(&self, epsilon: &S) -> S {
        let mut terms = self.0.iter().rev();
        let top = terms.next().map_or_else(S::zero, S::from_rational);
        terms.fold(top, |sum, coefficient| {
            let raised = sum.times(epsilon);
            if coefficient.is_zero() { raised } else { raised.plus(&S::from_rational(coefficient)) }
        })
    }

    fn zip(&self, other: &Self, op: impl Fn(&Rational, &Rational) -> Rational) -> Self {
        let zero = Rational::ZERO;
        let orders = 0..self.0.len().max(other.0.len());
        let term = |m: usize| op(self.0.get(m).unwrap_or(&zero), other.0.get(m).unwrap_or(&zero));
        Self::new(orders.map(term).collect())
    }
}

/// `polys` times the least positive integer that makes all their coefficients whole. Their ratios stay,
/// and they are shorter to write and quicker to multiply.
pub fn whole(polys: Vec<Poly>) -> Vec<Poly> {
    let common = Poly::from(common_denominator(polys.iter().flat_map(Poly::coefficients)));
    polys.iter().map(|poly| poly.times(&common)).collect()
}

impl From<Rational> for Poly {
    fn from(constant: Rational) -> Self {
        Self::new(vec![constant])
    }
}

impl Scalar for Poly {
    fn zero() -> Self {
        Self::default()
    }
    fn one() -> Self {
        Rational::ONE.into()
    }
    fn from_rational(value: &Rational) -> Self {
        value.clone().into()
    }
    fn plus(&self, other: &Self) -> Self {
        self.zip(other, Rational::plus)
    }
    fn minus(&self, other: &Self) -> Self {
        self.zip(other, Rational::minus)
    }
    fn times(&self, other: &Self) -> Self {
        if self.0.is_empty() || other.0.is_empty() {
            return Self::zero();
        }
        let mut product = vec![Rational::ZERO; self.0.len() + other.0.len() - 1];
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (j, b) in other.0.iter().enumerate().filter(|(_, b)| !b.is_zero()) {
                product[i + j].add_product(a, b);
            }
        }
        Self(product)
    }
    fn negated(&self) -> Self {
        Self(self.0.iter().map(Rational::negated).collect())
    }
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
    fn sign(&self) -> Option<Ordering> {
        self.leading().map_or(Some(Ordering::Equal), |(_, coefficient)| coefficient.sign())
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $method:ident) => {
        impl $Op for &Poly {
            type Output = Poly;
            fn $op(self, other: Self) -> Poly {
                self.$method(other)
            }
        }
    };
}
operator!(Add add, plus);
operator!(Sub sub, minus);
operator!(Mul mul, times);

/// Writes `1 - 2ε + (1/2)ε^2`.
impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (order, coefficient) in self.0.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = coefficient.abs();
            if order > 0 && !size.denominator().is_one() {
                text += &format!("({size})");
            } else if order == 0 || !size.is_one() {
                text += &size.to_string();
            }
            match order {
                0 => {}
                1 => text += "ε",
                _ => text += &format!("ε^{order}"),
            }
        }
        f.pad(if text.is_empty() { "0" } else { &text })
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_term_decides_the_sign() {
        let e = Poly::epsilon();
        let p = e.minus(&Poly::monomial(1000.into(), 2));
        assert!(p.is_positive());
        assert!(p.at(&Rational::new(1, 10)).is_negative());
        let square = &(&Poly::one() - &e) * &(&Poly::one() - &e);
        assert_eq!(square.to_string(), "1 - 2ε + ε^2");
    }
}
