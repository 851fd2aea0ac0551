//! Floats of many words that know when they are exactly zero.
//!
//! Degenerate programs are full of exact ties, which rounding would turn into noise. So each number
//! carries its exact value modulo a fixed prime beside its rounded one. It also counts the bits that
//! cancellation has cost it, and declines to give a sign when too few are left. Both are heuristics:
//! a result found in these numbers is a proposal, to be confirmed in exact ones.

use std::cmp::Ordering;

use dashu_base::{BitTest, UnsignedAbs};

use crate::prime::Prime;
use crate::{Field, Rational, Real, Rough, Scalar};

const PRIME: Prime = Prime::new(3_582_221_302_832_889_863);
/// A sign is given only while this many bits are thought right.
const TRUSTED_BITS: i64 = 40;

/// A float with a mantissa of `N` 64-bit words.
#[derive(Clone, Copy, Debug)]
pub struct Wide<const N: usize> {
    /// From the lowest word. The top bit is set, unless the number is 0.
    words: [u64; N],
    residue: u64,
    /// The size is in [2^(exponent − 1), 2^exponent).
    exponent: i64,
    lost: u32,
    negative: bool,
}

impl<const N: usize> Wide<N> {
    const BITS: i64 = 64 * N as i64;
    const ZERO: Self = Self { words: [0; N], residue: 0, exponent: 0, lost: 0, negative: false };

    /// `value` rounded, with a residue that only says whether it is 0.
    pub(crate) fn round(value: &Rational) -> Self {
        let mut words = [0; N];
        let exponent = match value.small() {
            Some((0, _)) => return Self::ZERO,
            Some((n, d)) => {
                // Long division of two aligned words, the dividend made the smaller.
                let (n, d) = (n.unsigned_abs(), d as u64);
                let (up, down) = (n.leading_zeros(), d.leading_zeros());
                let divisor = u128::from(d << down);
                let halve = u32::from(n << up >= d << down);
                let mut rest = u128::from(n << (up - halve));
                for word in words.iter_mut().rev() {
                    *word = ((rest << 64) / divisor) as u64;
                    rest = (rest << 64) % divisor;
                }
                i64::from(down + halve) - i64::from(up)
            }
            None => value.with_big(|big| {
                let (top, bottom) = (big.numerator().unsigned_abs(), big.denominator());
                let shift = Self::BITS + bottom.bit_len() as i64 - top.bit_len() as i64;
                let top = if shift >= 0 { top << shift as usize } else { top >> -shift as usize };
                let quotient = top / bottom;
                let excess = quotient.bit_len() as i64 - Self::BITS;
                let quotient =
                    if excess >= 0 { quotient >> excess as usize } else { quotient << 1 };
                for (word, bytes) in words.iter_mut().zip(quotient.to_le_bytes().chunks_exact(8)) {
                    *word = u64::from_le_bytes(bytes.try_into().expect("eight bytes"));
                }
                Self::BITS + excess - shift
            }),
        };
        Self { words, residue: 1, exponent, lost: 0, negative: value.is_negative() }
    }

    #[inline]
    fn sum(&self, other: &Self, other_negative: bool, residue: u64) -> Self {
        if residue == 0 {
            return Self::ZERO;
        }
        let by_words = || self.words.iter().rev().cmp(other.words.iter().rev());
        let first = self.exponent.cmp(&other.exponent).then_with(by_words).is_ge();
        let (large, small) = if first { (self, other) } else { (other, self) };
        let error =
            (large.exponent + i64::from(large.lost)).max(small.exponent + i64::from(small.lost));
        let mut words = shift_down(&small.words, (large.exponent - small.exponent) as u64);
        let mut exponent = large.exponent;
        let mut carry = false;
        if self.negative == other_negative {
            for (word, own) in words.iter_mut().zip(large.words) {
                let sum = u128::from(own) + u128::from(*word) + u128::from(carry);
                *word = sum as u64;
                carry = sum >> 64 != 0;
            }
            if carry {
                words = shift_down(&words, 1);
                words[N - 1] |= 1 << 63;
                exponent += 1;
            }
        } else {
            for (word, own) in words.iter_mut().zip(large.words) {
                let difference =
                    u128::from(own).wrapping_sub(u128::from(*word) + u128::from(carry));
                *word = difference as u64;
                carry = difference >> 64 != 0;
            }
            exponent -= normalise(&mut words);
        }
        let lost = (error - exponent).clamp(0, Self::BITS) as u32;
        let negative = if first { self.negative } else { other_negative };
        Self { words, residue, exponent, lost, negative }
    }
}

