//! The running sums of one-step deviations, as [`crate::gain`] defines their gain.
//!
//! A later iterate may tell any two histories of advice apart, so none are merged.

use efpce_num::{Cancel, Scalar};

use super::{MOST_SUMS, too_many_sums};
use crate::ball::Ball;
use crate::number::{Largest, Measured};
use crate::play::Play;
use crate::seat::Seat;
use crate::values::Values;
use crate::verdict::EarlyEnd;

#[derive(Clone)]
struct AtInfoset {
    reach: Ball,
    /// For each history of advice up to and with this infoset's, each action's lead over the advice.
    leads: Vec<Ball>,
}

/// One player's sums, by set.
#[derive(Clone, Default)]
pub(super) struct Steps {
    sets: Vec<AtInfoset>,
    sums: usize,
}

impl Steps {
    /// Adds component `k` of `play`, whose values are `values`.
    pub(super) fn add(
        &mut self,
        play: &Play<Ball>,
        seat: &Seat,
        k: usize,
        values: &Values<Ball>,
        cancel: &Cancel,
    ) -> Result<(), EarlyEnd> {
        let component = &play.components[k];
        // By slot, how often the player has heard each history and played their way there.
        let mut played = vec![Vec::new(); seat.slot_count()];
        played[0] = vec![component.weight];
        for (set, &infoset) in seat.infosets.iter().enumerate() {
            cancel.check()?;
            let (earlier, slots) = (&played[seat.parent(set)], seat.slots(set));
            let (actions, qs) = (slots.len(), &values.q[slots.clone()]);
            let sums = self.at(set, earlier.len().saturating_mul(actions * actions))?;
            sums.reach.add_product(&Ball::total(earlier), &values.reach[set]);
            let prob = |advice: usize| component.advice[infoset].probability(advice);
            let heard: Vec<(usize, Ball)> = (earlier.iter())
                .flat_map(|weight| (0..actions).map(|advice| (advice, weight.times(&prob(advice)))))
                .collect();
            for ((advice, weight), leads) in heard.iter().zip(sums.leads.chunks_mut(actions)) {
                for other in (0..actions).filter(|other| other != advice && !weight.is_zero()) {
                    leads[other].add_product(weight, &qs[other].minus(&qs[*advice]));
                }
            }
            let bounds = play.perturbation.at(infoset);
            for (action, slot) in slots.enumerate() {
                let playing = |(advice, weight): &(usize, Ball)| {
                    weight.times(
                        &if *advice == action { &bounds.most } else { &bounds.least }[action],
                    )
                };
                if seat.after(slot..slot + 1).next().is_some() {
                    played[slot] = heard.iter().map(playing).collect();
                }
            }
        }
        Ok(())
    }

    /// The sums of `set`, which the first component makes.
    fn at(&mut self, set: usize, leads: usize) -> Result<&mut AtInfoset, EarlyEnd> {
        if set == self.sets.len() {
            self.sums = self.sums.saturating_add(leads);
            if self.sums > MOST_SUMS {
                return Err(too_many_sums());
            }
            self.sets.push(AtInfoset { reach: Ball::zero(), leads: vec![Ball::zero(); leads] });
        }
        Ok(&mut self.sets[set])
    }

    /// The largest gain at an infoset, given that it is reached.
    pub(super) fn gain(&self, seat: &Seat, cancel: &Cancel) -> Result<Ball, EarlyEnd> {
        let mut gains = vec![Ball::zero()];
        for (set, sums) in self.sets.iter().enumerate().filter(|(_, sums)| !sums.reach.is_zero()) {
            cancel.check()?;
            let mut regret = Ball::zero();
            for leads in sums.leads.chunks(seat.slots(set).len()) {
                regret.accumulate(&Ball::largest(leads)?);
            }
            gains.push(regret.ratio(&sums.reach).ok_or(EarlyEnd::Undecided)?);
        }
        Ball::largest(&gains)
    }
}
