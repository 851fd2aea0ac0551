//! What a gap measures, and what it finds.

use efpce_game::Trembles;
use efpce_game::concept::Deviator;
use efpce_num::Rational;

use crate::decimal;
use crate::verdict::Deviation;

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

impl<'a> Measure<'a> {
    pub(crate) fn deviator(self) -> Deviator {
        match self {
            Self::OneStep(..) => Deviator::OneStep,
            Self::Efce | Self::Trigger(..) => Deviator::Trigger,
            Self::Efcce => Deviator::Arriving,
            Self::Nfcce => Deviator::Deaf,
            Self::Nfce => Deviator::Told,
        }
    }

    pub(crate) fn trembles(self) -> Option<(&'a Trembles, &'a Rational)> {
        match self {
            Self::OneStep(trembles, epsilon) | Self::Trigger(trembles, epsilon) => {
                Some((trembles, epsilon))
            }
            Self::Efce | Self::Efcce | Self::Nfcce | Self::Nfce => None,
        }
    }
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

    /// These enclosed gains, with decimals of twelve digits for bounds.
    pub(crate) fn rounded_outward(mut self) -> Self {
        for player in &mut self.players {
            player.gain = decimal::round_up(&player.gain, 12);
            player.at_least = -decimal::round_up(&-&player.at_least, 12);
        }
        self
    }
}
