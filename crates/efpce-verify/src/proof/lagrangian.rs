//! The sum that a certificate makes, as a function of a pure profile.
//!
//! Write ξ[σ] for 1 if the profile advises each sequence in σ, with all before it, and else 0. Play ends
//! at the leaf z with probability chance(z)·ξ[z], where ξ[z] has each player's last sequence. A deviator's
//! weight m and flow f add
//!
//! ```text
//! Σ_z chance(z) · u(z) · (m · ξ[z] − f(own last sequence) · ξ[z, with that replaced by what was heard])
//! ```
//!
//! over the leaves after the departure. No device of the right kind makes that negative on average.

use std::collections::{BTreeMap, HashMap};

use efpce_game::concept::{Described, Deviator};
use efpce_game::proof::{Certificate, Departure, Incentive};
use efpce_game::{Aim, Game, Guarantee, Informed, Question};
use efpce_num::{Cancel, Rational, dot};

use crate::endings::{Ending, Last, endings, owner};
use crate::verdict::VerifyError;

/// A coefficient for each ξ[σ]. The sequences of σ ascend, and the empty σ holds the constant.
pub(super) type Terms = HashMap<Vec<usize>, Rational>;

pub(super) struct Lagrangian {
    pub(super) constant: Rational,
    /// What the objective and the constraints make of ending at each leaf, by node.
    pub(super) at_leaves: BTreeMap<usize, Rational>,
    /// The whole sum, but for the deviators who are told their plan.
    pub(super) terms: Terms,
    /// What those add for a player and plan, in the other players' sequences.
    pub(super) told: HashMap<(usize, Vec<usize>), Terms>,
    pub(super) has_deviations: bool,
}

pub(super) fn key(sequences: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut key: Vec<usize> = sequences.into_iter().collect();
    key.sort_unstable();
    key
}

/// The key of `ending`, with the sequence of `player` replaced.
fn replaced(ending: &Ending, player: usize, heard: Last) -> Vec<usize> {
    let lasts = ending.lasts.iter().enumerate();
    key(lasts.filter_map(|(owner, last)| if owner == player { heard } else { *last }))
}

impl Lagrangian {
    pub(super) fn new(
        game: &Game,
        question: &Question,
        over: Guarantee,
        certificate: &Certificate,
        counted: &[usize],
        cancel: &Cancel,
    ) -> Result<Self, VerifyError> {
        let endings = endings(game);
        let mut this = Self::of_question(game, question, certificate, counted, &endings)?;
        let mut after: HashMap<usize, Vec<&Ending>> = HashMap::new();
        for ending in &endings {
            for &last in ending.lasts.iter().flatten() {
                after.entry(last).or_default().push(ending);
            }
        }
        for incentive in &certificate.incentives {
            cancel.check()?;
            let deviator = Checked::new(game, over, incentive)?;
            let paid = |ending: &Ending| &ending.chance * &ending.payoffs[deviator.player];
            let terms = match &incentive.departure {
                Departure::Told(player, plan) => {
                    this.told.entry((*player, plan.clone())).or_default()
                }
                _ => &mut this.terms,
            };
            for &sequence in &deviator.obeyed {
                for ending in after.get(&sequence).into_iter().flatten() {
                    let own = if deviator.is_told { None } else { Some(sequence) };
                    let key = replaced(ending, deviator.player, own);
                    *terms.entry(key).or_default() += &incentive.weight * paid(ending);
                }
            }
            for (sequence, flow) in &incentive.flow {
                for ending in after.get(sequence).into_iter().flatten() {
                    let key = replaced(ending, deviator.player, deviator.heard);
                    *terms.entry(key).or_default() -= flow * paid(ending);
                }
            }
            this.has_deviations = true;
        }
        Ok(this)
    }

    /// The shares of the objective, plus each multiplier times what its constraint has to spare, plus the first
    /// share for each of the `counted` sequences that play takes.
    fn of_question(
        game: &Game,
        question: &Question,
        certificate: &Certificate,
        counted: &[usize],
        endings: &[Ending],
    ) -> Result<Self, VerifyError> {
        let Certificate { pieces, demands, .. } = certificate;
        let players = game.real_players();
        // Each node, with the least that its probability must be: outright, or as a share of its parent's.
        let play = question.play.iter().flatten().chain(&question.reach);
        let play: Vec<(usize, &Rational, bool)> = (play.map(|(node, least)| (*node, least, false)))
            .chain(question.onward.iter().map(|(node, least)| (*node, least, true)))
            .chain(game.chosen_states().iter().map(|state| (state.node, &state.prior, false)))
            .collect();
        let mut weights = match (&question.aim, &pieces[..]) {
            (Aim::Any, [_]) => vec![Rational::ZERO; players],
            (Aim::Maximize(weights), [share]) => weights.iter().map(|w| w * share).collect(),
            (Aim::Maximin, shares) if shares.len() == players => shares.to_vec(),
            _ => return Err(VerifyError::malformed("the proof's shares do not fit its objective")),
        };
        if demands.len() != question.at_least.len() + question.at_most.len() + play.len() {
            return Err(VerifyError::malformed(
                "the proof needs one multiplier for each constraint",
            ));
        }
        if pieces.iter().chain(demands).any(Rational::is_negative) {
            return Err(VerifyError::refuted("a multiplier of the proof is negative"));
        }
        let (mut multipliers, mut constant) = (demands.iter(), Rational::ZERO);
        for ((player, floor), multiplier) in question.at_least.iter().zip(&mut multipliers) {
            weights[*player] += multiplier;
            constant -= floor * multiplier;
        }
        for ((player, ceiling), multiplier) in question.at_most.iter().zip(&mut multipliers) {
            weights[*player] -= multiplier;
            constant += ceiling * multiplier;
        }
        let mut at_leaves: BTreeMap<usize, Rational> =
            endings.iter().map(|ending| (ending.node, dot(&weights, ending.payoffs))).collect();
        let mut add_below = |node: usize, more: &Rational| {
            at_leaves.range_mut(node..game.subtree_end(node)).for_each(|(_, own)| *own += more);
        };
        for ((node, least, is_share), multiplier) in play.into_iter().zip(multipliers) {
            add_below(node, multiplier);
            match game.parent(node).filter(|_| is_share) {
                Some((parent, _)) => add_below(parent, &-(least * multiplier)),
                None => constant -= least * multiplier,
            }
        }
        if !counted.is_empty() {
            let taken = taken(game, counted);
            for ending in endings {
                let count: usize = ending.lasts.iter().flatten().map(|&last| taken[last]).sum();
                *at_leaves.entry(ending.node).or_default() += &pieces[0] * Rational::from(count);
            }
        }
        let mut terms = Terms::from([(Vec::new(), constant.clone())]);
        for ending in endings {
            let key = key(ending.lasts.iter().flatten().copied());
            *terms.entry(key).or_default() += &ending.chance * &at_leaves[&ending.node];
        }
        Ok(Self { constant, at_leaves, terms, told: HashMap::new(), has_deviations: false })
    }
}

