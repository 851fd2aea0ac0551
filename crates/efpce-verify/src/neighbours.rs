//! The gains of the deviators of the neighbouring concepts. Nobody trembles, and all is exact.
//!
//! Let x_k(s) be how often component k advises the sequence s, and d_k(s) what its owner gets from the
//! leaves that follow s at once, weighted by the reach of chance and the others. A deviator who knows
//! an event of probability p_k in component k best responds to Σ_k w_k p_k d_k.

use std::collections::BTreeMap;

use efpce_game::concept::Deviator;
use efpce_game::{Component, Game, Informed};
use efpce_num::{Cancel, Rational};

use crate::endings::{Ending, endings, reaches, reduced_plans, respond};
use crate::measure::PlayerGap;
use crate::verdict::VerifyError;

/// The most reduced plans of one player, over all components, that are followed one by one.
const MOST_PLANS: usize = 1_000_000;

/// One component, as the formulas above see it.
struct Draw<'a> {
    weight: &'a Rational,
    reaches: Vec<Rational>,
    direct: Vec<Rational>,
}

impl<'a> Draw<'a> {
    fn new(game: &Game, endings: &[Ending], component: &'a Component) -> Self {
        let reaches = reaches(game, &component.advice);
        let mut direct = vec![Rational::ZERO; game.sequence_count()];
        for ending in endings {
            let lasts = || ending.lasts.iter().flatten().copied();
            if lasts().filter(|&s| reaches[s].is_zero()).count() > 1 {
                continue;
            }
            for (last, payoff) in ending.lasts.iter().zip(ending.payoffs) {
                let Some(own) = *last else { continue };
                let others = lasts().filter(|&s| s != own);
                direct[own] += others.fold(payoff * &ending.chance, |x, s| x * &reaches[s]);
            }
        }
        Self { weight: &component.weight, reaches, direct }
    }
}

/// Each player's gain: the most that one arriving deviator gains; for the others, all that deviating
/// gains. It is `None` for the deviators who hear one recommendation, and have walks of their own.
pub(crate) fn gains(
    game: &Game,
    components: &[Component],
    deviator: Deviator,
    cancel: &Cancel,
) -> Result<Option<Vec<PlayerGap>>, VerifyError> {
    let gain = match deviator {
        Deviator::OneStep | Deviator::Trigger => return Ok(None),
        Deviator::Arriving => arriving,
        Deviator::Deaf => deaf,
        Deviator::Told => told,
    };
    let (endings, mut draws) = (endings(game), Vec::new());
    for component in components.iter().filter(|component| !component.weight.is_zero()) {
        cancel.check()?;
        draws.push(Draw::new(game, &endings, component));
    }
    let gains = (0..game.real_players()).map(|player| gain(game, &draws, player, cancel));
    gains.collect::<Result<_, _>>().map(Some)
}

/// An exact gain, with a sentence about the deviation that gains most.
fn exactly(gain: Rational, how: Option<String>) -> PlayerGap {
    PlayerGap { at_least: gain.clone(), gain, worst: None, how }
}

fn sequences(game: &Game, player: usize) -> impl Iterator<Item = usize> + '_ {
    game.infosets_of(player).iter().flat_map(|&infoset| game.infosets()[infoset].sequences())
}

/// What obeying pays at the leaves that follow `sequence` at once.
fn obeyed(draws: &[Draw], sequence: usize) -> Rational {
    draws.iter().map(|k| k.weight * &k.reaches[sequence] * &k.direct[sequence]).sum()
}

fn deaf(game: &Game, draws: &[Draw], player: usize, _: &Cancel) -> Result<PlayerGap, VerifyError> {
    let mut q = vec![Rational::ZERO; game.sequence_count()];
    for s in sequences(game, player) {
        q[s] = draws.iter().map(|k| k.weight * &k.direct[s]).sum();
    }
    let obeying: Rational = sequences(game, player).map(|s| obeyed(draws, s)).sum();
    let gain = respond(game, player, &mut q, |_| true) - obeying;
    if !gain.is_positive() {
        return Ok(PlayerGap::default());
    }
    let (name, plan) = (game.player_name(player), best_plan(game, player, &q));
    let how =
        format!("{name} gains {gain} by hearing no advice and playing {}", words(game, &plan));
    Ok(exactly(gain, Some(how)))
}

