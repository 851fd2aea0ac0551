//! The `ellipsoid` method: the ellipsoid against hope (Papadimitriou and Roughgarden 2008), as Marchesi
//! and Gatti apply it to the perturbed game.
//!
//! The dual asks for multipliers y with y·G(π) < 0 for every profile π. There are none: for each centre
//! the oracle finds a profile with y·G(π) ≥ 0, which cuts it off. Once the ellipsoid is too small to hold
//! a solution, the profiles met must make the primal feasible. That happens far sooner in practice, so
//! the primal is tried whenever their number has grown by a part. The cutting stops when its numbers no
//! longer resolve the ellipsoid's width, which is long before the paper's bound on its volume.

mod dual;
mod shape;

use efpce_incentives::{Advice, certain};
use efpce_lp::Engine;
use efpce_num::{Real, Wide};
use efpce_oracle::{Lagrangian, purify, stationary};

use super::columns::ColumnSearch;
use crate::limit::{Found, Resolution, finish};
use crate::master::Pool;
use crate::pose::budget::{ELLIPSOID_DIMENSIONS, Smallness};
use crate::pose::error::SolveError;
use crate::pose::problem::Problem;
use dual::Dual;
use shape::Ellipsoid;

pub(super) fn solve(problem: &Problem, engine: &mut Engine) -> Result<Found, SolveError> {
    let beyond = |reason: String| {
        let better = if problem.game.players().len() == 2 { "sequence-form" } else { "columns" };
        SolveError::OutOfReach(format!("the ellipsoid method {reason}; try `method = {better}`"))
    };
    let dual = Dual::new(problem, ELLIPSOID_DIMENSIONS).ok_or_else(|| {
        beyond(format!("would need more than {ELLIPSOID_DIMENSIONS} dimensions for this game"))
    })?;
    let resolution = Resolution::new(problem.epsilon(Smallness::FLOATS));
    // The ellipsoid finds the columns, so the master prices none.
    let mut primal = ColumnSearch::new(problem, Pool::default());
    primal.effort.work_left = 0;
    let mut hope = Hope { problem, engine, primal, dual, resolution, steps: 0 };
    while let Some(support) = hope.collect()? {
        let (dimension, profiles) = (hope.dual.dimension(), hope.primal.pool.columns.len());
        tracing::info!(iterations = hope.steps, dimension, profiles, "the primal is feasible");
        let epsilon = &hope.resolution.epsilon;
        if let Some(found) = finish(problem, hope.engine, &hope.primal.pool, support, epsilon)? {
            return Ok(found);
        }
        if !hope.resolution.refine(problem) {
            break;
        }
    }
    Err(beyond(format!("ran out of precision after {} steps", hope.steps)))
}

struct Hope<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    primal: ColumnSearch,
    dual: Dual,
    resolution: Resolution,
    steps: usize,
}

impl Hope<'_, '_> {
    /// The columns of a device that meets all constraints at the present ε.
    fn collect(&mut self) -> Result<Option<Vec<Advice>>, SolveError> {
        // Each kind of number is trusted for a few bits less than it has.
        if let Some(support) = self.shrink::<f64>(45)? {
            return Ok(Some(support));
        }
        if let Some(support) = self.shrink::<Wide<4>>(240)? {
            return Ok(Some(support));
        }
        self.shrink::<Wide<16>>(1000)
    }

    /// Cuts an ellipsoid until the primal is feasible, or it is thinner than `bits` resolve.
    fn shrink<F: Real>(&mut self, bits: i64) -> Result<Option<Vec<Advice>>, SolveError> {
        let problem = self.problem;
        let perturbed = problem.perturbed(&F::from_rational(&self.resolution.epsilon));
        let anchor = vec![0; problem.game.infosets().len()];
        let mut ellipsoid = Ellipsoid::<F>::around_unit_cube(self.dual.dimension());
        let mut next_try = self.primal.pool.columns.len().max(1);
        let mut tried_at = self.steps;
        loop {
            problem.cancel.check()?;
            self.steps += 1;
            problem.report("cutting the ellipsoid", self.steps);
            let normal = match self.dual.cuts(&perturbed, ellipsoid.centre()) {
                Err(outside) => outside,
                Ok(cuts) => {
                    let function =
                        Lagrangian { perturbed: &perturbed, cuts: &cuts, objective: None };
                    let profile = purify(
                        &function,
                        stationary(&perturbed, &cuts, &anchor),
                        &anchor,
                        problem.cancel,
                    )?;
                    let normal = self
                        .dual
                        .normal(&perturbed, &perturbed.evaluate(perturbed.certain(&profile)));
                    self.primal.pool.add_columns([certain(profile)]);
                    normal
                }
            };
            let spent = !ellipsoid.cut(&normal, bits);
            let profiles = self.primal.pool.columns.len();
            if profiles > 0 && (spent || profiles >= next_try || self.steps > 2 * tried_at + 100) {
                next_try = profiles + 1 + profiles / 8;
                tried_at = self.steps;
                let Resolution { epsilon, precision, .. } = &mut self.resolution;
                if let Some(support) =
                    self.primal.exactly(problem, self.engine, epsilon, precision)?
                {
                    return Ok(Some(support));
                }
            }
            if spent {
                return Ok(None);
            }
        }
    }
}
