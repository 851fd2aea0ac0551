//! The running sums of deviators who leave once, and then follow a plan of their own.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use efpce_game::concept::Deviator;
use efpce_num::{Cancel, Scalar};

use super::{MOST_SUMS, too_many_sums};
use crate::ball::Ball;
use crate::endings::reduced_plans;
use crate::number::Largest;
use crate::play::Play;
use crate::seat::Seat;
use crate::trigger::{Sheet, pass_up};
use crate::verdict::EarlyEnd;

/// Where a deviator leaves, if not at the start, and the slots that they have been advised.
type Cue = (Option<usize>, Vec<usize>);

#[derive(Clone)]
struct Agent {
    /// The sets from where it leaves, each after its parent.
    sets: Vec<usize>,
    /// For each of their slots in turn, the leaves that follow it at once.
    leaves: Vec<Ball>,
    /// What it would get by staying.
    obeying: Ball,
}

/// One player's deviators. Each is added when its cue is first given.
#[derive(Clone)]
pub(super) struct Agents {
    deviator: Deviator,
    by_cue: BTreeMap<Cue, Agent>,
    sums: usize,
}

impl Agents {
    pub(super) fn new(deviator: Deviator) -> Self {
        Self { deviator, by_cue: BTreeMap::new(), sums: 0 }
    }

    /// Adds component `k` of `play`, whose values are in `sheet`.
    pub(super) fn add(
        &mut self,
        play: &Play<Ball>,
        seat: &Seat,
        k: usize,
        sheet: &Sheet<Ball>,
        cancel: &Cancel,
    ) -> Result<(), EarlyEnd> {
        for (cue, prob, obeying) in self.cues(play, seat, k, sheet)? {
            if prob.is_zero() {
                continue;
            }
            cancel.check()?;
            let agent = self.agent(seat, cue)?;
            agent.obeying.add_product(&prob, &obeying);
            let slots = agent.sets.iter().flat_map(|&set| seat.slots(set));
            for (sum, slot) in agent.leaves.iter_mut().zip(slots) {
                sum.add_product(&prob, &sheet.leaves[slot]);
            }
        }
        Ok(())
    }

    /// Each cue that component `k` gives, how often, and what obeying is then worth.
    fn cues(
        &self,
        play: &Play<Ball>,
        seat: &Seat,
        k: usize,
        sheet: &Sheet<Ball>,
    ) -> Result<Vec<(Cue, Ball, Ball)>, EarlyEnd> {
        let (game, component, q) = (play.game, &play.components[k], &sheet.obedient.q);
        let advice = |set: usize| component.advice[seat.infosets[set]].support();
        let told = |set: usize, action: usize| {
            let qs = &q[seat.slots(set)];
            play.perturbation.at(seat.infosets[set]).value(&qs[action], qs)
        };
        let arriving = |set: usize| {
            advice(set)
                .fold(Ball::zero(), |sum, (action, p)| sum.plus(&p.times(&told(set, action))))
        };
        let own = |set: usize| sheet.own[seat.parent(set)];
        let sets = 0..seat.infosets.len();
        Ok(match self.deviator {
            Deviator::OneStep | Deviator::Trigger => sets
                .flat_map(|set| advice(set).map(move |(action, prob)| (set, action, prob)))
                .map(|(set, action, prob)| {
                    let cue = (Some(set), vec![seat.slots(set).start + action]);
                    (cue, own(set).times(&prob), told(set, action))
                })
                .collect(),
            Deviator::Arriving => {
                sets.map(|set| ((Some(set), Vec::new()), own(set), arriving(set))).collect()
            }
            Deviator::Deaf => {
                let obeying =
                    seat.after(0..1).fold(Ball::zero(), |sum, set| sum.plus(&arriving(set)));
                vec![((None, Vec::new()), component.weight, obeying)]
            }
            Deviator::Told => {
                let prob = |sequence: usize| {
                    let (infoset, action) = game.sequence(sequence);
                    component.advice[infoset].probability(action)
                };
                let slot = |&sequence: &usize| {
                    let (infoset, action) = game.sequence(sequence);
                    seat.slots(game.infosets()[infoset].index()).start + action
                };
                let most = MOST_SUMS / seat.slot_count();
                let plans = reduced_plans(game, seat.player, |s| !prob(s).is_zero(), most);
                let cue = |plan: Vec<usize>| {
                    let slots: Vec<usize> = plan.iter().map(slot).collect();
                    let obeying = Ball::total(slots.iter().map(|&slot| &sheet.leaves[slot]));
                    let prob = plan.iter().fold(component.weight, |all, &s| all.times(&prob(s)));
                    ((None, slots), prob, obeying)
                };
                plans.ok_or_else(too_many_sums)?.into_iter().map(cue).collect()
            }
        })
    }

    fn agent(&mut self, seat: &Seat, cue: Cue) -> Result<&mut Agent, EarlyEnd> {
        let new = match self.by_cue.entry(cue) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(new) => new,
        };
        let all = || (0..seat.infosets.len()).collect();
        let sets: Vec<usize> = new.key().0.map_or_else(all, |set| seat.onward(set));
        let slots = sets.iter().map(|&set| seat.slots(set).len()).sum();
        self.sums += slots;
        if self.sums > MOST_SUMS {
            return Err(too_many_sums());
        }
        Ok(new.insert(Agent { sets, leaves: vec![Ball::zero(); slots], obeying: Ball::zero() }))
    }

    /// The player's gain, times the sum of all weights.
    pub(super) fn gain(
        &self,
        play: &Play<Ball>,
        seat: &Seat,
        cancel: &Cancel,
    ) -> Result<Ball, EarlyEnd> {
        let (mut gains, mut q) = (vec![Ball::zero()], vec![Ball::zero(); seat.slot_count()]);
        for agent in self.by_cue.values() {
            let slots = agent.sets.iter().flat_map(|&set| seat.slots(set));
            for (slot, leaves) in slots.zip(&agent.leaves) {
                q[slot] = *leaves;
            }
            let top = seat.parent(agent.sets[0]);
            q[top] = Ball::zero();
            for &set in agent.sets.iter().rev() {
                pass_up(play, seat, set, &mut q, cancel)?;
            }
            gains.push(q[top].minus(&agent.obeying));
        }
        // The gains of all plans that can be told add up.
        if self.deviator == Deviator::Told {
            Ok(Ball::total(&gains))
        } else {
            Ball::largest(&gains)
        }
    }
}
