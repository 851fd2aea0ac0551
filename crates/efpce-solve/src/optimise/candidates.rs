//! Makes `perfect` devices of the best EFCE, with no search under trembles.

use efpce_correlation::Mixture;
use efpce_game::{Component, Device, Guarantee};
use efpce_lp::Engine;
use efpce_num::Rational;

use super::complete::{Scope, complete};
use super::optimiser::Optimiser;
use super::pursuit::{Pursuit, Written, components};
use super::strict;
use crate::methods::starts::{mixed_starts, pure_equilibria};
use crate::methods::uncorrelated;
use crate::pose::budget::{BOLD_SIZE, FEW_TUPLES, LARGE_SIZE, PURE_STARTS, SMALL_SIZE, TRIES};
use crate::pose::error::{SolveError, optional};

impl Optimiser<'_> {
    /// Tries the best EFCE of `pursuit` as it is, and then equilibria without correlation near it. Both are quick.
    pub(super) fn try_quickly(&mut self, pursuit: &Pursuit) -> Result<(), SolveError> {
        let Some(best) = &pursuit.best else { return Ok(()) };
        if self.try_plainly(best)? || self.standings.is_near(None) {
            return Ok(());
        }
        let (problem, devices) = (self.problem, [components(best)]);
        let alone = |advice| problem.with_payoffs(vec![Component::new(Rational::ONE, advice)]);
        let mut pure: Vec<Device> =
            pure_equilibria(problem, &devices)?.into_iter().map(alone).collect();
        pure.sort_by_cached_key(|own| {
            (!self.standings.meets_demands(own), -self.standings.value(own))
        });
        for device in pure.into_iter().take(PURE_STARTS / 20) {
            self.trembling.pool.add_columns([device.components[0].advice.clone()]);
            self.standings.offer(optional(problem.accept(device.components))?);
        }
        if !self.standings.is_near(None) && !self.splits_always() {
            let starts = mixed_starts(problem, &devices);
            let mut keep = |checked| _ = self.standings.offer(Some(checked));
            optional(uncorrelated(problem, &starts, &mut keep).map(Some))?;
        }
        Ok(())
    }

    /// Whether every plan comes from a device, as in a table, or with two players and no chance.
    fn splits_always(&self) -> bool {
        let game = self.problem.game;
        game.is_matrix() || (game.players().len() <= 2 && game.chance_sets().is_empty())
    }

    /// Whether strict advice is sought before the search under trembles. Its programs are slow unless they
    /// are small, and seldom succeed where their plans need not split.
    pub(super) fn is_strictness_promising(&self) -> Result<bool, SolveError> {
        let is_small =
            matches!(self.program.written()?, Written::Plans(own) if own.size() <= FEW_TUPLES);
        Ok(is_small || self.splits_always())
    }

    /// Tries the best EFCE of `pursuit` with a little of one whose advice is strict.
    pub(super) fn try_strictly(
        &mut self,
        engine: &mut Engine,
        pursuit: &Pursuit,
    ) -> Result<(), SolveError> {
        let Pursuit { best: Some(best), allowed, .. } = pursuit else { return Ok(()) };
        if self.standings.is_near(None) || self.problem.size(best.len()) > 10 * LARGE_SIZE {
            return Ok(());
        }
        self.standings.report("seeking strict advice", 0);
        let (criterion, written) = (&self.standings.criterion, self.program.written()?);
        let near = match written {
            Written::Cells(cells) => cells.strict_near(engine, criterion, allowed, best)?,
            Written::Plans(planner) => planner.strict_near(engine, criterion, allowed, best)?,
            Written::Neither => None,
        };
        if let Some(near) = near
            && self.try_completed(
                strict::blend(self.problem, &self.standings, best, &near),
                BOLD_SIZE,
            )?
        {
            return Ok(());
        }
        if let Written::Plans(planner) = written
            && self.is_strictness_promising()?
            && let Some(strictest) = planner.strictest(engine)?
        {
            for spice in [strict::disturbed(self.problem, &strictest), strictest.profiles] {
                let blend = strict::blend(self.problem, &self.standings, best, &spice);
                if self.try_completed(blend, 10 * LARGE_SIZE)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Tries each profile of `best` that is as good as the whole, and then the whole.
    fn try_plainly(&mut self, best: &Mixture) -> Result<bool, SolveError> {
        let whole = self.problem.with_payoffs(components(best));
        let value = self.standings.value(&whole);
        if self
            .standings
            .best(Guarantee::Perfect)
            .is_some_and(|held| self.standings.value(held) >= value)
        {
            return Ok(true);
        }
        let alone = |component: &Component| {
            self.problem.with_payoffs(vec![Component::new(1.into(), component.advice.clone())])
        };
        let is_as_good =
            |own: &Device| self.standings.value(own) >= value && self.standings.meets_demands(own);
        let mut singles: Vec<Device> = Vec::new();
        if best.len() > 1 {
            let is_efce = |own: &Device| {
                matches!(
                    self.problem.accept_as(own.components.clone(), Guarantee::Efce),
                    Ok(Some(_))
                )
            };
            let good = whole.components.iter().map(alone).filter(is_as_good);
            singles.extend(good.take(TRIES).filter(is_efce));
        }
        for device in singles.into_iter().chain([whole]) {
            if self.problem.size(device.components.len()) <= BOLD_SIZE
                && self.try_completed(device.components, BOLD_SIZE)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Completes an EFCE off the path in ever bolder ways, and says whether one of them is `perfect`.
    /// Beyond the size `bold` it tries only the first. The columns go to the search under trembles.
    fn try_completed(
        &mut self,
        mut components: Vec<Component>,
        bold: usize,
    ) -> Result<bool, SolveError> {
        let (problem, size) = (self.problem, self.problem.size(components.len()));
        if size > 10 * LARGE_SIZE {
            return Ok(false);
        }
        self.standings.report("completing an EFCE", 0);
        tracing::debug!(components = components.len(), "completing an EFCE");
        let (mut tried, mut with_threats) = (Vec::new(), Vec::new());
        let scopes = [Scope::Steady, Scope::AfterSlips, Scope::OffPath];
        for &scope in &scopes[..if size > bold { 1 } else { scopes.len() }] {
            complete(problem, &mut components, scope)?;
            let merged = strict::merged(&components);
            if merged == tried {
                continue;
            }
            if size <= LARGE_SIZE / 2 {
                self.trembling
                    .pool
                    .add_columns(merged.iter().map(|component| component.advice.clone()));
            }
            if self.standings.offer(optional(problem.accept(merged.clone()))?) {
                return Ok(true);
            }
            if !matches!(scope, Scope::OffPath) {
                with_threats = merged.clone();
            }
            tried = merged;
        }
        // Trembles of different orders may make a threat credible, but the search for them is slow.
        let most = if with_threats.len() > 1 { SMALL_SIZE / 4 } else { LARGE_SIZE };
        let is_cheap = size.saturating_mul(problem.game.node_count()) <= most;
        let is_worth_it = self.may_fit() && is_cheap && !problem.game.is_matrix();
        Ok(is_worth_it
            && self.standings.offer(optional(problem.accept_with_any_trembles(with_threats))?))
    }
}
