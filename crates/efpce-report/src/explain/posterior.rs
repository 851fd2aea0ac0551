//! What the advice heard so far tells a player about the component that was drawn.
//!
//! There are exponentially many histories of advice, but those that differ only in advice that
//! tells nothing are kept as one. The solver's histories, in `efpce-incentives`, would not do: they keep
//! one of each set of proportional histories and have no limit, whereas a probability needs the sum
//! over all of them, with the player's own trembles, and a reader needs a short list.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::term::{Exact, Halt, Term};
use super::values::TrembledPlay;

/// An infoset keeps this many posteriors more than there are components; pure components never
/// make more than one each.
const SPARE: usize = 64;

/// A component that the player has not ruled out.
#[derive(Clone)]
pub(super) struct Candidate<S> {
    pub(super) draw: usize,
    pub(super) weight: S,
    /// The player's own trembles so far.
    pub(super) trembles: usize,
}

/// The probability of a candidate's component, the advice and the player's own moves is its weight
/// times the mass.
#[derive(Clone)]
pub(super) struct Posterior<S> {
    pub(super) candidates: Vec<Candidate<S>>,
    pub(super) mass: Term,
    /// The last advice that told the player something, as an index into [`Posteriors::clues`].
    clue: Option<usize>,
}

/// What the players may think, infoset by infoset.
pub(super) struct Posteriors<S> {
    /// By infoset, what its player may think on arrival, and whether that list is complete.
    pub(super) by_infoset: Vec<(Vec<Posterior<S>>, bool)>,
    /// The clue before, an infoset, and the advice heard there.
    clues: Vec<(Option<usize>, usize, usize)>,
}

impl<S: Exact> Posterior<S> {
    /// For each action that can be advised at `infoset`: the action, the posterior on hearing it,
    /// and whether that tells the player anything.
    pub(super) fn hear(
        &self,
        play: &TrembledPlay<S>,
        infoset: usize,
    ) -> Result<Vec<(usize, Self, bool)>, Halt> {
        let mut givers = std::collections::BTreeMap::<usize, Vec<(&Candidate<S>, S)>>::new();
        for candidate in &self.candidates {
            for (action, p) in play.draws[candidate.draw].component.advice[infoset].support() {
                givers.entry(action).or_default().push((candidate, p));
            }
        }
        // Bayes: weight′(k) ∝ weight(k) · ρₖ(I,a). A factor that all share goes into the mass.
        let update = |(action, givers): (usize, Vec<(&Candidate<S>, S)>)| {
            let (first, p) = &givers[0];
            let telling = givers.len() < self.candidates.len()
                || givers.iter().any(|(_, other)| !other.minus(p).is_zero());
            let mut after =
                Self { candidates: Vec::new(), mass: self.mass.clone(), clue: self.clue };
            if givers.len() == 1 {
                after.mass = after.mass.times(&first.weight.lead()?).times(&p.lead()?);
                after.candidates.push(Candidate { weight: S::one(), ..**first });
            } else if telling {
                let weigh = |(candidate, p): &(&Candidate<S>, S)| Candidate {
                    weight: candidate.weight.times(p),
                    ..**candidate
                };
                after.candidates = givers.iter().map(weigh).collect();
            } else {
                after.mass = after.mass.times(&p.lead()?);
                after.candidates = self.candidates.clone();
            }
            Ok((action, after, telling))
        };
        givers.into_iter().map(update).collect()
    }

    pub(super) fn likelihood(&self) -> Term {
        let mut total = Term::default();
        for candidate in &self.candidates {
            total.add(candidate.weight.lead().unwrap_or_default());
        }
        total.times(&self.mass)
    }

    /// Takes in another history that leaves the same weights.
    fn absorb(&mut self, other: Self) {
        if other.mass.rarity() < self.mass.rarity() {
            self.clue = other.clue;
        }
        self.mass.add(other.mass);
        for (mine, theirs) in self.candidates.iter_mut().zip(other.candidates) {
            mine.trembles = mine.trembles.min(theirs.trembles);
        }
    }
}

