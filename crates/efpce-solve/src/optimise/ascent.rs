//! Column generation with an objective, over the EFCEs or the `limit` devices.
//!
//! It runs at one ε in rounded numbers, in stretches of doubling length. After each, exact programs
//! turn its columns into a verified device and, where all profiles were priced, its rows into a bound.
//! If the two differ, ε was too large.

use efpce_game::{Aim, Component, Device, Family};
use efpce_incentives::{Advice, Constraint, Cut};
use efpce_lp::{Engine, Setback, Task};
use efpce_num::{Cancelled, Real};
use efpce_oracle::Lagrangian;

use super::exact;
use super::price::price;
use super::standings::{Standings, under};
use crate::limit::Resolution;
use crate::master::{Effort, Master, Pool};
use crate::methods::{Guesses, columns};
use crate::perfect::as_product;
use crate::pose::budget::{Budget, SECOND, Smallness};
use crate::pose::error::{SolveError, optional};
use crate::pose::problem::{Problem, Target};

/// The search for one problem. It keeps its columns and rows from one objective to the next.
pub(super) struct Ascent<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) pool: Pool,
    /// The columns of the best device at the present ε.
    pub(super) support: Vec<Advice>,
    /// Columns that hold an equilibrium at the present ε, once they are known.
    footing: Option<Vec<Advice>>,
    resolution: Resolution,
    rounds: usize,
    work: usize,
    ended: bool,
}

/// How a stretch ended.
struct StretchEnd {
    support: Vec<Advice>,
    /// The rows with a price, if no profile was found that would improve the master.
    binding: Option<Vec<Constraint>>,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        Self {
            resolution: Resolution::new(problem.epsilon(Smallness::MASTER)),
            problem,
            pool: Pool::default(),
            support: Vec::new(),
            footing: None,
            rounds: 0,
            work: Budget::GLANCE.work,
            ended: false,
        }
    }

    /// Prepares for a new objective.
    pub(super) fn restart(&mut self) {
        if self.resolution.level > 0 {
            self.footing = None;
        }
        self.resolution.epsilon = self.problem.epsilon(Smallness::MASTER);
        self.resolution.level = 0;
        self.work = Budget::GLANCE.work;
        self.ended = false;
    }

    /// Runs one stretch and tells `standings` what it finds, though no family of more than `most`
    /// components. It stands on the equilibrium `start`. Returns false, having done nothing, if the search is over.
    pub(super) fn advance(
        &mut self,
        engine: &mut Engine,
        standings: &mut Standings,
        start: &Device,
        all: Option<&[Advice]>,
        most: usize,
    ) -> Result<bool, SolveError> {
        if self.ended || standings.optimum(under(&self.problem)).is_some() {
            return Ok(false);
        }
        if self.footing.is_none() {
            self.footing = self.find_footing(engine, start, all.is_some())?;
        }
        let Some(footing) = self.footing.clone() else { return Ok(false) };
        self.pool.add_columns(footing.iter().cloned());
        let mut precision = self.resolution.precision;
        let rest = precision.run(&mut Stretch { ascent: self, engine, standings, all })?;
        self.resolution.precision = precision;
        let Some(StretchEnd { support, binding }) = rest else { return Ok(false) };
        self.support = support;
        if self.support.len() <= most {
            self.confirm(engine, standings, footing)?;
        }
        let Some(binding) = binding else {
            self.ended = all.is_none() && self.work >= 5 * SECOND;
            self.work = self.work.saturating_mul(2);
            return Ok(true);
        };
        let problem = &self.problem;
        let question = &standings.question;
        let is_linear = matches!(question.aim, Aim::Maximize(_)) && !question.has_demands();
        if let Some(all) = all.filter(|_| is_linear && standings.optimum(under(problem)).is_none())
        {
            standings.report("proving a bound", 0);
            let (worth, epsilon) =
                (standings.criterion.pieces[0].clone(), &self.resolution.epsilon);
            if let Some(claim) = exact::relaxed(problem, engine, &worth, all, &binding, epsilon)? {
                standings.cap(claim)?;
            }
        }
        if standings.optimum(under(problem)).is_none() {
            self.footing = None;
            // Where profiles are not listed, squaring ε a second time seldom helps.
            let is_hopeless = problem.target == Target::Steady || self.resolution.level > 0;
            self.ended =
                ((all.is_none() || !is_linear) && is_hopeless) || !self.resolution.refine(problem);
        }
        Ok(true)
    }

    fn find_footing(
        &self,
        engine: &mut Engine,
        start: &Device,
        all_listed: bool,
    ) -> Result<Option<Vec<Advice>>, Cancelled> {
        let mut problem = self.problem.blind();
        problem.budget = if all_listed { Budget::THOROUGH } else { Budget::BRIEF };

        let varies = start.witness.as_ref().is_some_and(|w| w.family != Family::Constant);
        let steady = problem.target == Target::Steady;
        let mut pool = if varies && !steady {
            columns::seeded(&problem, &mut Guesses::default())?
        } else {
            Pool::default()
        };
        let infosets = problem.game.infosets().len();
        pool.add_columns(start.components.iter().map(|own| own.advice[..infosets].to_vec()));
        let found = columns::equilibrium(&problem, engine, pool, &self.resolution.epsilon)?;
        Ok(found.map(|columns| {
            let blind = columns.into_iter().map(|advice| Component::new(1.into(), advice));
            self.problem.spread(blind.collect()).into_iter().map(|own| own.advice).collect()
        }))
    }

    /// Offers the best device over the support and the `footing`.
    fn confirm(
        &self,
        engine: &mut Engine,
        standings: &mut Standings,
        mut footing: Vec<Advice>,
    ) -> Result<(), SolveError> {
        let problem = &self.problem;
        standings.report("confirming a device", 0);
        footing.retain(|column| !self.support.contains(column));
        let columns = [self.support.clone(), footing].concat();
        let best = exact::restricted(
            problem,
            engine,
            &standings.criterion,
            &columns,
            &self.resolution.epsilon,
        )?;
        if let Some(best) = best.filter(|best| standings.would_gain(problem, &best.value)) {
            let family = best.family(problem, &columns)?;
            standings.offer(optional(problem.accept_family(&family))?);
            if under(problem).is_some() && !problem.is_informed() {
                standings.offer(as_product(problem, &family)?);
            }
        }
        Ok(())
    }
}

