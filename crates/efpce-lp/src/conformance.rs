//! Tests that a back end should pass.
//!
//! A back end that fails them still gives right answers, since its proposals are repaired. It is
//! only slow.

mod cases;

use efpce_num::{Cancel, Rational};

use cases::Case;
pub(crate) use cases::cases;

use crate::{Backend, Basis, Engine, Lp, Native, Proposal, Relation, Solver};

const TOLERANCE: f64 = 1e-6;

/// A program on which a back end went wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{case}: {cause}")]
#[non_exhaustive]
pub struct Failure {
    /// The name of the program, and of the start that was given.
    pub case: String,
    /// What was wrong.
    pub cause: String,
}

/// Runs `backend` on degenerate, infeasible, unbounded and badly scaled programs, each from no start,
/// from its optimal basis and from a poor one. Returns what it got wrong.
pub fn check(backend: &dyn Backend) -> Vec<Failure> {
    let (mut solver, cancel) = (backend.solver(), Cancel::new());
    let mut failures = Vec::new();
    for case in cases() {
        let mut best = Basis::default();
        Engine::new(&Native, &cancel).solve_exact(&case.lp, &mut best).ok();
        let slack = Basis::default().fitted(&case.lp);
        for (start, warm) in [("cold", None), ("warm", Some(&best)), ("from slacks", Some(&slack))]
        {
            if let Err(cause) = judge(&mut *solver, &case, warm) {
                failures.push(Failure { case: format!("{}, {start}", case.name), cause });
            }
        }
    }
    failures
}

fn judge(solver: &mut dyn Solver, case: &Case, warm: Option<&Basis>) -> Result<(), String> {
    let lp = case.lp.map(Rational::to_f64);
    let proposal = solver.solve(&lp, warm, &Cancel::new()).map_err(|error| error.to_string())?;
    if proposal.verdict != case.verdict {
        return Err(format!("the program is {:?}, not {:?}", case.verdict, proposal.verdict));
    }
    if let Some(basis) = &proposal.basis {
        let size = basis.columns.iter().chain(&basis.rows).filter(|&&basic| basic).count();
        if *basis != basis.fitted(&lp) || size != lp.rows().len() {
            return Err("the basis does not have one member for each row".into());
        }
    }
    if let Some(ray) = &proposal.ray
        && dual_bound(&lp, ray, 0.0).is_none_or(|bound| bound >= 0.0)
    {
        return Err("the ray does not prove the program infeasible".into());
    }
    case.optimum.as_ref().map_or(Ok(()), |optimum| judge_optimum(&lp, &proposal, optimum.to_f64()))
}

fn judge_optimum(lp: &Lp, proposal: &Proposal, optimum: f64) -> Result<(), String> {
    let reaches = |value: f64| (value - optimum).abs() <= TOLERANCE * (1.0 + optimum.abs());
    match primal_value(lp, &proposal.values) {
        None => return Err("the values do not meet the rows".into()),
        Some(value) if !reaches(value) => {
            return Err(format!("the optimum is {optimum}, not {value}"));
        }
        Some(_) => {}
    }
    if dual_bound(lp, &proposal.duals, 1.0).is_some_and(reaches) {
        return Ok(());
    }
    Err("the duals do not prove the optimum; a ≤ row's is at least 0, a ≥ row's at most 0".into())
}

/// Whether `excess` is on the allowed side of 0, given terms of this total `size`.
fn allowed(relation: Relation, excess: f64, size: f64) -> bool {
    let noise = TOLERANCE * (1e-3 + size);
    (relation == Relation::AtLeast || excess <= noise)
        && (relation == Relation::AtMost || excess >= -noise)
}

fn primal_value(lp: &Lp, values: &[f64]) -> Option<f64> {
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
fn dual_bound(lp: &Lp, duals: &[f64], weight: f64) -> Option<f64> {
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