/// The posteriors at the infosets marked in `open`, and at their owners' earlier ones.
pub(super) fn on_arrival<S: Exact>(
    play: &TrembledPlay<S>,
    open: &[bool],
) -> Result<Posteriors<S>, Halt> {
    let mut needed = open.to_vec();
    for infoset in (0..needed.len()).rev() {
        if let Some(parent) = play.game.infosets()[infoset].parent_sequence() {
            needed[play.game.sequence(parent).0] |= needed[infoset];
        }
    }
    let candidate = |draw: usize| Candidate {
        draw,
        weight: play.draws[draw].component.weight.clone(),
        trembles: 0,
    };
    let candidates = (0..play.draws.len()).map(candidate).collect();
    let prior = Posterior { candidates, mass: Term::ONE, clue: None };
    let mut known = Posteriors { by_infoset: Vec::new(), clues: Vec::new() };
    for (set, needed) in play.game.infosets().iter().zip(needed) {
        play.cancel.check()?;
        let found = match set.parent_sequence() {
            _ if !needed => (Vec::new(), false),
            None => (vec![prior.clone()], true),
            Some(sequence) => match play.obeys_again {
                true => known.after(play, sequence)?,
                false => (vec![known.forgetful(play, sequence)], true),
            },
        };
        known.by_infoset.push(found);
    }
    Ok(known)
}

impl<S: Exact> Posteriors<S> {
    /// The infosets and actions of the advice that led to `posterior`, from the first.
    pub(super) fn heard(&self, posterior: &Posterior<S>) -> Vec<(usize, usize)> {
        let back = std::iter::successors(posterior.clue, |&clue| self.clues[clue].0);
        let mut heard: Vec<_> = back.map(|clue| (self.clues[clue].1, self.clues[clue].2)).collect();
        heard.reverse();
        heard
    }

    /// The one posterior of a trigger agent after `sequence`: it knows its moves, not its advice.
    fn forgetful(&self, play: &TrembledPlay<S>, sequence: usize) -> Posterior<S> {
        let mut after = self.by_infoset[play.game.sequence(sequence).0].0[0].clone();
        for candidate in &mut after.candidates {
            let draw = &play.draws[candidate.draw];
            candidate.weight = candidate.weight.times(&draw.played[sequence]);
            candidate.trembles += usize::from(!draw.advised[sequence]);
        }
        after
    }

    /// The likeliest posteriors of a player who has just played `sequence`, on any advice.
    fn after(
        &mut self,
        play: &TrembledPlay<S>,
        sequence: usize,
    ) -> Result<(Vec<Posterior<S>>, bool), Halt> {
        let (infoset, taken) = play.game.sequence(sequence);
        let trembling = play.perturbed.eta[sequence].lead()?;
        let obeying = play.perturbed.played(infoset, sequence, &S::one()).lead()?;
        let (before, complete) = &self.by_infoset[infoset];
        let mut found: Vec<Posterior<S>> = Vec::new();
        let mut places = HashMap::new();
        for posterior in before {
            for (advice, mut next, telling) in posterior.hear(play, infoset)? {
                next.mass = next.mass.times(if advice == taken { &obeying } else { &trembling });
                for candidate in &mut next.candidates {
                    let obeyed = advice == taken && play.draws[candidate.draw].advised[sequence];
                    candidate.trembles += usize::from(!obeyed);
                }
                if telling {
                    self.clues.push((next.clue, infoset, advice));
                    next.clue = Some(self.clues.len() - 1);
                }
                let key = match &next.candidates[..] {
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
        let most = play.draws.len() + SPARE;
        let complete = *complete && found.len() <= most;
        if found.len() > most {
            found.sort_by_cached_key(|posterior| posterior.likelihood().rarity());
            found.truncate(most);
        }
        Ok((found, complete))
    }
}
