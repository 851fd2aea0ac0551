//! Histories of advice, and what they tell a player about the component that was drawn.
//!
//! Histories that leave the same posterior are kept as one. The posterior is the prior times the
//! likelihood of each piece of advice, so it is named exactly, in any kind of number, by the
//! components still possible and the multiset of likelihoods that tell them apart.

use std::collections::HashMap;

use efpce_game::{Component, Game, Lottery};
use efpce_num::{Poly, Rational, Scalar};

use crate::VerifyError;
use crate::play::{Play, Source};

/// The most weights, over all histories, that one infoset may need.
const MAX_WEIGHTS: usize = 1 << 24;

/// From this many actions on, work is shared among the histories of one [`Class`], since doing it
/// for each would be quadratic in the actions.
pub(crate) const MANY_ACTIONS: usize = 64;

/// What histories share if their posteriors are proportional.
pub(crate) type Class = (Vec<usize>, Vec<u32>);

/// A class of histories.
#[derive(Clone)]
pub(crate) struct History<S> {
    /// The components still possible, each with its weight.
    pub(crate) posterior: Vec<(usize, S)>,
    /// The last advice of one history of the class.
    pub(crate) advice: usize,
    /// For the caller to trace the earlier advice by; passed on to longer histories.
    pub(crate) trail: usize,
    /// The likelihoods multiplied in, sorted, without those that were the same for all.
    evidence: Vec<u32>,
}

impl<S> History<S> {
    pub(crate) fn class(&self) -> Class {
        (self.posterior.iter().map(|(k, _)| *k).collect(), self.evidence.clone())
    }
}

/// An exact probability, in a form that can be compared.
#[derive(PartialEq, Eq, Hash)]
enum Probability {
    Number(Rational),
    Ratio(Poly, Poly),
}

/// Extends histories.
pub(crate) struct Listener<'a, S> {
    play: &'a Play<'a, S>,
    /// Whether weights must be probabilities, or may be off by a factor for each history.
    absolute: bool,
    likelihoods: HashMap<Vec<Probability>, u32>,
}

impl<'a, S: Scalar> Listener<'a, S> {
    pub(crate) fn new(play: &'a Play<'a, S>, absolute: bool) -> Self {
        Self { play, absolute, likelihoods: HashMap::new() }
    }

    /// The history before any advice.
    pub(crate) fn silence(&self) -> History<S> {
        let weighted = |k: usize| (k, self.play.components[k].weight.clone());
        let posterior = self.play.drawn().into_iter().map(weighted).collect();
        History { posterior, advice: 0, trail: usize::MAX, evidence: Vec::new() }
    }

    /// Each of `histories`, followed by each advice that can then be heard at `infoset`.
    pub(crate) fn hear(
        &mut self,
        histories: &[History<S>],
        infoset: usize,
    ) -> Result<Vec<History<S>>, VerifyError> {
        let actions = self.play.game.infosets()[infoset].actions().len();
        let (mut longer, mut names, mut weights) = (Vec::new(), vec![None; actions], 0);
        let is_shared = self.play.source.is_shared(infoset);
        for (history, advice) in histories.iter().flat_map(|h| (0..actions).map(move |a| (h, a))) {
            let lottery = |k: usize| &self.play.components[k].advice[infoset];
            let possible = history.posterior.iter().filter(|(k, _)| match lottery(*k) {
                Lottery::Certain(action) => *action == advice,
                Lottery::Mixed(probs) => !probs[advice].is_zero(),
            });
            let mut posterior: Vec<(usize, S)> = possible.cloned().collect();
            let Some(((first, _), others)) = posterior.split_first() else { continue };
            let source = self.play.source;
            let alike = |k: usize| {
                matches!((lottery(*first), lottery(k)), (Lottery::Certain(_), Lottery::Certain(_)))
                    || source.probability(*first, infoset, advice)
                        == source.probability(k, infoset, advice)
            };
            let telling = !is_shared && !others.iter().all(|(k, _)| alike(*k));
            let mut evidence =
                if others.is_empty() { Vec::new() } else { history.evidence.clone() };
            if telling || self.absolute {
                for (k, weight) in &mut posterior {
                    if let Lottery::Mixed(probs) = lottery(*k) {
                        *weight = weight.times(&probs[advice]);
                    }
                }
            }
            if telling {
                let name = *names[advice].get_or_insert_with(|| self.name(infoset, advice));
                evidence.insert(evidence.partition_point(|&other| other < name), name);
            }
            weights += posterior.len() + evidence.len() / 4 + 4;
            if weights > MAX_WEIGHTS {
                return Err(self.too_many(infoset));
            }
            longer.push(History { posterior, advice, trail: history.trail, evidence });
        }
        Ok(longer)
    }