#[inline]
fn shift_down<const N: usize>(words: &[u64; N], bits: u64) -> [u64; N] {
    let skip = (bits / 64).min(N as u64) as usize;
    let word = |k: usize| u128::from(words.get(k + skip).copied().unwrap_or(0));
    std::array::from_fn(|k| ((word(k + 1) << 64 | word(k)) >> (bits % 64)) as u64)
}

/// Shifts until the top bit is set, and says how far. All zeros become the last bit.
#[inline]
fn normalise<const N: usize>(words: &mut [u64; N]) -> i64 {
    if words[N - 1] >> 63 == 1 {
        return 0;
    }
    let top = words.iter().rposition(|&word| word != 0).unwrap_or_else(|| {
        words[0] = 1;
        0
    });
    let (skip, bits) = (N - 1 - top, words[top].leading_zeros());
    let word = |k: usize| u128::from(words.get(k.wrapping_sub(skip)).copied().unwrap_or(0));
    *words =
        std::array::from_fn(|k| ((word(k) << 64 | word(k.wrapping_sub(1))) << bits >> 64) as u64);
    64 * skip as i64 + i64::from(bits)
}

impl<const N: usize> Scalar for Wide<N> {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        let mut words = [0; N];
        words[N - 1] = 1 << 63;
        Self { words, residue: PRIME.enter(1), exponent: 1, ..Self::ZERO }
    }

    fn from_rational(value: &Rational) -> Self {
        match value.small() {
            Some((0, _)) => Self::ZERO,
            Some((1, 1)) => Self::one(),
            _ => Self { residue: PRIME.residue(value).unwrap_or(0), ..Self::round(value) },
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => *other,
            (_, true) => *self,
            _ => self.sum(other, other.negative, PRIME.add(self.residue, other.residue)),
        }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (_, true) => *self,
            (true, _) => other.negated(),
            _ => self.sum(other, !other.negative, PRIME.sub(self.residue, other.residue)),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        // The upper half of the product, diagonal by diagonal, from the last one below it.
        let mut words = [0; N];
        let (mut sum, mut overflow) = (0u128, 0u64);
        let mut below = 0;
        for diagonal in 0..N {
            for i in diagonal..N {
                let term =
                    u128::from(self.words[i]) * u128::from(other.words[N - 1 + diagonal - i]);
                let (next, carry) = sum.overflowing_add(term);
                sum = next;
                overflow += u64::from(carry);
            }
            *if diagonal == 0 { &mut below } else { &mut words[diagonal - 1] } = sum as u64;
            sum = sum >> 64 | u128::from(overflow) << 64;
            overflow = 0;
        }
        words[N - 1] = sum as u64;
        let shift = normalise(&mut words);
        words[0] |= (below >> 63) & shift as u64;
        Self {
            words,
            residue: PRIME.mul(self.residue, other.residue),
            exponent: self.exponent + other.exponent - shift,
            lost: self.lost.max(other.lost),
            negative: self.negative != other.negative,
        }
    }

    #[inline]
    fn negated(&self) -> Self {
        Self { residue: PRIME.sub(0, self.residue), negative: !self.negative, ..*self }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.words[N - 1] == 0
    }

    #[inline]
    fn sign(&self) -> Option<Ordering> {
        if self.is_zero() {
            return Some(Ordering::Equal);
        }
        let sign = if self.negative { Ordering::Less } else { Ordering::Greater };
        (i64::from(self.lost) + TRUSTED_BITS < Self::BITS).then_some(sign)
    }
}

