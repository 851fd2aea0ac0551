//! Rational functions of ε, known by their first terms.
//!
//! The terms are exact, so a sign that they show is certain. That a value is *identically zero*
//! cannot be read from its first terms; it is decided by its [`Fingerprint`].

use std::cmp::Ordering;

use crate::fingerprint::{Draw, Fingerprint};
use crate::prime::Prime;
use crate::{Field, Rational, Scalar};

/// The most terms that are tried. A tremble may be of the order 10,000, and this tells apart
/// products of a few such; beyond it, one division takes billions of steps.
const MOST_TERMS: usize = 1 << 16;
/// The order of a value of which nothing is known.
const LOST: i32 = i32::MIN / 4;

/// A computation in series was too large to settle. Nothing was decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{MOST_TERMS} terms of a series in ε do not settle it")]
pub struct TooManyTerms;

/// Runs `attempt` with ε as a series of `first_terms` terms, and again with twice as many while it
/// gives `None`, up to 65,536.
///
/// If a fingerprint divides by 0 meanwhile, whatever the attempt gives is discarded, and it runs
/// again with other primes and points. So no [`Series`] may be kept from one attempt to the next.
/// Then, within [`Series::MOST_SIZE`], any of 2⁴⁰ sums is wrongly taken for 0 with probability
/// under 2⁻¹⁰⁰.
///
/// # Errors
/// Those of `attempt`, and [`TooManyTerms`] at the cap.
pub fn with_enough_terms<T, E: From<TooManyTerms>>(
    first_terms: usize,
    mut attempt: impl FnMut(&Series) -> Result<Option<T>, E>,
) -> Result<T, E> {
    let mut terms = first_terms.max(1);
    while terms <= MOST_TERMS {
        let draw = Draw::current();
        let outcome = attempt(&Series::epsilon(terms));
        if draw.is_sound() {
            match outcome? {
                Some(result) => return Ok(result),
                None => terms *= 2,
            }
        } else if draw == Draw::current() {
            // No draw is left to take its place.
            break;
        }
    }
    Err(TooManyTerms.into())
}

/// A rational function of ε near 0: the first terms of its Laurent series, and a fingerprint.
///
/// Terms are lost when leading terms cancel; if none is left, [`sign`](Scalar::sign) is `None`, and
/// the computation must be done again with more. [`with_enough_terms`] does that.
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
    fingerprint: Fingerprint,
}

impl Series {
    /// The chance of a false 0 is bounded only for quotients of integer polynomials whose numerator's
    /// degree and coefficients' length in bits sum to less than this. Bounds carried through the
    /// arithmetic would double at each step of an elimination, so the caller must check it.
    pub const MOST_SIZE: usize = 1 << 26;

    /// ε, such that every result computed from it keeps up to `terms` terms. Only inside
    /// [`with_enough_terms`] is a fingerprint that divides by 0 noticed.
    pub fn epsilon(terms: usize) -> Self {
        let (keep, fingerprint) = (terms.max(1) as u32, Fingerprint::epsilon());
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

    fn sum(&self, other: &Self, subtract: bool) -> Self {
        let operation = if subtract { Prime::sub } else { Prime::add };
        let fingerprint = self.fingerprint.with(&other.fingerprint, operation);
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
        if terms.is_empty() && (whole || fingerprint == Fingerprint::ZERO) {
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
        Self { order: 0, terms: Vec::new(), whole: true, keep: 0, fingerprint: Fingerprint::ZERO }
    }

    fn one() -> Self {
        Self::from_rational(&Rational::ONE)
    }

    fn from_rational(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::zero();
        }
        let fingerprint = Fingerprint::of(value);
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
        let fingerprint = self.fingerprint.with(&other.fingerprint, Prime::mul);
        Self { order, terms, whole, keep, fingerprint }
    }

    fn negated(&self) -> Self {
        let terms = self.terms.iter().map(Rational::negated).collect();
        Self { terms, fingerprint: Fingerprint::ZERO.with(&self.fingerprint, Prime::sub), ..*self }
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
        // That 0 itself has no inverse is no fault of the probes: nothing is known of the result.
        let fingerprint =
            if self.is_zero() { Fingerprint::ZERO } else { self.fingerprint.inverse() };
        let Some(first) = self.terms.first().map(Field::inverse) else {
            return Self { order: LOST, terms: Vec::new(), whole: false, fingerprint, ..*self };
        };
        let whole = self.whole && self.terms.len() == 1;
        let length = if whole { 1 } else { self.known_terms().min(self.keep as usize) };
        // With a the terms of this series, bₙ = −b₀ · (a₁ bₙ₋₁ + … + aₙ b₀).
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
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use super::*;
    use crate::{Poly, Random};

    /// Some tests retire the draw that all share, so they take turns.
    fn turn() -> MutexGuard<'static, ()> {
        static TURN: Mutex<()> = Mutex::new(());
        TURN.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// In how many attempts x · `inverse` = 1 is shown, for a pair made from the first probe's prime
    /// and point.
    fn attempts(pair: impl Fn(Series, &Rational, &Rational) -> (Series, Series)) -> usize {
        let _turn = turn();
        let (prime, point) = Draw::current().first_probe();
        let mut seen = Vec::new();
        let tied = with_enough_terms(2, |e| {
            let (x, inverse) = pair(e.clone(), &prime, &point);
            // Dividing by 1 − ε makes the terms endless, so that only the fingerprint can tell.
            let endless = Series::one().minus(e).inverse();
            seen.push(e.keep);
            Ok::<_, TooManyTerms>(Some(x.times(&inverse).times(&endless).minus(&endless).is_zero()))
        });
        assert_eq!(tied, Ok(true));
        assert!(seen.iter().all(|&terms| terms == 2));
        seen.len()
    }

    #[test]
    fn a_probe_that_divides_by_zero_is_drawn_again() {
        let with_inverse = |x: Series| (x.inverse(), x);
        let constant = Series::from_rational;
        assert_eq!(attempts(|e, _, point| with_inverse(e.plus(&constant(point)))), 1);
        assert_eq!(attempts(|e, _, point| with_inverse(e.minus(&constant(point)))), 2);
        assert_eq!(attempts(|_, prime, _| with_inverse(constant(prime))), 2);
        assert_eq!(attempts(|_, prime, _| (constant(prime), constant(&prime.inverse()))), 2);
    }

    #[test]
    fn the_terms_double_up_to_a_cap() {
        let _turn = turn();
        let mut seen = Vec::new();
        let never = with_enough_terms(1 << 13, |e| {
            seen.push(e.keep);
            Ok(None::<()>)
        });
        assert_eq!((never, seen), (Err(TooManyTerms), vec![8192, 16384, 32768, 65536]));
    }

    #[test]
    fn a_geometric_series_is_told_from_its_partial_sums() {
        let _turn = turn();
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
        let _turn = turn();
        let e = Series::epsilon(2);
        let (a, b) = (Series::one().minus(&e), Series::one().plus(&e));
        let two = Series::from_rational(&2.into());
        assert!(a.inverse().plus(&b.inverse()).minus(&two.over(&a.times(&b))).is_zero());
    }

    #[test]
    fn known_terms_agree_with_polynomials() {
        let _turn = turn();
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
