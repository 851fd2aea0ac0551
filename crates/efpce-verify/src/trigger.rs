//! The trigger constraints (Marchesi and Gatti 2021, Theorem 1; without trembles, the EFCE conditions).
//!
//! The (I,a) agent obeys until advised a at I, then plays a best plan of its own, trembling like
//! anybody else. It must do no better than by obeying.

use std::collections::HashMap;

use efpce_game::Conditions;
use efpce_num::{Cancel, Scalar};

use crate::histories::MANY_ACTIONS;
use crate::number::{Exact, Largest, best, conditional};
use crate::play::Play;
use crate::seat::Seat;
use crate::values::{Table, Values, by_component, expected};
use crate::verdict::{Deviation, EarlyEnd};

/// What one trigger agent can do. Its gain, weighted by how often it is triggered, is
/// `scale · gain`.
pub(crate) struct Agent<'a, S> {
    pub(crate) set: usize,
    pub(crate) advised: usize,
    pub(crate) scale: S,
    pub(crate) gain: S,
    /// How often it is triggered, over `scale`.
    pub(crate) reach: S,
    /// The value of each action at `set`, followed by its best plan, over `scale`.
    pub(crate) qs: &'a [S],
}

/// One player's values under one component.
pub(crate) struct Sheet<S> {
    /// By slot, the leaves that follow with no further move of the player.
    pub(crate) leaves: Vec<S>,
    pub(crate) obedient: Values<S>,
    /// By slot, the component's weight times the player's own reach.
    pub(crate) own: Vec<S>,
}

/// Checks every constraint, and stops at the first that fails.
pub(crate) fn check<S: Exact + Largest>(play: &Play<S>, cancel: &Cancel) -> Result<(), EarlyEnd> {
    for seat in Seat::all(play.game) {
        agents(play, &seat, cancel, |agent| {
            if agent.gain.sign().ok_or(EarlyEnd::Undecided)?.is_le() {
                return Ok(());
            }
            let (order, gain) = conditional(&agent.gain, &agent.reach)?;
            let deviation = Deviation {
                player: seat.player,
                infoset: seat.infosets[agent.set],
                heard: Vec::new(),
                advised: agent.advised,
                better: best(agent.qs)?,
                conditions: Conditions::Trigger,
                gain,
                order,
            };
            Err(EarlyEnd::deviation(play.game, deviation))
        })?;
    }
    Ok(())
}

