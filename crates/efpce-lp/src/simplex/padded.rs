//! Values, or reduced costs, with the padding that keeps them positive until μ reaches 0.
//!
//! The padding is arbitrary, so it is kept in 53 bits and redrawn wherever rounding has spoilt it.

use efpce_num::{Random, Real, Rough};

use crate::Setback;

pub(super) struct Padded<'a, F> {
    pub(super) exact: &'a [F],
    pub(super) padding: &'a mut [Rough],
}

/// Random padding, in proportion to each number.
pub(super) fn draw<F: Real>(exact: &[F], random: &mut Random) -> Vec<Rough> {
    let sizes = || exact.iter().map(|value| value.rough().abs());
    let least = sizes().filter(|size| *size > Rough::ZERO).map(Rough::exponent).min().unwrap_or(0);
    let scale = |size: Rough| match size {
        Rough::ZERO => Rough::new(1.0, least),
        _ => size,
    };
    sizes().map(|size| scale(size) * (1.0 + random.unit()).into()).collect()
}

impl<F: Real> Padded<'_, F> {
    /// The `eligible` number that reaches 0 first as μ falls from `mu`, and the μ at which it does.
    pub(super) fn first_to_vanish(
        &mut self,
        eligible: impl Fn(usize) -> bool,
        mu: Rough,
        random: &mut Random,
    ) -> Result<Option<(usize, Rough)>, Setback> {
        let mut first: Option<(usize, Rough)> = None;
        for (at, value) in self.exact.iter().enumerate() {
            let sign = value.sign();
            if sign.is_some_and(|sign| sign.is_ge()) || !eligible(at) {
                continue;
            }
            sign.ok_or(Setback::Imprecise)?;
            let deficit = -value.rough();

            if self.padding[at] * mu * (1.0 + 1e-9).into() < deficit {
                self.padding[at] = deficit / mu * (1.0 + random.unit()).into();
            }
            let vanishes = deficit / self.padding[at];
            if first.is_none_or(|(_, earliest)| vanishes > earliest) {
                first = Some((at, vanishes));
            }
        }
        Ok(first)
    }

    /// The padded number that reaches 0 first when each falls at its rate.
    pub(super) fn ratio_test(
        &mut self,
        rates: impl Iterator<Item = (usize, F)>,
        mu: Rough,
    ) -> Result<Option<usize>, Setback> {
        let mut falling = Vec::new();
        for (at, rate) in rates {
            if rate.sign().ok_or(Setback::Imprecise)?.is_gt() {
                let padded = |padding: Rough| self.exact[at].rough() + mu * padding;
                if padded(self.padding[at]) < Rough::ZERO {
                    self.padding[at] = self.padding[at].abs();
                }
                falling.push((at, padded(self.padding[at]), rate));
            }
        }
        // All that vanish too near the first for 53 bits to tell are compared exactly.
        let slack = |padded: Rough| padded + padded.abs().shifted(-30);
        let limits = falling.iter().map(|(_, padded, rate)| slack(*padded) / rate.rough());
        let Some(limit) = limits.reduce(|a, b| if b < a { b } else { a }) else { return Ok(None) };
        let tied = falling.iter().filter(|(_, padded, rate)| *padded / rate.rough() <= limit);
        let best = tied.reduce(|a, b| {
            let exact = self.exact[b.0].times(&a.2).minus(&self.exact[a.0].times(&b.2));
            let padding = self.padding[b.0] * a.2.rough() - self.padding[a.0] * b.2.rough();
            if exact.rough() + mu * padding >= Rough::ZERO { a } else { b }
        });
        Ok(best.map(|(at, ..)| *at))
    }
}