/// For each sequence, how many of `counted` are among it and its player's sequences before it.
fn taken(game: &Game, counted: &[usize]) -> Vec<usize> {
    let mut taken = vec![0; game.sequence_count()];
    counted.iter().for_each(|&sequence| taken[sequence] = 1);
    for set in game.infosets() {
        let before = set.parent_sequence().map_or(0, |parent| taken[parent]);
        taken[set.sequences()].iter_mut().for_each(|count| *count += before);
    }
    taken
}

/// An incentive that has been checked.
pub(super) struct Checked {
    pub(super) player: usize,
    /// The last sequence known to be advised.
    heard: Last,
    /// The sequences by which obeying can go on.
    obeyed: Vec<usize>,
    is_told: bool,
}

impl Checked {
    /// Checks that the devices that earn `over` withstand such a deviator, and that the flow is a plan.
    pub(super) fn new(
        game: &Game,
        over: Guarantee,
        incentive: &Incentive,
    ) -> Result<Self, VerifyError> {
        let (sets, sequences) = (game.infosets(), game.sequence_count());
        let (player, first) = match incentive.departure {
            Departure::Advised(s) => {
                (s < sequences).then(|| (owner(game, s), Some(game.sequence(s).0)))
            }
            Departure::Arrived(at) => sets.get(at).map(|set| (set.player(), Some(at))),
            Departure::Start(player) | Departure::Told(player, _) => {
                (player < game.players().len()).then_some((player, None))
            }
        }
        .ok_or_else(|| VerifyError::malformed("a deviator of the proof is not in the game"))?;
        let deviator = incentive.departure.deviator();
        if !over.description().withstands(deviator) {
            return Err(VerifyError::refuted(format!(
                "the proof has a deviator that `{over}` allows"
            )));
        }
        let no_plan = || VerifyError::refuted("a deviator of the proof does not follow a plan");
        let mut flow: HashMap<usize, Rational> = HashMap::new();
        for (sequence, prob) in &incentive.flow {
            if prob.is_negative() || flow.insert(*sequence, prob.clone()).is_some() {
                return Err(no_plan());
            }
        }
        // Each sequence from the departure on, and whether obeying can lead to it.
        let mut onward: BTreeMap<usize, bool> = BTreeMap::new();
        for &infoset in game.infosets_of(player) {
            let parent = sets[infoset].parent_sequence();
            let (inflow, is_obeyed) = match parent.and_then(|s| Some((s, *onward.get(&s)?))) {
                Some((s, is_obeyed)) => (flow.get(&s).cloned().unwrap_or_default(), is_obeyed),
                None if first.map_or(parent.is_none(), |first| first == infoset) => {
                    (incentive.weight.clone(), true)
                }
                None => continue,
            };
            if sets[infoset].sequences().filter_map(|s| flow.get(&s)).sum::<Rational>() != inflow {
                return Err(no_plan());
            }
            for s in sets[infoset].sequences() {
                let is_advised = match &incentive.departure {
                    Departure::Advised(advice) => first != Some(infoset) || s == *advice,
                    Departure::Told(_, plan) => plan.contains(&s),
                    Departure::Arrived(_) | Departure::Start(_) => true,
                };
                onward.insert(s, is_obeyed && is_advised);
            }
        }
        if flow.keys().any(|sequence| !onward.contains_key(sequence)) {
            return Err(no_plan());
        }
        let heard = match incentive.departure {
            Departure::Advised(advice) => Some(advice),
            Departure::Arrived(infoset) => sets[infoset].parent_sequence(),
            Departure::Start(_) | Departure::Told(..) => None,
        };
        let obeyed =
            onward.into_iter().filter(|(_, is_obeyed)| *is_obeyed).map(|(s, _)| s).collect();
        Ok(Self { player, heard, obeyed, is_told: deviator == Deviator::Told })
    }
}