    /// One history for each posterior. Absolute weights are added up.
    pub(crate) fn merge(&self, histories: Vec<History<S>>) -> Vec<History<S>> {
        if histories.len() < 2 {
            return histories;
        }
        let (mut merged, mut places) = (Vec::<History<S>>::new(), HashMap::new());
        for history in histories {
            let place = *places.entry(history.class()).or_insert(merged.len());
            match merged.get_mut(place) {
                None => merged.push(history),
                Some(kept) if self.absolute => {
                    let pairs = kept.posterior.iter_mut().zip(&history.posterior);
                    for ((_, sum), (_, weight)) in pairs {
                        sum.accumulate(weight);
                    }
                }
                Some(_) => {}
            }
        }
        merged
    }

    /// A number for the likelihood of `advice`, the same for likelihoods that are proportional.
    fn name(&mut self, infoset: usize, advice: usize) -> u32 {
        let probability = |k: usize| self.play.source.probability(k, infoset, advice);
        let mut column: Vec<Probability> =
            (0..self.play.components.len()).map(probability).collect();
        if let Source::Numbers(_) = self.play.source {
            let mut unit: Option<Rational> = None;
            for entry in &mut column {
                if let Probability::Number(p) = entry
                    && !p.is_zero()
                {
                    *p = &*p / &*unit.get_or_insert_with(|| p.clone());
                }
            }
        }
        let next = self.likelihoods.len() as u32;
        *self.likelihoods.entry(column).or_insert(next)
    }

    fn too_many(&self, infoset: usize) -> VerifyError {
        VerifyError::TooLarge(format!(
            "too many different histories of advice lead to infoset {}; \
             a device with fewer components, or with fewer lotteries, has fewer",
            self.play.game.infoset_title(infoset)
        ))
    }
}

impl Source<'_> {
    /// Whether `component` advises the two `actions` at `infoset` with the same probability.
    pub(crate) fn is_even(self, component: usize, infoset: usize, actions: [usize; 2]) -> bool {
        self.probability(component, infoset, actions[0])
            == self.probability(component, infoset, actions[1])
    }

    /// Whether all components have one lottery at `infoset`, written alike.
    fn is_shared(self, infoset: usize) -> bool {
        fn agree<T: PartialEq>(all: &[Component<T>], infoset: usize) -> bool {
            all.windows(2).all(|pair| pair[0].advice[infoset] == pair[1].advice[infoset])
        }
        match self {
            Self::Numbers(all) => agree(all, infoset),
            Self::Polynomials(all) => agree(all, infoset),
            Self::Single => true,
        }
    }

    fn probability(self, component: usize, infoset: usize, action: usize) -> Probability {
        match self {
            Self::Numbers(all) => {
                Probability::Number(all[component].advice[infoset].probability(action))
            }
            Self::Polynomials(all) => match &all[component].advice[infoset] {
                Lottery::Mixed(probs) => {
                    Probability::Ratio(probs[action].clone(), Poly::total(probs))
                }
                certain => Probability::Ratio(certain.probability(action), Poly::one()),
            },
            Self::Single => Probability::Number(Rational::ONE),
        }
    }
}

/// Histories of advice, each stored as a shorter one and its last advice.
#[derive(Default)]
pub(crate) struct Trails(Vec<(usize, usize)>);

impl Trails {
    pub(crate) fn extend<S>(&mut self, history: &mut History<S>) {
        self.0.push((history.trail, history.advice));
        history.trail = self.0.len() - 1;
    }

    /// The advice heard before `infoset`.
    pub(crate) fn read(
        &self,
        game: &Game,
        mut infoset: usize,
        mut trail: usize,
    ) -> Vec<(usize, usize)> {
        let mut heard = Vec::new();
        while let Some(sequence) = game.infosets()[infoset].parent_sequence() {
            let (shorter, advice) = self.0[trail];
            infoset = game.sequence(sequence).0;
            trail = shorter;
            heard.push((infoset, advice));
        }
        heard.reverse();
        heard
    }
}
