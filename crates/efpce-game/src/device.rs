//! The mediator, and what is claimed of it.

use efpce_num::Rational;

use crate::concept::Guarantee;
use crate::goal::{Goal, Objective, as_objective, of_objective};
use crate::trembles::infoset_place;
use crate::{Component, Game, Informed, Lottery, Witness, state_weights};

/// A mediator: it draws a component, then advice from its lotteries, and tells each player the
/// advice for an infoset when they reach it. An informed one sees the [state](Game::states), and draws among the
/// components of that state.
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
    /// For an `enclosed` device, how far each of its probabilities may be from that of a perfect equilibrium.
    pub radius: Option<Rational>,
    /// For one component, what each player believes: by infoset, a probability for each of its nodes, in preorder.
    /// The list of an infoset is empty where none is given.
    pub beliefs: Option<Vec<Vec<Rational>>>,
    /// What the device maximises.
    pub objective: Option<Objective>,
    /// What the device was chosen for, if that is more than an objective can say.
    pub goal: Option<Goal>,
    /// The name of the method that found it.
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
            radius: None,
            beliefs: None,
            objective: None,
            goal: None,
            method: None,
        }
    }

    /// Checks that the components fit `game` and that all probabilities are distributions. If they have states,
    /// those of each state must weigh its prior.
    pub fn check(&self, game: &Game) -> Result<(), DeviceError> {
        check_form(game, &self.components)?;
        if !self.is_informed(game) {
            return Ok(());
        }
        let weights = state_weights(game, &self.components);
        let mut both = game.states().iter().zip(weights).enumerate();
        both.find(|(_, (state, weight))| state.prior != *weight).map_or(Ok(()), |(at, (state, weight))| {
            let (name, prior) = (game.state_name(at), &state.prior);
            Err(DeviceError(format!(
                "the state {name} has the prior {prior}, but its components have probability {weight}"
            )))
        })
    }

    /// Whether the mediator sees the [state](Game::states) of `game`.
    pub fn is_informed(&self, game: &Game) -> bool {
        self.components.first().is_some_and(|first| first.state(game).is_some())
    }
}

/// All of [`Device::check`] but the priors.
pub fn check_form(game: &Game, components: &[Component]) -> Result<(), DeviceError> {
    distribution(components.iter().map(|component| &component.weight))
        .map_err(|fault| DeviceError(format!("the components' probabilities {fault}")))?;
    let game = game.playing(components);
    for (index, component) in components.iter().enumerate() {
        let fitting = match game.state_infoset().is_some() && component.state(game).is_none() {
            true => {
                Err("an informed mediator needs one of the game's states in every component".into())
            }
            false => fits(game, &component.advice),
        };
        fitting.map_err(|fault| DeviceError(format!("component {}: {fault}", index + 1)))?;
    }
    Ok(())
}

/// What the inner crates ask of a device's claims. This is a trait so that it stays out of the stable interface.
pub trait Claims {
    /// Whether it claims `guarantee`, or a stronger one.
    fn claims(&self, guarantee: Guarantee) -> bool;

    /// What it was chosen for: its objective as a goal, then its goal.
    fn goals(&self) -> impl Iterator<Item = Goal>;

    /// Makes `goal` all that it was chosen for, stated as an objective if it is one.
    fn set_goal(&mut self, goal: Option<Goal>);
}

impl Claims for Device {
    fn claims(&self, guarantee: Guarantee) -> bool {
        self.guarantee.is_some_and(|own| own.implies(guarantee))
    }

    fn goals(&self) -> impl Iterator<Item = Goal> {
        self.objective.iter().map(of_objective).chain(self.goal.clone())
    }

    fn set_goal(&mut self, goal: Option<Goal>) {
        self.objective = goal.as_ref().and_then(as_objective);
        self.goal = goal.filter(|_| self.objective.is_none());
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
            Lottery::Mixed(probs) if probs.len() != actions => {
                return Err(format!("{} has {actions} actions, not {}", place(), probs.len()));
            }
            Lottery::Mixed(probs) => {
                distribution(probs.iter())
                    .map_err(|fault| format!("the probabilities at {} {fault}", place()))?;
            }
        }
    }
    Ok(())
}

fn distribution<'a>(probs: impl Iterator<Item = &'a Rational> + Clone) -> Result<(), String> {
    if let Some(negative) = probs.clone().find(|p| p.is_negative()) {
        return Err(format!("include {negative}, which is negative"));
    }
    let sum: Rational = probs.sum();
    if sum.is_one() { Ok(()) } else { Err(format!("sum to {sum}, not 1")) }
}
