//! The largest gain of one player, by one-step deviations or as a trigger agent.
//!
//! The one-step gain at I is Σ_r P(r | I is reached) · max_b (Q(b | r) − Q(r_d | r)), over the
//! histories of advice r. The player's own trembles count in P, as they too say how I was reached.

use std::collections::HashMap;
use std::rc::Rc;

use efpce_game::Conditions;
use efpce_num::{Cancel, Rational};

use crate::histories::{Class, History, Listener, MANY_ACTIONS, Trails};
use crate::number::Measured;
use crate::play::{Bounds, Play};
use crate::seat::Seat;
use crate::trigger::agents;
use crate::values::{Table, Values, expected, obedient};
use crate::verdict::{Deviation, EarlyEnd};

/// A player's largest gain.
pub(crate) struct Worst<S> {
    pub(crate) gain: S,
    /// Where the gain is largest, the deviation that adds most to it; `None` if none seems to gain.
    pub(crate) deviation: Option<Deviation>,
}

/// A deviation, before it is put in the game's terms.
struct Step<S> {
    set: usize,
    trail: usize,
    advised: usize,
    better: usize,
    gain: S,
    reach: S,
}

impl<S: Measured> Step<S> {
    fn explain(self, seat: &Seat, heard: Vec<(usize, usize)>, conditions: Conditions) -> Deviation {
        let (low, high) = self.gain.ratio(&self.reach).unwrap_or(self.gain).bounds();
        let (advised, better, gain) = (self.advised, self.better, (low + high) / Rational::from(2));
        let (player, infoset) = (seat.player, seat.infosets[self.set]);
        Deviation { player, infoset, heard, advised, better, conditions, gain, order: 0 }
    }
}

/// The largest of the gains offered, and the step that goes with it.
struct WorstSoFar<S> {
    gain: S,
    step: Option<Step<S>>,
}

impl<S: Measured> WorstSoFar<S> {
    fn new() -> Self {
        Self { gain: S::zero(), step: None }
    }

    fn is_beaten_by(&self, gain: &S) -> bool {
        gain.is_positive() && gain.seems_above(&self.gain)
    }

    fn offer(&mut self, gain: S, step: Option<Step<S>>) -> Result<(), EarlyEnd> {
        if self.is_beaten_by(&gain) {
            self.step = step;
        }
        self.gain = S::largest(&[self.gain.clone(), gain])?;
        Ok(())
    }
}

fn seemingly_best<S: Measured>(qs: &[S]) -> usize {
    (0..qs.len()).fold(0, |best, b| if qs[b].seems_above(&qs[best]) { b } else { best })
}

/// The largest gain of a trigger agent, weighted by how often it is triggered.
pub(crate) fn trigger<S: Measured>(
    play: &Play<S>,
    seat: &Seat,
    cancel: &Cancel,
) -> Result<Worst<S>, EarlyEnd> {
    let mut worst = WorstSoFar::new();
    agents(play, seat, cancel, |agent| {
        let weighted = agent.gain.times(&agent.scale);
        if !worst.is_beaten_by(&weighted) {
            return worst.offer(weighted, None);
        }
        let (set, advised, better) = (agent.set, agent.advised, seemingly_best(agent.qs));
        let step = Step { set, trail: 0, advised, better, gain: agent.gain, reach: agent.reach };
        worst.offer(weighted, Some(step))
    })?;
    let deviation = worst.step.map(|step| step.explain(seat, Vec::new(), Conditions::Trigger));
    Ok(Worst { gain: worst.gain, deviation })
}

/// The largest expected one-step gain at an infoset, given that it is reached.
pub(crate) fn one_step<S: Measured>(
    play: &Play<S>,
    seat: &Seat,
    cancel: &Cancel,
) -> Result<Worst<S>, EarlyEnd> {
    let values = obedient(play, seat, &[], cancel)?;
    let (mut listener, mut trails) = (Listener::new(play, true), Trails::default());
    let silence = Rc::new(vec![listener.silence()]);
    let mut pending: Vec<_> = seat.after(0..1).rev().map(|set| (set, silence.clone())).collect();
    let mut worst = WorstSoFar::new();
    while let Some((set, earlier)) = pending.pop() {
        cancel.check()?;
        let reach = |h: &History<S>| expected(&h.posterior, |k| &values[k].reach[set]);
        let reach = S::total(&earlier.iter().map(reach).collect::<Vec<_>>());
        if reach.is_zero() {
            continue;
        }
        let infoset = seat.infosets[set];
        let mut heard = listener.hear(&earlier, infoset)?;
        let (regret, step) = regret(seat, set, &heard, &values, cancel)?;
        worst.offer(regret.ratio(&reach).ok_or(EarlyEnd::Undecided)?, step)?;
        if seat.after(seat.slots(set)).next().is_some() {
            for history in &mut heard {
                trails.extend(history);
            }
        }
        let is_wide = seat.slots(set).len() >= MANY_ACTIONS;
        let (bounds, mut classes) = (play.perturbation.at(infoset), Vec::new());
        if is_wide {
            classes = listener.merge(heard.clone());
            heard.sort_by_key(|history| history.advice);
        }
        for (action, slot) in seat.slots(set).enumerate().rev() {
            if seat.after(slot..slot + 1).next().is_some() {
                cancel.check()?;
                let played = match is_wide {
                    true => playing_by_class(&classes, &heard, action, bounds),
                    false => heard.iter().map(|h| playing(h, action, bounds)).collect(),
                };
                let merged = Rc::new(listener.merge(played));
                pending.extend(seat.after(slot..slot + 1).rev().map(|next| (next, merged.clone())));
            }
        }
    }
    let deviation = worst.step.map(|step| {
        let heard = trails.read(play.game, seat.infosets[step.set], step.trail);
        step.explain(seat, heard, Conditions::Obedience)
    });
    Ok(Worst { gain: worst.gain, deviation })
}

