//! The `columns` route: the master's prices give the oracle new profiles until no row is missed.
//!
//! The search runs in floats, where the back end does the pivoting. Long numbers only finish it.

mod price;

use std::collections::HashSet;

use efpce_incentives::{Advice, certain};
use efpce_lp::{Engine, Precision, Setback, Task};
use efpce_num::{Cancelled, Field, Rational, Real, Scalar, Wide};

use super::guess::{self, Guesses};
use super::pure;
use crate::limit::{Found, Resolution, finish};
use crate::master::{Master, Pool, Weighing};
use crate::pose::budget::{self, Smallness};
use crate::pose::error::SolveError;
use crate::pose::problem::{Problem, Target};
use price::price;

/// A device that meets the problem's rows; `None` if the budget runs out first.
pub(super) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    guesses: &mut Guesses,
) -> Result<Option<Found>, SolveError> {
    let mut resolution = Resolution::new(problem.epsilon(Smallness::MASTER));
    let mut search = ColumnSearch::new(problem, seeded(problem, guesses)?);
    search.approach(problem, engine, &resolution.epsilon)?;
    while let Some(support) =
        search.exactly(problem, engine, &resolution.epsilon, &mut resolution.precision)?
    {
        let found = finish(problem, engine, &search.pool, &support, &resolution.epsilon)?;
        if found.is_some() || !resolution.refine(problem) {
            return Ok(found);
        }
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
    let mut search = ColumnSearch::new(problem, pool);
    search.approach(problem, engine, epsilon)?;
    let support = search.exactly(problem, engine, epsilon, &mut Precision::default())?;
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

/// A search that goes on from one ε, and one kind of number, to the next.
pub(super) struct ColumnSearch {
    pub(super) pool: Pool,
    /// The sequences among which new profiles are sought first.
    pub(super) supports: Option<Vec<bool>>,
    rounds: usize,
    work_left: usize,
}

impl ColumnSearch {
    pub(super) fn new(problem: &Problem, pool: Pool) -> Self {
        Self { pool, supports: None, rounds: 0, work_left: problem.budget.master_work }
    }

    /// Searches in floats at an ε that they resolve well, and then as near to `epsilon` as they can go.
    fn approach(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        epsilon: &Rational,
    ) -> Result<(), Cancelled> {
        let first = if problem.target == Target::Limit { 0 } else { 1 };
        for &smallness in &[Smallness::FLOATS, Smallness::MASTER][first..] {
            self.in_floats(problem, engine, &problem.epsilon(smallness).max(epsilon.clone()))?;
        }
        Ok(())
    }

    /// Searches until floats see no row missed at `epsilon`, or can tell no more.
    pub(super) fn in_floats(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        epsilon: &Rational,
    ) -> Result<(), Cancelled> {
        let perturbed = problem.perturbed(&epsilon.to_f64());
        for stretch in budget::columns::IDLE_ROUNDS.. {
            let mut master = Master::new(&perturbed, &mut self.pool, problem.conditions, None);
            for _ in 0..stretch {
                let Some(point) = master.estimate(engine)?.filter(|_| self.work_left > 0) else {
                    return Ok(());
                };
                self.rounds += 1;
                self.work_left =
                    self.work_left.saturating_sub(master.work() / budget::columns::FLOAT_SPEED);
                report(problem, &master, &point, self.rounds);
                let mut added = 0;
                if !point.value.is_zero() {
                    let columns = price(problem, &master, &point, self.supports.as_deref())?;
                    added = master.pool.add_columns(columns);
                }
                if added == 0 && point.settled {
                    return Ok(());
                }
            }
            // Profiles from known supports may be idle here, and needed at a smaller ε.
            if self.supports.is_none() || self.pool.columns.len() > budget::stages::MOST_DRAWN {
                self.pool.drop_idle();
            }
        }
        Ok(())
    }

    /// The columns of a device that meets all rows at `epsilon`; `None` if the budget runs out first.
    pub(super) fn exactly(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        epsilon: &Rational,
        precision: &mut Precision,
    ) -> Result<Option<Vec<usize>>, Cancelled> {
        let support = precision.run(&mut Exactly { search: self, problem, engine, epsilon })?;
        if let Some(support) = &support {
            let (columns, rows) = (self.pool.columns.len(), self.pool.rows.len());
            tracing::info!(
                iterations = self.rounds,
                columns,
                rows,
                support = support.len(),
                "no row is missed"
            );
        }
        Ok(support)
    }
}

struct Exactly<'a, 'e> {
    search: &'a mut ColumnSearch,
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    epsilon: &'a Rational,
}

impl Task for Exactly<'_, '_> {
    type Output = Option<Vec<usize>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let (problem, ColumnSearch { pool, supports, rounds, work_left }) =
            (self.problem, &mut *self.search);
        let perturbed = problem.perturbed(&F::from_rational(self.epsilon));
        let mut master = Master::new(&perturbed, pool, problem.conditions, None);
        master.asks_backend =
            *rounds == 0 || self.epsilon.log2() >= -f64::from(Smallness::BACKEND.0);
        while *work_left > 0 {
            let point = master.round(self.engine)?;
            *rounds += 1;
            // Fractions are about a hundred times slower than rounded numbers.
            *work_left = work_left.saturating_sub(master.work() * if F::ROUNDS { 1 } else { 100 });
            report(problem, &master, &point, *rounds);
            if point.value.is_zero() && point.settled {
                return Ok(Some(point.columns()));
            }
            if !point.value.is_zero() {
                let columns = price(problem, &master, &point, supports.as_deref())?;
                if master.pool.add_columns(columns) == 0 {
                    return Err(Setback::Imprecise);
                }
            }
        }
        Ok(None)
    }
}

fn report<F: Real>(problem: &Problem, master: &Master<F>, point: &Weighing<F>, round: usize) {
    tracing::trace!(
        columns = master.pool.columns.len(),
        rows = master.pool.rows.len(),
        support = point.support.len(),
        shortfall = -point.value.rough().to_f64(),
        bytes = size_of::<F>(),
        "round {round}"
    );
    problem.report("generating columns", round);
}