fn arriving(
    game: &Game,
    draws: &[Draw],
    player: usize,
    cancel: &Cancel,
) -> Result<PlayerGap, VerifyError> {
    // What obeying pays from each infoset on, and the infosets after each sequence.
    let mut obeying = vec![Rational::ZERO; game.infosets().len()];
    let mut later: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &infoset in game.infosets_of(player).iter().rev() {
        let set = &game.infosets()[infoset];
        obeying[infoset] += set.sequences().map(|s| obeyed(draws, s)).sum::<Rational>();
        if let Some(parent) = set.parent_sequence() {
            let own = obeying[infoset].clone();
            obeying[game.sequence(parent).0] += own;
            later.entry(parent).or_default().push(infoset);
        }
    }
    let (mut worst, mut q) = (PlayerGap::default(), vec![Rational::ZERO; game.sequence_count()]);
    for &first in game.infosets_of(player) {
        cancel.check()?;
        let parent = game.infosets()[first].parent_sequence();
        let mass = |k: &Draw| parent.map_or(k.weight.clone(), |s| k.weight * &k.reaches[s]);
        let masses: Vec<_> =
            draws.iter().map(|k| (mass(k), k)).filter(|(p, _)| !p.is_zero()).collect();
        let (mut below, mut next) = (vec![first], 0);
        while let Some(&infoset) = below.get(next) {
            for s in game.infosets()[infoset].sequences() {
                q[s] = masses.iter().map(|(p, k)| p * &k.direct[s]).sum();
                below.extend(later.get(&s).into_iter().flatten());
            }
            next += 1;
        }
        for &infoset in below[1..].iter().rev() {
            let best = q[top(game, infoset, &q)].clone();
            q[game.infosets()[infoset].parent_sequence().unwrap_or_default()] += best;
        }
        let best = top(game, first, &q);
        let gain = &q[best] - &obeying[first];
        if gain > worst.gain {
            let (name, infoset) = (game.player_name(player), game.infoset_title(first));
            let action = game.action_name(first, game.sequence(best).1);
            let how = format!(
                "{name}, at infoset {infoset}, gains {gain} by hearing no more advice and playing {action}"
            );
            worst = exactly(gain, Some(how));
        }
    }
    Ok(worst)
}

fn told(
    game: &Game,
    draws: &[Draw],
    player: usize,
    cancel: &Cancel,
) -> Result<PlayerGap, VerifyError> {
    // For each plan that can be told, the components that tell it, with their probability of doing so.
    let mut tellers: BTreeMap<Vec<usize>, Vec<(Rational, &Draw)>> = BTreeMap::new();
    let mut room = MOST_PLANS;
    for draw in draws {
        cancel.check()?;
        let plans = reduced_plans(game, player, |s| !draw.reaches[s].is_zero(), room);
        let plans = plans.ok_or_else(|| {
            let name = game.player_name(player);
            VerifyError::TooLarge(format!(
                "{name} can be told more than {MOST_PLANS} reduced plans"
            ))
        })?;
        room = room.saturating_sub(plans.len());
        for plan in plans {
            let prob = |&s: &usize| match game.infosets()[game.sequence(s).0].parent_sequence() {
                Some(parent) => &draw.reaches[s] / &draw.reaches[parent],
                None => draw.reaches[s].clone(),
            };
            let mass = plan.iter().map(prob).fold(draw.weight.clone(), |mass, prob| mass * prob);
            tellers.entry(plan).or_default().push((mass, draw));
        }
    }
    let (mut total, mut worst) = (Rational::ZERO, PlayerGap::default());
    let mut q = vec![Rational::ZERO; game.sequence_count()];
    for (plan, masses) in tellers {
        cancel.check()?;
        for s in sequences(game, player) {
            q[s] = masses.iter().map(|(p, k)| p * &k.direct[s]).sum();
        }
        let obeying: Rational = plan.iter().map(|&s| &q[s]).sum();
        let gain = respond(game, player, &mut q, |_| true) - obeying;
        total += &gain;
        if gain > worst.gain {
            let (told, better) = (words(game, &plan), words(game, &best_plan(game, player, &q)));
            let name = game.player_name(player);
            let how = format!("{name}, told to play {told}, gains {gain} by playing {better}");
            worst = exactly(gain, Some(how));
        }
    }
    Ok(exactly(total, worst.how))
}

/// The first of the best sequences at `infoset`.
fn top(game: &Game, infoset: usize, q: &[Rational]) -> usize {
    let sequences = game.infosets()[infoset].sequences();
    sequences.rev().max_by_key(|&s| &q[s]).unwrap_or_default()
}

fn best_plan(game: &Game, player: usize, q: &[Rational]) -> Vec<usize> {
    let mut plan = Vec::new();
    for &infoset in game.infosets_of(player) {
        let parent = game.infosets()[infoset].parent_sequence();
        if parent.is_none_or(|parent| plan.binary_search(&parent).is_ok()) {
            plan.push(top(game, infoset, q));
        }
    }
    plan
}

/// The first few moves of a plan.
pub(crate) fn words(game: &Game, plan: &[usize]) -> String {
    const SHOWN: usize = 6;
    let word = |&sequence: &usize| {
        let (infoset, action) = game.sequence(sequence);
        format!("{} at {}", game.action_name(infoset, action), game.infoset_title(infoset))
    };
    let shown: Vec<String> = plan.iter().take(SHOWN).map(word).collect();
    shown.join(", ") + if plan.len() > SHOWN { ", …" } else { "" }
}
