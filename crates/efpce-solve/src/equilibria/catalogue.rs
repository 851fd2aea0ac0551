//! Nash equilibria by outcome, with what the verifier has said of each.

use std::collections::{HashMap, HashSet};

use efpce_game::concept::{Described, described};
use efpce_game::strategic::Strategic;
use efpce_game::{Component, Concept, Device, Lottery};
use efpce_num::{Cancelled, Rational};
use efpce_refinement::Inquiry;
use efpce_verify::assessment::shares;
use efpce_verify::{
    Verdict, VerifyError, is_dominated, is_worse, leaf_probabilities, payoffs, reachable_nodes,
};

use super::nash::Mixed;
use super::{Equilibrium, Rejected};
use crate::pose::budget::COMPLETIONS;
use crate::pose::error::SolveError;
use crate::pose::judge::unjudged;
use crate::pose::problem::Problem;

/// All that is known of one outcome.
#[derive(Default)]
pub(super) struct Entry {
    payoffs: Vec<Rational>,
    outcome: Vec<(usize, Rational)>,
    /// Whether it is that of a pure or extreme Nash equilibrium.
    is_nash: bool,
    /// Those of them that use no dominated action. Any equilibrium of the concept is a mixture of these.
    pub(super) survivors: Vec<Vec<Mixed>>,
    pub(super) devices: Vec<Device>,
    /// Whether some profile with this outcome may have escaped a refutation.
    pub(super) is_open: bool,
    tried: usize,
    reason: Option<String>,
}

pub(super) struct Catalogue<'a> {
    problem: &'a Problem<'a>,
    form: &'a Strategic<'a>,
    concept: Concept,
    pure: bool,
    /// By sequence, whether an equilibrium of the concept can take it.
    allowed: Vec<bool>,
    pub(super) entries: Vec<Entry>,
    places: HashMap<Vec<(usize, Rational)>, usize>,
    judged: HashSet<Vec<Lottery>>,
}

