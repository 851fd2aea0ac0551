//! The `columns` route: the master's prices give the oracle new profiles until no row is missed.

use std::collections::HashSet;

use efpce_game::Lottery;
use efpce_lp::{Engine, Precision, Setback, Task};
use efpce_num::{Cancelled, Rational, Real, Scalar, Wide};
use efpce_oracle::{Lagrangian, climb, purify, stationary};
use efpce_rows::Advice;
use rayon::prelude::*;

use crate::family::{self, Found};
use crate::master::{Master, Point, Pool};
use crate::problem::Problem;
use crate::{Progress, pure, seeds};

/// How many of the heaviest columns each get a successor in a round.
const ANCHORS: usize = 4;
const MAX_SAMPLES: usize = 150;
/// An impatient search gives up after this many entries of the master, summed over its rounds.
const MAX_WORK: usize = 60_000_000;

/// A device that meets the problem's rows; `None` if the search is not `patient` and runs long.
pub(crate) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    patient: bool,
) -> Result<Option<Found>, Cancelled> {
    let mut search =
        Search::new(problem, engine, seeded(problem)?, problem.first_epsilon(10), patient);
    let mut precision = Precision::default();
    while let Some(support) = precision.run(&mut search)? {
        let (columns, rows) = (search.pool.columns.len(), search.pool.rows.len());
        tracing::info!(
            iterations = search.rounds,
            columns,
            rows,
            support = support.len(),
            "no row is missed"
        );
        if let Some(found) =
            family::finish(problem, search.engine, &search.pool, &support, &search.epsilon)?
        {
            return Ok(Some(found));
        }
        if !family::tighten(problem, &mut search.epsilon, &mut precision) {
            break;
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
    patient: bool,
) -> Result<Option<Vec<Advice>>, Cancelled> {
    let mut search = Search::new(problem, engine, pool, epsilon.clone(), patient);
    let support = Precision::default().run(&mut search)?;
    Ok(support.map(|support| support.iter().map(|&k| search.pool.columns[k].clone()).collect()))
}

/// The columns from which a search starts.
pub(crate) fn seeded(problem: &Problem) -> Result<Pool, Cancelled> {
    let game = problem.game;
    let guess = seeds::guess(problem, (20 * game.sequence_count()).clamp(200, 3000))?;
    let mut responses = seeds::likeliest(game, &guess);
    let mut pool = Pool::default();
    let perturbed = problem.perturbed(&Wide::<4>::from_rational(&problem.first_epsilon(24)));
    if pure::settle(problem, &perturbed, &mut responses, 8, &mut HashSet::new())? == Some(true) {
        pool.add_columns([seeds::certain(responses)]);
        return Ok(pool);
    }
    pool.add_columns([
        seeds::certain(seeds::likeliest(game, &guess)),
        seeds::rounded(game, &guess),
    ]);
    let count = (8 * seeds::mixing(game, &guess)).min(MAX_SAMPLES);
    pool.add_columns(seeds::samples(game, &guess, count).into_iter().map(seeds::certain));
    Ok(pool)
}

struct Search<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    pool: Pool,
    epsilon: Rational,
    rounds: usize,
    work_left: usize,
}

impl<'a, 'e> Search<'a, 'e> {
    fn new(
        problem: &'a Problem<'a>,
        engine: &'a mut Engine<'e>,
        pool: Pool,
        epsilon: Rational,
        patient: bool,
    ) -> Self {
        let work_left = if patient { usize::MAX } else { MAX_WORK };
        Self { problem, engine, pool, epsilon, rounds: 0, work_left }
    }
}

impl Task for Search<'_, '_> {
    /// The columns of a device that meets all rows at this ε.
    type Output = Option<Vec<usize>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let problem = self.problem;
        let perturbed = problem.perturbed(&F::from_rational(&self.epsilon));
        let mut master = Master::new(&perturbed, &mut self.pool, problem.conditions, None);
        while self.work_left > 0 {
            let point = master.round(self.engine)?;
            self.rounds += 1;
            let size = master.size() + 100 * perturbed.form.terms().len();
            self.work_left = self.work_left.saturating_sub(size * if F::ROUNDS { 1 } else { 100 });
            let (rows, support) = (master.pool.rows.len(), point.support.len());
            tracing::trace!(
                rows,
                support,
                shortfall = -point.value.rough().to_f64(),
                "round {}",
                self.rounds
            );
            problem.reporter.report(Progress::at("generating columns", self.rounds));
            if point.value.is_zero() && point.settled {
                return Ok(Some(point.support.into_iter().map(|(column, _)| column).collect()));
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

/// The likeliest action of each lottery.
pub(crate) fn anchor(advice: &[Lottery]) -> Vec<usize> {
    let likeliest = |lottery: &Lottery| {
        lottery.support().max_by(|a, b| a.1.cmp(&b.1)).map_or(0, |(action, _)| action)
    };
    advice.iter().map(likeliest).collect()
}

/// Profiles that improve the master: one for each of its heaviest columns, as near to it as may be.
fn price<F: Real>(
    problem: &Problem,
    master: &Master<F>,
    point: &Point<F>,
) -> Result<Vec<Advice>, Cancelled> {
    let function = Lagrangian { perturbed: master.perturbed, cuts: &point.priced, objective: None };
    let columns = &master.pool.columns;
    let successors = |(column, _): &(usize, F)| {
        let anchor = anchor(&columns[*column]);
        let rho = stationary(function.perturbed, function.cuts, &anchor);
        let purified = purify(&function, rho, &anchor, problem.cancel)?;
        let climbed = climb(&function, purified.clone(), 2, problem.cancel)?;
        Ok([purified, climbed].map(seeds::certain))
    };
    let heaviest = &point.support[..point.support.len().min(ANCHORS)];
    let grain = 1 + 200 / function.perturbed.form.terms().len().max(1);
    let pairs: Result<Vec<_>, Cancelled> =
        heaviest.par_iter().with_min_len(grain).map(successors).collect();
    Ok(pairs?.into_iter().flatten().collect())
}
