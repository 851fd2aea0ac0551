//! Any game of two players: Lemke's path, followed again as ε falls.

use efpce_incentives::PerturbedGame;
use efpce_limit::{Schedule, follow};
use efpce_lp::{Basis, Setback, Verdict, lemke};
use efpce_num::{Field, Poly, Real};

use super::device;
use super::program::Program;
use crate::methods::guess;
use crate::pose::budget::Smallness;
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// Starts from the likeliest actions by these `prob`.
pub(super) fn solve(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    prob: &[f64],
) -> Result<Option<Checked>, SolveError> {
    let program = Program::new(perturbed);
    let rows = program.lp.rows().len();
    if rows > problem.budget.program_rows() {
        return Ok(None);
    }
    let actions = guess::likeliest(problem.game, prob);
    let start = program.basis(&actions.into_iter().map(|action| vec![action]).collect());
    let max_pivots = problem.budget.lemke_work() / rows.max(1);
    let mut basis = start.clone();
    let mut path = Path { problem, perturbed, program: &program, start, max_pivots, lost: false };
    let (found, epsilon) =
        follow(&program.lp, &mut path, &mut basis, problem.epsilon(Smallness::FLOATS))?;
    tracing::info!(rows, log2_epsilon = epsilon.log2(), "the basis is stable");
    Ok(found)
}

struct Path<'a> {
    problem: &'a Problem<'a>,
    perturbed: &'a PerturbedGame<'a, Poly>,
    program: &'a Program<'a>,
    /// The basis of a pure profile, from which the path cannot end in a ray.
    start: Basis,
    max_pivots: usize,
    /// Whether the path was given up.
    lost: bool,
}

impl Schedule for Path<'_> {
    type Output = Option<Checked>;
    type Error = SolveError;

    fn find<F: Real>(
        &mut self,
        epsilon: &F,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback> {
        self.problem.report("following Lemke's path", level as usize);
        let lp = self.program.lp.map(|entry| entry.at(epsilon));
        let from = |start: &Basis, pivots: usize| {
            lemke(&lp, &self.program.pairs(), start, pivots, self.problem.cancel)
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
        Ok(device(self.problem, self.perturbed, self.program.supports(basis))?.map(Some))
    }
}
