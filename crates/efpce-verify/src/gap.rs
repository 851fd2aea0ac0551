//! How far a device is from equilibrium.

use efpce_game::concept::{Deviator, Trembling};
use efpce_game::{Component, Device, Game, Informed, Lottery, Trembles};
use efpce_num::{Cancel, Rational};

use crate::ball::Ball;
use crate::curve::Curve;
use crate::measure::{Gap, Measure, PlayerGap};
use crate::neighbours;
use crate::number::Measured;
use crate::play::{Perturbation, Play};
use crate::seat::{Seat, most_decisions};
use crate::verdict::{EarlyEnd, VerifyError, decided, if_decided, refusal_of};
use crate::{decimal, gain};

/// [`gap`] is exact while nodes × components × depth × the bits of the longest probability is below this.
const EXACT_WORK: usize = 2_000_000;

/// It also needs nodes × components × players × the decisions on a path to be below this.
const EXACT_WALKS: usize = 100_000_000;

/// The gaps of the neighbouring concepts are exact while the longest probability of each component have
/// fewer bits than this in all.
const EXACT_SUM_BITS: usize = 8192;

/// Measures how far `device` is from equilibrium. Its claims, if it makes any, are ignored.
///
/// Small cases are computed exactly, and others in intervals that are rounded outward.
pub fn gap(
    game: &Game,
    device: &Device,
    measure: Measure<'_>,
    cancel: &Cancel,
) -> Result<Gap, VerifyError> {
    device.check(game).map_err(VerifyError::malformed)?;
    let (game, components) = (game.playing(&device.components), &device.components[..]);
    if let Some((trembles, epsilon)) = measure.trembles() {
        trembles.check_at(game, epsilon).map_err(VerifyError::malformed)?;
    }
    if !matches!(measure.deviator(), Deviator::OneStep | Deviator::Trigger) {
        if has_long_sums(components) {
            match Curve::new(game, measure)?.add(game, device, &Rational::ONE, cancel) {
                Err(VerifyError::TooLarge(_)) => {}
                enclosed => return enclosed,
            }
        }
    } else if !(is_small(game, components) && has_short_reaches(game, components, measure))
        && let Some(gap) = enclosed(game, components, measure, cancel)?
    {
        return Ok(gap.rounded_outward());
    }
    decided(measured::<Rational>(game, components, measure, cancel))
}

/// A short decimal just above the largest conditional one-step gain: the `gain` that
/// [`verify`](crate::verify()) accepts for an `approximate` device with these components.
pub fn certified_gain(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<Rational, VerifyError> {
    let game = crate::fitting(game, &Device::new(components.to_vec()))?;
    trembles.check_at(game, epsilon).map_err(VerifyError::malformed)?;
    let measure = Measure::OneStep(trembles, epsilon);
    let gap = match enclosed(game, components, measure, cancel)? {
        Some(gap) => gap,
        None => decided(measured::<Rational>(game, components, measure, cancel))?,
    };
    Ok(decimal::round_up(&gap.gain(), 6))
}

/// Checks that no conditional one-step gain exceeds `claimed`.
pub(crate) fn check_gain(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    epsilon: &Rational,
    (claimed, trembling): (&Rational, Trembling),
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    let measure = Measure::OneStep(trembles, epsilon);
    let decides = |gap: &Gap| {
        gap.gain() <= *claimed || gap.players.iter().any(|player| player.at_least > *claimed)
    };
    let gap = match if_decided(feared::<Ball>(game, components, measure, trembling, cancel))?
        .filter(decides)
    {
        Some(gap) => gap,
        None => decided(feared::<Rational>(game, components, measure, trembling, cancel))?,
    };
    let worst = gap.players.into_iter().max_by(|a, b| a.at_least.cmp(&b.at_least));
    let Some(worst) = worst.filter(|worst| worst.at_least > *claimed) else { return Ok(()) };
    let (actual, claimed) = (decimal::show(&worst.at_least), decimal::show(claimed));
    let fault = format!("the largest gain is about {actual}, above the {claimed} claimed");
    Err(match worst.worst {
        Some(deviation) => VerifyError::Refuted(refusal_of(game, deviation).after(&fault)),
        None => VerifyError::refuted(fault),
    })
}

fn is_small(game: &Game, components: &[Component]) -> bool {
    let walk = game.node_count().saturating_mul(components.len());
    walk < EXACT_WORK && {
        let lotteries = components.iter().flat_map(|component| &component.advice);
        let prob = lotteries.flat_map(|lottery| lottery.support().map(|(_, prob)| prob.bits()));
        let bits = components.iter().map(|component| component.weight.bits()).chain(prob).max();
        let depth = game.infosets().iter().map(|set| set.depth() + 1).max().unwrap_or(1);
        walk.saturating_mul(depth).saturating_mul(bits.unwrap_or(1)) < EXACT_WORK
    }
}

/// A learner's lotteries share no denominators, so a sum over them is as long as all together.
fn has_long_sums(components: &[Component]) -> bool {
    let longest = |component: &Component| {
        let prob = component.advice.iter().flat_map(|lottery| lottery.support());
        prob.map(|(_, prob)| prob.bits()).filter(|&bits| bits > 32).max().unwrap_or(0)
    };
    components.iter().map(longest).sum::<usize>() >= EXACT_SUM_BITS
}

/// There is a walk for each player, and in it a reach gains a factor at each decision on its path,
/// unless all moves are certain.
fn has_short_reaches(game: &Game, components: &[Component], measure: Measure<'_>) -> bool {
    let mut lotteries = components.iter().flat_map(|component| &component.advice);
    if measure == Measure::Efce && lotteries.all(|lottery| matches!(lottery, Lottery::Certain(_))) {
        return true;
    }
    let factors = [game.node_count(), components.len(), game.players().len(), most_decisions(game)];
    factors.into_iter().fold(1, usize::saturating_mul) < EXACT_WALKS
}

/// The gap in intervals, unless they are too wide to divide by.
fn enclosed(
    game: &Game,
    components: &[Component],
    measure: Measure<'_>,
    cancel: &Cancel,
) -> Result<Option<Gap>, VerifyError> {
    if_decided(measured::<Ball>(game, components, measure, cancel))
}

fn measured<S: Measured>(
    game: &Game,
    components: &[Component],
    measure: Measure<'_>,
    cancel: &Cancel,
) -> Result<Gap, EarlyEnd> {
    feared::<S>(game, components, measure, Trembling::Everybody, cancel)
}

/// The gap of players who fear the trembles of `trembling`.
fn feared<S: Measured>(
    game: &Game,
    components: &[Component],
    measure: Measure<'_>,
    trembling: Trembling,
    cancel: &Cancel,
) -> Result<Gap, EarlyEnd> {
    if let Some(players) = neighbours::gains(game, components, measure.deviator(), cancel)? {
        return Ok(Gap { players });
    }
    let perturbation = match measure.trembles() {
        Some((trembles, epsilon)) => Perturbation::new(game, trembles, &S::from_rational(epsilon)),
        None => Perturbation::steady(game),
    };
    let play = Play::constant(game, components, perturbation.of(trembling));
    let mut players = vec![PlayerGap::default(); game.real_players()];
    for seat in Seat::all(game) {
        let walk =
            if measure.deviator() == Deviator::OneStep { gain::one_step } else { gain::trigger };
        let worst = walk(&play, &seat, cancel)?;
        let (low, gain) = worst.gain.bounds();
        let at_least = low.max(Rational::ZERO);
        players[seat.player] = PlayerGap { gain, at_least, worst: worst.deviation, how: None };
    }
    Ok(Gap { players })
}