/// `history`, weighted by the probability that the player then plays `action`.
fn playing<S: Measured>(history: &History<S>, action: usize, bounds: &Bounds<S>) -> History<S> {
    let prob = if history.advice == action { &bounds.most[action] } else { &bounds.least[action] };
    weighted(history, prob)
}

/// As [`playing`] for all of `heard`, which is sorted by advice and merges into `classes`: every
/// class trembles into `action`, and the histories that advise it also play it on purpose.
fn playing_by_class<S: Measured>(
    classes: &[History<S>],
    heard: &[History<S>],
    action: usize,
    bounds: &Bounds<S>,
) -> Vec<History<S>> {
    let from = heard.partition_point(|history| history.advice < action);
    let advised = heard[from..].iter().take_while(|history| history.advice == action);
    let trembled = classes.iter().map(|class| weighted(class, &bounds.least[action]));
    trembled.chain(advised.map(|history| weighted(history, &bounds.steady))).collect()
}

fn weighted<S: Measured>(history: &History<S>, prob: &S) -> History<S> {
    let mut history = history.clone();
    for (_, weight) in &mut history.posterior {
        *weight = weight.times(prob);
    }
    history
}

/// The gain at `set`, weighted by reach and summed over `heard`, and its largest part.
fn regret<S: Measured>(
    seat: &Seat,
    set: usize,
    heard: &[History<S>],
    values: &Table<Values<S>>,
    cancel: &Cancel,
) -> Result<(S, Option<Step<S>>), EarlyEnd> {
    let (mut sum, mut largest) = (S::zero(), None::<Step<S>>);
    // For each class of histories, its best action and that one's value for a weight of 1.
    let mut tops = HashMap::<Class, (usize, S)>::new();
    let (slots, mut qs) = (seat.slots(set), vec![S::zero(); seat.slots(set).len()]);
    for history in heard {
        cancel.check()?;
        let advised = history.advice;
        let class = (slots.len() >= MANY_ACTIONS).then(|| history.class());
        let weight = || S::total(history.posterior.iter().map(|(_, weight)| weight));
        let (better, gain) = if let Some((better, top)) = class.as_ref().and_then(|c| tops.get(c)) {
            let obeying = expected(&history.posterior, |k| &values[k].q[slots.start + advised]);
            (*better, S::largest(&[S::zero(), top.times(&weight()).minus(&obeying)])?)
        } else {
            qs.fill(S::zero());
            for (k, weight) in &history.posterior {
                for (sum, q) in qs.iter_mut().zip(&values[*k].q[slots.clone()]) {
                    sum.add_product(weight, q);
                }
            }
            if let Some(class) = class
                && let Some(top) = S::largest(&qs)?.ratio(&weight())
            {
                tops.insert(class, (seemingly_best(&qs), top));
            }
            best_deviation(&mut qs, advised)?
        };
        sum.accumulate(&gain);
        if gain.is_positive() && largest.as_ref().is_none_or(|step| gain.seems_above(&step.gain)) {
            let reach = expected(&history.posterior, |k| &values[k].reach[set]);
            largest = Some(Step { set, trail: history.trail, advised, better, gain, reach });
        }
    }
    Ok((sum, largest))
}

/// The best action and its gain over `advised`. It turns `worths` into gains.
fn best_deviation<S: Measured>(qs: &mut [S], advised: usize) -> Result<(usize, S), EarlyEnd> {
    // Where the advice is clearly best, this leaves an exact 0, even in intervals.
    let obeying = qs[advised].clone();
    for q in qs.iter_mut() {
        *q = q.minus(&obeying);
    }
    qs[advised] = S::zero();
    let gain = S::largest(qs)?;
    Ok((if gain.is_positive() { seemingly_best(qs) } else { advised }, gain))
}
