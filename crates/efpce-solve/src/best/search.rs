//! The order of the steps, for each concept.

use efpce_game::{Component, Conditions, Device, Guarantee, Trembles};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};
use efpce_plan::Planner;
use efpce_rows::Advice;

use super::ascent::Ascent;
use super::complete::completions;
use super::constant;
use super::record::{Record, trembles};
use crate::Concept;
use crate::checked::Checked;
use crate::master::Pool;
use crate::perfect::{MAX_PROFILES, all_profiles, fitted};
use crate::problem::{Problem, Target};

/// A correlation plan with at most this many pairs is solved first; a larger one only for its bound.
const QUICK_PAIRS: usize = 20_000;
const MAX_PAIRS: usize = 500_000;
/// The most components of a `limit` device in a game whose profiles are not listed; and as many, where
/// it is sought only on the way to a `perfect` one.
const MAX_FAMILY: [usize; 2] = [150, 30];
/// How many of its latest columns a search adds to its support, to give a constant device some slack.
const SPARE_COLUMNS: usize = 600;

/// A search that can serve one objective after another.
pub(crate) struct Search<'a> {
    pub(crate) record: Record<'a>,
    problem: &'a Problem<'a>,
    /// Every pure profile, if they are few.
    all: Option<Vec<Advice>>,
    planner: Option<Planner<'a>>,
    steady: Ascent<'a>,
    trembling: Ascent<'a>,
}

