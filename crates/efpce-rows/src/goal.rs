//! What is optimised.

use efpce_num::{Rational, Scalar, dot};

use crate::perturbed::PerturbedGame;
use crate::sequence_form::SequenceForm;

/// What is optimised: the players' payoffs without trembles, summed with weights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Goal {
    weights: Vec<Rational>,
}

impl Goal {
    /// The highest sum of payoffs with one of these `weights` for each player.
    pub fn maximize(weights: Vec<Rational>) -> Self {
        Self { weights }
    }

    /// The weight of each player.
    pub fn weights(&self) -> &[Rational] {
        &self.weights
    }

    /// What these `payoffs` are worth.
    pub fn value(&self, payoffs: &[Rational]) -> Rational {
        dot(payoffs, &self.weights)
    }

    /// The goal as a function of advice.
    pub fn worth<'a, S: Scalar>(&self, form: &'a SequenceForm<'a>) -> Worth<'a, S> {
        let by_term = form.terms().map(|(_, payoffs)| S::from_rational(&self.value(payoffs)));
        Worth { steady: PerturbedGame::steady(form), by_term: by_term.collect() }
    }
}

/// A linear function of how often play without trembles ends in each term of the sequence form.
#[derive(Debug)]
pub struct Worth<'a, S> {
    /// The game without trembles.
    pub steady: PerturbedGame<'a, S>,
    by_term: Vec<S>,
}

impl<S: Scalar> Worth<'_, S> {
    /// Each term's sequences, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (&[usize], &S)> {
        self.steady.form.terms().map(|(sequences, _)| sequences).zip(&self.by_term)
    }

    /// What the component that advises `rho` is worth.
    pub fn of(&self, rho: &[S]) -> S {
        let plan = self.steady.plan(rho);
        let mut sum = S::zero();
        for (sequences, coefficient) in self.terms() {
            if sequences.iter().all(|&s| !plan[s].is_zero()) {
                let reach = sequences.iter().fold(S::one(), |reach, &s| reach.times(&plan[s]));
                sum.add_product(coefficient, &reach);
            }
        }
        sum
    }
}
