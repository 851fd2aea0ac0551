//! What a device was chosen for, and how well it does.
//!
//! Inside there is only the [`Goal`]. An [`Objective`] is how files, and the devices that mirror them,
//! state the commonest one: a weighted payoff over all EFCEs.

use efpce_num::Rational;

use crate::concept::Guarantee;
use crate::question::{Aim, Question};
use crate::{Component, Device};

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

/// The value that EFPCEs come as near to as one likes, and that none exceeds.
///
/// The components of the device, with `weights` in place of their own, are worth just that. They are a `limit` device.
/// Every other mixture of them with the device is `perfect` under its trembles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Supremum {
    /// The value.
    pub value: Rational,
    /// The probability of each component in the limit.
    pub weights: Vec<Rational>,
    /// Whether it is proved that no EFPCE has this value. If not, that is undecided.
    pub unattained: bool,
}

impl Supremum {
    /// A supremum of which it is not known whether it is attained.
    pub fn new(value: Rational, weights: Vec<Rational>) -> Self {
        Self { value, weights, unattained: false }
    }

    /// The components of `device` with these weights; `None` unless there is one for each.
    pub fn limit(&self, device: &Device) -> Option<Device> {
        let parts = self.weights.iter().zip(&device.components);
        let parts = parts.map(|(weight, own)| Component::new(weight.clone(), own.advice.clone()));
        (self.weights.len() == device.components.len()).then(|| Device::new(parts.collect()))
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
    /// No EFPCE or `limit` device has a higher value under any trembles, where that is below `bound`.
    pub perfect_bound: Option<Rational>,
    /// No EFPCE has a higher value, where that is below the other bounds. A `limit` device may.
    pub efpce_bound: Option<Rational>,
    /// Whether the value is proved best for the concept that was asked for. Older files do not say.
    pub proved: Option<bool>,
    /// The exact best value, where the device only comes near it.
    pub supremum: Option<Supremum>,
}

impl Objective {
    /// An objective with no tolerance and no best `limit` value.
    pub fn new(weights: Vec<Rational>, value: Rational, bound: Rational, status: Status) -> Self {
        Self {
            weights,
            value,
            bound,
            status,
            tolerance: None,
            best_limit: None,
            perfect_bound: None,
            efpce_bound: None,
            proved: None,
            supremum: None,
        }
    }
}

/// What a device was chosen for, where that is more than an [`Objective`] can say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// What was asked. The device meets its constraints.
    pub question: Question,
    /// It was asked of the devices that earn this.
    pub over: Guarantee,
    /// How well the device does, if the question has an objective.
    pub score: Option<Score>,
}

impl Goal {
    /// A goal without a score.
    pub fn new(question: Question, over: Guarantee) -> Self {
        Self { question, over, score: None }
    }
}

/// How well a device serves the objective of a [`Goal`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// What the device is worth.
    pub value: Rational,
    /// No device in question that meets the constraints is worth more.
    pub bound: Rational,
    /// What is proved of the value.
    pub status: Status,
    /// How far below the bound the value of a `perfect` device may lie and still reach it.
    pub tolerance: Option<Rational>,
    /// The best value of a `limit` device under the same trembles, where that is proved.
    pub best_limit: Option<Rational>,
    /// No such EFPCE or `limit` device has a higher value under any trembles, where that is below `bound`.
    pub perfect_bound: Option<Rational>,
    /// No EFPCE has a higher value, where that is below the other bounds. A `limit` device may.
    pub efpce_bound: Option<Rational>,
    /// Whether the value is proved best for the concept that was asked for. Older files do not say.
    pub proved: Option<bool>,
    /// The exact best value, where the device only comes near it.
    pub supremum: Option<Supremum>,
}

impl Score {
    /// A score with no tolerance and no other bound.
    pub fn new(value: Rational, bound: Rational, status: Status) -> Self {
        Self {
            value,
            bound,
            status,
            tolerance: None,
            best_limit: None,
            perfect_bound: None,
            efpce_bound: None,
            proved: None,
            supremum: None,
        }
    }

    /// The lowest of its bounds that holds for the devices in question that earn `guarantee`.
    pub fn bound_on(&self, guarantee: Guarantee) -> &Rational {
        let narrower =
            [(&self.perfect_bound, Guarantee::Limit), (&self.efpce_bound, Guarantee::Perfect)];
        let holding = narrower.into_iter().filter(|(_, over)| guarantee.implies(*over));
        holding.filter_map(|(bound, _)| bound.as_ref()).fold(&self.bound, Ord::min)
    }
}

/// The goal that `objective` states.
pub(crate) fn of_objective(objective: &Objective) -> Goal {
    let Objective {
        weights,
        value,
        bound,
        status,
        tolerance,
        best_limit,
        perfect_bound,
        efpce_bound,
        proved,
        supremum,
    } = objective.clone();
    let score = Some(Score {
        value,
        bound,
        status,
        tolerance,
        best_limit,
        perfect_bound,
        efpce_bound,
        proved,
        supremum,
    });
    Goal { question: Question::new(Aim::Maximize(weights)), over: Guarantee::Efce, score }
}

/// `goal` as an objective, if it can be stated as one.
pub(crate) fn as_objective(goal: &Goal) -> Option<Objective> {
    let Aim::Maximize(weights) = goal.question.aim.clone() else { return None };
    let Score {
        value,
        bound,
        status,
        tolerance,
        best_limit,
        perfect_bound,
        efpce_bound,
        proved,
        supremum,
    } = goal.score.clone()?;
    let is_plain = goal.over == Guarantee::Efce && !goal.question.has_demands();
    is_plain.then_some(Objective {
        weights,
        value,
        bound,
        status,
        tolerance,
        best_limit,
        perfect_bound,
        efpce_bound,
        proved,
        supremum,
    })
}
