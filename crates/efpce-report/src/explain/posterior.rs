//! What the advice heard so far tells a player about the component that was drawn.
//!
//! There are exponentially many histories of advice, but those that differ only in advice that
//! tells nothing are kept as one.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::term::{Exact, Halt, Term};
use super::values::Model;

/// An infoset keeps this many posteriors more than there are components; pure components never
/// make more than one each.
const SPARE: usize = 64;

/// A component that the player has not ruled out.
#[derive(Clone)]
pub(super) struct Member<S> {
    pub(super) draw: usize,
    pub(super) weight: S,
    /// The player's own slips so far.
    pub(super) slips: usize,
}

/// The probability of a member's component, the advice and the player's own moves is its weight
/// times the mass.
#[derive(Clone)]
pub(super) struct Posterior<S> {
    pub(super) members: Vec<Member<S>>,
    pub(super) mass: Term,
    /// The last advice that told the player something, as an index into [`Knowledge::clues`].
    clue: Option<usize>,
}

pub(super) struct Knowledge<S> {
    /// By infoset, what its player may think on arrival, and whether that list is complete.
    pub(super) posteriors: Vec<(Vec<Posterior<S>>, bool)>,
    /// The clue before, an infoset, and the advice heard there.
    clues: Vec<(Option<usize>, usize, usize)>,
}

impl<S: Exact> Posterior<S> {
    /// For each action that can be advised at `infoset`: the action, the posterior on hearing it,
    /// and whether that tells the player anything.
    pub(super) fn hear(
        &self,
        model: &Model<S>,
        infoset: usize,
    ) -> Result<Vec<(usize, Self, bool)>, Halt> {
        let mut givers = std::collections::BTreeMap::<usize, Vec<(&Member<S>, S)>>::new();
        for member in &self.members {
            for (action, odds) in model.draws[member.draw].component.advice[infoset].support() {
                givers.entry(action).or_default().push((member, odds));
            }
        }
        let update = |(action, givers): (usize, Vec<(&Member<S>, S)>)| {
            let (first, odds) = &givers[0];
            let telling = givers.len() < self.members.len()
                || givers.iter().any(|(_, other)| !other.minus(odds).is_zero());
            let mut after = Self { members: Vec::new(), mass: self.mass.clone(), clue: self.clue };
            if givers.len() == 1 {
                after.mass = after.mass.times(&first.weight.lead()?).times(&odds.lead()?);
                after.members.push(Member { weight: S::one(), ..**first });
            } else if telling {
                let weigh = |(member, odds): &(&Member<S>, S)| Member {
                    weight: member.weight.times(odds),
                    ..**member
                };
                after.members = givers.iter().map(weigh).collect();
            } else {
                after.mass = after.mass.times(&odds.lead()?);
                after.members = self.members.clone();
            }
            Ok((action, after, telling))
        };
        givers.into_iter().map(update).collect()
    }

    fn likelihood(&self) -> Term {
        let mut total = Term::default();
        self.members.iter().for_each(|member| total.add(member.weight.lead().unwrap_or_default()));
        total.times(&self.mass)
    }

    /// Takes in another history that leaves the same weights.
    fn absorb(&mut self, other: Self) {
        if other.mass.rarity() < self.mass.rarity() {
            self.clue = other.clue;
        }
        self.mass.add(other.mass);
        for (mine, theirs) in self.members.iter_mut().zip(other.members) {
            mine.slips = mine.slips.min(theirs.slips);
        }
    }
}

/// The posteriors at the infosets marked in `open`, and at their owners' earlier ones.
pub(super) fn on_arrival<S: Exact>(model: &Model<S>, open: &[bool]) -> Result<Knowledge<S>, Halt> {
    let mut needed = open.to_vec();
    for infoset in (0..needed.len()).rev() {
        needed[infoset] |= model.next[infoset].iter().any(|&next| needed[next]);
    }
    let member =
        |draw: usize| Member { draw, weight: model.draws[draw].component.weight.clone(), slips: 0 };
    let members = (0..model.draws.len()).map(member).collect();
    let prior = Posterior { members, mass: Term::ONE, clue: None };
    let mut known = Knowledge { posteriors: Vec::new(), clues: Vec::new() };
    for (set, needed) in model.game.infosets().iter().zip(needed) {
        model.cancel.check()?;
        let found = match set.parent_sequence() {
            _ if !needed => (Vec::new(), false),
            None => (vec![prior.clone()], true),
            Some(sequence) if model.trigger => (vec![known.forgetful(model, sequence)], true),
            Some(sequence) => known.after(model, sequence)?,
        };
        known.posteriors.push(found);
    }
    Ok(known)
}

impl<S: Exact> Knowledge<S> {
    /// The infosets and actions of the advice that led to `posterior`, from the first.
    pub(super) fn heard(&self, posterior: &Posterior<S>) -> Vec<(usize, usize)> {
        let back = std::iter::successors(posterior.clue, |&clue| self.clues[clue].0);
        let mut heard: Vec<_> = back.map(|clue| (self.clues[clue].1, self.clues[clue].2)).collect();
        heard.reverse();
        heard
    }

    /// The one posterior of a trigger agent after `sequence`: it knows its moves, not its advice.
    fn forgetful(&self, model: &Model<S>, sequence: usize) -> Posterior<S> {
        let mut after = self.posteriors[model.game.sequence(sequence).0].0[0].clone();
        for member in &mut after.members {
            let draw = &model.draws[member.draw];
            member.weight = member.weight.times(&draw.played[sequence]);
            member.slips += usize::from(!draw.advised[sequence]);
        }
        after
    }

    /// The likeliest posteriors of a player who has just played `sequence`, on any advice.
    fn after(
        &mut self,
        model: &Model<S>,
        sequence: usize,
    ) -> Result<(Vec<Posterior<S>>, bool), Halt> {
        let (infoset, taken) = model.game.sequence(sequence);
        let slipping = model.bounds[sequence].lead()?;
        let obeying = model.bounds[sequence].plus(&model.room[infoset]).lead()?;
        let (before, complete) = &self.posteriors[infoset];
        let mut found: Vec<Posterior<S>> = Vec::new();
        let mut places = HashMap::new();
        for posterior in before {
            for (advice, mut next, telling) in posterior.hear(model, infoset)? {
                next.mass = next.mass.times(if advice == taken { &obeying } else { &slipping });
                for member in &mut next.members {
                    let obeyed = advice == taken && model.draws[member.draw].advised[sequence];
                    member.slips += usize::from(!obeyed);
                }
                if telling {
                    self.clues.push((next.clue, infoset, advice));
                    next.clue = Some(self.clues.len() - 1);
                }
                let key = match &next.members[..] {
                    [only] => (Some(only.draw), None),
                    _ => (None, next.clue),
                };
                match places.entry(key) {
                    Entry::Occupied(same) => Posterior::absorb(&mut found[*same.get()], next),
                    Entry::Vacant(place) => {
                        place.insert(found.len());
                        found.push(next);
                    }
                }
            }
        }
        let most = model.draws.len() + SPARE;
        let complete = *complete && found.len() <= most;
        if found.len() > most {
            found.sort_by_cached_key(|posterior| posterior.likelihood().rarity());
            found.truncate(most);
        }
        Ok((found, complete))
    }
}
