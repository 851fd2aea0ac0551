//! Arithmetic modulo primes of 62 bits, in Montgomery's form.

use std::mem::swap;

use dashu_base::{Signed, UnsignedAbs};

use crate::Rational;

/// An odd modulus between 2⁶¹ and 2⁶². Its methods take and return residues multiplied by 2⁶⁴.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime {
    pub(crate) modulus: u64,
    /// −1 / modulus, modulo 2⁶⁴.
    reducer: u64,
    /// 2¹²⁸ modulo the modulus.
    lift: u64,
}

impl Prime {
    pub(crate) const fn new(modulus: u64) -> Self {
        let mut inverse = modulus;
        let mut round = 0;
        while round < 5 {
            inverse = inverse.wrapping_mul(2u64.wrapping_sub(modulus.wrapping_mul(inverse)));
            round += 1;
        }
        let lift = ((u128::MAX % modulus as u128 + 1) % modulus as u128) as u64;
        Self { modulus, reducer: inverse.wrapping_neg(), lift }
    }

    /// A uniformly random prime, drawn from `bits`.
    pub(crate) fn draw(mut bits: impl FnMut() -> u64) -> Self {
        loop {
            let candidate = Self::new(bits() >> 3 | 1 << 61 | 1);
            if candidate.is_prime() {
                return candidate;
            }
        }
    }

    /// Miller and Rabin's test, which these bases make exact below 2⁶⁴.
    pub(crate) fn is_prime(&self) -> bool {
        let twos = (self.modulus - 1).trailing_zeros();
        let (one, minus_one) = (self.enter(1), self.enter(self.modulus - 1));
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            let start = self.pow(self.enter(base), (self.modulus - 1) >> twos);
            let squares = std::iter::successors(Some(start), |&x| Some(self.mul(x, x)));
            start == one || squares.take(twos as usize).any(|x| x == minus_one)
        })
    }

    #[inline]
    pub(crate) fn enter(&self, plain: u64) -> u64 {
        self.mul(plain, self.lift)
    }

    #[inline]
    pub(crate) fn leave(&self, x: u64) -> u64 {
        self.mul(x, 1)
    }

    #[inline]
    pub(crate) fn add(&self, x: u64, y: u64) -> u64 {
        let sum = x + y;
        sum.min(sum.wrapping_sub(self.modulus))
    }

    #[inline]
    pub(crate) fn sub(&self, x: u64, y: u64) -> u64 {
        let difference = x.wrapping_sub(y);
        difference.min(difference.wrapping_add(self.modulus))
    }

    #[inline]
    pub(crate) fn mul(&self, x: u64, y: u64) -> u64 {
        let product = u128::from(x) * u128::from(y);
        let multiple = (product as u64).wrapping_mul(self.reducer);
        let high = ((product + u128::from(multiple) * u128::from(self.modulus)) >> 64) as u64;
        high.min(high.wrapping_sub(self.modulus))
    }

    pub(crate) fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = self.enter(1);
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The inverse, by Euclid's algorithm; `None` for 0.
    pub(crate) fn inverse(&self, x: u64) -> Option<u64> {
        // Throughout, a ≡ u·x and b ≡ v·x. At the end, a is the greatest common divisor.
        let (mut a, mut b) = (self.modulus as i64, self.leave(x) as i64);
        let (mut u, mut v) = (0i64, 1i64);
        while b != 0 {
            let quotient = a / b;
            a -= quotient * b;
            u -= quotient * v;
            swap(&mut a, &mut b);
            swap(&mut u, &mut v);
        }
        (a == 1).then(|| self.enter(u.rem_euclid(self.modulus as i64) as u64))
    }

    /// The residue of `value`; `None` if the prime divides its denominator.
    pub(crate) fn residue(&self, value: &Rational) -> Option<u64> {
        let (negative, top, bottom) = match value.small() {
            Some((n, d)) => (n < 0, n.unsigned_abs(), d as u64),
            None => value.with_big(|big| {
                let top = big.numerator().unsigned_abs() % self.modulus;
                (big.numerator().is_negative(), top, big.denominator() % self.modulus)
            }),
        };
        let mut size = self.enter(top);
        if bottom != 1 {
            size = self.mul(size, self.inverse(self.enter(bottom))?);
        }
        Some(if negative { self.sub(0, size) } else { size })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_follow_the_fractions() {
        let prime = Prime::new((1 << 62) - 57);
        assert!(prime.is_prime() && !Prime::new((1 << 62) - 59).is_prime());
        let (x, y) = (Rational::new(-22, 7).pow(41), Rational::new(i64::MAX, 9));
        let (a, b) = (prime.residue(&x).unwrap(), prime.residue(&y).unwrap());
        assert_eq!(prime.residue(&(&x - &y)), Some(prime.sub(a, b)));
        assert_eq!(prime.residue(&(&x / &y)), prime.inverse(b).map(|b| prime.mul(a, b)));
        assert_eq!(prime.inverse(0), None);
        assert_eq!(prime.residue(&Rational::new(1, (1 << 62) - 57)), None);
    }
}
