//! What a designer asks of a device's play.

use efpce_num::{Rational, dot};

/// What is made as high as can be.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// Nothing: any device that meets the constraints will do.
    #[default]
    Any,
    /// The players' payoffs, summed with these weights.
    Maximize(Vec<Rational>),
    /// The least of the players' payoffs.
    Maximin,
}

/// An objective, and constraints that must be met exactly. All are about play without trembles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// What is optimised.
    pub aim: Aim,
    /// Players, each with the least that they must get.
    pub at_least: Vec<(usize, Rational)>,
    /// Players, each with the most that they may get.
    pub at_most: Vec<(usize, Rational)>,
    /// If play is prescribed, each leaf that it reaches, as a node, with its probability. They sum to 1.
    pub play: Option<Vec<(usize, Rational)>>,
    /// If play is prescribed in part: nodes, each with the least probability that play comes to it.
    pub reach: Vec<(usize, Rational)>,
    /// Likewise, with the least probability that play goes on to each node once it is at the parent.
    pub onward: Vec<(usize, Rational)>,
}

impl Question {
    /// The question with this objective and no constraints.
    pub fn new(aim: Aim) -> Self {
        Self { aim, ..Self::default() }
    }

    /// Whether anything is demanded, so that there may be no answer.
    pub fn has_demands(&self) -> bool {
        !self.at_least.is_empty()
            || !self.at_most.is_empty()
            || self.play.is_some()
            || !self.reach.is_empty()
            || !self.onward.is_empty()
    }

    /// What these `payoffs` are worth to the objective; 0 if there is none.
    pub fn value(&self, payoffs: &[Rational]) -> Rational {
        match &self.aim {
            Aim::Any => Rational::ZERO,
            Aim::Maximize(weights) => dot(weights, payoffs),
            Aim::Maximin => payoffs.iter().min().cloned().unwrap_or_default(),
        }
    }
}