fn columns_of(device: &Device) -> impl Iterator<Item = Advice> + '_ {
    device.components.iter().map(|component| component.advice.clone())
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, start: Checked, concept: Concept) -> Self {
        let (target, conditions) = (Target::Steady, Conditions::Trigger);
        Self {
            record: Record::new(problem, start, concept),
            problem,
            all: all_profiles(problem.game, MAX_PROFILES),
            planner: None,
            steady: Ascent::new(Problem { target, conditions, ..problem.clone() }),
            trembling: Ascent::new(problem.clone()),
        }
    }

    /// Turns to a new objective.
    pub(crate) fn aim(&mut self, weights: &[Rational]) {
        self.record.aim(weights);
        self.steady.restart();
        self.trembling.restart();
        self.record.report("starting from an equilibrium", 0);
    }

    /// Seeks the best EFCE.
    pub(crate) fn efce(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        self.plan(engine, QUICK_PAIRS)?;
        self.climb_steadily(engine)?;
        self.plan_if_slow(engine)
    }

    /// Seeks the best `limit` device.
    pub(crate) fn limit(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        self.seed(engine)?;
        let (all, most) = (self.all.as_deref(), self.most(MAX_FAMILY[0]));
        while self.trembling.advance(engine, &mut self.record, all, most)? {}
        self.plan_if_slow(engine)
    }

    /// Seeks the best `perfect` device, also under fitted trembles if it `may_fit` them.
    pub(crate) fn perfect(
        &mut self,
        engine: &mut Engine,
        tolerance: &Rational,
        may_fit: bool,
    ) -> Result<(), Cancelled> {
        let seeds = self.seed(engine)?;
        let (problem, most) = (self.problem, self.most(MAX_FAMILY[1]));
        self.with_slack(problem, engine, &seeds, tolerance)?;
        // Where all profiles are listed, the best `limit` value is wanted for its own sake.
        while (self.all.is_some() || !self.reaches(None, tolerance))
            && self.trembling.advance(engine, &mut self.record, self.all.as_deref(), most)?
        {
            self.with_slack(problem, engine, &self.trembling.support.clone(), tolerance)?;
            self.with_slack(problem, engine, &self.promising(), tolerance)?;
        }
        let columns = self.all.clone().unwrap_or_else(|| self.promising());
        if self.all.is_some() {
            self.with_slack(problem, engine, &columns, tolerance)?;
        }
        if may_fit {
            self.fit(engine, &columns, tolerance)?;
        }
        self.plan_if_slow(engine)
    }

    fn most(&self, unlisted: usize) -> usize {
        if self.all.is_some() { usize::MAX } else { unlisted }
    }

    /// Solves the correlation plan, if it has at most `most` pairs and there is anything left to prove.
    fn plan(&mut self, engine: &mut Engine, most: usize) -> Result<(), Cancelled> {
        let (record, problem) = (&mut self.record, &self.steady.problem);
        if record.optimum(None).is_some() {
            return Ok(());
        }
        self.planner = self.planner.take().or_else(|| Planner::new(problem.form, most));
        let Some(planner) = self.planner.as_mut().filter(|planner| planner.size() <= most) else {
            return Ok(());
        };
        let (weights, mut rounds) = (record.weights.clone(), 0);
        let mut note = |bound: &Rational| {
            rounds += 1;
            record.cap(problem, bound.clone());
            record.report("solving for a correlation plan", rounds);
        };
        record_profiles(planner.maximize(engine, &weights, &mut note)?.profiles, problem, record)
    }

    /// Solves a plan that was too large to begin with.
    fn plan_if_slow(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        let is_done = self.planner.as_ref().is_some_and(|planner| planner.size() <= QUICK_PAIRS);
        if is_done { Ok(()) } else { self.plan(engine, MAX_PAIRS) }
    }

    fn climb_steadily(&mut self, engine: &mut Engine) -> Result<(), Cancelled> {
        while self.steady.advance(engine, &mut self.record, self.all.as_deref(), usize::MAX)? {}
        Ok(())
    }

    /// Finds the best EFCE, where that can be proved, and hands its completions to the search under
    /// trembles. Returns them, with the columns of plain solve's answer.
    fn seed(&mut self, engine: &mut Engine) -> Result<Vec<Advice>, Cancelled> {
        self.plan(engine, QUICK_PAIRS)?;
        if self.all.is_some() {
            self.climb_steadily(engine)?;
        }
        let (problem, record) = (self.problem, &mut self.record);
        let mut seeds = Pool::default();
        if let Some(best) = record.best(Guarantee::Efce)
            && record.would_gain(problem, &record.value(best))
        {
            record.report("completing the best EFCE", 0);
            for completion in completions(problem, &best.components)? {
                seeds.add_columns(completion.iter().map(|component| component.advice.clone()));
                record.offer(problem.accept(completion)?);
            }
        }
        seeds.add_columns(columns_of(record.start()));
        self.trembling.pool.add_columns(seeds.columns.iter().cloned());
        Ok(seeds.columns)
    }

    /// Whether a `perfect` device is within `tolerance` of the most that one could be worth, `under`
    /// some trembles or any.
    fn reaches(&self, under: Option<&Trembles>, tolerance: &Rational) -> bool {
        let best = self.record.best(Guarantee::Perfect);
        best.is_some_and(|best| self.record.value(best) + tolerance >= *self.record.ceiling(under))
    }

    fn with_slack(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        columns: &[Advice],
        tolerance: &Rational,
    ) -> Result<(), Cancelled> {
        // Where it is cheap, go on from a device that is only near the ceiling: another may reach it.
        let margin = if columns.len() <= 50 { &Rational::ZERO } else { tolerance };
        if self.reaches(Some(&problem.trembles), margin) {
            return Ok(());
        }
        self.record.report("seeking a device with slack", 0);
        constant::improve(problem, engine, &mut self.record, columns, tolerance)
    }

    /// The columns of the best devices at hand, and the latest of the search under trembles.
    fn promising(&self) -> Vec<Advice> {
        let mut pool = Pool::default();
        pool.add_columns(self.trembling.support.iter().cloned());
        pool.add_columns(self.record.best(Guarantee::Perfect).into_iter().flat_map(columns_of));
        pool.add_columns(columns_of(self.record.start()));
        pool.add_columns(self.trembling.pool.columns.iter().rev().take(SPARE_COLUMNS).cloned());
        pool.columns
    }

    /// Tries trembles that are fitted to the best devices of the wider sets.
    fn fit(
        &mut self,
        engine: &mut Engine,
        columns: &[Advice],
        tolerance: &Rational,
    ) -> Result<(), Cancelled> {
        let models = [Guarantee::Limit, Guarantee::Efce].map(|kind| self.record.best(kind));
        let mut fits: Vec<Trembles> = models
            .iter()
            .flatten()
            .map(|best| fitted(self.problem.game, &best.components))
            .collect();
        fits.dedup();
        for trembles in fits {
            if !self.reaches(None, tolerance) {
                let problem = Problem { trembles, ..self.problem.clone() };
                self.with_slack(&problem, engine, columns, tolerance)?;
            }
        }
        // What is proved of `limit` devices must be proved under the answer's own trembles.
        let best = self.record.best(Guarantee::Perfect);
        let own = best.and_then(trembles).filter(|own| **own != self.problem.trembles);
        if let (Some(own), Some(all)) = (own, self.all.as_deref()) {
            let mut ascent = Ascent::new(Problem { trembles: own.clone(), ..self.problem.clone() });
            ascent.pool.add_columns(best.into_iter().flat_map(columns_of));
            while ascent.advance(engine, &mut self.record, Some(all), usize::MAX)? {}
        }
        Ok(())
    }
}

/// Offers `record` the EFCE that a plan came from, if that is known.
fn record_profiles(
    profiles: Option<Vec<(Rational, Vec<usize>)>>,
    problem: &Problem,
    record: &mut Record,
) -> Result<(), Cancelled> {
    if let Some(profiles) = profiles {
        let components = profiles.into_iter().map(|(odds, actions)| Component::pure(odds, actions));
        record.offer(problem.accept(components.collect())?);
    }
    Ok(())
}
