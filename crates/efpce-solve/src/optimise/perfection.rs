//! The steps towards the best `limit` device and the best `perfect` one, in order.

use std::collections::HashMap;

use efpce_game::{Component, Device, Guarantee, Trembles};
use efpce_lp::Engine;
use efpce_rows::Advice;

use super::ascent::Ascent;
use super::complete::{Scope, complete};
use super::search::Optimiser;
use super::standings::trembles;
use super::{constant, strict};
use crate::master::Pool;
use crate::perfect::fitted;
use crate::pose::budget::best::{
    CHEAP_SIZE, COMPLETION_SIZE, LIMIT_COMPONENTS, PAIRS, PASSING_LIMIT_COMPONENTS, QUICK_PAIRS,
    SEED_SIZE, SLACK_SIZE, SPARE_COLUMNS, STRETCHES_WHEN_NEAR,
};
use crate::pose::error::{SolveError, optional};
use crate::pose::problem::Problem;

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

impl Optimiser<'_> {
    /// Seeks the best `perfect` device, also under fitted trembles if it `may_fit` them.
    pub(super) fn perfect(&mut self, engine: &mut Engine, may_fit: bool) -> Result<(), SolveError> {
        let problem = self.problem;
        for columns in self.prepare(engine)? {
            self.with_slack(problem, engine, &columns)?;
        }
        // Where all profiles are listed, the best `limit` value is wanted for its own sake.
        while (self.all.is_some() || !self.standings.is_near(None))
            && self.climb(engine, PASSING_LIMIT_COMPONENTS)?
        {
            self.with_slack(problem, engine, &self.trembling.support.clone())?;
            self.with_slack(problem, engine, &self.promising())?;
        }
        let columns = self.all.clone().unwrap_or_else(|| self.promising());
        if self.all.is_some() {
            self.with_slack(problem, engine, &columns)?;
        }
        if may_fit {
            self.fit(engine, &columns)?;
        }
        self.plan(engine, PAIRS)
    }

    /// Seeks the best `limit` device.
    pub(super) fn limit(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        self.prepare(engine)?;
        let is_near = self.all.is_none() && self.standings.is_near(None);
        let stretches = if is_near { STRETCHES_WHEN_NEAR } else { usize::MAX };
        for _ in 0..stretches {
            if !self.climb(engine, LIMIT_COMPONENTS)? {
                break;
            }
        }
        self.plan(engine, PAIRS)
    }

    /// Finds the best EFCE where that can be proved, and makes what it can of it under trembles.
    /// Returns the sets of columns that it tried.
    fn prepare(&mut self, engine: &mut Engine) -> Result<[Vec<Advice>; 2], SolveError> {
        self.plan(engine, QUICK_PAIRS)?;
        if self.all.is_some() {
            self.climb_steadily(engine)?;
        }
        Ok([self.seed()?, self.approach(engine)?])
    }

    /// Runs a stretch of column generation under trembles, if any is left. Unless all profiles are
    /// listed, it confirms no family of more than `most` components.
    fn climb(&mut self, engine: &mut Engine, most: usize) -> Result<bool, SolveError> {
        let most = if self.all.is_some() { usize::MAX } else { most };
        self.trembling.advance(engine, &mut self.standings, self.all.as_deref(), most)
    }

    /// Hands the completions of the best EFCE, and plain solve's answer, to the search under trembles.
    /// Returns their columns.
    fn seed(&mut self) -> Result<Vec<Advice>, SolveError> {
        let mut seeds = Pool::default();
        if let Some(best) =
            self.unmatched_efce().filter(|best| self.problem.size(best.len()) <= SEED_SIZE)
        {
            self.offer_completions(best, &mut seeds)?;
        }
        seeds.add_columns(columns_of(self.standings.start()));
        self.trembling.pool.add_columns(seeds.columns.iter().cloned());
        Ok(seeds.columns)
    }

    /// The best EFCE, if it is better than every `limit` device so far.
    fn unmatched_efce(&self) -> Option<Vec<Component>> {
        let best = self.standings.best(Guarantee::Efce)?;
        let is_better = self.standings.would_gain(self.problem, &self.standings.value(best));
        is_better.then(|| best.components.clone())
    }

    /// Completes an EFCE, adds the columns to `pool`, and says whether that made it `perfect`.
    fn offer_completions(
        &mut self,
        mut components: Vec<Component>,
        pool: &mut Pool,
    ) -> Result<bool, SolveError> {
        self.standings.report("completing an EFCE", 0);
        for scope in [Scope::Steady, Scope::AfterSlips, Scope::OffPath] {
            complete(self.problem, &mut components, scope)?;
            pool.add_columns(components.iter().map(|component| component.advice.clone()));
            if let Some(device) = optional(self.problem.accept(merged(&components)))? {
                self.standings.offer(Some(device));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where profiles are too many to list, tries to come within the tolerance of the best plan by
    /// strict advice. Returns the columns of the last try.
    fn approach(&mut self, engine: &mut Engine) -> Result<Vec<Advice>, SolveError> {
        let mut pool = Pool::default();
        let planner = self.planner.as_ref().filter(|_| self.planned && self.all.is_none());
        let Some((planner, best)) = planner.zip(self.unmatched_efce()) else {
            return Ok(pool.columns);
        };
        self.standings.report("seeking strict advice", 0);
        let Some(found) = planner.strict(engine, QUICK_PAIRS)? else { return Ok(pool.columns) };
        tracing::debug!(components = found.profiles.len(), "found strict advice");
        if self.problem.size(best.len() + found.profiles.len()) <= COMPLETION_SIZE {
            for mixture in strict::mixtures(self.problem, &self.standings, &best, found)? {
                pool = Pool::default();
                if self.offer_completions(mixture, &mut pool)? {
                    break;
                }
            }
        }
        Ok(pool.columns)
    }

    fn with_slack(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        columns: &[Advice],
    ) -> Result<(), SolveError> {
        let (standings, size, under) =
            (&self.standings, self.problem.size(columns.len()), Some(&problem.trembles));
        let best = standings.best(Guarantee::Perfect).map(|best| standings.value(best));
        let is_done = best.is_some_and(|best| best >= *standings.ceiling(under))
            || (size > CHEAP_SIZE && standings.is_near(under));
        if is_done || size == 0 || (size > SLACK_SIZE && self.all.is_none()) {
            return Ok(());
        }
        standings.report("seeking a device with slack", 0);
        constant::improve(problem, engine, &mut self.standings, columns)
    }

    /// The columns of the best devices at hand, and the latest of the search under trembles.
    fn promising(&self) -> Vec<Advice> {
        let mut pool = Pool::default();
        pool.add_columns(self.trembling.support.iter().cloned());
        pool.add_columns(self.standings.best(Guarantee::Perfect).into_iter().flat_map(columns_of));
        pool.add_columns(columns_of(self.standings.start()));
        pool.add_columns(self.trembling.pool.columns.iter().rev().take(SPARE_COLUMNS).cloned());
        pool.columns
    }

    /// Tries trembles that are fitted to the best devices of the wider sets.
    fn fit(&mut self, engine: &mut Engine, columns: &[Advice]) -> Result<(), SolveError> {
        let kinds = [Guarantee::Limit, Guarantee::Efce].into_iter();
        let mut devices: Vec<Vec<Component>> =
            kinds.filter_map(|kind| Some(self.standings.best(kind)?.components.clone())).collect();
        devices.dedup();
        for device in devices {
            if !self.standings.is_near(None) {
                let problem = self.problem.under(fitted(self.problem.game, &device));
                self.with_slack(&problem, engine, columns)?;
            }
            if !self.standings.is_near(None) && self.problem.size(device.len()) <= CHEAP_SIZE {
                self.standings.offer(optional(self.problem.accept_with_any_trembles(device))?);
            }
        }
        // What is proved of `limit` devices must be proved under the answer's own trembles.
        let best = self.standings.best(Guarantee::Perfect);
        let own: Option<&Trembles> =
            best.and_then(trembles).filter(|own| **own != self.problem.trembles);
        if let (Some(own), Some(all)) = (own, self.all.as_deref()) {
            let mut ascent = Ascent::new(self.problem.under(own.clone()));
            ascent.pool.add_columns(best.into_iter().flat_map(columns_of));
            while ascent.advance(engine, &mut self.standings, Some(all), usize::MAX)? {}
        }
        Ok(())
    }
}
