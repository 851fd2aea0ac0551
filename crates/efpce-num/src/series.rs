//! Rational functions of ε, known by their first terms.
//!
//! The terms are exact, so a sign that they show is certain. That a value is *identically zero*
//! cannot be read from its first terms; it is decided by evaluating at four random points modulo
//! four random primes of 62 bits, drawn afresh by each process. A nonzero function whose degree and
//! whose coefficients' length in bits are below 2²⁴ passes one such test with probability under
//! 2⁻³⁶, so even 2⁴⁰ decisions are all right but with probability under 2⁻¹⁰⁰.

use std::array::from_fn;
use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use crate::prime::Prime;
use crate::{Field, Rational, Scalar};

const PROBES: usize = 4;
/// The order of a value of which nothing is known.
const LOST: i32 = i32::MIN / 4;

/// Each prime, with the value of ε modulo it.
static POINTS: LazyLock<[(Prime, u64); PROBES]> = LazyLock::new(|| {
    let (key, mut counter) = (RandomState::new(), 0u64);
    let mut bits = move || {
        counter += 1;
        key.hash_one(counter)
    };
    from_fn(|_| {
        let prime = Prime::draw(&mut bits);
        (prime, prime.enter(bits()))
    })
});

/// A rational function of ε near 0: the first terms of its Laurent series, and a fingerprint.
///
/// Start from [`Series::epsilon`]. Terms are lost when leading terms cancel; if none is left,
/// [`sign`](Scalar::sign) is `None`, and the computation must be done again with more.
#[derive(Clone, Debug)]
pub struct Series {
    /// The order of the first term. Without terms, the value is O(ε^order).
    order: i32,
    /// The first is not 0.
    terms: Vec<Rational>,
    /// Whether all later terms are 0.
    whole: bool,
    /// The most terms to keep; 0 for constants, which defer to the other operand.
    keep: u32,
    fingerprint: [u64; PROBES],
}

impl Series {
    /// ε, such that every result computed from it keeps up to `terms` terms.
    pub fn epsilon(terms: usize) -> Self {
        let (keep, fingerprint) = (terms.max(1) as u32, POINTS.map(|(_, point)| point));
        Self { order: 1, terms: vec![Rational::ONE], whole: true, keep, fingerprint }
    }

    /// The order and coefficient of the lowest nonzero term; `None` for 0, and if it is not known.
    pub fn leading(&self) -> Option<(i32, Rational)> {
        self.terms.first().map(|coefficient| (self.order, coefficient.clone()))
    }

    /// The limit as ε falls to 0; `None` if it is infinite or not known.
    pub fn limit(&self) -> Option<Rational> {
        self.coefficient(0).filter(|_| self.is_zero() || self.order >= 0)
    }

    /// The coefficient of `ε^order`, if it is known.
    pub fn coefficient(&self, order: i32) -> Option<Rational> {
        (order < self.known_until()).then(|| self.term(order).cloned().unwrap_or_default())
    }

    fn term(&self, order: i32) -> Option<&Rational> {
        self.terms.get(usize::try_from(order - self.order).ok()?)
    }

    fn end(&self) -> i32 {
        self.order + self.terms.len() as i32
    }

    fn known_until(&self) -> i32 {
        if self.whole { i32::MAX } else { self.end() }
    }

    /// How many terms are known, the zeros at the end included.
    fn known_terms(&self) -> usize {
        if self.whole { usize::MAX } else { self.terms.len() }
    }

    fn probe(&self, other: &Self, op: impl Fn(&Prime, u64, u64) -> u64) -> [u64; PROBES] {
        let points = &*POINTS;
        from_fn(|k| op(&points[k].0, self.fingerprint[k], other.fingerprint[k]))
    }

    fn sum(&self, other: &Self, subtract: bool) -> Self {
        let fingerprint = self.probe(other, if subtract { Prime::sub } else { Prime::add });
        let keep = self.keep.max(other.keep);
        let known = self.known_until().min(other.known_until());
        let last = self.end().max(other.end());
        let stop = if known == i32::MAX { last } else { known };
        let mut order = self.order.min(other.order);
        let mut terms = Vec::new();
        let mut next = order;
        while next < stop && terms.len() < keep.max(1) as usize {
            let term = match (self.term(next), other.term(next)) {
                (Some(a), Some(b)) if subtract => a - b,
                (Some(a), Some(b)) => a + b,
                (None, Some(b)) if subtract => -b,
                (a, b) => a.or(b).cloned().unwrap_or_default(),
            };
            next += 1;
            if terms.is_empty() && term.is_zero() {
                order = next;
            } else {
                terms.push(term);
            }
        }
        let whole = known == i32::MAX && next == last;
        if terms.is_empty() && (whole || fingerprint == [0; PROBES]) {
            return Self::zero();
        }
        while whole && terms.last().is_some_and(Rational::is_zero) {
            terms.pop();
        }
        Self { order, terms, whole, keep, fingerprint }
    }
}

