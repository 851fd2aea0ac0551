//! The steps towards the best EFCE and the best `limit` device, in order.

use efpce_game::{Component, Conditions};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};
use efpce_plan::Planner;
use efpce_rows::Advice;

use super::ascent::Ascent;
use super::record::Record;
use crate::Options;
use crate::checked::Checked;
use crate::perfect::{MAX_PROFILES, all_profiles};
use crate::problem::{Problem, Target};

/// A correlation plan with at most this many pairs, up to symmetry, is solved first; a larger one last.
pub(super) const QUICK_PAIRS: usize = 8_000;
pub(super) const MAX_PAIRS: usize = 500_000;
/// The most components of a `limit` device in a game whose profiles are not listed.
const MAX_FAMILY: usize = 150;
/// The stretches of column generation that may follow once a device is within the tolerance of the bound.
const LAST_STRETCHES: usize = 3;

/// A search that can serve one objective after another.
pub(crate) struct Search<'a> {
    pub(crate) record: Record<'a>,
    pub(super) problem: &'a Problem<'a>,
    /// Every pure profile, if they are few.
    pub(super) all: Option<Vec<Advice>>,
    pub(super) planner: Option<Planner<'a>>,
    /// Whether the plan has been solved for the present objective.
    pub(super) planned: bool,
    steady: Ascent<'a>,
    pub(super) trembling: Ascent<'a>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, start: Checked, options: &Options) -> Self {
        let (target, conditions) = (Target::Steady, Conditions::Trigger);
        Self {
            record: Record::new(problem, start, options),
            problem,
            all: all_profiles(problem.game, MAX_PROFILES),
            planner: None,
            planned: false,
            steady: Ascent::new(Problem { target, conditions, ..problem.clone() }),
            trembling: Ascent::new(problem.clone()),
        }
    }

    /// Turns to a new objective.
    pub(crate) fn aim(&mut self, weights: &[Rational]) {
        self.record.aim(weights);
        self.planned = false;
        self.steady.restart();
        self.trembling.restart();
        self.record.report("starting from an equilibrium", 0);
    }

    /// Seeks the best EFCE.
    pub(crate) fn efce(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        self.plan(engine, QUICK_PAIRS)?;
        self.climb_steadily(engine)?;
        self.plan(engine, MAX_PAIRS)
    }

    /// Seeks the best `limit` device.
    pub(crate) fn limit(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        self.prepare(engine)?;
        let stretches = match self.all.is_none() && self.record.is_near(None) {
            true => LAST_STRETCHES,
            false => usize::MAX,
        };
        for _ in 0..stretches {
            if !self.climb(engine, MAX_FAMILY)? {
                break;
            }
        }
        self.plan(engine, MAX_PAIRS)
    }

    /// Finds the best EFCE where that can be proved, and makes what it can of it under trembles.
    /// Returns the sets of columns that it tried.
    pub(super) fn prepare(&mut self, engine: &mut Engine) -> Result<[Vec<Advice>; 2], Cancelled> {
        self.plan(engine, QUICK_PAIRS)?;
        if self.all.is_some() {
            self.climb_steadily(engine)?;
        }
        Ok([self.seed()?, self.approach(engine)?])
    }

    /// Runs a stretch of column generation under trembles, if any is left. Unless all profiles are
    /// listed, it confirms no family of more than `most` components.
    pub(super) fn climb(&mut self, engine: &mut Engine, most: usize) -> Result<bool, Cancelled> {
        let most = if self.all.is_some() { usize::MAX } else { most };
        self.trembling.advance(engine, &mut self.record, self.all.as_deref(), most)
    }

    fn climb_steadily(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        while self.steady.advance(engine, &mut self.record, self.all.as_deref(), usize::MAX)? {}
        Ok(())
    }

    /// Solves the correlation plan, if it has at most `most` pairs and there is anything left to prove.
    pub(super) fn plan(&mut self, engine: &mut Engine, most: usize) -> Result<(), Cancelled> {
        let (record, problem) = (&mut self.record, &self.steady.problem);
        if self.planned || record.optimum(None).is_some() {
            return Ok(());
        }
        problem.cancel.check()?;
        self.planner = self.planner.take().or_else(|| Planner::new(problem.form, MAX_PAIRS));
        let Some(planner) = &mut self.planner else { return Ok(()) };
        let (weights, mut rounds) = (record.weights.clone(), 0);
        record.report("solving for a correlation plan", rounds);
        let mut note = |bound: &Rational| {
            rounds += 1;
            record.cap(problem, bound.clone());
            record.report("solving for a correlation plan", rounds);
        };
        let best = planner.maximize(engine, &weights, most, &mut note)?;
        self.planned = best.is_some();
        if let Some(profiles) = best.and_then(|best| best.profiles) {
            let components = profiles.into_iter().map(|(odds, pure)| Component::pure(odds, pure));
            record.offer(problem.accept(components.collect())?);
        }
        Ok(())
    }
}
