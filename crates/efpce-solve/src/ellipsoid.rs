//! The `ellipsoid` route: the ellipsoid against hope (Papadimitriou and Roughgarden 2008), as Marchesi
//! and Gatti apply it to the perturbed game.
//!
//! The dual asks for multipliers y with y·G(π) < 0 for every profile π. There are none: for each centre
//! the oracle finds a profile with y·G(π) ≥ 0, which cuts it off. Once the ellipsoid is too small to hold
//! a solution, the profiles met must make the primal feasible. That happens far sooner in practice, so
//! the primal is tried whenever their number has grown by a part.

mod dual;
mod shape;

use efpce_lp::{Engine, Precision, Setback, Task};
use efpce_num::{Rational, Real, Wide};
use efpce_oracle::{Lagrangian, purify, stationary};

use crate::family::{self, Found};
use crate::master::{Master, Pool};
use crate::problem::Problem;
use crate::{Progress, SolveError, seeds};
use dual::Dual;
use shape::Ellipsoid;

/// The most dimensions; a step costs their square, and the steps needed grow as fast.
const MAX_DIMENSION: usize = 600;

pub(crate) fn solve(problem: &Problem, engine: &mut Engine) -> Result<Found, SolveError> {
    let beyond = |reason: String| {
        let better = if problem.game.players().len() == 2 { "sequence-form" } else { "columns" };
        SolveError::OutOfReach(format!("the ellipsoid method {reason}; try `--method {better}`"))
    };
    let dual = Dual::new(problem, MAX_DIMENSION).ok_or_else(|| {
        beyond(format!("would need more than {MAX_DIMENSION} dimensions for this game"))
    })?;
    let (pool, epsilon) = (Pool::default(), problem.first_epsilon(7));
    let mut hope = Hope {
        primal: Primal { problem, engine, pool, epsilon },
        dual,
        precision: Precision::default(),
        steps: 0,
    };
    while let Some(support) = hope.collect()? {
        let Primal { engine, pool, epsilon, .. } = &mut hope.primal;
        let (dimension, profiles) = (hope.dual.dimension(), pool.columns.len());
        tracing::info!(iterations = hope.steps, dimension, profiles, "the primal is feasible");
        if let Some(found) = family::finish(problem, engine, pool, &support, epsilon)? {
            return Ok(found);
        }
        if !family::tighten(problem, epsilon, &mut hope.precision) {
            break;
        }
    }
    Err(beyond(format!("ran out of precision after {} steps", hope.steps)))
}

struct Hope<'a, 'e> {
    primal: Primal<'a, 'e>,
    dual: Dual,
    precision: Precision,
    steps: usize,
}

impl Hope<'_, '_> {
    /// The columns of a device that meets all rows at the present ε.
    fn collect(&mut self) -> Result<Option<Vec<usize>>, SolveError> {
        for run in [Self::shrink::<f64>, Self::shrink::<Wide<4>>, Self::shrink::<Wide<16>>]
            .into_iter()
            .zip([45, 240, 1000])
        {
            if let Some(support) = run.0(self, run.1)? {
                return Ok(Some(support));
            }
        }
        Ok(None)
    }

    /// Cuts an ellipsoid until the primal is feasible, or it is thinner than `bits` resolve.
    fn shrink<F: Real>(&mut self, bits: i64) -> Result<Option<Vec<usize>>, SolveError> {
        let problem = self.primal.problem;
        let perturbed = problem.perturbed(&F::from_rational(&self.primal.epsilon));
        let anchor = vec![0; problem.game.infosets().len()];
        let mut ellipsoid = Ellipsoid::<F>::around_unit_cube(self.dual.dimension());
        let mut next_try = self.primal.pool.columns.len().max(1);
        let mut tried_at = self.steps;
        loop {
            problem.cancel.check()?;
            self.steps += 1;
            problem.reporter.report(Progress::at("cutting the ellipsoid", self.steps));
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
                    self.primal.pool.add_columns([seeds::certain(profile)]);
                    normal
                }
            };
            let spent = !ellipsoid.cut(&normal, bits);
            let profiles = self.primal.pool.columns.len();
            if profiles > 0 && (spent || profiles >= next_try || self.steps > 2 * tried_at + 100) {
                (next_try, tried_at) = (profiles + 1 + profiles / 8, self.steps);
                if let Some(support) = self.precision.run(&mut self.primal)? {
                    return Ok(Some(support));
                }
            }
            if spent {
                return Ok(None);
            }
        }
    }
}

/// The primal over the profiles met.
struct Primal<'a, 'e> {
    problem: &'a Problem<'a>,
    engine: &'a mut Engine<'e>,
    pool: Pool,
    epsilon: Rational,
}

impl Task for Primal<'_, '_> {
    type Output = Option<Vec<usize>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        let perturbed = self.problem.perturbed(&F::from_rational(&self.epsilon));
        let mut master = Master::new(&perturbed, &mut self.pool, self.problem.conditions, None);
        loop {
            let point = master.round(self.engine)?;
            if point.settled || !point.value.is_zero() {
                return Ok(point
                    .value
                    .is_zero()
                    .then(|| point.support.into_iter().map(|(column, _)| column).collect()));
            }
        }
    }
}
