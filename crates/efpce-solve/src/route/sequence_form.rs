//! The `sequence-form` route: a perfect equilibrium of a two-player game.
//!
//! A constant-sum game is a trembling LP; any other is a trembling complementarity problem, solved by
//! Lemke's algorithm (Farina and Gatti 2017). Either way the basis is followed as ε falls, and comes
//! down to a support for each infoset.

mod program;

use efpce_game::{Component, Lottery};
use efpce_limit::{Schedule, expand, follow};
use efpce_lp::{Basis, Engine, Lp, Setback, Verdict, lemke};
use efpce_num::{Poly, Rational, Real, Scalar};
use efpce_rows::PerturbedGame;

use super::guess::{self, Guesses};
use crate::pose::budget::{self, Smallness};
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
    let odds =
        guesses.after(problem, budget::guess::before_pivots(problem.game.sequence_count()))?;
    if problem.budget.shortcuts
        && let Some(checked) = optional(guessed(problem, &odds))?
    {
        return Ok(Some(checked));
    }
    let perturbed = problem.perturbed(&Poly::epsilon());
    let is_lp = players == 2 && problem.game.is_constant_sum();
    let program =
        if is_lp { Program::minimax(&perturbed) } else { Program::equilibrium(&perturbed) };
    let rows = program.lp.rows().len();
    if rows > problem.budget.program_rows {
        return Ok(None);
    }
    let actions = guess::likeliest(problem.game, &odds);
    let start = program.basis(&actions.into_iter().map(|action| vec![action]).collect());
    let max_pivots = problem.budget.lemke_work / rows.max(1);
    let mut basis = start.clone();
    let mut path = Pivoting {
        problem,
        engine,
        perturbed: &perturbed,
        program: &program,
        is_lp,
        start,
        max_pivots,
        lost: false,
    };
    let (found, epsilon) =
        follow(&program.lp, &mut path, &mut basis, problem.epsilon(Smallness::FLOATS))?;
    tracing::info!(rows, log2_epsilon = efpce_num::Field::log2(&epsilon), "the basis is stable");
    Ok(found)
}

/// Even odds, or the guess in short fractions, if that is an equilibrium as it stands. Symmetric games
/// often have such a one, and pivoting would take long to find its wide supports.
fn guessed(problem: &Problem, learnt: &[f64]) -> Result<Option<Checked>, SolveError> {
    for odds in [&vec![1.0; learnt.len()], learnt] {
        let advice = guess::rounded(problem.game, odds);
        if let Some(checked) = problem.accept(vec![Component::new(Rational::ONE, advice)])? {
            return Ok(Some(checked));
        }
    }
    Ok(None)
}

struct Pivoting<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    perturbed: &'a PerturbedGame<'a, Poly>,
    program: &'a Program<'a>,
    is_lp: bool,
    /// The basis of a pure profile, from which Lemke's path cannot end in a ray.
    start: Basis,
    max_pivots: usize,
    /// Whether Lemke's path was given up.
    lost: bool,
}

impl Schedule for Pivoting<'_, '_> {
    type Output = Option<Checked>;
    type Error = SolveError;

    fn find<F: Real>(
        &mut self,
        lp: &Lp<F>,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback> {
        let stage =
            if self.is_lp { "following the trembling LP" } else { "following Lemke's path" };
        self.problem.report(stage, level as usize);
        if self.is_lp {
            let solve = if level == 0 { Engine::solve } else { Engine::refine };
            return Ok(solve(self.engine, lp, basis)?.verdict);
        }
        let from = |start: &Basis, pivots: usize| {
            lemke(lp, &self.program.pairs(), start, pivots, self.problem.cancel)
        };
        let near = if level > 0 {
            from(basis, self.max_pivots.min(100 + 2 * lp.rows().len()))?
        } else {
            None
        };
        match if near.is_some() { near } else { from(&self.start, self.max_pivots)? } {
            Some(end) => *basis = end,
            None => self.lost = true,
        }
        Ok(if self.lost { Verdict::Infeasible } else { Verdict::Optimal })
    }

    fn confirm(&mut self, basis: &Basis) -> Result<Option<Self::Output>, SolveError> {
        if self.lost {
            return Ok(Some(None));
        }
        self.problem.report("checking the basis", 0);
        Ok(device(self.problem, self.perturbed, self.program.supports(basis))?.map(Some))
    }
}

/// The device with these supports, with the plainest witness that is practical.
fn device(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    supports: Supports,
) -> Result<Option<Checked>, SolveError> {
    if supports.iter().all(|listed| listed.len() == 1) {
        return problem
            .accept(vec![Component::pure(Rational::ONE, supports.iter().map(|listed| listed[0]))]);
    }
    let fixed = problem.target != Target::Limit;
    if fixed || problem.game.sequence_count() <= budget::route::POLYNOMIAL_SEQUENCES {
        let system = Program::equilibrium(perturbed);
        let (basis, groups) = (system.basis(&supports), system.weights());
        match expand(&system.lp, &basis, &groups, budget::route::POLYNOMIAL_DEGREE, problem.cancel)?
        {
            Some(weights) => {
                let advice = weights
                    .into_iter()
                    .map(|weights| Lottery::new(without_common_power(weights)))
                    .collect();
                return problem.accept_family(&[Component::new(Poly::one(), advice)]);
            }
            None if fixed => return Ok(None),
            None => {}
        }
    }
    let basis = efpce_game::Basis::new(supports);
    let Some(checked) = problem.accept_basis(&basis)? else {
        return Ok(None);
    };
    Ok(optional(problem.accept(checked.device().components.clone()))?.or(Some(checked)))
}

/// The weights of a rarely reached infoset share a power of ε, which says nothing about its lottery.
fn without_common_power(weights: Vec<Poly>) -> Vec<Poly> {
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
