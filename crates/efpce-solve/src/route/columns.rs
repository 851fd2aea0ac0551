//! The `columns` route: the master's prices give the oracle new profiles until no row is missed.

use std::collections::HashSet;

use efpce_lp::{Engine, Precision, Setback, Task};
use efpce_num::{Cancelled, Rational, Real, Scalar, Wide};
use efpce_oracle::{Lagrangian, climb, purify, stationary};
use efpce_rows::{Advice, certain, likeliest};
use rayon::prelude::*;

use super::guess::{self, Guesses};
use super::pure;
use crate::limit::{Found, Resolution, finish};
use crate::master::{Master, Pool, Weighing};
use crate::pose::budget::{self, Smallness};
use crate::pose::error::SolveError;
use crate::pose::problem::Problem;

/// A device that meets the problem's rows; `None` if the budget runs out first.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    guesses: &mut Guesses,
) -> Result<Option<Found>, SolveError> {
    let mut resolution = Resolution::new(problem.epsilon(Smallness::MASTER));
    let pool = seeded(problem, guesses)?;
    let mut search = ColumnSearch::new(problem, engine, pool, resolution.epsilon.clone());
    while let Some(support) = resolution.precision.run(&mut search)? {
        tracing::info!(
            iterations = search.rounds,
            columns = search.pool.columns.len(),
            rows = search.pool.rows.len(),
            support = support.len(),
            "no row is missed"
        );
        let found = finish(problem, search.engine, &search.pool, &support, &search.epsilon)?;
        if found.is_some() || !resolution.refine(problem) {
            return Ok(found);
        }
        search.epsilon = resolution.epsilon.clone();
    }
    Ok(None)
}

/// Columns that hold a device that meets the rows at `epsilon`, sought from those in `pool`.
pub(crate) fn equilibrium(
    problem: &Problem,
    engine: &mut Engine,
    pool: Pool,
    epsilon: &Rational,
) -> Result<Option<Vec<Advice>>, Cancelled> {
    let mut search = ColumnSearch::new(problem, engine, pool, epsilon.clone());
    let support = Precision::default().run(&mut search)?;
    Ok(support.map(|support| support.iter().map(|&k| search.pool.columns[k].clone()).collect()))
}

/// The columns from which a search starts.
pub(crate) fn seeded(problem: &Problem, guesses: &mut Guesses) -> Result<Pool, Cancelled> {
    let game = problem.game;
    let odds = guesses.after(problem, budget::guess::before_columns(game.sequence_count()))?;
    let mut pool = Pool::default();
    let mut responses = guess::likeliest(game, &odds);
    let epsilon = Wide::<4>::from_rational(&problem.epsilon(Smallness::RESPONSES));
    let (perturbed, rounds) = (problem.perturbed(&epsilon), budget::guess::RESPONSE_ROUNDS);
    if pure::settle(problem, &perturbed, &mut responses, rounds, &mut HashSet::new())? == Some(true)
    {
        pool.add_columns([certain(responses)]);
        return Ok(pool);
    }
    pool.add_columns([certain(guess::likeliest(game, &odds)), guess::rounded(game, &odds)]);
    let count = (8 * guess::mixing(game, &odds)).min(budget::guess::SAMPLES);
    pool.add_columns(guess::samples(game, &odds, count).into_iter().map(certain));
    Ok(pool)
}

struct ColumnSearch<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    pool: Pool,
    epsilon: Rational,
    rounds: usize,
    work_left: usize,
}

impl<'a, 'e> ColumnSearch<'a, 'e> {
    fn new(
        problem: &'a Problem<'a>,
        engine: &'a mut Engine<'e>,
        pool: Pool,
        epsilon: Rational,
    ) -> Self {
        Self { problem, engine, pool, epsilon, rounds: 0, work_left: problem.budget.master_work }
    }
}

impl Task for ColumnSearch<'_, '_> {
    /// The columns of a device that meets all rows at this ε.
    type Output = Option<Vec<usize>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let problem = self.problem;
        let perturbed = problem.perturbed(&F::from_rational(&self.epsilon));
        let mut master = Master::new(&perturbed, &mut self.pool, problem.deviations, None);
        while self.work_left > 0 {
            let point = master.round(self.engine)?;
            self.rounds += 1;
            // Fractions are about a hundred times slower than rounded numbers.
            let work = master.work() * if F::ROUNDS { 1 } else { 100 };
            self.work_left = self.work_left.saturating_sub(work);
            tracing::trace!(
                rows = master.pool.rows.len(),
                support = point.support.len(),
                shortfall = -point.value.rough().to_f64(),
                "round {}",
                self.rounds
            );
            problem.report("generating columns", self.rounds);
            if point.value.is_zero() && point.settled {
                return Ok(Some(point.columns()));
            }
            if !point.value.is_zero() {
                let columns = price(problem, &master, &point)?;
                if master.pool.add_columns(columns) == 0 {
                    return Err(Setback::Imprecise);
                }
            }
        }
        Ok(None)
    }
}

/// Profiles that improve the master: one for each of its heaviest columns, as near to it as may be.
fn price<F: Real>(
    problem: &Problem,
    master: &Master<F>,
    point: &Weighing<F>,
) -> Result<Vec<Advice>, Cancelled> {
    let function = Lagrangian { perturbed: master.perturbed, cuts: &point.priced, worth: None };
    let columns = &master.pool.columns;
    let successors = |(column, _): &(usize, F)| {
        let anchor = likeliest(&columns[*column]);
        let rho = stationary(function.perturbed, function.cuts, &anchor);
        let purified = purify(&function, rho, &anchor, problem.cancel)?;
        let climbed = climb(&function, purified.clone(), budget::columns::SWEEPS, problem.cancel)?;
        Ok([purified, climbed].map(certain))
    };
    let heaviest = &point.support[..point.support.len().min(budget::columns::ANCHORS)];
    let grain = 1 + 200 / function.perturbed.form.terms().len().max(1);
    let pairs: Result<Vec<_>, Cancelled> =
        heaviest.par_iter().with_min_len(grain).map(successors).collect();
    Ok(pairs?.into_iter().flatten().collect())
}
