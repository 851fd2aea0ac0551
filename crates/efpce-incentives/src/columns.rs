//! Advice as the columns of a program.

use efpce_game::{Component, Game, Informed, Lottery};
use efpce_lp::{Lp, Relation};
use efpce_num::{Cancel, Cancelled, Rational, Scalar};
use rayon::prelude::*;

use crate::perturbed::{Advice, Evaluation, PerturbedGame};

/// A pure profile as a column.
pub fn certain(profile: Vec<usize>) -> Advice {
    profile.into_iter().map(Lottery::Certain).collect()
}

/// The state of a column. Those of a blind mediator are all of one.
pub fn state_of(game: &Game, advice: &[Lottery]) -> usize {
    match game.state_infoset().map(|infoset| &advice[infoset]) {
        Some(Lottery::Certain(state)) => *state,
        _ => 0,
    }
}

/// Adds a row for each state, in which its columns' weights must sum to its prior.
pub fn add_priors<S: Scalar>(game: &Game, lp: &mut Lp<S>) {
    for state in game.chosen_states() {
        lp.add_row(Relation::Equal, S::from_rational(&state.prior));
    }
    if game.state_infoset().is_none() {
        lp.add_row(Relation::Equal, S::one());
    }
}

/// The likeliest action of each lottery.
pub fn likeliest(advice: &[Lottery]) -> Vec<usize> {
    let top = |lottery: &Lottery| {
        lottery.support().max_by(|a, b| a.1.cmp(&b.1)).map_or(0, |(action, _)| action)
    };
    advice.iter().map(top).collect()
}

/// Every pure profile, if there are at most `most`.
pub fn all_profiles(game: &Game, most: usize) -> Option<Vec<Advice>> {
    let sizes = || game.infosets().iter().map(|set| set.actions().len());
    let count =
        sizes().try_fold(1usize, |count, size| count.checked_mul(size).filter(|&n| n <= most))?;
    // The actions are the digits of the profile's number.
    let profile = |mut number: usize| {
        let mut actions = Vec::new();
        for size in sizes() {
            actions.push(number % size);
            number /= size;
        }
        certain(actions)
    };
    Some((0..count).map(profile).collect())
}

/// The components that these `weights` make of `columns`, without those of weight 0.
pub fn weighted(weights: Vec<Rational>, columns: &[Advice]) -> Vec<Component> {
    let used = weights.into_iter().zip(columns).filter(|(weight, _)| !weight.is_zero());
    used.map(|(weight, advice)| Component::new(weight, advice.clone())).collect()
}

/// A program for so many weights, which sum to 1.
pub fn mixtures<S: Scalar>(count: usize) -> Lp<S> {
    let mut lp = Lp::new();
    let total = lp.add_row(Relation::Equal, S::one());
    for _ in 0..count {
        let column = lp.add_column(S::zero());
        lp.add_entry(total, column, S::one());
    }
    lp
}

impl<S: Scalar> PerturbedGame<'_, S> {
    /// The values of each of `columns`.
    pub fn evaluate_all(
        &self,
        columns: &[Advice],
        cancel: &Cancel,
    ) -> Result<Vec<Evaluation<S>>, Cancelled> {
        let evaluate = |advice: &Advice| {
            cancel.check()?;
            Ok(self.evaluate(self.spread(advice)))
        };
        columns.par_iter().map(evaluate).collect()
    }
}
