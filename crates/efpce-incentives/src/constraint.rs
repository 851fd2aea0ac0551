//! The incentive constraints, obedience and trigger, in one form.
//!
//! A constraint says: given some advice (its *gate*), switching to other actions (its *plan*) gains nothing.
//! - An **obedience constraint** G(I,r,b) is gated by the history r of advice, and switches at I alone.
//! - A **trigger constraint** is gated by the advice a at I, however I was reached, and follows a fixed plan
//!   from there. What the plan loses is the sum over its infosets J of what each switch loses, weighted
//!   by the plan's reach of J. These rows are the LP of Marchesi and Gatti with u, v and w projected out.

use std::collections::HashMap;

use efpce_num::Scalar;

use crate::perturbed::{Evaluation, PerturbedGame};

/// The advice on which a constraint is conditioned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// The sequences advised at an infoset and at its player's infosets before it, from the last.
    History(Vec<usize>),
    /// The sequence advised at an infoset.
    Trigger(usize),
}

impl Gate {
    /// The sequence advised last.
    pub fn advice(&self) -> usize {
        match self {
            Self::History(sequences) => sequences[0],
            Self::Trigger(sequence) => *sequence,
        }
    }

    /// How likely the advice is under a component with this `rho` and `plan`.
    pub fn probability<S: Scalar>(&self, perturbed: &PerturbedGame<S>, rho: &[S], plan: &[S]) -> S {
        match self {
            Self::History(sequences) if sequences.iter().any(|&s| rho[s].is_zero()) => S::zero(),
            Self::History(sequences) => {
                sequences.iter().fold(S::one(), |prob, &s| prob.times(&rho[s]))
            }
            Self::Trigger(s) => {
                rho[*s].times(&plan[perturbed.form.parent(perturbed.game().sequence(*s).0)])
            }
        }
    }
}

/// A constraint, apart from ε.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    /// The advice heard.
    pub gate: Gate,
    /// The sequence chosen in each infoset, from the gate's, each after its parent's.
    pub plan: Vec<usize>,
}

/// A constraint at one ε, or a multiple of one.
#[derive(Clone, Debug)]
pub struct Cut<S> {
    /// The advice heard.
    pub gate: Gate,
    /// Each sequence switched to, with its weight.
    pub switches: Vec<(usize, S)>,
}

impl Constraint {
    /// This constraint in `perturbed`.
    pub fn cut<S: Scalar>(&self, perturbed: &PerturbedGame<S>) -> Cut<S> {
        let gate = self.gate.clone();
        let switches = match gate {
            Gate::History(_) => vec![(self.plan[0], S::one())],
            Gate::Trigger(_) => self.switches(perturbed),
        };
        Cut { gate, switches }
    }

    /// Each choice of the plan, weighted by how often the plan, with its trembles, gets to take it.
    fn switches<S: Scalar>(&self, perturbed: &PerturbedGame<S>) -> Vec<(usize, S)> {
        let mut reach: HashMap<usize, S> = HashMap::new();
        let mut switches = Vec::new();
        for &choice in &self.plan {
            let infoset = perturbed.game().sequence(choice).0;
            let into = reach.get(&perturbed.form.parent(infoset)).cloned().unwrap_or_else(S::one);
            for s in perturbed.game().infosets()[infoset].sequences() {
                let rho = if s == choice { S::one() } else { S::zero() };
                reach.insert(s, into.times(&perturbed.played(infoset, s, &rho)));
            }
            switches.push((choice, into.times(&perturbed.room[infoset])));
        }
        switches
    }
}

impl<S: Scalar> Cut<S> {
    /// This constraint times `factor`.
    #[must_use]
    pub fn scaled(&self, factor: &S) -> Self {
        let switches = self.switches.iter().map(|(choice, weight)| (*choice, weight.times(factor)));
        Self { gate: self.gate.clone(), switches: switches.collect() }
    }

    /// What obeying gains over the switches, were the gate certain.
    pub fn margin(&self, perturbed: &PerturbedGame<S>, component: &Evaluation<S>) -> S {
        let advice = self.gate.advice();
        let first = perturbed.game().sequence(advice).0;
        let mut margin = S::zero();
        for (choice, weight) in &self.switches {
            let infoset = perturbed.game().sequence(*choice).0;
            let obeying =
                if infoset == first { &component.q[advice] } else { &component.advised[infoset] };
            margin.add_product(weight, &obeying.minus(&component.q[*choice]));
        }
        margin
    }

    /// The coefficient of `component` in this constraint.
    pub fn entry(&self, perturbed: &PerturbedGame<S>, component: &Evaluation<S>) -> S {
        let prob = self.gate.probability(perturbed, &component.rho, &component.plan);
        if prob.is_zero() { prob } else { prob.times(&self.margin(perturbed, component)) }
    }
}