impl<'a> Catalogue<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        form: &'a Strategic,
        concept: Concept,
        pure: bool,
    ) -> Result<Self, Cancelled> {
        let (allowed, entries) = (undominated(problem, concept)?, Vec::new());
        Ok(Self {
            problem,
            form,
            concept,
            pure,
            allowed,
            entries,
            places: HashMap::new(),
            judged: HashSet::new(),
        })
    }

    /// The behaviour of `profile`, by infoset; `None` where the player's own moves do not lead.
    pub(super) fn behaviour(&self, profile: &[Mixed]) -> Vec<Option<Lottery>> {
        let at = |set: &efpce_game::Infoset| {
            let mut weights = vec![Rational::ZERO; set.actions().len()];
            for (strategy, probability) in &profile[set.player()] {
                if let Some(action) = self.form.strategies[set.player()][*strategy][set.index()] {
                    weights[action] += probability;
                }
            }
            shares(&weights).map(Lottery::new)
        };
        self.problem.game.infosets().iter().map(at).collect()
    }

    /// The ways to fill in `behaviour` with actions that are allowed.
    fn completions(&self, behaviour: Vec<Option<Lottery>>) -> impl Iterator<Item = Device> + use<> {
        let options = |(given, set): (Option<Lottery>, &efpce_game::Infoset)| {
            let allowed =
                set.sequences().enumerate().filter(|(_, sequence)| self.allowed[*sequence]);
            given.map_or_else(
                || allowed.map(|(action, _)| Lottery::Certain(action)).collect(),
                |own| vec![own],
            )
        };
        let options: Vec<Vec<Lottery>> =
            behaviour.into_iter().zip(self.problem.game.infosets()).map(options).collect();
        (0..options.iter().map(Vec::len).fold(1, usize::saturating_mul)).map(move |mut number| {
            let advice = options.iter().map(|own| {
                let choice = number % own.len();
                number /= own.len();
                own[choice].clone()
            });
            Device::new(vec![Component::new(Rational::ONE, advice.collect())])
        })
    }

    fn place_of(&mut self, device: &Device) -> usize {
        let outcome = leaf_probabilities(self.problem.game, &device.components);
        *self.places.entry(outcome.clone()).or_insert_with(|| {
            self.entries.push(Entry {
                payoffs: payoffs(self.problem.game, device),
                outcome,
                ..Entry::default()
            });
            self.entries.len() - 1
        })
    }

    /// Judges the one component of `device`, unless that has been done. Says whether it is newly found to hold.
    pub(super) fn judge(&mut self, device: &Device) -> Result<bool, SolveError> {
        let (game, cancel) = (self.problem.game, self.problem.cancel);
        if !self.judged.insert(device.components[0].advice.clone()) {
            return Ok(false);
        }
        let verdict = match Inquiry::new(game, device, None, cancel)
            .and_then(|inquiry| inquiry.place(self.concept))
        {
            Err(VerifyError::TooLarge(_)) => Verdict::Undecided(0),
            verdict => verdict.map_err(|error| unjudged("profile", error))?,
        };
        let (place, holds) = (self.place_of(device), matches!(verdict, Verdict::Holds(_)));
        let entry = &mut self.entries[place];
        entry.tried += 1;
        match verdict {
            Verdict::Holds(found) => entry.devices.push(found.into_parts().0),
            Verdict::Fails(refuted) => {
                entry.reason = entry.reason.take().or_else(|| Some(refuted.reason().to_string()))
            }
            Verdict::Undecided(_) => entry.is_open = true,
        }
        Ok(holds)
    }

    /// Judges the completions of `behaviour`: a few, or until one holds. Says whether they were all.
    pub(super) fn complete(&mut self, behaviour: Vec<Option<Lottery>>) -> Result<bool, SolveError> {
        let (listed, mut holds) =
            (if self.pure && self.concept != Concept::Nash { COMPLETIONS[0] } else { 1 }, false);
        for (number, device) in self.completions(behaviour).enumerate() {
            if number >= if holds { listed } else { COMPLETIONS[1] } {
                return Ok(false);
            }
            holds |= self.judge(&device)?;
        }
        Ok(true)
    }

    /// Enters a pure or extreme Nash equilibrium.
    pub(super) fn add(&mut self, profile: Vec<Mixed>) -> Result<(), SolveError> {
        let behaviour = self.behaviour(&profile);
        let is_allowed = |(lottery, set): (&Option<Lottery>, &efpce_game::Infoset)| {
            lottery
                .iter()
                .flat_map(Lottery::support)
                .all(|(action, _)| self.allowed[set.sequences().start + action])
        };
        let survives = behaviour.iter().zip(self.problem.game.infosets()).all(is_allowed);
        let mut completions = self.completions(behaviour.clone());
        let Some(first) = completions.next() else { return Ok(()) };
        let place = self.place_of(&first);
        if survives {
            let are_all = self.complete(behaviour)?;
            let entry = &mut self.entries[place];
            entry.survivors.push(profile);
            // Mixtures of the completions, or of the survivors, have not been judged.
            entry.is_open |= !are_all
                || (!self.pure && (completions.next().is_some() || entry.survivors.len() > 1));
        } else if self.entries[place].tried == 0 {
            self.judge(&first)?;
        }
        self.entries[place].is_nash = true;
        Ok(())
    }

    /// Opens each outcome that shares a strategy with another, since the equilibria between them have other outcomes.
    pub(super) fn link(&mut self) {
        let mut users: HashMap<(usize, &Mixed), HashSet<usize>> = HashMap::new();
        for (place, entry) in self.entries.iter().enumerate() {
            for strategy in entry.survivors.iter().flat_map(|profile| profile.iter().enumerate()) {
                users.entry(strategy).or_default().insert(place);
            }
        }
        let linked: Vec<usize> =
            users.into_values().filter(|places| places.len() > 1).flatten().collect();
        linked.into_iter().for_each(|place| self.entries[place].is_open = true);
    }

    /// Whether every outcome is supported or refuted.
    pub(super) fn is_decided(&self) -> bool {
        self.entries
            .iter()
            .all(|entry| !entry.devices.is_empty() || !entry.is_open || !entry.is_nash)
    }

    /// The outcomes that are supported, and the others. Nothing is proved of those unless the search `is_exhaustive`.
    pub(super) fn finish(self, is_exhaustive: bool) -> (Vec<Equilibrium>, Vec<Rejected>) {
        let (mut supported, mut rejected) = (Vec::new(), Vec::new());
        for Entry { payoffs, outcome, devices, is_open, tried, reason, is_nash, .. } in self.entries
        {
            if !devices.is_empty() {
                supported.push(Equilibrium { payoffs, outcome, devices });
            } else if is_nash {
                rejected.push(Rejected {
                    payoffs,
                    outcome,
                    proved: is_exhaustive && !is_open,
                    tried,
                    reason,
                });
            }
        }
        (supported, rejected)
    }
}

/// By sequence, whether it is left when actions that `concept` never takes are struck out, round by round.
fn undominated(problem: &Problem, concept: Concept) -> Result<Vec<bool>, Cancelled> {
    let (game, mut allowed) = (problem.game, vec![true; problem.game.sequence_count()]);
    let is_rational = described(concept, 1).implies(Concept::WeakPerfectBayesian.description())
        || (concept == Concept::SubgamePerfect && game.has_perfect_information());
    let (nodes, mut may_strike) = (reachable_nodes(game), is_rational);
    while std::mem::take(&mut may_strike) {
        for (infoset, set) in game.infosets().iter().enumerate().rev() {
            for (action, own) in set.sequences().enumerate() {
                problem.cancel.check()?;
                let beats = |(rival, other): (usize, usize)| match concept {
                    Concept::Perfect => is_dominated(game, &nodes, [own, other], &allowed),
                    _ => is_worse(game, &nodes[infoset], [action, rival], &allowed),
                };
                if allowed[own]
                    && set.sequences().enumerate().filter(|(_, other)| allowed[*other]).any(beats)
                {
                    (allowed[own], may_strike) = (false, true);
                }
            }
        }
    }
    Ok(allowed)
}
