//! How far a device is from equilibrium.

use efpce_game::{Component, Device, Game, Lottery, Trembles};
use efpce_num::{Cancel, Rational};

use crate::ball::Ball;
use crate::curve::Curve;
use crate::neighbours::{self, Deviator};
use crate::number::Measured;
use crate::play::{Hands, Play};
use crate::seat::{Seat, most_decisions};
use crate::verdict::{Deviation, EarlyEnd, VerifyError, decided, if_decided, refusal_of};
use crate::{decimal, gain};

/// [`gap`] is exact while nodes × components × depth × the bits of the longest odds is below this.
const EXACT_WORK: usize = 2_000_000;

/// It also needs nodes × components × players × the decisions on a path to be below this.
const EXACT_WALKS: usize = 100_000_000;

/// The gaps of the neighbouring concepts are exact while the longest odds of each component have
/// fewer bits than this in all.
const EXACT_SUM_BITS: usize = 8192;

/// What a gap measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure<'a> {
    /// Under these trembles at this ε: the expected gain of one-step deviations at an infoset,
    /// given that it is reached. It is the `gain` of an `approximate` device.
    OneStep(&'a Trembles, &'a Rational),
    /// Without trembles: what a trigger agent adds to the player's expected payoff. It is the
    /// EFCE gap of the literature on learning.
    Efce,
    /// The same as `Efce`, but under these trembles at this ε.
    Trigger(&'a Trembles, &'a Rational),
    /// Without trembles: the most that leaving at one infoset, before its advice, adds to the payoff.
    Efcce,
    /// Without trembles: what hearing no advice and playing one best plan adds to the payoff.
    Nfcce,
    /// Without trembles: what the best reply to each whole reduced plan heard adds to the payoff.
    Nfce,
}

/// The largest gain of each player.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// One entry for each player.
    pub players: Vec<PlayerGap>,
}

/// The largest gain of one player.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlayerGap {
    /// The gain is proved to be at most this.
    pub gain: Rational,
    /// The gain is proved to be at least this.
    pub at_least: Rational,
    /// At the worst infoset, the deviation that adds most to the gain; `None` if none is known to
    /// gain anything.
    pub worst: Option<Deviation>,
    /// Under the measures whose deviators hear no single advice: how they gain most, as a sentence.
    pub how: Option<String>,
}

impl Gap {
    /// The largest [`gain`](PlayerGap::gain) of any player.
    pub fn gain(&self) -> Rational {
        self.players.iter().map(|player| &player.gain).max().cloned().unwrap_or_default()
    }

    /// Whether the gains are exact fractions. If not, they are decimals that bound them closely.
    pub fn is_exact(&self) -> bool {
        self.players.iter().all(|player| player.gain == player.at_least)
    }
}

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
    let components = &device.components[..];
    if let Measure::OneStep(trembles, epsilon) | Measure::Trigger(trembles, epsilon) = measure {
        trembles.check_at(game, epsilon).map_err(VerifyError::malformed)?;
    }
    if matches!(measure, Measure::Efcce | Measure::Nfcce | Measure::Nfce) {
        if has_long_sums(components) {
            match Curve::new(game, measure)?.add(game, device, &Rational::ONE, cancel) {
                Err(VerifyError::TooLarge(_)) => {}
                enclosed => return enclosed,
            }
        }
    } else if !(is_small(game, components) && has_short_reaches(game, components, measure))
        && let Some(gap) = enclosed(game, components, measure, cancel)?
    {
        return Ok(rounded_outward(gap));
    }
    decided(measured::<Rational>(game, components, measure, cancel))
}

/// `gap`, whose gains are enclosed, with decimals of twelve digits for bounds.
pub(crate) fn rounded_outward(mut gap: Gap) -> Gap {
    for player in &mut gap.players {
        player.gain = decimal::round_up(&player.gain, 12);
        player.at_least = -decimal::round_up(&-&player.at_least, 12);
    }
    gap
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
    Device::new(components.to_vec()).check(game).map_err(VerifyError::malformed)?;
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
    claimed: &Rational,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    let measure = Measure::OneStep(trembles, epsilon);
    let decides = |gap: &Gap| {
        gap.gain() <= *claimed || gap.players.iter().any(|player| player.at_least > *claimed)
    };
    let gap = match enclosed(game, components, measure, cancel)?.filter(decides) {
        Some(gap) => gap,
        None => decided(measured::<Rational>(game, components, measure, cancel))?,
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
        let odds = lotteries.flat_map(|lottery| lottery.support().map(|(_, odds)| odds.bits()));
        let bits = components.iter().map(|component| component.weight.bits()).chain(odds).max();
        let depth = game.infosets().iter().map(|set| set.depth() + 1).max().unwrap_or(1);
        walk.saturating_mul(depth).saturating_mul(bits.unwrap_or(1)) < EXACT_WORK
    }
}

/// A learner's lotteries share no denominators, so a sum over them is as long as all together.
fn has_long_sums(components: &[Component]) -> bool {
    let longest = |component: &Component| {
        let odds = component.advice.iter().flat_map(|lottery| lottery.support());
        odds.map(|(_, odds)| odds.bits()).filter(|&bits| bits > 32).max().unwrap_or(0)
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
    let exactly = |deviator: Deviator| {
        let gains = neighbours::gains(game, components, deviator, cancel)?.into_iter();
        let players = gains.map(|own| PlayerGap {
            at_least: own.gain.clone(),
            gain: own.gain,
            worst: None,
            how: own.how,
        });
        Ok(Gap { players: players.collect() })
    };
    let hands = match measure {
        Measure::Efcce => return exactly(Deviator::Arriving),
        Measure::Nfcce => return exactly(Deviator::Deaf),
        Measure::Nfce => return exactly(Deviator::Told),
        Measure::Efce => Hands::steady(game),
        Measure::OneStep(trembles, epsilon) | Measure::Trigger(trembles, epsilon) => {
            Hands::new(game, trembles, &S::from_rational(epsilon))
        }
    };
    let play = Play::constant(game, components, hands);
    let mut players = vec![PlayerGap::default(); game.players().len()];
    for seat in Seat::all(game) {
        let worst = match measure {
            Measure::OneStep(..) => gain::one_step(&play, &seat, cancel)?,
            Measure::Efce | Measure::Trigger(..) => gain::trigger(&play, &seat, cancel)?,
            Measure::Efcce | Measure::Nfcce | Measure::Nfce => continue,
        };
        let (low, gain) = worst.gain.bounds();
        let at_least = low.max(Rational::ZERO);
        players[seat.player] = PlayerGap { gain, at_least, worst: worst.deviation, how: None };
    }
    Ok(Gap { players })
}
