//! The back end that is always built in.

use efpce_num::Cancel;

use crate::simplex::Simplex;
use crate::{Backend, BackendError, Basis, Lp, Proposal, Solver, Tableau, Verdict};

/// Our own simplex, in floats. The same code repairs its proposals in longer numbers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Native;

impl Native {
    /// The back end.
    pub fn new() -> Self {
        Self
    }
}

impl Backend for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Self)
    }
}

impl Solver for Native {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        const TOLERANCE: f64 = 1e-9;
        const RESTARTS: usize = 3;
        let mut basis = warm.cloned().unwrap_or_default();
        for _ in 0..RESTARTS {
            let Ok(tableau) = Tableau::near(lp, &basis, cancel) else { break };
            let mut simplex = Simplex::new(tableau, TOLERANCE);
            let Ok(solution) = simplex.solve() else {
                basis = simplex.tableau().basis();
                continue;
            };
            let proposal = match solution.verdict {
                Verdict::Optimal => Proposal::optimal(solution.values, solution.duals),
                Verdict::Infeasible => Proposal::infeasible().with_ray(solution.duals),
                Verdict::Unbounded => Proposal::unbounded(),
            };
            return Ok(proposal.with_basis(solution.basis));
        }
        Err(BackendError::new("floats do not resolve this program"))
    }
}
