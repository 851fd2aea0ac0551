//! The order of the steps, for each concept.

use std::collections::HashMap;

use efpce_game::{Component, Conditions, Device, Guarantee, Trembles};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};
use efpce_plan::Planner;
use efpce_rows::Advice;

use super::ascent::Ascent;
use super::complete::{Scope, complete};
use super::record::{Record, trembles};
use super::{constant, strict};
use crate::Concept;
use crate::checked::Checked;
use crate::master::Pool;
use crate::perfect::{MAX_PROFILES, all_profiles, fitted};
use crate::problem::{Problem, Target};

/// A correlation plan with at most this many pairs, up to symmetry, is solved first; a larger one last.
const QUICK_PAIRS: usize = 8_000;
const MAX_PAIRS: usize = 500_000;
/// The most components of a `limit` device in a game whose profiles are not listed; and as many, where
/// it is sought only on the way to a `perfect` one.
const MAX_FAMILY: [usize; 2] = [150, 30];
/// How many of its latest columns a search adds to its support, to give a constant device some slack.
const SPARE_COLUMNS: usize = 600;

/// A device is not completed, nor given slack, if its components times the game's sequences exceed this.
const MAX_ENTRIES: usize = 3_000_000;

/// A search that can serve one objective after another.
pub(crate) struct Search<'a> {
    pub(crate) record: Record<'a>,
    problem: &'a Problem<'a>,
    /// Every pure profile, if they are few.
    all: Option<Vec<Advice>>,
    planner: Option<Planner<'a>>,
    /// Whether the plan has been solved for the present objective.
    planned: bool,
    steady: Ascent<'a>,
    trembling: Ascent<'a>,
}

fn columns_of(device: &Device) -> impl Iterator<Item = Advice> + '_ {
    device.components.iter().map(|component| component.advice.clone())
}

/// `components`, with those that give the same advice made one.
fn merged(components: &[Component]) -> Vec<Component> {
    let (mut places, mut merged) = (HashMap::new(), Vec::<Component>::new());
    for component in components {
        let place = *places.entry(&component.advice).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(same) => same.weight += &component.weight,
            None => merged.push(component.clone()),
        }
    }
    merged
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>, start: Checked, concept: Concept) -> Self {
        let (target, conditions) = (Target::Steady, Conditions::Trigger);
        Self {
            record: Record::new(problem, start, concept),
            problem,
            all: all_profiles(problem.game, MAX_PROFILES),
            planner: Planner::new(problem.form, MAX_PAIRS),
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

    /// Seeks the best `limit` device; given a `tolerance`, also among those that near the best EFCE.
    pub(crate) fn limit(
        &mut self,
        engine: &mut Engine,
        tolerance: Option<&Rational>,
    ) -> Result<(), Cancelled> {
        self.seed(engine)?;
        tolerance.map(|tolerance| self.approach(engine, tolerance)).transpose()?;
        let (all, most) = (self.all.as_deref(), self.most(MAX_FAMILY[0]));
        while self.trembling.advance(engine, &mut self.record, all, most)? {}
        self.plan(engine, MAX_PAIRS)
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
        let near = self.approach(engine, tolerance)?;
        self.with_slack(problem, engine, &seeds, tolerance)?;
        self.with_slack(problem, engine, &near, tolerance)?;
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
        self.plan(engine, MAX_PAIRS)
    }

    fn most(&self, unlisted: usize) -> usize {
        if self.all.is_some() { usize::MAX } else { unlisted }
    }

    /// Solves the correlation plan, if it has at most `most` pairs and there is anything left to prove.
    fn plan(&mut self, engine: &mut Engine, most: usize) -> Result<(), Cancelled> {
        let (record, problem) = (&mut self.record, &self.steady.problem);
        let is_open = !self.planned && record.optimum(None).is_none();
        let Some(planner) = self.planner.as_mut().filter(|_| is_open) else { return Ok(()) };
        let (weights, mut rounds) = (record.weights.clone(), 0);
        let mut note = |bound: &Rational| {
            record.cap(problem, bound.clone());
            record.report("solving for a correlation plan", rounds);
            rounds += 1;
        };
        let best = planner.maximize(engine, &weights, most, &mut note)?;
        self.planned = best.is_some();
        if let Some(profiles) = best.and_then(|best| best.profiles) {
            let components = profiles.into_iter().map(|(odds, pure)| Component::pure(odds, pure));
            record.offer(problem.accept(components.collect())?);
        }
        Ok(())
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
        let mut seeds = Pool::default();
        if let Some(best) = self.unmatched_efce() {
            self.offer_completions(best, &mut seeds)?;
        }
        seeds.add_columns(columns_of(self.record.start()));
        self.trembling.pool.add_columns(seeds.columns.iter().cloned());
        Ok(seeds.columns)
    }

    /// The best EFCE, if it is better than every `limit` device so far.
    fn unmatched_efce(&self) -> Option<Vec<Component>> {
        let best = self.record.best(Guarantee::Efce)?;
        let is_better = self.record.would_gain(self.problem, &self.record.value(best));
        is_better.then(|| best.components.clone())
    }

    /// Completes an EFCE, adds the columns to `pool`, and says whether that made it `perfect`.
    fn offer_completions(
        &mut self,
        mut components: Vec<Component>,
        pool: &mut Pool,
    ) -> Result<bool, Cancelled> {
        if components.len() * self.problem.game.sequence_count() > MAX_ENTRIES {
            return Ok(false);
        }
        self.record.report("completing an EFCE", 0);
        for scope in [Scope::AfterSlips, Scope::OffPath] {
            complete(self.problem, &mut components, scope)?;
            pool.add_columns(components.iter().map(|component| component.advice.clone()));
            if let Some(device) = self.problem.accept(merged(&components))? {
                self.record.offer(Some(device));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where profiles are too many to list, tries to come within `tolerance` of the best plan by
    /// strict advice. Returns the columns of the last try.
    fn approach(
        &mut self,
        engine: &mut Engine,
        tolerance: &Rational,
    ) -> Result<Vec<Advice>, Cancelled> {
        let planner = self.planner.as_ref().filter(|_| self.planned && self.all.is_none());
        let Some((planner, best)) = planner.zip(self.unmatched_efce()) else {
            return Ok(Vec::new());
        };
        self.record.report("seeking strict advice", 0);
        let Some(found) = planner.strict(engine, QUICK_PAIRS)? else { return Ok(Vec::new()) };
        let mut pool = Pool::default();
        for mixture in strict::mixtures(self.problem, &self.record, &best, found, tolerance)? {
            pool = Pool::default();
            if self.offer_completions(mixture, &mut pool)? {
                break;
            }
        }
        Ok(pool.columns)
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
        let is_large = columns.len() * problem.game.sequence_count() > MAX_ENTRIES;
        if self.reaches(Some(&problem.trembles), margin)
            || columns.is_empty()
            || (is_large && self.all.is_none())
        {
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
