//! The `sequence-form` method: a perfect equilibrium of a two-player game.
//!
//! A constant-sum game is a trembling LP; any other is a trembling complementarity problem, solved by
//! Lemke's algorithm (Farina and Gatti 2017). Either way the basis is followed as ε falls, and comes
//! down to a support for each infoset.

mod complementary;
mod constant_sum;
mod minimax;
mod program;

use efpce_game::{Component, Infoset, Lottery};
use efpce_incentives::{Advice, PerturbedGame};
use efpce_limit::expand;
use efpce_lp::Engine;
use efpce_lp::fold::classes;
use efpce_num::{Cancelled, Poly, Rational, Scalar, Wide};

use super::guess::{self, Guesses};
use crate::pose::budget::{Budget, DEGREE, SMALL_GAME, Smallness};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::problem::{Problem, Target};
use program::{Program, Supports};

/// A device of one component; `None` if the budget runs out first.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    guesses: &mut Guesses,
) -> Result<Option<Checked>, SolveError> {
    let players = problem.game.players().len();
    if players > 2 {
        return Err(SolveError::Usage(format!(
            "`method = sequence-form` is for two players, and this game has {players}"
        )));
    }
    let prob = guesses.after(problem, (10 * problem.game.sequence_count()).min(1000))?;
    if problem.budget != Budget::THOROUGH
        && let Some(checked) = optional(guessed(problem, &prob))?
    {
        return Ok(Some(checked));
    }
    let perturbed = problem.perturbed(&Poly::epsilon());
    if players == 2 && problem.game.is_constant_sum() {
        constant_sum::solve(problem, engine, &perturbed, &prob)
    } else {
        complementary::solve(problem, &perturbed, &prob)
    }
}

/// Equal probabilities, or the guess in short fractions, if that is an equilibrium as it stands. Symmetric games
/// often have such a one, and pivoting would take long to find its wide supports.
fn guessed(problem: &Problem, learnt: &[f64]) -> Result<Option<Checked>, SolveError> {
    for prob in [&vec![1.0; learnt.len()], learnt] {
        if let Some(checked) = constant(problem, guess::rounded(problem.game, prob))? {
            return Ok(Some(checked));
        }
    }
    Ok(None)
}

/// The device of `advice`, if that is obeyed unchanged at every small ε. The verifier's polynomials are slow, so
/// long floats first see whether all that it mixes is tied at one.
fn constant(problem: &Problem, advice: Advice) -> Result<Option<Checked>, SolveError> {
    let epsilon = Wide::<4>::from_rational(&problem.epsilon(Smallness::RESPONSES));
    let perturbed = problem.perturbed(&epsilon);
    let q = perturbed.evaluate(perturbed.spread(&advice)).q;
    let is_tied = |(lottery, set): (&Lottery, &Infoset)| {
        let own: Vec<_> = lottery.support().map(|(action, _)| q[set.sequences()][action]).collect();
        own.windows(2).all(|pair| pair[0].minus(&pair[1]).is_zero())
    };
    if problem.target == Target::Limit && !advice.iter().zip(problem.game.infosets()).all(is_tied) {
        return Ok(None);
    }
    problem.accept(vec![Component::new(Rational::ONE, advice)])
}

/// The device with these supports, with the plainest witness that is practical.
fn device(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    supports: Supports,
) -> Result<Option<Checked>, SolveError> {
    problem.report("checking the basis", 0);
    if supports.iter().all(|listed| listed.len() == 1) {
        return problem
            .accept(vec![Component::pure(Rational::ONE, supports.iter().map(|listed| listed[0]))]);
    }
    let fixed = problem.target != Target::Limit;
    if fixed || problem.game.sequence_count() <= SMALL_GAME {
        match polynomials(problem, &Program::new(perturbed), &supports)? {
            Some(family) => return problem.accept_family(&[family]),
            None if fixed => return Ok(None),
            None => {}
        }
    }
    let basis = efpce_game::Basis::new(supports);
    let Some(checked) = problem.accept_basis(&basis)? else {
        return Ok(None);
    };
    let limit = checked.device().components[0].advice.clone();
    Ok(optional(constant(problem, limit))?.or(Some(checked)))
}

/// The family with these `supports`, unless its degree is high.
fn polynomials(
    problem: &Problem,
    program: &Program,
    supports: &Supports,
) -> Result<Option<Component<Poly>>, Cancelled> {
    let (basis, groups) = (program.basis(supports), program.weights());
    // Infosets that are folded into one have the same group.
    let (places, mut distinct) = (classes(groups.iter()), Vec::new());
    for (group, &place) in groups.into_iter().zip(&places) {
        distinct.extend((place == distinct.len()).then_some(group));
    }
    let weights = expand(&program.lp, &basis, &distinct, DEGREE / 8, problem.cancel)?;
    Ok(weights.map(|weights| {
        let lottery = |&place: &usize| Lottery::new(without_common_power(&weights[place]));
        Component::new(Poly::one(), places.iter().map(lottery).collect())
    }))
}

/// The weights of a rarely reached infoset share a power of ε, which says nothing about its lottery.
fn without_common_power(weights: &[Poly]) -> Vec<Poly> {
    let order = weights
        .iter()
        .filter_map(|weight| weight.leading().map(|(order, _)| order))
        .min()
        .unwrap_or(0);
    weights
        .iter()
        .map(|weight| Poly::new(weight.coefficients().iter().skip(order).cloned().collect()))
        .collect()
}
