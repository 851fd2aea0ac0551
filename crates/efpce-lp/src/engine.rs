//! Asks a back end for a basis, and repairs it until it is right.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use efpce_num::{Cancel, Cancelled, Instant, Rational, Real};

use crate::exact::optimum_at;
use crate::plausible::is_plausible;
use crate::scaling::Scaled;
use crate::simplex::Simplex;
use crate::{
    Backend, Basis, Lp, Native, Precision, Proposal, Setback, Solution, Solver, Tableau, Task,
};

/// How much of the work a back end did, and how much it left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The programs that it was given.
    pub proposals: usize,
    /// Its bases that were optimal as they came.
    pub accepted: usize,
    /// The programs for which it returned an error or nothing usable.
    pub failures: usize,
    /// The pivots that repaired its bases.
    pub repair_pivots: usize,
    /// The time that it took.
    pub backend_time: Duration,
    /// The time that checking and repairing took.
    pub repair_time: Duration,
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} of {} proposals accepted, {} failed, in {:.3?}; {} repair pivots in {:.3?}",
            self.accepted,
            self.proposals,
            self.failures,
            self.backend_time,
            self.repair_pivots,
            self.repair_time
        )
    }
}

/// One thread's means of solving programs.
pub struct Engine<'a> {
    solver: Box<dyn Solver + 'a>,
    cancel: &'a Cancel,
    statistics: Statistics,
}

impl<'a> Engine<'a> {
    /// An engine that takes its proposals from `backend`.
    pub fn new(backend: &'a dyn Backend, cancel: &'a Cancel) -> Self {
        Self { solver: backend.solver(), cancel, statistics: Statistics::default() }
    }

    /// The token that stops it.
    pub fn cancel(&self) -> &'a Cancel {
        self.cancel
    }

    /// The work so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Solves `lp` from the back end's proposal. `basis` is the warm start, unless it is empty; it is
    /// left as the last basis reached, also after an error.
    pub fn solve<F: Real>(
        &mut self,
        lp: &Lp<F>,
        basis: &mut Basis,
    ) -> Result<Solution<F>, Setback> {
        let proposed = self.propose(lp, basis);
        let pivots = self.statistics.repair_pivots;
        let solution = self.refine(lp, basis)?;
        self.statistics.accepted +=
            usize::from(proposed && self.statistics.repair_pivots == pivots);
        Ok(solution)
    }

    /// Solves `lp` from `basis` without the back end, for programs beyond the reach of floats.
    pub fn refine<F: Real>(
        &mut self,
        lp: &Lp<F>,
        basis: &mut Basis,
    ) -> Result<Solution<F>, Setback> {
        let start = Instant::now();
        let mut simplex = Simplex::new(Tableau::near(lp, basis, self.cancel)?);
        let result = simplex.solve();
        *basis = simplex.tableau().basis();
        self.statistics.repair_pivots += simplex.pivots;
        self.statistics.repair_time += start.elapsed();
        result
    }

    /// Solves `lp` in fractions, after floats and, if those were not right, wide floats have done what
    /// they can.
    pub fn solve_exact(
        &mut self,
        lp: &Lp<Rational>,
        basis: &mut Basis,
    ) -> Result<Solution<Rational>, Cancelled> {
        if self.propose(lp, basis)
            && let Some(solution) = self.optimum_at(lp, basis)?
        {
            self.statistics.accepted += 1;
            return Ok(solution);
        }
        Precision::Short.run(&mut Rounded { engine: self, lp, basis })?;
        self.finish_exact(lp, basis)
    }

    /// Solves `lp` in fractions alone, from a `basis` that is optimal or nearly so.
    pub fn finish_exact(
        &mut self,
        lp: &Lp<Rational>,
        basis: &mut Basis,
    ) -> Result<Solution<Rational>, Cancelled> {
        match self.optimum_at(lp, &basis.fitted(lp))? {
            Some(solution) => Ok(solution),
            None => self.refine(lp, basis).map_err(|_| Cancelled),
        }
    }

    /// The solution at `basis`, if that is optimal.
    fn optimum_at(
        &mut self,
        lp: &Lp<Rational>,
        basis: &Basis,
    ) -> Result<Option<Solution<Rational>>, Cancelled> {
        let start = Instant::now();
        let solution = optimum_at(lp, basis, self.cancel)?;
        self.statistics.repair_time += start.elapsed();
        Ok(solution)
    }

    /// What floats make of `lp`, unrepaired: to steer a search, and to decide nothing. `None` if they do
    /// not resolve it. `basis` is the warm start, and is left as the last basis.
    ///
    /// Where the back end's numbers do not add up, our own simplex goes on from its basis.
    pub fn estimate<F: Real>(
        &mut self,
        lp: &Lp<F>,
        basis: &mut Basis,
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        let scaled = Scaled::new(lp);
        let mut proposal = self.ask(&scaled.lp, basis);
        self.cancel.check()?;
        if proposal.as_ref().is_some_and(|proposal| is_plausible(&scaled.lp, proposal)) {
            self.statistics.accepted += 1;
        } else {
            let start = Instant::now();
            proposal = Native.solve(&scaled.lp, Some(&basis.fitted(lp)), self.cancel).ok();
            self.statistics.repair_time += start.elapsed();
            self.cancel.check()?;
            if let Some(own) = proposal.as_ref().and_then(|proposal| proposal.basis.clone()) {
                *basis = own;
            }
        }
        Ok(proposal.map(|proposal| {
            let values = scaled.values(&proposal.values);
            let terms = values.iter().zip(lp.columns());
            Solution {
                verdict: proposal.verdict,
                objective: terms.map(|(x, column)| x * column.cost.rough().to_f64()).sum(),
                duals: scaled.duals(&proposal.ray.unwrap_or(proposal.duals)),
                values,
                basis: basis.clone(),
            }
        }))
    }

    /// The basis at which our own simplex ends from `start`, if it gets there in a moment. Otherwise another form of
    /// the program may be the quicker.
    pub fn near_basis<F: Real>(
        &self,
        lp: &Lp<F>,
        start: &Basis,
    ) -> Result<Option<Basis>, Cancelled> {
        crate::native::near_basis(&Scaled::new(lp).lp, start, self.cancel)
    }

    /// Moves `basis` to the back end's, and says whether it had one.
    fn propose<F: Real>(&mut self, lp: &Lp<F>, basis: &mut Basis) -> bool {
        self.ask(&Scaled::new(lp).lp, basis).is_some()
    }

    /// The back end's proposal, if it leads to a basis; `basis` becomes that one.
    fn ask(&mut self, floats: &Lp, basis: &mut Basis) -> Option<Proposal> {
        let start = Instant::now();
        let warm = (!basis.rows.is_empty()).then(|| basis.fitted(floats));
        let ask = AssertUnwindSafe(|| self.solver.solve(floats, warm.as_ref(), self.cancel));
        let answer = catch_unwind(ask).ok().and_then(|result| {
            result.inspect_err(|error| tracing::trace!(%error, "the back end gave up")).ok()
        });
        let proposed = answer.clone().and_then(|proposal| proposal.into_basis(floats));
        self.statistics.proposals += 1;
        self.statistics.failures += usize::from(proposed.is_none());
        self.statistics.backend_time += start.elapsed();
        *basis = proposed?;
        answer
    }
}

