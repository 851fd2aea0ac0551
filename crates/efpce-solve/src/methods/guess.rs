//! Warm starts: regret matching guesses which actions are advised, and how often.

use efpce_approximate::Guesser;
use efpce_game::{Game, Lottery};
use efpce_incentives::Advice;
use efpce_num::{Cancelled, Random, Rational};

use crate::pose::budget::{RARE, SECOND, Smallness};
use crate::pose::problem::Problem;

/// The learning that the methods of one problem share: each goes on from where the last one stopped.
#[derive(Default)]
pub(crate) struct Guesses(Option<Guesser>);

impl Guesses {
    /// How often each sequence's action is advised after some `iterations`, fewer in a large game.
    pub(super) fn after(
        &mut self,
        problem: &Problem,
        iterations: usize,
    ) -> Result<Vec<f64>, Cancelled> {
        problem.report("guessing supports", 0);
        let iterations = iterations.min(SECOND / problem.form.terms().len().max(1));
        let guesser = match self.0.take() {
            Some(guesser) => guesser,
            None => {
                let epsilon = problem.epsilon(Smallness::FLOATS).to_f64();
                Guesser::new(problem.game, &problem.trembles, epsilon, problem.cancel)?
            }
        };
        self.0.insert(guesser).after(iterations, problem.cancel)
    }
}

fn lotteries<'a>(game: &'a Game, guess: &'a [f64]) -> impl Iterator<Item = &'a [f64]> {
    game.infosets().iter().map(|set| &guess[set.sequences()])
}

fn top(prob: &[f64]) -> usize {
    (0..prob.len()).fold(0, |best, action| if prob[action] > prob[best] { action } else { best })
}

/// The likeliest action at each infoset.
pub(super) fn likeliest(game: &Game, guess: &[f64]) -> Vec<usize> {
    lotteries(game, guess).map(top).collect()
}

/// The actions at each infoset that are likeliest, or advised with at least these `prob`.
pub(super) fn supports(game: &Game, guess: &[f64], prob: f64) -> Vec<Vec<usize>> {
    let support = |own: &[f64]| {
        let least = prob.min(own[top(own)]);
        (0..own.len()).filter(|&action| own[action] >= least).collect()
    };
    lotteries(game, guess).map(support).collect()
}

/// How many actions are advised beyond one at each infoset.
pub(super) fn mixing(game: &Game, guess: &[f64]) -> usize {
    guess.iter().filter(|&&prob| prob >= RARE).count().saturating_sub(game.infosets().len())
}

/// Profiles drawn from the guess.
pub(super) fn samples(game: &Game, guess: &[f64], count: usize) -> Vec<Vec<usize>> {
    let mut random = Random::new(0x5eed);
    let mut draw = |prob: &[f64]| {
        let mut left = random.unit();
        for (action, &p) in prob.iter().enumerate() {
            left -= p;
            if left < 0.0 {
                return if p >= RARE { action } else { top(prob) };
            }
        }
        top(prob)
    };
    (0..count).map(|_| lotteries(game, guess).map(&mut draw).collect()).collect()
}

/// The guess in fractions with small denominators: the equilibrium itself, if the game is symmetric.
pub(super) fn rounded(game: &Game, guess: &[f64]) -> Advice {
    let round = |prob: &[f64]| {
        let most = prob[top(prob)];
        let ratio = |p: &f64| Rational::from_f64(p / most).unwrap_or(Rational::ONE).nearest(6);
        let ratios: Vec<Rational> = prob.iter().map(ratio).collect();
        let sum: Rational = ratios.iter().sum();
        Lottery::new(ratios.iter().map(|ratio| ratio / &sum).collect())
    };
    lotteries(game, guess).map(round).collect()
}
