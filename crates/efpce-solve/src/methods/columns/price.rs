//! New profiles for a master, from its prices.

use efpce_incentives::{Advice, certain, likeliest};
use efpce_num::{Cancelled, Real};
use efpce_oracle::{Lagrangian, climb, climb_within, purify, stationary};
use rayon::prelude::*;

use crate::master::{Master, Weighing};
use crate::pose::budget::{ANCHORS, SWEEPS};
use crate::pose::problem::Problem;

/// Profiles that improve the master: some for each of its heaviest columns, as near to it as may be.
///
/// Every action that a profile brings in brings new constraints. So where `supports` are known, profiles
/// within them come first, and others change no more than the prices need.
pub(super) fn price<F: Real>(
    problem: &Problem,
    master: &Master<F>,
    point: &Weighing<F>,
    supports: Option<&[bool]>,
    round: usize,
) -> Result<Vec<Advice>, Cancelled> {
    problem.report("generating columns", round);
    let (perturbed, cancel) = (master.perturbed, problem.cancel);
    let function = Lagrangian { perturbed, cuts: &point.priced, objective: None };
    let heaviest = point.support.iter().take(ANCHORS);
    let anchors: Vec<_> =
        heaviest.map(|(column, _)| likeliest(&master.pool.columns[*column])).collect();
    let each = || anchors.par_iter().with_min_len(1 + 200 / perturbed.form.terms().len().max(1));
    if let Some(supports) = supports {
        // An equilibrium within them has a value of at least 0, so some profile there is too.
        let climbed =
            each().map(|anchor| climb_within(&function, anchor.clone(), supports, SWEEPS, cancel));
        let mut climbed: Vec<Vec<usize>> = climbed.collect::<Result<_, _>>()?;
        let half = point.value.over(&F::one().plus(&F::one()));
        climbed.retain(|profile| {
            function.value(&perturbed.certain(profile)).minus(&half).is_positive()
        });
        if !climbed.is_empty() {
            return Ok(climbed.into_iter().map(certain).collect());
        }
    }
    let successors = |anchor: &Vec<usize>| {
        let purified =
            purify(&function, stationary(perturbed, function.cuts, anchor), anchor, cancel)?;
        let climbed = match supports {
            Some(supports) => climb_within(&function, purified.clone(), supports, SWEEPS, cancel)?,
            None => climb(&function, purified.clone(), SWEEPS, cancel)?,
        };
        Ok([purified, climbed].map(certain))
    };
    let pairs: Vec<_> = each().map(successors).collect::<Result<_, Cancelled>>()?;
    Ok(pairs.into_iter().flatten().collect())
}
