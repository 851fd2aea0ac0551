//! Whether a proposal's floats add up. That decides nothing, but tells a sound back end from a poor one.

use crate::{Lp, Proposal, Relation, Verdict};

const TOLERANCE: f64 = 1e-6;

/// Whether `value` is `optimum`, up to rounding.
pub(crate) fn reaches(value: f64, optimum: f64) -> bool {
    (value - optimum).abs() <= TOLERANCE * (1.0 + optimum.abs())
}

/// Whether `proposal` has a point and prices that agree, or a ray that refutes all points.
pub(crate) fn is_plausible(lp: &Lp, proposal: &Proposal) -> bool {
    match proposal.verdict {
        Verdict::Optimal => primal_value(lp, &proposal.values)
            .zip(dual_bound(lp, &proposal.duals, 1.0))
            .is_some_and(|(value, bound)| reaches(value, bound)),
        Verdict::Infeasible => {
            proposal.ray.as_ref().and_then(|ray| dual_bound(lp, ray, 0.0)).is_some_and(|b| b < 0.0)
        }
        Verdict::Unbounded => false,
    }
}

/// Whether `excess` is on the allowed side of 0, given terms of this total `size`.
fn allowed(relation: Relation, excess: f64, size: f64) -> bool {
    let noise = TOLERANCE * (1e-3 + size);
    (relation == Relation::AtLeast || excess <= noise)
        && (relation == Relation::AtMost || excess >= -noise)
}

/// The objective at `values`, if they meet the rows.
pub(crate) fn primal_value(lp: &Lp, values: &[f64]) -> Option<f64> {
    let mut sums: Vec<(f64, f64)> = lp.rows().iter().map(|row| (-row.rhs, row.rhs.abs())).collect();
    let mut feasible = values.len() == lp.columns().len();
    for (column, x) in lp.columns().iter().zip(values) {
        feasible &= column.free || allowed(Relation::AtLeast, *x, 0.0);
        for (row, entry) in &column.entries {
            sums[*row] = (sums[*row].0 + entry * x, sums[*row].1 + (entry * x).abs());
        }
    }
    feasible &=
        lp.rows().iter().zip(sums).all(|(row, (sum, size))| allowed(row.relation, sum, size));
    feasible.then(|| lp.columns().iter().zip(values).map(|(column, x)| column.cost * x).sum())
}

/// The bound that `duals` prove on `weight` times the objective, if they prove one.
pub(crate) fn dual_bound(lp: &Lp, duals: &[f64], weight: f64) -> Option<f64> {
    let rows = || lp.rows().iter().zip(duals);
    let signed = duals.len() == lp.rows().len()
        && rows().all(|(row, y)| row.relation == Relation::Equal || allowed(row.relation, -y, 0.0));
    let covers = signed
        && lp.columns().iter().all(|column| {
            let terms = || column.entries.iter().map(|(row, entry)| entry * duals[*row]);
            let relation = if column.free { Relation::Equal } else { Relation::AtLeast };
            allowed(
                relation,
                terms().sum::<f64>() - weight * column.cost,
                terms().map(f64::abs).sum(),
            )
        });
    covers.then(|| rows().map(|(row, y)| row.rhs * y).sum())
}
