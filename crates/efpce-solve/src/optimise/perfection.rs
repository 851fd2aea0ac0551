//! The steps towards the best `limit` device and the best `perfect` one, in order.

use efpce_game::proof::{Argument, Claim};
use efpce_game::{Component, Concept, Device, Guarantee, Trembles};
use efpce_incentives::{Advice, all_profiles};
use efpce_lp::Engine;

use super::ascent::Ascent;
use super::dominance::never_advised;
use super::optimiser::Optimiser;
use super::pursuit::{Pursuit, Written, components};
use super::standings::{Standings, trembles};
use super::{constant, strict};
use crate::master::Pool;
use crate::perfect::fitted;
use crate::pose::budget::{COLUMNS, LARGE_SIZE, SECOND, SMALL_SIZE};
use crate::pose::error::{SolveError, optional};
use crate::pose::options::Options;
use crate::pose::problem::Problem;

fn columns_of(device: &Device) -> impl Iterator<Item = Advice> + '_ {
    device.components.iter().map(|component| component.advice.clone())
}

/// The searches without trembles: among all EFCEs, then among those whose advice trembles allow.
type Pursuits<'a> = Vec<Pursuit<'a>>;

impl<'a> Optimiser<'a> {
    /// Seeks the best `perfect` device, also under other trembles unless they were given.
    pub(super) fn perfect(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        if self.approach(engine)? {
            return Ok(());
        }
        let (problem, mut pursuits) = (self.problem, self.prepare(engine)?);
        if !self.standings.is_near(None) {
            self.with_slack(problem, engine, &self.trembling.pool.columns.clone())?;
        }
        self.shorten()?;
        if self.standings.is_near(None) && !self.is_curious() {
            return self.resume(engine, &mut pursuits);
        }
        self.list_profiles(engine)?;
        while (self.is_curious() || !self.standings.is_near(None))
            && self.climb(engine, COLUMNS / 5)?
        {
            self.with_slack(problem, engine, &self.trembling.support.clone())?;
            self.with_slack(problem, engine, &self.promising())?;
        }
        let columns = self.all.clone().unwrap_or_else(|| self.promising());
        if self.all.is_some() {
            self.with_slack(problem, engine, &columns)?;
        }
        if let Some(last) = pursuits.last()
            && !self.is_strictness_promising()?
        {
            self.try_strictly(engine, last)?;
        }
        if self.may_fit() {
            self.fit(engine, &pursuits, &columns)?;
        }
        self.resume(engine, &mut pursuits)?;
        self.shorten()
    }

    /// Seeks the best `limit` device under the problem's trembles.
    pub(super) fn limit(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let mut pursuits = self.prepare(engine)?;
        if self.standings.optimum(Some(&self.problem.trembles)).is_none() {
            self.list_profiles(engine)?;
        }
        let is_near = self.all.is_none() && self.standings.is_near(None);
        let stretches = if is_near { 3 } else { usize::MAX };
        for _ in 0..stretches {
            if !self.climb(engine, COLUMNS)? {
                break;
            }
        }
        self.resume(engine, &mut pursuits)
    }

    /// Seeks the best `limit` device under any trembles, unless they were given. Every EFPCE is one, so
    /// if a better device may exist, the search for the best EFPCE follows.
    pub(super) fn limit_or_perfect(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        self.limit(engine)?;
        let ceiling = self.standings.ceiling(Guarantee::Limit, self.options.trembles.as_ref());
        let best = self.standings.best(Guarantee::Limit);
        if best.is_some_and(|best| self.standings.value(best) >= ceiling)
            || self.standings.is_near(None)
        {
            return Ok(());
        }
        let options = Options { concept: Concept::Efpce, ..self.options.clone() };
        let mut narrower = Optimiser::new(self.problem, self.program, &options);
        narrower.aim(self.standings.question.clone())?;
        let ended = narrower.perfect(engine);
        self.standings.absorb(narrower.standings);
        ended
    }

    /// Tries floats alone on a large table, and says whether they come within the tolerance.
    fn approach(&mut self, engine: &mut Engine) -> Result<bool, SolveError> {
        let game = self.problem.game;
        if !game.is_matrix() || self.is_curious() {
            return Ok(false);
        }
        let Written::Cells(cells) = self.program.written()? else { return Ok(false) };
        self.standings.report("solving for a correlation plan", 0);
        let Standings { criterion, tolerance, .. } = &self.standings;
        let Some((bound, near)) = cells.approach(engine, criterion, tolerance)? else {
            return Ok(false);
        };
        let argument = Argument::Steady(bound.certificate);
        self.standings.cap(Claim { over: Guarantee::Efce, bound: Some(bound.value), argument })?;
        self.standings.offer(optional(self.problem.accept(components(&near)))?);
        Ok(self.standings.is_near(None))
    }

    pub(super) fn may_fit(&self) -> bool {
        self.options.trembles.is_none() && self.options.concept == Concept::Efpce
    }

    /// Whether the game is so small that the best `limit` value is sought for its own sake.
    fn is_curious(&self) -> bool {
        let game = self.problem.game;
        let mut sizes = game.infosets().iter().map(|set| set.actions().len());
        let size = sizes.try_fold(game.sequence_count(), usize::checked_mul);
        size.is_some_and(|size| {
            size <= if game.is_matrix() { SMALL_SIZE / 10 } else { 5 * SMALL_SIZE }
        })
    }

