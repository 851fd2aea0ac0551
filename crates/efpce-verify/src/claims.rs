//! Expected payoffs, and the claims of a device that rest on them.

use efpce_game::{Claims, Component, Device, Game, Guarantee, Informed, Lottery, Node};
use efpce_num::{Cancel, Cancelled, Rational, Scalar};
use rayon::prelude::*;

use crate::ball::Ball;
use crate::number::Measured;
use crate::values::{PARALLEL_NODES, poll_mask};
use crate::{VerifyError, decimal};

/// Each player's expected payoff when all obey and nobody trembles.
///
/// # Panics
/// If the device does not fit the game, which [`Device::check`] tells.
pub fn payoffs(game: &Game, device: &Device) -> Vec<Rational> {
    expectation(game, &device.components, &Cancel::new()).unwrap_or_default()
}

/// The expected payoffs as short decimals, as an `approximate` device may state them. On a large
/// game this is much quicker than [`payoffs`].
///
/// # Panics
/// If the components do not fit the game.
pub fn approximate_payoffs(
    game: &Game,
    components: &[Component],
    cancel: &Cancel,
) -> Result<Vec<Rational>, Cancelled> {
    let short = |ball: &Ball| {
        let (low, high) = ball.bounds();
        if ball.sign().is_none() {
            return Rational::ZERO;
        }
        decimal::round(&((low + high) / Rational::from(2)), 12)
    };
    Ok(expectation(game, components, cancel)?.iter().map(short).collect())
}

pub(crate) fn expectation<S: Scalar>(
    game: &Game,
    components: &[Component],
    cancel: &Cancel,
) -> Result<Vec<S>, Cancelled> {
    let game = game.playing(components);
    let one = |component: &Component| of_component(game, component, cancel);
    let shares: Result<Vec<Vec<S>>, _> =
        if components.len() > 1 && game.node_count() >= PARALLEL_NODES {
            components.par_iter().map(one).collect()
        } else {
            components.iter().map(one).collect()
        };
    let shares = shares?;
    Ok((0..game.real_players()).map(|p| S::total(shares.iter().map(|share| &share[p]))).collect())
}

fn of_component<S: Scalar>(
    game: &Game,
    component: &Component,
    cancel: &Cancel,
) -> Result<Vec<S>, Cancelled> {
    let mut sums = vec![S::zero(); game.players().len()];
    let (mut pending, mut steps) = (vec![(0, S::from_rational(&component.weight))], 0);
    while let Some((node, reach)) = pending.pop() {
        if steps & poll_mask::<S>() == 0 {
            cancel.check()?;
        }
        steps += 1;
        let probs = match game.node(node) {
            Node::Leaf(payoffs) => {
                let shares = sums.iter_mut().zip(payoffs);
                for (sum, payoff) in shares {
                    sum.add_product(&reach, &S::from_rational(payoff));
                }
                continue;
            }
            Node::Chance(set) => game.chance_sets()[set].odds(),
            Node::Decision(infoset) => match &component.advice[infoset] {
                Lottery::Mixed(probs) => probs,
                Lottery::Certain(action) => {
                    pending.extend(game.children(node).nth(*action).map(|child| (child, reach)));
                    continue;
                }
            },
        };
        let taken = game.children(node).zip(probs).filter(|(_, p)| !p.is_zero());
        pending.extend(taken.map(|(child, p)| (child, reach.times(&S::from_rational(p)))));
    }
    Ok(sums)
}

/// Checks that `device` fits `game`, and that any payoffs and objective that it states are right.
/// Its guarantee is not checked.
pub fn check_figures(game: &Game, device: &Device, cancel: &Cancel) -> Result<(), VerifyError> {
    let game = crate::fitting(game, device)?;
    check(game, device, cancel)?;
    crate::supremum::check_stated(game, device, cancel).map(drop)
}

/// Checks the payoffs and the objective, where the device states them.
pub(crate) fn check(game: &Game, device: &Device, cancel: &Cancel) -> Result<(), VerifyError> {
    if let Some(gain) = device.gain.as_ref().filter(|gain| gain.is_negative()) {
        return Err(VerifyError::refuted(format!(
            "the gain, {gain}, is negative, but obeying gains 0"
        )));
    }
    if device.payoffs.is_none() && device.goals().next().is_none() {
        return Ok(());
    }
    let (actual, allowed) = if device.guarantee == Some(Guarantee::Approximate) {
        let largest = game.leaves().flatten().map(Rational::abs).fold(Rational::ONE, Ord::max);
        let allowed = largest / Rational::from(1_000_000_000);
        (approximate_payoffs(game, &device.components, cancel)?, allowed)
    } else {
        (expectation(game, &device.components, cancel)?, Rational::ZERO)
    };
    if let Some(claimed) = &device.payoffs {
        let (found, players) = (claimed.len(), actual.len());
        if found != players {
            let fault = format!("the device has {found} payoffs for {players} players");
            return Err(VerifyError::Malformed(fault));
        }
        let wrong = |player: &usize| (&claimed[*player] - &actual[*player]).abs() > allowed;
        if let Some(player) = (0..actual.len()).find(wrong) {
            let (name, actual, claimed) =
                (game.player_name(player), &actual[player], &claimed[player]);
            let fault = format!("the payoff of {name} is {actual}, not {claimed} as claimed");
            return Err(VerifyError::refuted(fault));
        }
    }
    device.goals().try_for_each(|goal| crate::goal::check(game, device, &goal, &actual, &allowed))
}
