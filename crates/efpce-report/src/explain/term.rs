//! Leading terms, and the numbers that have them.

use std::cmp::Reverse;
use std::fmt;

use efpce_num::{Cancelled, Field, Rational, Series};

use crate::number::short;

/// The leading term of a function of ε: `coefficient · ε^order`. At a fixed ε the order is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Term {
    /// 0 only if the function is 0 at every ε.
    pub coefficient: Rational,
    /// The power of ε.
    pub order: i32,
}

impl Term {
    pub(crate) const ONE: Self = Self { coefficient: Rational::ONE, order: 0 };

    pub(crate) fn new(coefficient: Rational, order: i32) -> Self {
        Self { order: if coefficient.is_zero() { 0 } else { order }, coefficient }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    /// Adds a term of the same sign, so that nothing cancels.
    pub(crate) fn add(&mut self, other: Self) {
        if self.is_zero() || (!other.is_zero() && other.order < self.order) {
            *self = other;
        } else if other.order == self.order {
            self.coefficient += other.coefficient;
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(&self.coefficient * &other.coefficient, self.order + other.order)
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        Self::new(&self.coefficient / &other.coefficient, self.order - other.order)
    }

    pub(crate) fn abs(&self) -> Self {
        Self::new(self.coefficient.abs(), self.order)
    }

    /// The limit of a bounded function.
    pub(crate) fn limit(self) -> Rational {
        if self.order == 0 { self.coefficient } else { Rational::ZERO }
    }

    /// Sorts positive terms from the largest.
    pub(crate) fn rarity(&self) -> (i32, Reverse<Rational>) {
        (self.order, Reverse(self.coefficient.clone()))
    }
}

/// Writes `1/3`, `ε`, `2ε²` or `(1/2)ε`, with a decimal in place of a long fraction.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = short(&self.coefficient);
        let scale = if self.order == 1 { "ε".into() } else { power(self.order) };
        f.pad(&match number.as_str() {
            _ if self.order == 0 => number,
            "1" => scale,
            "-1" => format!("-{scale}"),
            _ if number.contains(['/', 'e']) => format!("({number}){scale}"),
            _ => format!("{number}{scale}"),
        })
    }
}

/// `ε⁰`, `ε¹²`.
pub(super) fn power(order: i32) -> String {
    let raised = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |digit: char| digit.to_digit(10).map_or('⁻', |digit| raised[digit as usize]);
    std::iter::once('ε').chain(order.to_string().chars().map(raise)).collect()
}

/// Why a computation stopped.
pub(super) enum Halt {
    /// All known terms cancelled.
    MoreTerms,
    Cancelled,
}

impl Halt {
    /// The result; `None` if it takes more terms.
    pub(super) fn settled<T>(result: Result<T, Self>) -> Result<Option<T>, Cancelled> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Self::MoreTerms) => Ok(None),
            Err(Self::Cancelled) => Err(Cancelled),
        }
    }
}

impl From<Cancelled> for Halt {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// An exact number, or an exact function of ε.
pub(super) trait Exact: Field {
    fn lead(&self) -> Result<Term, Halt>;

    /// The limit of `self / scale`, which is bounded. It can take fewer terms than `lead`.
    fn share(&self, scale: &Term) -> Result<Rational, Halt>;

    /// The position of the first largest of `values`, other than `except`.
    fn best(values: &[Self], except: Option<usize>) -> Result<Option<usize>, Halt> {
        let mut best: Option<usize> = None;
        for next in (0..values.len()).filter(|&index| Some(index) != except) {
            let is_better = match best {
                Some(held) => {
                    values[next].minus(&values[held]).sign().ok_or(Halt::MoreTerms)?.is_gt()
                }
                None => true,
            };
            if is_better {
                best = Some(next);
            }
        }
        Ok(best)
    }
}

impl Exact for Rational {
    fn lead(&self) -> Result<Term, Halt> {
        Ok(Term::new(self.clone(), 0))
    }

    fn share(&self, scale: &Term) -> Result<Rational, Halt> {
        Ok(self / &scale.coefficient)
    }
}

impl Exact for Series {
    fn lead(&self) -> Result<Term, Halt> {
        match self.leading() {
            Some((order, coefficient)) => Ok(Term::new(coefficient, order)),
            None if efpce_num::Scalar::is_zero(self) => Ok(Term::default()),
            None => Err(Halt::MoreTerms),
        }
    }

    fn share(&self, scale: &Term) -> Result<Rational, Halt> {
        Ok(self.coefficient(scale.order).ok_or(Halt::MoreTerms)? / &scale.coefficient)
    }
}
