//! Rational functions of ε, known by their first terms.
//!
//! The terms are exact, so a sign that they show is certain. That a value is *identically zero*
//! cannot be read from its first terms; it is decided by its [`Fingerprint`].

mod terms;

use std::cmp::Ordering;

use crate::fingerprint::{Draw, Fingerprint};
use crate::prime::Prime;
use crate::{Field, Rational, Scalar};
use terms::Terms;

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
    terms: Terms,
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
        Self { order: 1, terms: Terms::of(&Rational::ONE), whole: true, keep, fingerprint }
    }

    /// The order and coefficient of the lowest nonzero term; `None` for 0, and if it is not known.
    pub fn leading(&self) -> Option<(i32, Rational)> {
        self.terms.get(0).map(|coefficient| (self.order, coefficient))
    }

    /// The limit as ε falls to 0; `None` if it is infinite or not known.
    pub fn limit(&self) -> Option<Rational> {
        self.coefficient(0).filter(|_| self.is_zero() || self.order >= 0)
    }

    /// The coefficient of `ε^order`, if it is known.
    pub fn coefficient(&self, order: i32) -> Option<Rational> {
        let term = || self.terms.get(usize::try_from(order - self.order).ok()?);
        (order < self.known_until()).then(|| term().unwrap_or_default())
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

    /// `self ± other`, neither of which is 0.
    fn sum(&self, other: &Self, subtract: bool) -> Self {
        let operation = if subtract { Prime::sub } else { Prime::add };
        let fingerprint = self.fingerprint.with(&other.fingerprint, operation);
        let keep = self.keep.max(other.keep);
        let known = self.known_until().min(other.known_until());
        let last = self.end().max(other.end());
        let stop = if known == i32::MAX { last } else { known };
        let first = self.order.min(other.order);
        let place = |order: i32| (order - first).max(0) as usize;
        let parts = [self, other].map(|series| (&series.terms, place(series.order)));
        let (mut terms, zeros) = Terms::sum(parts, subtract, place(stop), keep.max(1) as usize);
        let order = first + zeros as i32;
        let whole = known == i32::MAX && order + terms.len() as i32 == last;
        if terms.is_empty() && (whole || fingerprint == Fingerprint::ZERO) {
            return Self::zero();
        }
        if whole {
            terms.trim();
        }
        Self { order, terms, whole, keep, fingerprint }
    }

    /// `self · other`, neither of which is 0.
    fn product(&self, other: &Self) -> Self {
        let keep = self.keep.max(other.keep);
        let known = self.known_terms().min(other.known_terms());
        let wanted =
            if known == usize::MAX { self.terms.len() + other.terms.len() - 1 } else { known };
        let length = wanted.min(keep.max(1) as usize);
        let terms = self.terms.product(&other.terms, length);
        // A lost order stands for −∞, so nothing may bring it back into range.
        let lost = self.order.min(other.order) <= LOST / 2;
        let order = if lost { LOST } else { self.order + other.order };
        let whole = known == usize::MAX && length == wanted;
        let fingerprint = self.fingerprint.with(&other.fingerprint, Prime::mul);
        Self { order, terms, whole, keep, fingerprint }
    }

    /// `self ± a · b`, with one reduction for both steps.
    fn fuse(&mut self, a: &Self, b: &Self, subtract: bool) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let product = a.product(b);
        *self = match (self.is_zero(), subtract) {
            (true, false) => product.tidied(),
            (true, true) => product.tidied().negated(),
            (false, _) => self.sum(&product, subtract).tidied(),
        };
    }

    fn tidied(mut self) -> Self {
        self.terms.tidy();
        self
    }
}

impl Scalar for Series {
    fn zero() -> Self {
        Self { order: 0, terms: Terms::NONE, whole: true, keep: 0, fingerprint: Fingerprint::ZERO }
    }

    fn one() -> Self {
        Self::from_rational(&Rational::ONE)
    }

    fn from_rational(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::zero();
        }
        let fingerprint = Fingerprint::of(value);
        Self { order: 0, terms: Terms::of(value), whole: true, keep: 0, fingerprint }
    }

    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.sum(other, false).tidied(),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.negated(),
            (_, true) => self.clone(),
            _ => self.sum(other, true).tidied(),
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::zero() } else { self.product(other).tidied() }
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.fuse(a, b, false);
    }

    fn sub_product(&mut self, a: &Self, b: &Self) {
        self.fuse(a, b, true);
    }

    fn negated(&self) -> Self {
        let fingerprint = Fingerprint::ZERO.with(&self.fingerprint, Prime::sub);
        Self { terms: self.terms.negated(), fingerprint, ..*self }
    }

    fn is_zero(&self) -> bool {
        self.whole && self.terms.is_empty()
    }

    fn sign(&self) -> Option<Ordering> {
        self.terms.first_sign().or(self.whole.then_some(Ordering::Equal))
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
        if self.terms.is_empty() {
            return Self { order: LOST, terms: Terms::NONE, whole: false, fingerprint, ..*self };
        }
        let whole = self.whole && self.terms.len() == 1;
        let length = if whole { 1 } else { self.known_terms().min(self.keep as usize) };
        let terms = self.terms.inverse(length);
        Self { order: -self.order, terms, whole, keep: self.keep, fingerprint }
    }

    /// The size at ε = 2⁻⁶⁴. A value without known terms counts as smaller than any with.
    fn log2(&self) -> f64 {
        match self.terms.first_log2() {
            Some(first) => first - 64.0 * f64::from(self.order),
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
    fn long_fractions_survive_products_and_quotients() {
        let _turn = turn();
        let mut random = Random::new(3);
        let mut fraction = || Rational::new(random.bits() as i64 | 1, random.bits() as i64 | 1);
        let e = Series::epsilon(5);
        let (mut exact, mut series) = (Poly::one(), Series::one());
        for _ in 0..12 {
            let [p, q, r] = [(); 3].map(|()| Poly::new((0..3).map(|_| fraction()).collect()));
            exact = p.minus(&exact.times(&q));
            let mut next = p.at(&e).times(&r.at(&e));
            next.sub_product(&series.times(&r.at(&e)), &q.at(&e));
            series = next.over(&r.at(&e));
            for order in 0..5 {
                assert_eq!(series.coefficient(order as i32), Some(exact.coefficient(order)));
            }
        }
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