struct Stretch<'t, 'a, 'e, 'r> {
    ascent: &'t mut Ascent<'a>,
    engine: &'t mut Engine<'e>,
    standings: &'t Standings<'r>,
    all: Option<&'t [Advice]>,
}

impl Task for Stretch<'_, '_, '_, '_> {
    /// `None` if the pool holds no equilibrium after all.
    type Output = Option<StretchEnd>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let Ascent { problem, pool, resolution, rounds, work, .. } = &mut *self.ascent;
        let perturbed = problem.perturbed(&F::from_rational(&resolution.epsilon));
        let worth = self.standings.guide().linear(problem.form);
        let mut master = Master::new(&perturbed, pool, problem.conditions, Some(&worth));
        let mut effort = Effort { rounds: *rounds, work_left: *work };
        let point = master.generate(
            &mut effort,
            usize::MAX,
            |master, round| {
                self.standings.report("generating columns", round);
                master.round(self.engine)
            },
            |master, point, round| {
                let function = Lagrangian {
                    perturbed: &perturbed,
                    cuts: &point.priced,
                    objective: Some(&worth),
                };
                let all = self.all.filter(|_| point.settled);
                price(&function, point, &master.pool.columns, all, round, problem.cancel)
            },
        );
        *rounds = effort.rounds;
        let row = |cut: &Cut<F>| Constraint {
            gate: cut.gate.clone(),
            plan: cut.switches.iter().map(|(played, _)| *played).collect(),
        };
        match point {
            Err(Setback::Imprecise) if !F::ROUNDS => Ok(None),
            point => Ok(point?.map(|point| StretchEnd {
                support: pool.support(&point),
                binding: (effort.work_left > 0).then(|| point.priced.iter().map(row).collect()),
            })),
        }
    }
}