    /// Prepares the search under trembles, which needs an equilibrium to stand on.
    fn list_profiles(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        self.all = self.all.take().or_else(|| all_profiles(self.problem.game, SMALL_SIZE));
        self.find_start(engine, self.problem.budget)?;
        self.trembling.pool.add_columns(self.start.iter().flat_map(|(start, _)| columns_of(start)));
        Ok(())
    }

    /// Finds the best EFCEs, as far as that is quick, and makes what it can of them under trembles.
    fn prepare(&mut self, engine: &mut Engine) -> Result<Pursuits<'a>, SolveError> {
        self.begin(engine)?;
        if self.standings.gap(None).is_some_and(|gap| gap.is_zero()) {
            return Ok(Vec::new());
        }
        let offers = self.standings.question.has_demands();
        let mut pursuits = vec![Pursuit::new(self.program, &self.standings, Vec::new(), offers)];
        pursuits[0].run(engine, &mut self.standings, SECOND / 10)?;
        let removals = never_advised(self.problem)?;
        if !removals.is_empty() {
            pursuits.push(Pursuit::new(self.program, &self.standings, removals, offers));
            pursuits[1].run(engine, &mut self.standings, SECOND / 10)?;
        }
        let last = &pursuits[pursuits.len() - 1];
        self.try_quickly(last)?;
        if self.is_strictness_promising()? {
            self.try_strictly(engine, last)?;
        }
        Ok(pursuits)
    }

    /// Gives the pursuits that were cut short the rest of the work.
    fn resume(
        &mut self,
        engine: &mut Engine,
        pursuits: &mut Pursuits<'a>,
    ) -> Result<(), SolveError> {
        for index in (0..pursuits.len()).rev() {
            let work = self.plan_work();
            if pursuits[index].run(engine, &mut self.standings, work)?
                && index + 1 == pursuits.len()
            {
                self.try_quickly(&pursuits[index])?;
                self.try_strictly(engine, &pursuits[index])?;
            }
        }
        Ok(())
    }

    /// Gives the best `perfect` device short weights, if it only comes near its bound anyway.
    fn shorten(&mut self) -> Result<(), SolveError> {
        if let Some(shorter) = strict::shortened(self.problem, &self.standings)? {
            self.standings.prefer(shorter);
        }
        Ok(())
    }

    /// Runs a stretch of column generation under trembles, if any is left. Unless all profiles are
    /// listed, it confirms no family of more than `most` components.
    fn climb(&mut self, engine: &mut Engine, most: usize) -> Result<bool, SolveError> {
        let Some((start, _)) = &self.start else { return Ok(false) };
        let most = if self.all.is_some() { usize::MAX } else { most };
        self.trembling.advance(engine, &mut self.standings, start, self.all.as_deref(), most)
    }

    fn with_slack(
        &mut self,
        problem: &Problem,
        engine: &mut Engine,
        columns: &[Advice],
    ) -> Result<(), SolveError> {
        let (standings, size, under) =
            (&self.standings, problem.size(columns.len()), Some(&problem.trembles));
        let is_done = standings.gap(under).is_some_and(|gap| !gap.is_positive())
            || (size > SMALL_SIZE && standings.is_near(under));
        if is_done || size == 0 || (size > LARGE_SIZE / 2 && self.all.is_none()) {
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
        pool.add_columns(self.start.iter().flat_map(|(start, _)| columns_of(start)));
        pool.add_columns(self.trembling.pool.columns.iter().rev().take(4 * COLUMNS).cloned());
        pool.columns
    }

    /// Tries trembles that are fitted to the best devices of the wider sets.
    fn fit(
        &mut self,
        engine: &mut Engine,
        pursuits: &Pursuits,
        columns: &[Advice],
    ) -> Result<(), SolveError> {
        let limit = self.standings.best(Guarantee::Limit).map(|device| device.components.clone());
        let efce = pursuits.last().and_then(|pursuit| pursuit.best.as_ref()).map(components);
        let mut devices: Vec<Vec<Component>> = limit.into_iter().chain(efce).collect();
        devices.dedup();
        for device in devices {
            if !self.standings.is_near(None) {
                let problem = self.problem.under(fitted(self.problem.game, &device));
                self.with_slack(&problem, engine, columns)?;
            }
            if !self.standings.is_near(None) && self.problem.size(device.len()) <= SMALL_SIZE {
                self.standings.offer(optional(self.problem.accept_with_any_trembles(device))?);
            }
        }
        // What is proved of `limit` devices must be proved under the answer's own trembles.
        let best = self.standings.best(Guarantee::Perfect).cloned();
        let own: Option<&Trembles> =
            best.as_ref().and_then(trembles).filter(|own| **own != self.problem.trembles);
        if let (Some(own), Some(all), Some(best)) = (own, self.all.as_deref(), &best) {
            let mut ascent = Ascent::new(self.problem.under(own.clone()));
            while ascent.advance(engine, &mut self.standings, best, Some(all), usize::MAX)? {}
        }
        Ok(())
    }
}
