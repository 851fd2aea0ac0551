//! Tests that a back end should pass.
//!
//! A back end that fails them still gives right answers, since its proposals are repaired. It is
//! only slow.

mod cases;

use efpce_num::{Cancel, Rational};

use cases::Case;
pub(crate) use cases::cases;

use crate::plausible::{dual_bound, primal_value, reaches};
use crate::{Backend, Basis, Engine, Lp, Native, Proposal, Solver};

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
    let reaches = |value: f64| reaches(value, optimum);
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
