//! The steps towards the best `limit` device and the best `perfect` one, in order.

use efpce_correlation::Mixture;
use efpce_game::proof::{Argument, Claim};
use efpce_game::{Concept, Device, Guarantee};
use efpce_incentives::{Advice, all_profiles};
use efpce_lp::Engine;
use efpce_refinement::Elimination;

use super::ascent::Ascent;
use super::optimiser::Optimiser;
use super::relaxation::recommended;
use super::relaxation::{Relaxation, Written, components, survives};
use super::standings::{Standings, trembles};
use super::{constant, thin};
use crate::pose::budget::{BOLD_SIZE, COLUMNS, SECOND, SMALL_SIZE, TRIES};
use crate::pose::error::{SolveError, optional};
use crate::pose::options::Options;

fn columns_of(device: &Device) -> impl Iterator<Item = Advice> + '_ {
    device.components.iter().map(|component| component.advice.clone())
}

/// Relaxations among ever fewer recommendations. The first is among all EFCEs.
type Relaxations<'a> = Vec<Relaxation<'a>>;

impl<'a> Optimiser<'a> {
    /// Seeks the best `perfect` device, also under other trembles unless they were given.
    pub(super) fn perfect(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        if self.approach(engine)? {
            return Ok(());
        }
        let mut relaxations = self.close_in(engine)?;
        if !self.standings.is_near(None) || self.states_best_limit() {
            self.over_all_profiles(engine)?;
        }
        if self.standings.best(Guarantee::Perfect).is_none()
            && !self.standings.question.has_demands()
        {
            optional(self.find_start(engine, self.problem.budget).map(Some))?;
        }
        self.thin()?;
        self.resume(engine, &mut relaxations)?;
        self.thin()
    }

    /// Seeks the best `limit` device under the problem's trembles.
    pub(super) fn limit(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let mut relaxations = self.close_in(engine)?;
        if self.standings.optimum(Some(&self.problem.trembles)).is_none() {
            self.list_profiles(engine)?;
        }
        let is_near = self.all.is_none() && self.standings.is_near(None);
        for _ in 0..if is_near { 3 } else { usize::MAX } {
            if !self.generate_columns(engine)? {
                break;
            }
        }
        self.resume(engine, &mut relaxations)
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
        // That no EFPCE meets the constraints says nothing of `limit` devices.
        match ended {
            Err(SolveError::Impossible(proof)) if !proof.rules_out(Guarantee::Limit) => Ok(()),
            ended => ended,
        }
    }

