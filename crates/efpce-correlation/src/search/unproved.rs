//! Devices for which no bound is wanted, so that local search may have the last word.

use efpce_incentives::{Affine, Criterion};
use efpce_lp::{Engine, Relation};
use efpce_num::{Cancelled, Rational};

use super::{Finding, PlanSearch};
use crate::budget::{CLIMBS, FOLD_FROM, MANY_ROWS, NOISE};
use crate::finding::Mixture;
use crate::mixer::Mixer;
use crate::planner::Planner;

impl<'a> PlanSearch<'a> {
    /// A search for a device that meets the floors of `criterion`, and obeys as many of the `allowed` sequences
    /// strictly as any does. Each of those is then on the path.
    pub fn strict(
        planner: &'a Planner<'a>,
        criterion: &Criterion,
        allowed: &[bool],
    ) -> Result<Self, Cancelled> {
        let floors =
            Criterion { pieces: vec![Affine::default()], floors: criterion.floors.clone() };
        let mut search = Self::new(planner, &floors, allowed)?;
        let (mut program, game) = (search.mixer.program.clone(), planner.tuples.form.game());
        // Each margin counts up to a size that all can have at once, and that floats still resolve.
        let wanted = game.payoff_range() / Rational::from(100 * game.sequence_count().max(1));
        let incentives: Vec<usize> = planner.deviators.iter().map(|own| own.incentive).collect();
        for &row in &incentives {
            let (share, cap) = (
                program.add_column(Rational::ONE),
                program.add_row(Relation::AtMost, Rational::ONE),
            );
            program.add_entry(row, share, -&wanted);
            program.add_entry(cap, share, Rational::ONE);
        }
        search.mixer =
            Mixer::new(&planner.tuples, program, [incentives, search.rows.floors.clone()].concat());
        search.mixer.penalty = wanted.to_f64().max(NOISE).recip();
        Ok(search)
    }

    /// Whether [`unproved`](Self::unproved) solves for a plan. If not, it is quick.
    pub fn needs_plan(planner: &Planner) -> bool {
        planner.size() > 2 * FOLD_FROM || planner.incentives.rows().len() > 2 * MANY_ROWS
    }

    /// The best device that is found without branching, from the profiles of `known` with what they may not
    /// advise replaced. Only a large game, which would need too many profiles, starts from the best plan.
    pub fn unproved(
        mut self,
        engine: &mut Engine,
        known: &Mixture,
    ) -> Result<Option<Mixture>, Cancelled> {
        if Self::needs_plan(self.planner) {
            self.relax(engine)?;
            let Some(plan) = self.plan.take() else { return Ok(None) };
            if let Some(Finding::Device(whole)) = self.split(engine, plan)?.pop() {
                return Ok(Some(whole));
            }
        } else {
            self.centre = vec![0.0; self.planner.size()];
            self.mixer.penalty *= 30.0;
        }
        for (_, actions) in known {
            let allowed = |(set, &action): (&efpce_game::Infoset, &usize)| {
                let own = &self.allowed[set.sequences()];
                if own[action] { action } else { own.iter().position(|&is| is).unwrap_or(action) }
            };
            self.mixer.add(
                self.planner
                    .tuples
                    .form
                    .game()
                    .infosets()
                    .iter()
                    .zip(actions)
                    .map(allowed)
                    .collect(),
            );
        }
        let mut raises = 0;
        for _ in 0..4 * CLIMBS {
            let Some(mixed) = self.mixer.estimate(engine)? else { break };
            if !self.price(engine, &mixed)? {
                if mixed.shortfall < NOISE || raises == 2 {
                    break;
                }
                (raises, self.mixer.penalty) = (raises + 1, 30.0 * self.mixer.penalty);
            }
        }
        Ok(self.mixer.solve(engine)?.and_then(|exact| exact.device()))
    }
}
