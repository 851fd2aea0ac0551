//! The coefficients of a series, over one denominator.
//!
//! Fractions in lowest terms would cost four greatest common divisors for each pair of terms in a
//! product. Here a whole operation costs at most a few, and mostly none: the denominator is reduced only
//! once it has grown by half.

use std::cmp::Ordering;

use dashu_base::{BitTest, EstimatedLog2, Gcd, Signed};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::{Field, Rational};

/// A denominator may grow by so many bits more before it is reduced, as short numbers cost all the same.
const FREE_BITS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Terms {
    tops: Vec<IBig>,
    bottom: UBig,
    /// The bits of the longest reduced denominator that this was computed from.
    reduced_bits: usize,
}

impl Terms {
    pub(super) const NONE: Self = Self { tops: Vec::new(), bottom: UBig::ONE, reduced_bits: 0 };

    pub(super) fn of(value: &Rational) -> Self {
        let (top, bottom) = value.parts();
        Self { tops: vec![top], reduced_bits: bottom.bit_len(), bottom }
    }

    pub(super) fn len(&self) -> usize {
        self.tops.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tops.is_empty()
    }

    pub(super) fn get(&self, place: usize) -> Option<Rational> {
        let top = self.tops.get(place)?.clone();
        Some(Rational::from_big(RBig::from_parts(top, self.bottom.clone())))
    }

    /// The sign of the first term, which is not 0.
    pub(super) fn first_sign(&self) -> Option<Ordering> {
        let top = self.tops.first()?;
        Some(if top.is_negative() { Ordering::Less } else { Ordering::Greater })
    }

    pub(super) fn first_log2(&self) -> Option<f64> {
        Some(f64::from(self.tops.first()?.log2_est() - self.bottom.log2_est()))
    }

    pub(super) fn negated(&self) -> Self {
        let tops = self.tops.iter().map(|top| -top).collect();
        Self { tops, bottom: self.bottom.clone(), ..*self }
    }

    /// The sum or difference of two `parts`, each of which starts at its own place, before the place
    /// `stop`. Returns the `most` terms from the first that is not 0, and the number of zeros before.
    pub(super) fn sum(
        [(a, a_start), (b, b_start)]: [(&Self, usize); 2],
        subtract: bool,
        stop: usize,
        most: usize,
    ) -> (Self, usize) {
        let (a_scale, b_scale) = if a.bottom == b.bottom {
            (UBig::ONE, UBig::ONE)
        } else {
            let shared = (&a.bottom).gcd(&b.bottom);
            (&b.bottom / &shared, &a.bottom / &shared)
        };
        let scaled = |part: &Self, place: Option<usize>, scale: &UBig| match place
            .and_then(|place| part.tops.get(place))
        {
            None => IBig::ZERO,
            Some(top) if scale.is_one() => top.clone(),
            Some(top) => top * scale,
        };
        let (mut tops, mut zeros) = (Vec::with_capacity(most.min(stop)), 0);
        for place in 0..stop {
            let x = scaled(a, place.checked_sub(a_start), &a_scale);
            let y = scaled(b, place.checked_sub(b_start), &b_scale);
            let top = if subtract { x - y } else { x + y };
            if tops.is_empty() && top.is_zero() {
                zeros += 1;
                continue;
            }
            tops.push(top);
            if tops.len() == most {
                break;
            }
        }
        let reduced_bits = a.reduced_bits.max(b.reduced_bits);
        (Self { tops, bottom: a_scale * &a.bottom, reduced_bits }, zeros)
    }

    /// The first `length` terms of the product.
    pub(super) fn product(&self, other: &Self, length: usize) -> Self {
        let mut tops = vec![IBig::ZERO; length];
        for (i, a) in self.tops.iter().take(length).enumerate().filter(|(_, a)| !a.is_zero()) {
            for (top, b) in tops[i..].iter_mut().zip(&other.tops).filter(|(_, b)| !b.is_zero()) {
                *top = if top.is_zero() { a * b } else { a * b + &*top };
            }
        }
        let reduced_bits = self.reduced_bits.max(other.reduced_bits);
        Self { tops, bottom: &self.bottom * &other.bottom, reduced_bits }
    }

    /// The first `length` terms of the inverse. There must be a first term.
    pub(super) fn inverse(&self, length: usize) -> Self {
        let own: Vec<Rational> = (0..self.len().min(length)).filter_map(|k| self.get(k)).collect();
        // With a these terms, bₙ = −b₀ · (a₁ bₙ₋₁ + … + aₙ b₀).
        let mut terms = vec![own[0].inverse()];
        while terms.len() < length {
            let pairs = own[1..].iter().zip(terms.iter().rev());
            let next = -pairs.map(|(a, b)| a * b).sum::<Rational>() * &terms[0];
            terms.push(next);
        }
        let parts: Vec<(IBig, UBig)> = terms.iter().map(Rational::parts).collect();
        let bottom =
            parts.iter().rfold(UBig::ONE, |common, (_, own)| own / own.gcd(&common) * common);
        let tops = parts.into_iter().map(|(top, own)| top * (&bottom / own)).collect();
        Self { tops, reduced_bits: bottom.bit_len(), bottom }
    }

    /// Drops the zeros at the end.
    pub(super) fn trim(&mut self) {
        while self.tops.pop_if(|top| top.is_zero()).is_some() {}
    }

    /// Reduces the denominator, if it has grown enough for that to pay.
    pub(super) fn tidy(&mut self) {
        if self.bottom.bit_len() <= self.reduced_bits + self.reduced_bits / 2 + FREE_BITS {
            return;
        }
        // Later terms tend to have the longer denominators, so they leave the least in common.
        let mut common = self.bottom.clone();
        for top in self.tops.iter().rev().filter(|top| !top.is_zero()) {
            common = common.gcd(top);
            if common.is_one() {
                break;
            }
        }
        if !common.is_one() {
            for top in &mut self.tops {
                *top /= &common;
            }
            self.bottom /= common;
        }
        self.reduced_bits = self.bottom.bit_len();
    }
}
