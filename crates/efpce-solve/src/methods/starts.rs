//! Seeks many equilibria without correlation, from many starts. The methods stop at the first.

use std::collections::HashSet;

use efpce_game::Component;
use efpce_incentives::{Advice, PerturbedGame, certain, likeliest};
use efpce_num::{Cancelled, Random, Rational, Scalar, Wide};

use super::pure::settle;
use crate::pose::budget::{PURE_STARTS, SMALL_SIZE, Smallness, TRIES};
use crate::pose::problem::Problem;

/// The pure profiles at which trembled best responses come to rest. They start from the components of
/// `devices`, and then from those and from earlier finds with some actions changed.
pub(crate) fn pure_equilibria(
    problem: &Problem,
    devices: &[Vec<Component>],
) -> Result<Vec<Advice>, Cancelled> {
    let (sets, count) =
        (problem.game.infosets(), (10 * SMALL_SIZE / problem.game.node_count()).min(PURE_STARTS));
    let epsilon = Wide::<4>::from_rational(&problem.epsilon(Smallness::RESPONSES));
    let (rough, [.., rounds]) = (problem.perturbed(&epsilon), problem.budget.responses());
    let given = devices.iter().flatten().map(|component| likeliest(&component.advice));
    let mut starts: Vec<Vec<usize>> = given.take(count / 4).chain([vec![0; sets.len()]]).collect();
    let (given, mut random, mut seen) = (starts.len(), Random::new(0x57a7), HashSet::new());
    for tried in 0..count {
        problem.report("best responses", tried);
        let mut profile =
            starts[if tried < given { tried } else { random.below(starts.len()) }].clone();
        if tried >= given {
            let share = random.unit().powi(2);
            for (action, set) in profile.iter_mut().zip(sets) {
                if random.unit() < share {
                    *action = random.below(set.actions().len());
                }
            }
        }
        if settle(problem, &rough, &mut profile, rounds, &mut seen)? == Some(true) {
            starts.push(profile);
        }
    }
    Ok(starts.split_off(given).into_iter().map(certain).collect())
}

/// Probabilities by sequence from which to seek mixed equilibria: how often each of `devices` gives each advice, then
/// equal probabilities, then random ones that are ever more lopsided.
pub(crate) fn mixed_starts(problem: &Problem, devices: &[Vec<Component>]) -> Vec<Vec<f64>> {
    let (game, steady) = (problem.game, PerturbedGame::<f64>::steady(problem.form));
    let count = (2 * SMALL_SIZE / 5 / game.node_count()).min(4 * TRIES);
    let mean = |device: &Vec<Component>| {
        let mut sums = vec![0.0; game.sequence_count()];
        for component in device {
            for (sum, prob) in sums.iter_mut().zip(steady.spread(&component.advice)) {
                *sum += Rational::to_f64(&component.weight) * prob;
            }
        }
        sums
    };
    let mut random = Random::new(0xa10e);
    let drawn = |turn: usize| {
        let mut prob: Vec<f64> =
            (0..game.sequence_count()).map(|_| random.unit().powf(turn as f64 / 4.0)).collect();
        for set in game.infosets() {
            let sum: f64 = prob[set.sequences()].iter().sum();
            prob[set.sequences()].iter_mut().for_each(|prob| *prob /= sum);
        }
        prob
    };
    let means = devices.iter().map(mean).take(count / 2);
    means.chain((0..).map(drawn)).take(count).collect()
}