struct Rounded<'t, 'a> {
    engine: &'t mut Engine<'a>,
    lp: &'t Lp<Rational>,
    basis: &'t mut Basis,
}

impl Task for Rounded<'_, '_> {
    type Output = ();

    fn run<F: Real>(&mut self) -> Result<(), Setback> {
        self.engine.refine(&self.lp.map(F::from_rational), self.basis).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::{cases, check};
    use crate::{BackendError, Interior, default_backend};

    struct Broken;

    impl Backend for Broken {
        fn name(&self) -> &str {
            "broken"
        }
        fn solver(&self) -> Box<dyn Solver + '_> {
            Box::new(Self)
        }
    }

    impl Solver for Broken {
        fn solve(
            &mut self,
            lp: &Lp,
            _: Option<&Basis>,
            _: &Cancel,
        ) -> Result<Proposal, BackendError> {
            Ok(Proposal::optimal(vec![1.0; lp.columns().len()], vec![f64::NAN; lp.rows().len()]))
        }
    }

    #[test]
    fn the_built_in_back_ends_conform_and_a_broken_one_does_not() {
        assert_eq!(check(&Native), []);
        assert_eq!(check(&Interior), []);
        assert_eq!(check(&*default_backend()), []);
        assert_eq!(check(&Broken).len(), 3 * cases().len());
    }

    #[test]
    fn answers_are_exact_whatever_is_proposed() {
        let cancel = Cancel::new();
        for backend in [&Native as &dyn Backend, &*default_backend(), &Broken] {
            for case in cases() {
                let mut engine = Engine::new(backend, &cancel);
                let solution = engine.solve_exact(&case.lp, &mut Basis::default()).unwrap();
                assert_eq!(solution.verdict, case.verdict, "{}", case.name);
                let estimate = engine.estimate(&case.lp, &mut Basis::default()).unwrap().unwrap();
                assert_eq!(estimate.verdict, case.verdict, "{}", case.name);
                if let Some(optimum) = case.optimum {
                    assert_eq!(solution.objective, optimum);
                    let prices = estimate.duals.iter().zip(case.lp.rows());
                    let bound: f64 = prices.map(|(y, row)| y * row.rhs.to_f64()).sum();
                    for value in [estimate.objective, bound] {
                        assert!(
                            (value - optimum.to_f64()).abs() < 1e-6 * (1.0 + value.abs()),
                            "{}",
                            case.name
                        );
                    }
                }
            }
        }
    }
}