impl Scalar for Series {
    fn zero() -> Self {
        Self { order: 0, terms: Vec::new(), whole: true, keep: 0, fingerprint: [0; PROBES] }
    }

    fn one() -> Self {
        Self::from_rational(&Rational::ONE)
    }

    fn from_rational(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::zero();
        }
        let fingerprint = POINTS.map(|(prime, _)| prime.residue(value));
        Self { order: 0, terms: vec![value.clone()], whole: true, keep: 0, fingerprint }
    }

    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.sum(other, false),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.negated(),
            (_, true) => self.clone(),
            _ => self.sum(other, true),
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        let keep = self.keep.max(other.keep);
        let known = self.known_terms().min(other.known_terms());
        let wanted =
            if known == usize::MAX { self.terms.len() + other.terms.len() - 1 } else { known };
        let length = wanted.min(keep.max(1) as usize);
        let mut terms = vec![Rational::ZERO; length];
        for (i, a) in self.terms.iter().take(length).enumerate().filter(|(_, a)| !a.is_zero()) {
            for (term, b) in terms[i..].iter_mut().zip(&other.terms) {
                term.add_product(a, b);
            }
        }
        // A lost order stands for −∞, so nothing may bring it back into range.
        let lost = self.order.min(other.order) <= LOST / 2;
        let order = if lost { LOST } else { self.order + other.order };
        let whole = known == usize::MAX && length == wanted;
        Self { order, terms, whole, keep, fingerprint: self.probe(other, Prime::mul) }
    }

    fn negated(&self) -> Self {
        let terms = self.terms.iter().map(Rational::negated).collect();
        Self { terms, fingerprint: self.probe(self, |prime, x, _| prime.sub(0, x)), ..*self }
    }

    fn is_zero(&self) -> bool {
        self.whole && self.terms.is_empty()
    }

    fn sign(&self) -> Option<Ordering> {
        self.terms.first().map_or(self.whole.then_some(Ordering::Equal), Scalar::sign)
    }
}

impl Field for Series {
    const ROUNDS: bool = false;
    /// Only pivots of the lowest order in their row: others cancel terms, which are dear.
    const PIVOT_SLACK: f64 = 32.0;

    fn inverse(&self) -> Self {
        let fingerprint = self.probe(self, |prime, x, _| prime.inverse(x));
        let Some(first) = self.terms.first().map(Field::inverse) else {
            return Self { order: LOST, terms: Vec::new(), whole: false, fingerprint, ..*self };
        };
        let whole = self.whole && self.terms.len() == 1;
        let length = if whole { 1 } else { self.known_terms().min(self.keep as usize) };
        let mut terms = vec![first];
        while terms.len() < length {
            let pairs = self.terms[1..].iter().zip(terms.iter().rev());
            let next = -pairs.map(|(a, b)| a * b).sum::<Rational>() * &terms[0];
            terms.push(next);
        }
        Self { order: -self.order, terms, whole, keep: self.keep, fingerprint }
    }

    /// The size at ε = 2⁻⁶⁴. A value without known terms counts as smaller than any with.
    fn log2(&self) -> f64 {
        match self.terms.first() {
            Some(first) => first.log2() - 64.0 * f64::from(self.order),
            None if self.whole => f64::NEG_INFINITY,
            None => -1e15,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Poly, Random};

    #[test]
    fn a_geometric_series_is_told_from_its_partial_sums() {
        let gap = |terms: usize, partial: usize| {
            let e = Series::epsilon(terms);
            let series = Series::one().minus(&e).inverse();
            series.minus(&Poly::new(vec![Rational::ONE; partial]).at(&e))
        };
        assert_eq!(gap(4, 6).sign(), None);
        assert_eq!(gap(4, 6).limit(), Some(Rational::ZERO));
        assert_eq!(gap(4, 6).inverse().plus(&Series::one()).limit(), None);
        assert_eq!(gap(8, 6).leading(), Some((6, Rational::ONE)));
    }

    #[test]
    fn an_identity_is_zero_with_few_terms() {
        let e = Series::epsilon(2);
        let (a, b) = (Series::one().minus(&e), Series::one().plus(&e));
        let two = Series::from_rational(&2.into());
        assert!(a.inverse().plus(&b.inverse()).minus(&two.over(&a.times(&b))).is_zero());
    }

    #[test]
    fn known_terms_agree_with_polynomials() {
        let mut random = Random::new(2);
        let mut draw = || Poly::new((0..5).map(|_| (random.below(3) as i64 - 1).into()).collect());
        for round in 0..3000 {
            let (p, q, r, e) = (draw(), draw(), draw(), Series::epsilon(1 + round % 6));
            let exact = p.times(&q).minus(&r).plus(&q);
            let series = p.at(&e).times(&q.at(&e)).minus(&r.at(&e)).plus(&q.at(&e));
            assert_eq!(series.is_zero(), exact.is_zero());
            for order in 0..10 {
                let known = series.coefficient(order as i32);
                assert!(known.is_none_or(|term| term == exact.coefficient(order)));
            }
        }
    }
}
