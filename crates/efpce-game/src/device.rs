//! The mediator, and what is claimed of it.

use std::fmt;

use efpce_num::Rational;

use crate::trembles::infoset_place;
use crate::{Component, Game, Lottery, Witness};

/// What a device is claimed to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// An extensive-form perfect correlated equilibrium.
    Perfect,
    /// The limit of devices that are obeyed under all small trembles.
    Limit,
    /// The limit of devices that meet the trigger conditions under all small trembles.
    Trigger,
    /// Obeyed at one ε.
    Perturbed,
    /// At one ε, no one-step deviation gains more than a stated number.
    Approximate,
    /// An extensive-form correlated equilibrium, without trembles.
    Efce,
}

impl Guarantee {
    /// Every guarantee.
    pub const ALL: &[Self] = &[
        Self::Perfect,
        Self::Limit,
        Self::Trigger,
        Self::Perturbed,
        Self::Approximate,
        Self::Efce,
    ];

    /// The name in device files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Perfect => "perfect",
            Self::Limit => "limit",
            Self::Trigger => "trigger",
            Self::Perturbed => "perturbed",
            Self::Approximate => "approximate",
            Self::Efce => "efce",
        }
    }

    /// Whether a device that earns this guarantee also earns `other`.
    pub fn implies(self, other: Self) -> bool {
        let chain = [Self::Perfect, Self::Limit, Self::Trigger, Self::Efce];
        let rank = |guarantee: Self| chain.iter().position(|&link| link == guarantee);
        self == other || rank(self).zip(rank(other)).is_some_and(|(mine, theirs)| mine < theirs)
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How good a maximised device is proved to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Its value reaches the bound.
    Optimal,
    /// Its value reaches the best of any `limit` device under its trembles.
    OptimalForTrembles,
    /// Neither is proved.
    Feasible,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = &[Self::Optimal, Self::OptimalForTrembles, Self::Feasible];

    /// The name in device files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::OptimalForTrembles => "optimal-for-trembles",
            Self::Feasible => "feasible",
        }
    }
}

/// What a device was chosen to maximise, and how well it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Objective {
    /// The weight of each player's payoff.
    pub weights: Vec<Rational>,
    /// The device's weighted payoff.
    pub value: Rational,
    /// No EFCE, and so no EFPCE, has a higher value.
    pub bound: Rational,
    /// What is proved of the value.
    pub status: Status,
    /// How far below its target the value of a `perfect` device may lie and still reach it.
    pub tolerance: Option<Rational>,
    /// The best value of a `limit` device under the same trembles, where that is proved.
    pub best_limit: Option<Rational>,
}

impl Objective {
    /// An objective with no tolerance and no best `limit` value.
    pub fn new(weights: Vec<Rational>, value: Rational, bound: Rational, status: Status) -> Self {
        Self { weights, value, bound, status, tolerance: None, best_limit: None }
    }
}

/// A mediator: it draws a component, then advice from its lotteries, and tells each player the
/// advice for an infoset when they reach it.
///
/// All but `components` are claims, which hold only once the verifier has accepted them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// The components. Their weights sum to 1.
    pub components: Vec<Component>,
    /// What the device is claimed to be.
    pub guarantee: Option<Guarantee>,
    /// What lets anybody check the guarantee.
    pub witness: Option<Witness>,
    /// Each player's expected payoff without trembles.
    pub payoffs: Option<Vec<Rational>>,
    /// For an `approximate` device, a bound on the largest conditional one-step gain.
    pub gain: Option<Rational>,
    /// What the device maximises.
    pub objective: Option<Objective>,
    /// The name of the route that found it.
    pub method: Option<String>,
}

/// Why a device is no mediator for a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct DeviceError(String);

impl Device {
    /// A device of which nothing is claimed.
    pub fn new(components: Vec<Component>) -> Self {
        Self {
            components,
            guarantee: None,
            witness: None,
            payoffs: None,
            gain: None,
            objective: None,
            method: None,
        }
    }

    /// Checks that the components fit `game` and that all odds are distributions.
    pub fn check(&self, game: &Game) -> Result<(), DeviceError> {
        distribution(self.components.iter().map(|component| &component.weight))
            .map_err(|fault| DeviceError(format!("the components' probabilities {fault}")))?;
        for (index, component) in self.components.iter().enumerate() {
            fits(game, &component.advice)
                .map_err(|fault| DeviceError(format!("component {}: {fault}", index + 1)))?;
        }
        Ok(())
    }
}

fn fits(game: &Game, advice: &[Lottery]) -> Result<(), String> {
    let (found, expected) = (advice.len(), game.infosets().len());
    if found != expected {
        return Err(format!("it advises at {found} infosets, but the game has {expected}"));
    }
    for (infoset, (lottery, set)) in advice.iter().zip(game.infosets()).enumerate() {
        let (actions, place) = (set.actions().len(), || infoset_place(game, infoset));
        match lottery {
            Lottery::Certain(action) if *action >= actions => {
                return Err(format!("{} has only {actions} actions", place()));
            }
            Lottery::Certain(_) => {}
            Lottery::Mixed(odds) if odds.len() != actions => {
                return Err(format!("{} has {actions} actions, not {}", place(), odds.len()));
            }
            Lottery::Mixed(odds) => {
                distribution(odds.iter())
                    .map_err(|fault| format!("the odds at {} {fault}", place()))?;
            }
        }
    }
    Ok(())
}

fn distribution<'a>(odds: impl Iterator<Item = &'a Rational> + Clone) -> Result<(), String> {
    if let Some(negative) = odds.clone().find(|p| p.is_negative()) {
        return Err(format!("include {negative}, which is negative"));
    }
    let sum: Rational = odds.sum();
    if sum.is_one() { Ok(()) } else { Err(format!("sum to {sum}, not 1")) }
}
