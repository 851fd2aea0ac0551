//! The back end. microlp gives values and duals, but no basis, ray or warm start.

use efpce::Cancel;
use efpce::backend::{Backend, BackendError, Basis, Lp, Proposal, Relation, Solver};
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, SolveOutcome};

pub(crate) struct Microlp;

impl Backend for Microlp {
    fn name(&self) -> &str {
        "microlp"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Microlp)
    }
}

impl Solver for Microlp {
    fn solve(
        &mut self,
        lp: &Lp,
        _warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let mut rows = vec![Vec::new(); lp.rows().len()];
        for column in lp.columns() {
            let lowest = if column.free { f64::NEG_INFINITY } else { 0.0 };
            let variable = problem.add_var(column.cost, (lowest, f64::INFINITY));
            for &(row, entry) in &column.entries {
                rows[row].push((variable, entry));
            }
        }
        for (row, terms) in lp.rows().iter().zip(rows) {
            let comparison = match row.relation {
                Relation::AtMost => ComparisonOp::Le,
                Relation::Equal => ComparisonOp::Eq,
                Relation::AtLeast => ComparisonOp::Ge,
            };
            problem.add_constraint(terms, comparison, row.rhs);
        }
        // microlp cannot be interrupted, but it can keep a deadline.
        if let Some(left) = cancel.time_left() {
            problem.set_time_limit(left);
        }
        match problem.solve() {
            Ok(SolveOutcome::Solution(solution)) => {
                let values = solution.iter().map(|(_, value)| value).collect();
                let duals = solution.duals().ok_or_else(|| BackendError::new("no duals"))?;
                Ok(Proposal::optimal(values, duals.to_vec()))
            }
            Ok(SolveOutcome::Interrupted(_)) => Err(BackendError::new("out of time")),
            Err(Error::Infeasible) => Ok(Proposal::infeasible()),
            Err(Error::Unbounded) => Ok(Proposal::unbounded()),
            Err(error) => Err(BackendError::new(error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use efpce::{Method, Options, Rational};

    use super::*;

    #[test]
    fn it_conforms() {
        assert_eq!(efpce::backend::conformance::check(&Microlp), []);
    }

    #[test]
    fn it_finds_the_value_of_kuhn_poker() {
        let mut options = Options::default();
        (options.method, options.backend) = (Method::Columns, Arc::new(Microlp));
        let solution = efpce::solve(&efpce::zoo::generate("kuhn").unwrap(), &options).unwrap();
        assert_eq!(solution.device.payoffs.unwrap()[0], Rational::new(-1, 18));
        assert!(solution.statistics.failures < solution.statistics.proposals);
    }
}
