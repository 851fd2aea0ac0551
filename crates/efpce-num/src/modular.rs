//! The field of residues in which functions of ε are sampled.

use std::cell::Cell;
use std::cmp::Ordering;
use std::mem::replace;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::prime::Prime;
use crate::{Field, Poly, Rational, Scalar};

thread_local! {
    static PRIME: Cell<Prime> = const { Cell::new(Prime::new((1 << 62) - 57)) };
}

/// A residue modulo the prime that [`interpolate`](crate::interpolate) is using on this thread.
/// It has no sign. Dividing by 0 gives 0, which can only spoil a proposal that is verified later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Residue(u64);

impl Residue {
    pub(crate) fn use_prime(prime: Prime) {
        PRIME.set(prime);
    }

    pub(crate) fn modulus() -> u64 {
        PRIME.get().modulus
    }

    pub(crate) fn new(plain: u64) -> Self {
        Self(PRIME.get().enter(plain))
    }

    pub(crate) fn plain(self) -> u64 {
        PRIME.get().leave(self.0)
    }
}

/// The numerator and the denominator of the fraction with this `residue`, if they are so short that it can
/// hardly be an accident (Wang 1981).
pub(crate) fn fraction(residue: UBig, modulus: &UBig) -> Option<(IBig, UBig)> {
    const MARGIN: usize = 32;
    let room = modulus.bit_len() - MARGIN;
    let (mut r0, mut r1) = (IBig::from(modulus.clone()), IBig::from(residue));
    let (mut t0, mut t1) = (IBig::ZERO, IBig::ONE);
    while r1.bit_len() + t1.bit_len() > room {
        if t1.bit_len() > room / 2 || r1 == IBig::ZERO {
            return None;
        }
        let quotient = &r0 / &r1;
        let (r2, t2) = (r0 - &quotient * &r1, t0 - quotient * &t1);
        r0 = replace(&mut r1, r2);
        t0 = replace(&mut t1, t2);
    }
    Some((r1 * t1.signum(), t1.unsigned_abs()))
}

/// A polynomial modulo the same prime, to be evaluated at many points.
#[derive(Clone, Debug)]
pub struct Image(Vec<Residue>);

impl Image {
    /// The image of `poly`.
    pub fn of(poly: &Poly) -> Self {
        Self(poly.coefficients().iter().map(Residue::from_rational).collect())
    }

    /// The value at `epsilon`.
    pub fn at(&self, epsilon: &Residue) -> Residue {
        let prime = PRIME.get();
        Residue(self.0.iter().rfold(0, |sum, c| prime.add(prime.mul(sum, epsilon.0), c.0)))
    }
}

impl Scalar for Residue {
    #[inline]
    fn zero() -> Self {
        Self(0)
    }
    fn one() -> Self {
        Self::new(1)
    }
    fn from_rational(value: &Rational) -> Self {
        Self(PRIME.get().residue(value).unwrap_or(0))
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(PRIME.get().add(self.0, other.0))
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self(PRIME.get().sub(self.0, other.0))
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(PRIME.get().mul(self.0, other.0))
    }
    fn negated(&self) -> Self {
        Self(0).minus(self)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
    fn sign(&self) -> Option<Ordering> {
        self.is_zero().then_some(Ordering::Equal)
    }
}

impl Field for Residue {
    const ROUNDS: bool = false;

    fn inverse(&self) -> Self {
        Self(PRIME.get().inverse(self.0).unwrap_or(0))
    }
    fn log2(&self) -> f64 {
        if self.is_zero() { f64::NEG_INFINITY } else { 0.0 }
    }
}