/// Shows `visit` each of a player's agents that can be triggered, the latest in the game first.
pub(crate) fn agents<S: Largest>(
    play: &Play<S>,
    seat: &Seat,
    cancel: &Cancel,
    mut visit: impl FnMut(Agent<'_, S>) -> Result<(), EarlyEnd>,
) -> Result<(), EarlyEnd> {
    let (sheets, drawn) = (sheets(play, seat, cancel)?, play.drawn());
    let mut scratch = vec![S::zero(); seat.slot_count()];
    // An agent who knows the component has the same best plan wherever it is triggered.
    let mut informed: HashMap<usize, Plans<S>> = HashMap::new();
    for (set, &infoset) in seat.infosets.iter().enumerate().rev() {
        let (slots, bounds) = (seat.slots(set), play.perturbation.at(infoset));
        let mut posteriors = vec![Vec::new(); slots.len()];
        for &k in &drawn {
            let own = &sheets[k].own[seat.parent(set)];
            if !own.is_zero() && !sheets[k].obedient.reach[set].is_zero() {
                let advice = play.components[k].advice[infoset].support();
                for (action, prob) in advice {
                    posteriors[action].push((k, own.times(&prob)));
                }
            }
        }
        // What an agent gains but for the value of the advice itself: by the component that it
        // knows, or under `None` for the agent whose best plan `scratch` holds.
        let mut leads: HashMap<Option<usize>, S> = HashMap::new();
        // That agent's advice, and the components that give it.
        let mut in_scratch: Option<(usize, Vec<usize>)> = None;
        for (advised, mut posterior) in posteriors.into_iter().enumerate() {
            cancel.check()?;
            let mut scale = S::one();
            let qs = match &mut posterior[..] {
                [] => continue,
                [(k, weight)] => {
                    std::mem::swap(&mut scale, weight);
                    let plans = informed.entry(*k).or_insert_with(|| Plans::new(seat, &sheets[*k]));
                    plans.complete(play, seat, set, cancel)?;
                    &plans.q[slots.clone()]
                }
                _ => {
                    let givers: Vec<usize> = posterior.iter().map(|(k, _)| *k).collect();
                    let believes_alike = |(earlier, theirs): &(usize, Vec<usize>)| {
                        let is_even =
                            |k: &usize| play.source.is_even(*k, infoset, [*earlier, advised]);
                        *theirs == givers && givers.iter().all(is_even)
                    };
                    if slots.len() < MANY_ACTIONS
                        || !in_scratch.as_ref().is_some_and(believes_alike)
                    {
                        let leaves =
                            |slot: usize| expected(&posterior, |k| &sheets[k].leaves[slot]);
                        respond(play, seat, set, leaves, &mut scratch, cancel)?;
                        in_scratch = Some((advised, givers));
                        leads.remove(&None);
                    }
                    &scratch[slots.clone()]
                }
            };
            // Obeying is worth (1 − η(I)) · Q(advised) + Σ η(I,a) · Q(a), and only the first term
            // depends on the advice.
            let obeying = |slot: usize| expected(&posterior, |k| &sheets[k].obedient.q[slot]);
            let informed_of = if let [(k, _)] = posterior[..] { Some(k) } else { None };
            let lead = match leads.get(&informed_of) {
                Some(lead) => lead.clone(),
                None => {
                    let trembling =
                        bounds.value(&S::zero(), &slots.clone().map(obeying).collect::<Vec<_>>());
                    let lead = bounds.value(&S::largest(qs)?, qs).minus(&trembling);
                    leads.insert(informed_of, lead.clone());
                    lead
                }
            };
            let gain = lead.minus(&bounds.steady.times(&obeying(slots.start + advised)));
            let reach = expected(&posterior, |k| &sheets[k].obedient.reach[set]);
            visit(Agent { set, advised, scale, gain, reach, qs })?;
        }
    }
    Ok(())
}

pub(crate) fn sheets<S: Scalar>(
    play: &Play<S>,
    seat: &Seat,
    cancel: &Cancel,
) -> Result<Table<Sheet<S>>, EarlyEnd> {
    Ok(by_component(play, |component| {
        let probs = play.behaviour(component);
        let mut obedient = Values::collect(play.game, seat, &probs, &[], cancel)?;
        let leaves = obedient.q.clone();
        obedient.fold(play.game, seat, &probs, cancel)?;
        let mut own = vec![play.components[component].weight.clone()];
        for (set, &infoset) in seat.infosets.iter().enumerate() {
            cancel.check()?;
            for sequence in play.game.infosets()[infoset].sequences() {
                own.push(own[seat.parent(set)].times(&probs[sequence]));
            }
        }
        Ok(Sheet { leaves, obedient, own })
    })?)
}

/// Fills `worth`, from `start` onward, with each sequence's value under the best plan after it.
fn respond<S: Largest>(
    play: &Play<S>,
    seat: &Seat,
    start: usize,
    leaves: impl Fn(usize) -> S,
    q: &mut [S],
    cancel: &Cancel,
) -> Result<(), EarlyEnd> {
    let sets = seat.onward(start);
    for &set in &sets {
        cancel.check()?;
        for slot in seat.slots(set) {
            q[slot] = leaves(slot);
        }
    }
    for &set in sets[1..].iter().rev() {
        pass_up(play, seat, set, q, cancel)?;
    }
    Ok(())
}

/// Adds the best that can be had at `set` to the sequence before it.
pub(crate) fn pass_up<S: Largest>(
    play: &Play<S>,
    seat: &Seat,
    set: usize,
    q: &mut [S],
    cancel: &Cancel,
) -> Result<(), EarlyEnd> {
    cancel.check()?;
    let qs = &q[seat.slots(set)];
    let value = play.perturbation.at(seat.infosets[set]).value(&S::largest(qs)?, qs);
    q[seat.parent(set)].accumulate(&value);
    Ok(())
}

/// The best plan against one component, worked out from the last set back as far as is needed.
struct Plans<S> {
    q: Vec<S>,
    passed_from: usize,
}

impl<S: Largest> Plans<S> {
    fn new(seat: &Seat, sheet: &Sheet<S>) -> Self {
        Self { q: sheet.leaves.clone(), passed_from: seat.infosets.len() }
    }

    fn complete(
        &mut self,
        play: &Play<S>,
        seat: &Seat,
        set: usize,
        cancel: &Cancel,
    ) -> Result<(), EarlyEnd> {
        while self.passed_from > set + 1 {
            self.passed_from -= 1;
            pass_up(play, seat, self.passed_from, &mut self.q, cancel)?;
        }
        Ok(())
    }
}
