//! Column generation with an objective, over the EFCEs or the `limit` devices.
//!
//! It runs at one ε in rounded numbers, in stretches of doubling length. After each, exact programs
//! turn its columns into a verified device and, where all profiles were priced, its rows into a bound.
//! If the two differ, ε was too large.

use efpce_game::Family;
use efpce_lp::{Engine, Precision, Setback, Task};
use efpce_num::{Cancelled, Rational, Real};
use efpce_oracle::Lagrangian;
use efpce_rows::{Advice, PerturbedGame, Row};

use super::exact;
use super::price::price;
use super::record::{Record, under};
use crate::master::{Master, Pool};
use crate::problem::{Problem, Target};
use crate::{columns, family};

/// The length of the first stretch, in entries of the master summed over its rounds.
const FIRST_WORK: usize = 1_000_000;
/// Without a list of all profiles, the search ends after a stretch of this length.
const LAST_WORK: usize = 1_000_000_000;
/// How often ε may be squared, with a list of all profiles and without.
const MAX_LEVELS: [usize; 2] = [10, 1];

/// The search for one problem. It keeps its columns and rows from one objective to the next.
pub(super) struct Ascent<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) pool: Pool,
    /// The columns of the best device at the present ε.
    pub(super) support: Vec<Advice>,
    /// Columns that hold an equilibrium at the present ε, once they are known.
    footing: Option<Vec<Advice>>,
    epsilon: Rational,
    precision: Precision,
    level: usize,
    rounds: usize,
    work: usize,
    ended: bool,
}

/// How a stretch ended.
struct Rest {
    support: Vec<Advice>,
    /// The rows with a price, if no profile was found that would improve the master.
    binding: Option<Vec<Row>>,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        Self {
            epsilon: problem.first_epsilon(10),
            problem,
            pool: Pool::default(),
            support: Vec::new(),
            footing: None,
            precision: Precision::default(),
            level: 0,
            rounds: 0,
            work: FIRST_WORK,
            ended: false,
        }
    }

    /// Prepares for a new objective.
    pub(super) fn restart(&mut self) {
        let epsilon = self.problem.first_epsilon(10);
        self.footing.take_if(|_| epsilon != self.epsilon);
        (self.epsilon, self.level, self.work, self.ended) = (epsilon, 0, FIRST_WORK, false);
    }

    /// Runs one stretch and tells `record` what it finds, though no family of more than `most`
    /// components. Returns false, having done nothing, if the search is over.
    pub(super) fn advance(
        &mut self,
        engine: &mut Engine,
        record: &mut Record,
        all: Option<&[Advice]>,
        most: usize,
    ) -> Result<bool, Cancelled> {
        if self.ended || record.optimum(under(&self.problem)).is_some() {
            return Ok(false);
        }
        if self.footing.is_none() {
            self.footing = self.find_footing(engine, record, all.is_some())?;
        }
        let Some(footing) = self.footing.clone() else { return Ok(false) };
        self.pool.add_columns(footing.iter().cloned());
        let mut precision = self.precision;
        let rest = precision.run(&mut Stretch { ascent: self, engine, record, all })?;
        self.precision = precision;
        let Some(Rest { support, binding }) = rest else { return Ok(false) };
        self.support = support;
        if self.support.len() <= most {
            self.confirm(engine, record, footing)?;
        }
        let Some(binding) = binding else {
            self.ended = all.is_none() && self.work >= LAST_WORK;
            self.work = self.work.saturating_mul(2);
            return Ok(true);
        };
        let problem = &self.problem;
        if let Some(all) = all.filter(|_| record.optimum(under(problem)).is_none()) {
            record.report("proving a bound", 0);
            let ceiling =
                exact::relaxed(problem, engine, &record.weights, all, &binding, &self.epsilon)?;
            ceiling.into_iter().for_each(|ceiling| record.cap(problem, ceiling));
        }
        if record.optimum(under(problem)).is_none() {
            self.level += 1;
            self.footing = None;
            self.ended = self.level > MAX_LEVELS[usize::from(all.is_none())]
                || (all.is_none() && problem.target == Target::Steady)
                || !family::tighten(problem, &mut self.epsilon, &mut self.precision);
        }
        Ok(true)
    }

    fn find_footing(
        &self,
        engine: &mut Engine,
        record: &Record,
        patient: bool,
    ) -> Result<Option<Vec<Advice>>, Cancelled> {
        let (problem, start) = (&self.problem, record.start());
        let varies = start.witness.as_ref().is_some_and(|w| w.family != Family::Constant);
        let steady = problem.target == Target::Steady;
        let mut pool = if varies && !steady { columns::seeded(problem)? } else { Pool::default() };
        pool.add_columns(start.components.iter().map(|component| component.advice.clone()));
        columns::equilibrium(problem, engine, pool, &self.epsilon, patient)
    }

    /// Offers the best device over the support and the `footing`.
    fn confirm(
        &self,
        engine: &mut Engine,
        record: &mut Record,
        mut footing: Vec<Advice>,
    ) -> Result<(), Cancelled> {
        let problem = &self.problem;
        record.report("confirming a device", 0);
        footing.retain(|column| !self.support.contains(column));
        let columns = [self.support.clone(), footing].concat();
        let best = exact::restricted(problem, engine, &record.weights, &columns, &self.epsilon)?;
        if let Some(best) = best.filter(|best| record.would_gain(problem, &best.value)) {
            let family = best.family(problem, &columns)?;
            record.offer(problem.accept_family(&family)?);
            if under(problem).is_some() {
                record.offer(crate::perfect::as_product(problem, &family)?);
            }
        }
        Ok(())
    }
}