impl<const N: usize> Field for Wide<N> {
    const ROUNDS: bool = true;
    const PIVOT_SLACK: f64 = 4.0 * N as f64;

    fn inverse(&self) -> Self {
        let residue = PRIME.inverse(self.residue).unwrap_or(0);
        let mut words = [0; N];
        words[N - 1] = ((u128::MAX >> 1) / u128::from(self.words[N - 1].max(1 << 63))) as u64;
        let exponent = 1 - self.exponent - normalise(&mut words);
        let mut guess = Self { words, exponent, residue, ..*self };
        // Newton's iteration doubles the right bits. Its residues mean nothing and must not be 0.
        let mut right = 62;
        while right < Self::BITS {
            let product = self.times(&guess);
            let miss = Self::one().sum(&product, !product.negative, 1);
            let step = guess.times(&miss);
            guess = guess.sum(&step, step.negative, 1);
            right *= 2;
        }
        Self { residue, lost: self.lost, ..guess }
    }

    /// A number without a sign counts as smaller than any with one, so that it is no pivot.
    fn log2(&self) -> f64 {
        match self.sign() {
            Some(Ordering::Equal) => f64::NEG_INFINITY,
            Some(_) => self.exponent as f64 + (self.words[N - 1] >> 48) as f64 / 32768.0 - 2.0,
            None => -1e15,
        }
    }
}

impl<const N: usize> Real for Wide<N> {
    #[inline]
    fn rough(&self) -> Rough {
        let size = (self.words[N - 1] >> 1) as i64 as f64;
        Rough::new(if self.negative { -size } else { size }, self.exponent - 63)
    }

    fn at_face_value(self) -> Self {
        Self { lost: 0, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    fn exact<const N: usize>(x: &Wide<N>) -> Rational {
        let base = Rational::from(2).pow(64);
        let whole =
            x.words.iter().rev().fold(Rational::ZERO, |sum, &w| sum * &base + Rational::from(w));
        let size = whole * Rational::from(2).pow((x.exponent - Wide::<N>::BITS) as i32);
        if x.negative { -size } else { size }
    }

    #[test]
    fn operations_are_right_to_the_last_few_bits() {
        assert!(PRIME.is_prime());
        let mut random = Random::new(4);
        let mut draw = || {
            let base = Rational::new(random.below(41) as i64 - 20, 1 + random.below(20) as i64);
            base.pow(1 + random.below(2) as i32 * random.below(90) as i32)
        };
        for _ in 0..2000 {
            let (x, y) = (draw(), draw());
            let (a, b) = (Wide::<3>::from_rational(&x), Wide::<3>::from_rational(&y));
            let mut cases =
                vec![(a.plus(&b), &x + &y), (a.minus(&b), &x - &y), (a.times(&b), &x * &y)];
            if !y.is_zero() {
                cases.push((a.over(&b), &x / &y));
            }
            for (rounded, truth) in cases {
                let allowed = truth.abs() * Rational::from(2).pow(rounded.lost as i32 - 186);
                assert!((exact(&rounded) - &truth).abs() <= allowed, "{x} and {y}");
                assert_eq!(rounded.residue, PRIME.residue(&truth).unwrap_or(0));
            }
        }
    }

    #[test]
    fn a_tie_is_zero_and_a_near_tie_has_no_sign() {
        let third = Wide::<2>::from_rational(&Rational::new(1, 3));
        assert!(third.plus(&third).plus(&third).minus(&Wide::one()).is_zero());
        let tiny = Wide::from_rational(&Rational::new(1, 2).pow(200));
        assert_eq!(third.plus(&tiny).minus(&third).sign(), None);
    }
}
