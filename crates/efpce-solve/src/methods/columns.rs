//! The `columns` method: the master's prices give the oracle new profiles until no constraint is missed.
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
use crate::master::{Effort, Master, Pool};
use crate::pose::budget::{COLUMNS, Smallness, TRIES};
use crate::pose::error::SolveError;
use crate::pose::problem::{Problem, Target};
use price::price;

/// A device that meets the problem's constraints; `None` if the budget runs out first.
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
        let found = finish(problem, engine, &search.pool, support, &resolution.epsilon)?;
        if found.is_some() || !resolution.refine(problem) {
            return Ok(found);
        }
    }
    Ok(None)
}

/// Columns that hold a device that meets the constraints at `epsilon`, sought from those in `pool`.
pub(crate) fn equilibrium(
    problem: &Problem,
    engine: &mut Engine,
    pool: Pool,
    epsilon: &Rational,
) -> Result<Option<Vec<Advice>>, Cancelled> {
    let mut search = ColumnSearch::new(problem, pool);
    search.approach(problem, engine, epsilon)?;
    search.exactly(problem, engine, epsilon, &mut Precision::default())
}

/// The columns from which a search starts.
pub(crate) fn seeded(problem: &Problem, guesses: &mut Guesses) -> Result<Pool, Cancelled> {
    let game = problem.game;
    // A long guess pays, as each good column saves a round of the master.
    let prob = guesses.after(problem, (20 * game.sequence_count()).clamp(200, 3000))?;
    let mut pool = Pool::default();
    let mut responses = guess::likeliest(game, &prob);
    let epsilon = Wide::<4>::from_rational(&problem.epsilon(Smallness::RESPONSES));
    let (perturbed, rounds) = (problem.perturbed(&epsilon), TRIES);
    if pure::settle(problem, &perturbed, &mut responses, rounds, &mut HashSet::new())? == Some(true)
    {
        pool.add_columns([certain(responses)]);
        return Ok(pool);
    }
    pool.add_columns([certain(guess::likeliest(game, &prob)), guess::rounded(game, &prob)]);
    let count = (8 * guess::mixing(game, &prob)).min(COLUMNS);
    pool.add_columns(guess::samples(game, &prob, count).into_iter().map(certain));
    Ok(pool)
}

/// A search that goes on from one ε, and one kind of number, to the next.
pub(super) struct ColumnSearch {
    pub(super) pool: Pool,
    /// The sequences among which new profiles are sought first.
    pub(super) supports: Option<Vec<bool>>,
    pub(super) effort: Effort,
}

impl ColumnSearch {
    pub(super) fn new(problem: &Problem, pool: Pool) -> Self {
        Self { pool, supports: None, effort: Effort { rounds: 0, work_left: problem.budget.work } }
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

    /// Searches until floats see no constraint missed at `epsilon`, or can tell no more.
    pub(super) fn in_floats(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        epsilon: &Rational,
    ) -> Result<(), Cancelled> {
        let perturbed = problem.perturbed(&epsilon.to_f64());
        for stretch in TRIES.. {
            let mut master = Master::new(&perturbed, &mut self.pool, problem.conditions, None);
            let ended = master.generate(
                &mut self.effort,
                stretch,
                |master, _| master.estimate(engine),
                |master, point, round| {
                    price(problem, master, point, self.supports.as_deref(), round)
                },
            );
            if !matches!(ended, Ok(None)) {
                break;
            }
            // Profiles from known supports may be idle here, and needed at a smaller ε.
            if self.supports.is_none() || self.pool.columns.len() > 4 * COLUMNS {
                self.pool.drop_idle();
            }
        }
        problem.cancel.check()
    }

    /// The columns of a device that meets all constraints at `epsilon`; `None` if the budget runs out first.
    pub(super) fn exactly(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        epsilon: &Rational,
        precision: &mut Precision,
    ) -> Result<Option<Vec<Advice>>, Cancelled> {
        precision.run(&mut Exactly { search: self, problem, engine, epsilon })
    }
}

struct Exactly<'a, 'e> {
    search: &'a mut ColumnSearch,
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    epsilon: &'a Rational,
}

impl Task for Exactly<'_, '_> {
    type Output = Option<Vec<Advice>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let (problem, ColumnSearch { pool, supports, effort }) = (self.problem, &mut *self.search);
        let perturbed = problem.perturbed(&F::from_rational(self.epsilon));
        let mut master = Master::new(&perturbed, pool, problem.conditions, None);
        // At a smaller ε a back end sees too little, and only spoils the basis at hand.
        master.asks_backend =
            effort.rounds == 0 || self.epsilon.log2() >= -f64::from(2 * Smallness::MASTER.0);
        let point = master.generate(
            effort,
            usize::MAX,
            |master, _| master.round(self.engine),
            |master, point, round| price(problem, master, point, supports.as_deref(), round),
        )?;
        let (columns, rows) = (pool.columns.len(), pool.constraints.len());
        match point.filter(|point| point.value.is_zero()) {
            Some(point) => {
                let (iterations, support) = (effort.rounds, point.support.len());
                tracing::info!(iterations, columns, rows, support, "no constraint is missed");
                Ok(Some(pool.support(&point)))
            }
            // The oracle is sure to improve a master that falls short, unless rounding misleads it.
            None if effort.work_left > 0 => Err(Setback::Imprecise),
            None => Ok(None),
        }
    }
}