    /// Lowers the bound by ruling out recommendations, and seeks a `perfect` device that comes near it.
    fn close_in(&mut self, engine: &mut Engine) -> Result<Relaxations<'a>, SolveError> {
        self.try_prescribed()?;
        if self.is_answered() {
            return Ok(Vec::new());
        }
        self.begin(engine)?;
        if self.standings.gap(None).is_some_and(|gap| gap.is_zero()) {
            return Ok(Vec::new());
        }
        let (game, mut relaxations) = (self.problem.game, Vec::new());
        let mut elimination = Elimination::new(self.problem.form);
        self.relax(engine, &mut relaxations, &elimination)?;
        self.rule_out(engine, &mut elimination, game.node_count() <= SMALL_SIZE / 10, &[])?;
        while let Some(best) = self.relax(engine, &mut relaxations, &elimination)? {
            // A device that is large already gains little from a thin strict one.
            let is_large = self.problem.size(best.len()) > BOLD_SIZE;
            if is_large {
                self.attain_by_covering(engine, &best)?;
            }
            if self.standings.is_near(None) {
                break;
            }
            let allowed = elimination.survivors().allowed.clone();
            let strict = self.strict(engine, &best, &allowed, &[])?.unwrap_or_else(|| best.clone());
            self.attain(engine, [&best, &strict], &allowed, false, 0)?;
            if !is_large {
                self.attain_by_covering(engine, &best)?;
            }
            if self.standings.is_near(None) {
                break;
            }
            if self.standings.leader().is_none() && !self.standings.question.has_demands() {
                // What follows may take long, and there should be an answer by then.
                optional(self.find_start(engine, self.problem.budget).map(Some))?;
            }
            let known = components(&[&best[..], &strict].concat());
            let on_path = recommended(game, &known, true);
            if self.options.concept == Concept::Efpce && !game.is_matrix() {
                self.program.find_off_path(
                    engine,
                    &self.standings,
                    &mut elimination,
                    on_path.clone(),
                )?;
            }
            self.rule_out(engine, &mut elimination, true, &on_path)?;
            let allowed = elimination.survivors().allowed.clone();
            if !elimination.is_exhausted()
                && [&best, &strict].iter().all(|own| survives(game, own, &allowed))
            {
                let restarts = if self.may_fit()
                    && !game.is_matrix()
                    && game.node_count() <= SMALL_SIZE / 10
                {
                    TRIES
                } else {
                    1
                };
                for seed in 1..=restarts {
                    self.attain(engine, [&best, &strict], &allowed, true, seed)?;
                }
                break;
            }
        }
        Ok(relaxations)
    }

    /// Rules out what is dominated. If it `is_thorough`, it goes on to the rest, but for what is `on_path`.
    fn rule_out(
        &self,
        engine: &mut Engine,
        elimination: &mut Elimination,
        is_thorough: bool,
        on_path: &[bool],
    ) -> Result<(), SolveError> {
        let game = self.problem.game;
        self.standings.report("ruling out recommendations", elimination.steps().len());
        let mut are_suspect = vec![is_thorough && !game.is_matrix(); game.sequence_count()];
        // What a known device gives cannot be ruled out.
        let known = self
            .standings
            .earning(Guarantee::Perfect)
            .map(|own| recommended(game, &own.components, false));
        for given in known.chain([on_path.to_vec()]) {
            are_suspect
                .iter_mut()
                .zip(given)
                .for_each(|(is_suspect, is_given)| *is_suspect &= !is_given);
        }
        elimination.run(engine, &are_suspect)?;
        tracing::debug!(steps = elimination.steps().len(), "ruled out recommendations");
        Ok(())
    }

    /// Whether constraints without an objective are met.
    fn is_answered(&self) -> bool {
        self.standings.question.aim == efpce_game::Aim::Any
            && self.standings.best(self.options.concept.guarantee()).is_some()
    }

    /// The best EFCE that survives `elimination`, as far as that is quick to find. It is tried as it is.
    fn relax(
        &mut self,
        engine: &mut Engine,
        relaxations: &mut Relaxations<'a>,
        elimination: &Elimination<'a>,
    ) -> Result<Option<Mixture>, SolveError> {
        let (game, allowed) = (self.problem.game, &elimination.survivors().allowed);
        let last = relaxations.last().and_then(|last| last.best.as_ref());
        if elimination.is_exhausted() || last.is_none_or(|best| !survives(game, best, allowed)) {
            let offers = self.standings.question.has_demands();
            let mut relaxation =
                Relaxation::new(self.program, &self.standings, elimination.clone(), offers);
            if let Some(wider) = last {
                relaxation.try_matching(engine, &self.standings, wider)?;
            }
            relaxation.run(engine, &mut self.standings, SECOND / 100)?;
            tracing::debug!(
                steps = elimination.steps().len(),
                bound = self.standings.ceiling(Guarantee::Perfect, None).to_f64(),
                "relaxed"
            );
            if let Some(best) = &relaxation.best {
                self.attain_exactly(best)?;
            } else if relaxation.is_empty() {
                self.step_back(engine, elimination)?;
            }
            relaxations.push(relaxation);
        }
        Ok(relaxations.last().and_then(|last| last.best.clone()))
    }

    /// Steps that rest on the constraints may leave no EFCE at all, and so no multipliers. With fewer steps, some may
    /// show that the constraints cannot be met.
    fn step_back(
        &mut self,
        engine: &mut Engine,
        elimination: &Elimination<'a>,
    ) -> Result<(), SolveError> {
        let steps = elimination.steps();
        for count in (1..steps.len()).rev().take(TRIES) {
            let mut fewer = Elimination::new(self.problem.form);
            steps[..count].iter().for_each(|step| fewer.push(step.clone()));
            let mut wider = Relaxation::new(self.program, &self.standings, fewer, false);
            wider.run(engine, &mut self.standings, SECOND / 100)?;
            if !wider.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Gives the relaxations that were cut short the rest of the work.
    fn resume(
        &mut self,
        engine: &mut Engine,
        relaxations: &mut Relaxations<'a>,
    ) -> Result<(), SolveError> {
        for (index, relaxation) in relaxations.iter_mut().rev().enumerate() {
            let work = self.plan_work();
            // Of those between the narrowest and the widest, no bound is stated.
            if index > 0 && relaxation.over == Guarantee::Perfect {
                continue;
            }
            if relaxation.run(engine, &mut self.standings, work)?
                && index == 0
                && let Some(best) = relaxation.best.clone()
            {
                let allowed = relaxation.elimination.survivors().allowed.clone();
                self.attain_exactly(&best)?;
                let strict = self.strict(engine, &best, &allowed, &[])?;
                self.attain(engine, [&best, strict.as_ref().unwrap_or(&best)], &allowed, true, 0)?;
            }
        }
        Ok(())
    }

    /// Tries floats alone on a large table, and says whether they come within the tolerance.
    fn approach(&mut self, engine: &mut Engine) -> Result<bool, SolveError> {
        if !self.problem.game.is_matrix() || self.states_best_limit() {
            return Ok(false);
        }
        let Written::Cells(cells) = self.program.written()? else { return Ok(false) };
        self.standings.report("solving for a correlation plan", 0);
        let Standings { criterion, tolerance, .. } = &self.standings;
        let Some((bound, near)) = cells.approach(engine, criterion, tolerance)? else {
            return Ok(false);
        };
        // Rounding has lifted this bound above the supremum.
        self.options.seeks_supremum = false;
        let argument = Argument::Steady(bound.certificate);
        self.standings.cap(Claim { over: Guarantee::Efce, bound: Some(bound.value), argument })?;
        self.standings.offer(optional(self.problem.accept(components(&near)))?);
        Ok(self.standings.is_near(None))
    }

    pub(super) fn may_fit(&self) -> bool {
        self.options.trembles.is_none() && self.options.concept == Concept::Efpce
    }

    /// Whether the game is so small that an answer states the best `limit` value too.
    pub(super) fn states_best_limit(&self) -> bool {
        let game = self.problem.game;
        let mut sizes = game.infosets().iter().map(|set| set.actions().len());
        let size = sizes.try_fold(game.sequence_count(), usize::checked_mul);
        size.is_some_and(|size| {
            size <= if game.is_matrix() { SMALL_SIZE / 10 } else { 5 * SMALL_SIZE }
        })
    }

    /// If the pure profiles are few, finds the best constant device over them all, which settles ties on the path.
    /// Then it finds the best `limit` value under the trembles of the best device.
    fn over_all_profiles(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let problem = self.problem;
        let all = all_profiles(problem.game, SMALL_SIZE);
        if !self.standings.is_near(None) {
            let known = self.standings.best(Guarantee::Perfect).into_iter().flat_map(columns_of);
            self.trembling.pool.add_columns(known.collect::<Vec<_>>());
            let columns = all.as_ref().unwrap_or(&self.trembling.pool.columns);
            if !columns.is_empty() {
                self.standings.report("seeking a device with slack", 0);
                constant::improve(problem, engine, &mut self.standings, columns)?;
            }
        }
        let Some(all) = all else { return Ok(()) };
        self.list_profiles(engine)?;
        let best = self.standings.best(Guarantee::Perfect).cloned();
        if let Some((best, own)) = best.as_ref().and_then(|best| Some((best, trembles(best)?)))
            && *own != problem.trembles
        {
            let mut ascent = Ascent::new(problem.under(own.clone()));
            while ascent.advance(engine, &mut self.standings, best, Some(&all), usize::MAX)? {}
        } else {
            while self.generate_columns(engine)? {}
        }
        Ok(())
    }

    /// Prepares the search under trembles, which needs an equilibrium to stand on.
    fn list_profiles(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        self.all = self.all.take().or_else(|| all_profiles(self.problem.game, SMALL_SIZE));
        self.find_start(engine, self.problem.budget)?;
        self.trembling.pool.add_columns(self.start.iter().flat_map(|(start, _)| columns_of(start)));
        Ok(())
    }

    /// Runs a stretch of column generation under trembles, if any is left. Unless all profiles are
    /// listed, it confirms no family of many components.
    fn generate_columns(&mut self, engine: &mut Engine) -> Result<bool, SolveError> {
        let Some((start, _)) = &self.start else { return Ok(false) };
        let most = if self.all.is_some() { usize::MAX } else { COLUMNS };
        self.trembling.advance(engine, &mut self.standings, start, self.all.as_deref(), most)
    }

    /// Gives the best `perfect` device fewer components and short weights, if it only comes near its bound anyway.
    fn thin(&mut self) -> Result<(), SolveError> {
        if let Some(thinner) = thin::thinned(self.problem, &self.standings)? {
            self.standings.prefer(thinner);
        }
        Ok(())
    }
}
