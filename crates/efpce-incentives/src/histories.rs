//! The histories of advice that some components can give, merged where they say the same.

use std::collections::HashMap;

use efpce_game::{Game, Informed};
use efpce_num::Scalar;

use crate::constraint::{Constraint, Gate};

/// A history of advice, with the probability that each component gives it.
pub(crate) struct History<S> {
    /// The history before the last advice, as an index into the same list.
    before: Option<usize>,
    pub(crate) advice: usize,
    pub(crate) probs: Vec<(usize, S)>,
}

/// Every history of the components that advise `rhos`. Of those that end with the same advice and leave
/// the same posterior over the components, and so have proportional constraints, only the first is listed.
pub(crate) fn histories<S: Scalar>(game: &Game, rhos: &[&[S]]) -> Vec<History<S>> {
    let everyone: Vec<(usize, S)> =
        (0..rhos.len()).map(|component| (component, S::one())).collect();
    let mut all: Vec<History<S>> = Vec::new();
    // For each infoset, one history for each posterior that its advice can leave.
    let mut distinct: Vec<Vec<usize>> = Vec::with_capacity(game.infosets().len());
    for set in &game.infosets()[..game.real_infosets()] {
        // After a tremble any action may have been taken, so all advice at the last infoset leads here.
        let befores: Vec<Option<usize>> = match set.parent_sequence() {
            Some(parent) => distinct[game.sequence(parent).0].iter().copied().map(Some).collect(),
            None => vec![None],
        };
        let start = all.len();
        for advice in set.sequences() {
            for &before in &befores {
                let prior = before.map_or(&everyone, |before| &all[before].probs).iter();
                let possible = prior.filter(|(component, _)| !rhos[*component][advice].is_zero());
                let probs: Vec<_> =
                    possible.map(|(k, probs)| (*k, probs.times(&rhos[*k][advice]))).collect();
                if !probs.is_empty() {
                    all.push(History { before, advice, probs });
                }
            }
        }
        let mut by_members: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
        let is_new = |&index: &usize| {
            let probs = &all[index].probs;
            let alike = by_members.entry(probs.iter().map(|(k, _)| *k).collect()).or_default();
            let new = !alike.iter().any(|&other| proportional(probs, &all[other].probs));
            alike.extend(new.then_some(index));
            new
        };
        distinct.push((start..all.len()).filter(is_new).collect());
    }
    all
}

fn proportional<S: Scalar>(a: &[(usize, S)], b: &[(usize, S)]) -> bool {
    a.iter().zip(b).skip(1).all(|(x, y)| x.1.times(&b[0].1).minus(&y.1.times(&a[0].1)).is_zero())
}

pub(crate) fn gate<S>(all: &[History<S>], index: usize) -> Gate {
    let back = std::iter::successors(Some(index), |&index| all[index].before);
    Gate::History(back.map(|index| all[index].advice).collect())
}

/// Obedience constraints that imply all others for any mixture of the components that advise `rhos`.
pub fn obedience_constraints<S: Scalar>(game: &Game, rhos: &[&[S]]) -> Vec<Constraint> {
    let all = histories(game, rhos);
    let mut constraints = Vec::new();
    for (index, history) in all.iter().enumerate() {
        let others = game.infosets()[game.sequence(history.advice).0].sequences();
        let others = others.filter(|&other| other != history.advice);
        constraints
            .extend(others.map(|other| Constraint { gate: gate(&all, index), plan: vec![other] }));
    }
    constraints
}
