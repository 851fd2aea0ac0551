//! The interface of a float LP solver.

use std::sync::Arc;

use efpce_num::Cancel;

use crate::{Basis, Lp, Verdict};

/// A kind of LP solver. It is shared between threads, and makes a [`Solver`] for each.
///
/// Nothing that a back end returns is trusted. A poor one costs time, never correctness.
pub trait Backend: Send + Sync {
    /// The name shown in statistics.
    fn name(&self) -> &str;

    /// A solver for the calling thread.
    fn solver(&self) -> Box<dyn Solver + '_>;
}

/// Solves programs in floats, one after another.
pub trait Solver {
    /// Maximises `lp`, whose numbers are finite and whose entries are scaled to about 1 at most.
    ///
    /// `warm`, if given, has the program's shape and was a basis of a similar one; it may be ignored.
    /// A solver should return soon after `cancel` says so, with any result.
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError>;
}

/// What a back end thinks of a program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proposal {
    /// How it ended.
    pub verdict: Verdict,
    /// The value of each column; empty unless optimal.
    pub values: Vec<f64>,
    /// For each row, how fast the optimum grows with its right-hand side; empty unless optimal.
    pub duals: Vec<f64>,
    /// The final basis. Without one, a basis is inferred from the values and duals.
    pub basis: Option<Basis>,
    /// For an infeasible program, multipliers of the rows, signed as duals are, whose sum no point
    /// can meet.
    pub ray: Option<Vec<f64>>,
}

impl Proposal {
    /// An optimal point.
    pub fn optimal(values: Vec<f64>, duals: Vec<f64>) -> Self {
        Self { verdict: Verdict::Optimal, values, duals, basis: None, ray: None }
    }

    /// The program seems infeasible.
    pub fn infeasible() -> Self {
        Self { verdict: Verdict::Infeasible, ..Self::optimal(Vec::new(), Vec::new()) }
    }

    /// The program seems unbounded.
    pub fn unbounded() -> Self {
        Self { verdict: Verdict::Unbounded, ..Self::infeasible() }
    }

    /// Adds the final basis.
    #[must_use]
    pub fn with_basis(self, basis: Basis) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Adds the proof of infeasibility.
    #[must_use]
    pub fn with_ray(self, ray: Vec<f64>) -> Self {
        Self { ray: Some(ray), ..self }
    }

    /// The basis given, or else the one that the numbers suggest; `None` if neither fits `lp`.
    pub(crate) fn into_basis(self, lp: &Lp) -> Option<Basis> {
        const NOISE: f64 = 1e-9;
        let shape = (lp.columns().len(), lp.rows().len());
        if let Some(basis) = self.basis.filter(|b| (b.columns.len(), b.rows.len()) == shape) {
            return Some(basis);
        }
        let multipliers = self.ray.unwrap_or(self.duals);
        if multipliers.len() != shape.1 {
            return None;
        }
        let rows: Vec<bool> = multipliers.iter().map(|y| y.abs() <= NOISE).collect();
        let mut columns: Vec<bool> = self.values.iter().map(|x| x.abs() > NOISE).collect();
        columns.resize(shape.0, false);
        for (basic, column) in columns.iter_mut().zip(lp.columns()) {
            *basic |= column.free;
        }
        // At a degenerate point some rows are tight without a multiplier: leave them to the repair.
        let mut slacks: Vec<f64> = lp.rows().iter().map(|row| row.rhs).collect();
        for (column, value) in lp.columns().iter().zip(&self.values) {
            for (row, entry) in &column.entries {
                slacks[*row] -= entry * value;
            }
        }
        let rows = rows.iter().zip(slacks).map(|(&idle, slack)| idle && slack.abs() > NOISE);
        Some(Basis::new(columns, rows.collect()))
    }
}

/// A back end gave up on a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BackendError(String);

impl BackendError {
    /// An error with this cause.
    pub fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

/// HiGHS if it is built in, otherwise the native simplex.
pub fn default_backend() -> Arc<dyn Backend> {
    #[cfg(feature = "highs")]
    return Arc::new(crate::Highs::new());
    #[cfg(not(feature = "highs"))]
    Arc::new(crate::Native::new())
}
