//! The values of a function of ε at four random points, modulo four random primes of 62 bits.
//!
//! Let f ≠ 0 be a quotient of integer polynomials, whose numerator has the degree D and a nonzero
//! coefficient of L bits. One probe shows 0 only if its prime divides that coefficient, as at most
//! L/61 of the more than 2⁵⁵·⁵ primes do, or if its point is one of at most D roots, each drawn with
//! probability at most 2⁻⁶¹. So for D + L < 2²⁶ one probe errs with probability under 2⁻³⁵, all four
//! under 2⁻¹⁴⁰, and any of 2⁴⁰ fingerprints under 2⁻¹⁰⁰.
//!
//! This needs every probe to be f's true value, so none may have divided by 0 on the way. If one
//! does, its draw is retired, and all that was computed with it must be discarded.

use std::array::from_fn;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Rational;
use crate::host::secret_bits;
use crate::prime::Prime;

const PROBES: usize = 4;
/// The most draws of a process. Even the second is hardly ever needed.
const DRAWS: usize = 16;

/// Each draw's primes, with the value of ε modulo each.
static POINTS: [OnceLock<[(Prime, u64); PROBES]>; DRAWS] = [const { OnceLock::new() }; DRAWS];
/// How many draws are retired, which is the number of the one in use.
static RETIRED: AtomicUsize = AtomicUsize::new(0);

/// One choice of primes and points, shared by the whole process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Draw(usize);

impl Draw {
    pub(crate) fn current() -> Self {
        Self(RETIRED.load(Ordering::Relaxed))
    }

    /// Whether no probe of this draw has divided by 0.
    pub(crate) fn is_sound(self) -> bool {
        self.0 < DRAWS && self == Self::current()
    }

    fn retire(self) {
        RETIRED.fetch_max(DRAWS.min(self.0 + 1), Ordering::Relaxed);
    }

    /// Past the last draw, its points stand in; they are not sound, so nothing rests on them.
    fn points(self) -> &'static [(Prime, u64); PROBES] {
        POINTS[self.0.min(DRAWS - 1)].get_or_init(|| {
            let mut bits = secret_bits();
            from_fn(|_| {
                let prime = Prime::draw(&mut bits);
                (prime, prime.enter(bits()))
            })
        })
    }

    /// The first prime and its point, from which tests build what chance would hardly bring.
    #[cfg(test)]
    pub(crate) fn first_probe(self) -> (Rational, Rational) {
        let (prime, point) = self.points()[0];
        ((prime.modulus as i64).into(), (prime.leave(point) as i64).into())
    }
}

/// A function's value at each probe of the current [`Draw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint([u64; PROBES]);

impl Fingerprint {
    pub(crate) const ZERO: Self = Self([0; PROBES]);

    pub(crate) fn epsilon() -> Self {
        Self(Draw::current().points().map(|(_, point)| point))
    }

    pub(crate) fn of(value: &Rational) -> Self {
        Self::dividing(|prime, _| prime.residue(value))
    }

    pub(crate) fn inverse(&self) -> Self {
        Self::dividing(|prime, probe| prime.inverse(self.0[probe]))
    }

    /// Applies `operation`, which must not divide, at each probe.
    #[inline]
    pub(crate) fn with(&self, other: &Self, operation: impl Fn(&Prime, u64, u64) -> u64) -> Self {
        let points = Draw::current().points();
        Self(from_fn(|probe| operation(&points[probe].0, self.0[probe], other.0[probe])))
    }

    /// Takes a `quotient` at each probe, and retires the draw if any has the divisor 0.
    fn dividing(quotient: impl Fn(&Prime, usize) -> Option<u64>) -> Self {
        let draw = Draw::current();
        let mut values = [0; PROBES];
        for (probe, (prime, _)) in draw.points().iter().enumerate() {
            match quotient(prime, probe) {
                Some(value) => values[probe] = value,
                None => draw.retire(),
            }
        }
        Self(values)
    }
}
