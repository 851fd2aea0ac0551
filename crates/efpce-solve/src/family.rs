//! From columns that work at one ε to a family μ(ε) that works at all smaller ones.

use efpce_game::{Component, Conditions};
use efpce_lp::{Basis, Engine, Lp, Precision, Relation};
use efpce_num::{Cancelled, Poly, Rational, Scalar};
use efpce_rows::{Advice, Evaluation, PerturbedGame, obedience_rows};
use rayon::prelude::*;

use crate::checked::Checked;
use crate::master::Pool;
use crate::problem::{Problem, Target};
use crate::{Progress, trigger_lp};

/// What a search over columns ends with.
pub(crate) struct Found {
    pub(crate) device: Checked,
    pub(crate) family: Vec<Component<Poly>>,
    /// The family's columns.
    pub(crate) support: Vec<Advice>,
    /// All columns that were met.
    pub(crate) columns: Vec<Advice>,
}

/// Solves the trembling LP over the pool's columns in `support`, from `epsilon` down. `None` if they
/// do not suffice for small ε.
pub(crate) fn finish(
    problem: &Problem,
    engine: &mut Engine,
    pool: &Pool,
    support: &[usize],
    epsilon: &Rational,
) -> Result<Option<Found>, Cancelled> {
    problem.reporter.report(Progress::at("taking the limit", 0));
    let support: Vec<Advice> = support.iter().map(|&column| pool.columns[column].clone()).collect();
    let weights = if support.len() == 1 {
        Some(vec![Poly::one()])
    } else {
        weights(problem, engine, &support, epsilon)?
    };
    let Some(weights) = weights else { return Ok(None) };
    let family = components(&support, weights);
    let device = problem.accept_family(&family)?;
    Ok(device.map(|device| Found { device, family, support, columns: pool.columns.clone() }))
}

/// Prepares another try after [`finish`] has failed: at a smaller ε or, where that is fixed, in longer
/// numbers. Says whether there is another.
pub(crate) fn tighten(
    problem: &Problem,
    epsilon: &mut Rational,
    precision: &mut Precision,
) -> bool {
    *epsilon = epsilon.pow(2);
    problem.target == Target::Limit || precision.raise()
}

fn weights(
    problem: &Problem,
    engine: &mut Engine,
    support: &[Advice],
    epsilon: &Rational,
) -> Result<Option<Vec<Poly>>, Cancelled> {
    let perturbed = problem.perturbed(&Poly::epsilon());
    let evaluate = |advice: &Advice| {
        problem.cancel.check().map(|()| perturbed.evaluate(perturbed.spread(advice)))
    };
    let columns: Vec<Evaluation<Poly>> =
        support.par_iter().map(evaluate).collect::<Result<_, _>>()?;
    let mut lp = Lp::new();
    let total = lp.add_row(Relation::Equal, Poly::one());
    let shares: Vec<usize> = columns.iter().map(|_| lp.add_column(Poly::zero())).collect();
    shares.iter().for_each(|&share| lp.add_entry(total, share, Poly::one()));
    let add_rows = if problem.conditions == Conditions::Trigger {
        trigger_lp::add_rows
    } else {
        add_obedience_rows
    };
    for row in add_rows(&mut lp, &perturbed, &columns) {
        let shortfall = lp.add_column(Poly::one().negated());
        lp.add_entry(row, shortfall, Poly::one());
    }
    let limit = efpce_limit::solve_with(engine, &lp, Basis::default(), epsilon.clone())?;
    tracing::debug!(
        rows = lp.rows().len(),
        columns = lp.columns().len(),
        "solved the trembling LP"
    );
    if !limit.objective.coefficient.is_zero() {
        return Ok(None);
    }
    let groups = efpce_limit::expand(&lp, &limit.basis, &[shares], usize::MAX, problem.cancel)?;
    Ok(groups.and_then(|mut groups| groups.pop()))
}

/// Adds the obedience rows that some weights on `columns`, the LP's first, could violate.
pub(crate) fn add_obedience_rows(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
) -> Vec<usize> {
    let rhos: Vec<&[Poly]> = columns.iter().map(|column| &column.rho[..]).collect();
    let mut added = Vec::new();
    for row in obedience_rows(perturbed.game(), &rhos) {
        let cut = row.cut(perturbed);
        let entries: Vec<Poly> =
            columns.iter().map(|column| cut.entry(perturbed, column)).collect();
        if entries.iter().any(Poly::is_negative) {
            let row = lp.add_row(Relation::AtLeast, Poly::zero());
            let nonzero = entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
            nonzero.for_each(|(column, entry)| lp.add_entry(row, column, entry));
            added.push(row);
        }
    }
    added
}

/// The family with these weights on these columns; those that vanish in the limit come last.
pub(crate) fn components(columns: &[Advice], weights: Vec<Poly>) -> Vec<Component<Poly>> {
    let lift =
        |advice: &Advice| advice.iter().map(|lottery| lottery.map(Poly::from_rational)).collect();
    let weighted = weights.into_iter().zip(columns).filter(|(weight, _)| !weight.is_zero());
    let mut family: Vec<_> =
        weighted.map(|(weight, advice)| Component::new(weight, lift(advice))).collect();
    family.sort_by_key(|component| component.weight.leading().map(|(order, _)| order));
    family
}