struct Stretch<'t, 'a, 'e, 'r> {
    ascent: &'t mut Ascent<'a>,
    engine: &'t mut Engine<'e>,
    record: &'t Record<'r>,
    all: Option<&'t [Advice]>,
}

impl Task for Stretch<'_, '_, '_, '_> {
    /// `None` if the pool holds no equilibrium after all.
    type Output = Option<Rest>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let Ascent { problem, pool, epsilon, rounds, work, .. } = &mut *self.ascent;
        let (perturbed, steady) =
            (problem.perturbed(&F::from_rational(epsilon)), PerturbedGame::steady(problem.form));
        let weights: Vec<F> = self.record.weights.iter().map(F::from_rational).collect();
        let objective = Some((&steady, &weights[..]));
        let mut master = Master::new(&perturbed, pool, problem.conditions, objective);
        let mut work_left = *work;
        loop {
            let point = match master.round(self.engine) {
                Err(Setback::Imprecise) if !F::ROUNDS => return Ok(None),
                point => point?,
            };
            *rounds += 1;
            self.record.report("generating columns", *rounds);
            let (columns, rows) = (master.pool.columns.len(), master.pool.rows.len());
            let (value, support) = (point.value.rough().to_f64(), point.support.len());
            tracing::trace!(columns, rows, support, value, point.settled, "round {rounds}");
            let mut added = 0;
            if work_left > 0 {
                let function = Lagrangian { perturbed: &perturbed, cuts: &point.priced, objective };
                let all = self.all.filter(|_| point.settled);
                let found =
                    price(&function, &point, &master.pool.columns, all, *rounds, problem.cancel)?;
                added = master.pool.add_columns(found);
            }
            if point.settled && added == 0 {
                let support = point.support.iter().map(|(k, _)| master.pool.columns[*k].clone());
                let rows = point.priced.into_iter().map(|cut| Row {
                    gate: cut.gate,
                    plan: cut.switches.into_iter().map(|(aim, _)| aim).collect(),
                });
                let binding = (work_left > 0).then(|| rows.collect());
                return Ok(Some(Rest { support: support.collect(), binding }));
            }
            work_left =
                work_left.saturating_sub(master.size() + 100 * perturbed.form.terms().len());
        }
    }
}
