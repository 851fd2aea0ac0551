//! A constant-sum game of two players: a trembling LP, solved over the few actions that matter.
//!
//! Under trembles every pivot changes nearly every number, so it costs as much as a pass over the game.
//! But most infosets have a clear best action. So the [program](Minimax) has only the actions that a
//! learner advises. Both players' best responses to its solution then open more, until they open none.
//! Its basis is then optimal in the whole game.

use efpce_incentives::PerturbedGame;
use efpce_limit::{Schedule, follow};
use efpce_lp::{Basis, Engine, Setback, Verdict};
use efpce_num::{Cancelled, Field, Poly, Real, Scalar};

use super::device;
use super::minimax::Minimax;
use super::program::Supports;
use crate::methods::guess;
use crate::pose::budget::{NOISE, RARE, Smallness};
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// Starts from the actions that these `prob` advise.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    perturbed: &PerturbedGame<Poly>,
    prob: &[f64],
) -> Result<Option<Checked>, SolveError> {
    let all =
        problem.game.infosets().iter().map(|set| (0..set.actions().len()).collect()).collect();
    let whole = Minimax::new(perturbed, &all);
    let rows = whole.lp.rows().len();
    if rows > problem.budget.program_rows() {
        return Ok(None);
    }
    let open = guess::supports(problem.game, prob, RARE * RARE);
    let supports = guess::likeliest(problem.game, prob).into_iter().map(|a| vec![a]).collect();
    let mut search = Search { problem, engine, perturbed, whole: &whole, open, supports };
    // Floats see more infosets at the larger ε, and leave those that they then lose sight of as they are.
    search.estimate(problem.epsilon(Smallness::FLOATS).to_f64())?;
    let start = problem.epsilon(Smallness(2 * Smallness::FLOATS.0));
    search.estimate(start.to_f64())?;
    let (found, epsilon) = follow(&whole.lp, &mut search, &mut Basis::default(), start)?;
    tracing::info!(rows, log2_epsilon = epsilon.log2(), "the basis is stable");
    Ok(Some(found))
}

struct Search<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    perturbed: &'a PerturbedGame<'a, Poly>,
    /// The program with all actions open, which is never solved but names the bases.
    whole: &'a Minimax<'a, Poly>,
    open: Supports,
    /// The open actions that the last basis listed.
    supports: Supports,
}

impl Search<'_, '_> {
    /// Moves the supports as near to an equilibrium at `epsilon` as floats can tell.
    fn estimate(&mut self, epsilon: f64) -> Result<(), Cancelled> {
        self.problem.report("following the trembling LP", 0);
        let perturbed = self.problem.perturbed(&epsilon);
        let noise = NOISE / 10.0 * self.problem.game.payoff_range().to_f64();
        loop {
            let program = Minimax::new(&perturbed, &self.open);
            let mut basis = program.basis(&self.supports);
            let solution = self.engine.estimate(&program.lp, &mut basis)?;
            let Some(solution) = solution.filter(|found| found.verdict == Verdict::Optimal) else {
                return Ok(());
            };
            self.supports = program.supports(&basis);
            let (plan, rows) = (program.plan(&solution), basis.rows.len());
            let gains = |lead: &f64, reach: &f64| Some(lead * reach > noise);
            let opened = open_responses(&perturbed, &plan, &self.supports, &mut self.open, gains);
            tracing::trace!(rows, opened, "solved the open actions in floats");
            if opened.is_none_or(|count| count == 0) {
                return Ok(());
            }
        }
    }
}

impl Schedule for Search<'_, '_> {
    type Output = Checked;
    type Error = SolveError;

    fn find<F: Real>(
        &mut self,
        epsilon: &F,
        whole_basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback> {
        self.problem.report("following the trembling LP", 1 + level as usize);
        let perturbed = self.problem.perturbed(epsilon);
        loop {
            let program = Minimax::new(&perturbed, &self.open);
            let mut basis = program.basis(&self.supports);
            let solution = self.engine.refine(&program.lp, &mut basis);
            // Longer numbers go on from here if these did not suffice.
            self.supports = program.supports(&basis);
            *whole_basis = self.whole.basis(&self.supports);
            let solution = solution?;
            if solution.verdict != Verdict::Optimal {
                return Ok(solution.verdict);
            }
            let (plan, rows) = (program.plan(&solution), basis.rows.len());
            let gains = |lead: &F, _: &F| lead.sign().map(|sign| sign.is_gt());
            let opened = open_responses(&perturbed, &plan, &self.supports, &mut self.open, gains);
            tracing::trace!(rows, opened, "solved the open actions");
            if opened.ok_or(Setback::Imprecise)? == 0 {
                return Ok(Verdict::Optimal);
            }
        }
    }

    fn confirm(&mut self, basis: &Basis) -> Result<Option<Checked>, SolveError> {
        device(self.problem, self.perturbed, self.whole.supports(basis))
    }
}

/// Opens the actions of both players' best responses to `plan`, and counts those that were closed.
///
/// A response leaves `supports` only where it `gains`, which is told the lead of an action and its
/// player's reach of the infoset. The result is `None` if that cannot tell.
fn open_responses<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    plan: &[S],
    supports: &Supports,
    open: &mut Supports,
    gains: impl Fn(&S, &S) -> Option<bool>,
) -> Option<usize> {
    let (mut q, mut opened) = (perturbed.direct(plan, None), 0);
    for (infoset, set) in perturbed.game().infosets().iter().enumerate().rev() {
        let (expected, parent) = (&q[set.sequences()], perturbed.form.parent(infoset));
        let mut best = supports[infoset][0];
        for action in 0..expected.len() {
            if gains(&expected[action].minus(&expected[best]), &plan[parent])? {
                best = action;
            }
        }
        if let Err(place) = open[infoset].binary_search(&best) {
            open[infoset].insert(place, best);
            opened += 1;
        }
        let value = perturbed.trembled_among(infoset, expected, &expected[best]);
        q[parent].accumulate(&value);
    }
    Some(opened)
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::*;
    use crate::Options;
    use crate::pose::judge::Independent;
    use crate::pose::with_problem;

    /// The first player's payoff, from a start that opens only one random action at each infoset.
    fn value_from_a_blind_start(spec: &str, seed: u64) -> f64 {
        let (game, mut random) = (efpce_zoo::generate(spec).unwrap(), Random::new(seed));
        let mut prob = vec![0.0; game.sequence_count()];
        for set in game.infosets() {
            prob[set.sequences().start + random.below(set.actions().len())] = 1.0;
        }
        let found = with_problem(&game, &Options::default(), &Independent, |problem, engine| {
            solve(problem, engine, &problem.perturbed(&Poly::epsilon()), &prob)
        });
        found.unwrap().unwrap().into_device().payoffs.unwrap()[0].to_f64()
    }

    /// The values are Kuhn's (1950), and those of the floating-point Nash LP by HiGHS.
    #[test]
    fn best_responses_open_all_that_a_guess_has_missed() {
        let games = [
            ("kuhn", -1.0 / 18.0, 20),
            ("liars_dice,sides=3", 1.0 / 9.0, 4),
            ("liars_dice", 0.0625, 1),
        ];
        for (spec, value, seeds) in games {
            for seed in 0..seeds {
                assert!((value_from_a_blind_start(spec, seed) - value).abs() < 1e-12, "{spec}");
            }
        }
    }
}
