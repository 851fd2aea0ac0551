//! Takes the limit: from columns that work at one ε to a family μ(ε) that works at all smaller ones.

use efpce_game::{Component, Conditions};
use efpce_incentives::{Advice, add_block, mixtures};
use efpce_lp::{Basis, Engine, Lp, Precision};
use efpce_num::{Poly, Rational, Scalar};

use crate::master::Pool;
use crate::pose::budget::SQUARINGS;
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::{Problem, Target};

/// What a search over columns ends with.
pub(crate) struct Found {
    pub(crate) device: Checked,
    pub(crate) family: Vec<Component<Poly>>,
    /// The family's columns.
    pub(crate) support: Vec<Advice>,
    /// All columns that were met.
    pub(crate) columns: Vec<Advice>,
}

/// The ε at which a master works, and the numbers in which it does.
#[derive(Clone)]
pub(crate) struct Resolution {
    pub(crate) epsilon: Rational,
    pub(crate) precision: Precision,
    /// How often it has been refined.
    pub(crate) level: usize,
}

impl Resolution {
    pub(crate) fn new(epsilon: Rational) -> Self {
        Self { epsilon, precision: Precision::default(), level: 0 }
    }

    /// Prepares another try: at a smaller ε or, where that is fixed, in longer numbers. Says whether
    /// there is another.
    pub(crate) fn refine(&mut self, problem: &Problem) -> bool {
        self.level += 1;
        self.epsilon = self.epsilon.pow(2);
        self.level <= SQUARINGS && (problem.target == Target::Limit || self.precision.raise())
    }
}

/// Solves the trembling LP over the `support`, which came from `pool`, from `epsilon` down. `None` if they
/// do not suffice for small ε.
pub(crate) fn finish(
    problem: &Problem,
    engine: &mut Engine,
    pool: &Pool,
    support: Vec<Advice>,
    epsilon: &Rational,
) -> Result<Option<Found>, SolveError> {
    problem.report("taking the limit", 0);
    let found = |device: Checked, family: Vec<Component<Poly>>| Found {
        device,
        family,
        support: support.clone(),
        columns: pool.columns.clone(),
    };
    // One column needs no weights, and the verifier is quicker than the LP. But who asks for the
    // trigger constraints under trembles asks for the paper's LP.
    let wants_lp = problem.conditions == Conditions::Trigger && problem.target != Target::Steady;
    if support.len() == 1 && !wants_lp {
        let family = components(&support, vec![Poly::one()]);
        if let Some(device) = problem.accept_family(&family)? {
            return Ok(Some(found(device, family)));
        }
    }
    let Some(weights) = weights(problem, engine, &support, epsilon)? else { return Ok(None) };
    let family = components(&support, weights);
    let refuted =
        || SolveError::Fault("the verifier refuted a solution of the trembling LP".into());
    let device = problem.accept_family(&family)?.ok_or_else(refuted)?;
    Ok(Some(found(device, family)))
}

/// The LP for weights on `columns` under all constraints; and those constraints.
pub(crate) fn trembling_lp(
    problem: &Problem,
    columns: &[Advice],
) -> Result<(Lp<Poly>, Vec<usize>), SolveError> {
    let perturbed = problem.perturbed(&Poly::epsilon());
    let evaluations = perturbed.evaluate_all(columns, problem.cancel)?;
    let mut lp = mixtures(columns.len());
    let rows = add_block(problem.conditions, &mut lp, &perturbed, &evaluations);
    Ok((lp, rows))
}

/// Weights on `support` that meet all constraints for all small ε, if there are any.
fn weights(
    problem: &Problem,
    engine: &mut Engine,
    support: &[Advice],
    epsilon: &Rational,
) -> Result<Option<Vec<Poly>>, SolveError> {
    let (mut lp, rows) = trembling_lp(problem, support)?;
    // Minimise the sum by which the constraints are missed.
    for row in rows {
        let shortfall = lp.add_column(Poly::one().negated());
        lp.add_entry(row, shortfall, Poly::one());
    }
    let limit = efpce_limit::solve_with(engine, &lp, Basis::default(), epsilon.clone())?;
    let (rows, columns) = (lp.rows().len(), lp.columns().len());
    tracing::debug!(rows, columns, "solved the trembling LP");
    if !limit.objective.coefficient.is_zero() {
        return Ok(None);
    }
    weights_at(problem, &lp, &limit.basis, support.len())
}

/// The first `count` columns of `lp` at `basis`, times their common denominator.
pub(crate) fn weights_at(
    problem: &Problem,
    lp: &Lp<Poly>,
    basis: &Basis,
    count: usize,
) -> Result<Option<Vec<Poly>>, SolveError> {
    let shares = [(0..count).collect()];
    let groups = efpce_limit::expand(lp, basis, &shares, usize::MAX, problem.cancel)?;
    Ok(groups.and_then(|mut groups| groups.pop()))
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
