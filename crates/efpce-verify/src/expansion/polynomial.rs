//! Polynomials in ε and in other variables, of which only the first terms are kept.

use std::collections::BTreeMap;

use efpce_num::{Rational, Scalar};

/// A power of ε, and the variables that multiply it, ascending.
pub type Monomial = (usize, Vec<usize>);

/// The coefficient of each monomial, from the lowest order. None is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(pub BTreeMap<Monomial, Rational>);

/// Whether `variables` are those of `factor` and more.
pub fn is_proper_multiple(variables: &[usize], factor: &[usize]) -> bool {
    let mut rest = variables.iter();
    variables.len() > factor.len() && factor.iter().all(|wanted| rest.any(|own| own == wanted))
}

/// Which monomials are kept. It drops every multiple of one that it drops.
#[derive(Debug, Default)]
pub struct Truncation {
    /// The highest order that is kept.
    pub order: usize,
    /// Products of variables of order 1. Their multiples of a higher order do not matter, and are dropped unrecorded.
    pub covers: Vec<Vec<usize>>,
    /// The lowest order of any other monomial that was dropped.
    pub dropped: Option<usize>,
}

impl Truncation {
    /// Keeps all up to this order.
    pub fn at(order: usize) -> Self {
        Self { order, ..Self::default() }
    }

    fn keeps(&mut self, (order, variables): &Monomial) -> bool {
        let covers =
            |cover: &Vec<usize>| *order > cover.len() && is_proper_multiple(variables, cover);
        if self.covers.iter().any(covers) {
            return false;
        }
        if *order > self.order {
            self.dropped = Some(self.dropped.map_or(*order, |lowest| lowest.min(*order)));
        }
        *order <= self.order
    }
}

impl Polynomial {
    /// One term.
    pub fn term(coefficient: Rational, order: usize, variable: Option<usize>) -> Self {
        let mut term = Self::default();
        term.add((order, variable.into_iter().collect()), coefficient);
        term
    }

    /// A number.
    pub fn constant(number: Rational) -> Self {
        Self::term(number, 0, None)
    }

    fn add(&mut self, monomial: Monomial, coefficient: Rational) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    /// `self += factor · other`.
    pub fn add_scaled(&mut self, factor: &Rational, other: &Self) {
        for (monomial, coefficient) in other.0.iter().filter(|_| !factor.is_zero()) {
            self.add(monomial.clone(), factor * coefficient);
        }
    }

    /// What `truncation` keeps of the product.
    #[must_use]
    pub fn times(&self, other: &Self, truncation: &mut Truncation) -> Self {
        let mut product = Self::default();
        for ((order, variables), coefficient) in &self.0 {
            for ((higher, more), factor) in &other.0 {
                let mut monomial = (order + higher, [&variables[..], more].concat());
                monomial.1.sort();
                if truncation.keeps(&monomial) {
                    product.add(monomial, coefficient * factor);
                }
            }
        }
        product
    }

    /// The lowest order of ε; `None` for 0.
    pub fn order(&self) -> Option<usize> {
        self.0.keys().next().map(|(order, _)| *order)
    }

    /// The polynomial in the variables that have no value in `point`.
    #[must_use]
    pub fn with(&self, point: &[Option<Rational>]) -> Self {
        let mut rest = Self::default();
        for ((order, variables), coefficient) in &self.0 {
            let known = variables.iter().filter_map(|&at| point[at].as_ref());
            let open = variables.iter().copied().filter(|&at| point[at].is_none()).collect();
            rest.add((*order, open), known.fold(coefficient.clone(), |all, value| all * value));
        }
        rest
    }

    /// The value at ε = 1, where each variable has its value in `point`.
    pub fn at<S: Scalar>(&self, point: &[S]) -> S {
        let mut sum = S::zero();
        for ((_, variables), coefficient) in &self.0 {
            let start = S::from_rational(coefficient);
            sum.accumulate(&variables.iter().fold(start, |all, &at| all.times(&point[at])));
        }
        sum
    }
}
