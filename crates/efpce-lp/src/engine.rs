//! Asks a back end for a basis, and repairs it until it is right.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use efpce_num::{Cancel, Cancelled, Rational, Real};

use crate::scaling::to_floats;
use crate::simplex::Simplex;
use crate::{Backend, Basis, Lp, Precision, Setback, Solution, Solver, Tableau, Task};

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
        let mut simplex = Simplex::new(Tableau::near(lp, basis, self.cancel)?, 0.0);
        let result = simplex.solve();
        *basis = simplex.tableau().basis();
        self.statistics.repair_pivots += simplex.pivots;
        self.statistics.repair_time += start.elapsed();
        result
    }

    /// Solves `lp` in fractions, after floats and wide floats have done what they can.
    pub fn solve_exact(
        &mut self,
        lp: &Lp<Rational>,
        basis: &mut Basis,
    ) -> Result<Solution<Rational>, Cancelled> {
        let mut task = Rounded { engine: self, lp, basis, ask: true };
        Precision::Short.run(&mut task)?;
        self.refine(lp, basis).map_err(|_| Cancelled)
    }

    fn propose<F: Real>(&mut self, lp: &Lp<F>, basis: &mut Basis) -> bool {
        let start = Instant::now();
        let floats = to_floats(lp);
        let warm = (!basis.rows.is_empty()).then(|| basis.fitted(lp));
        let ask = AssertUnwindSafe(|| self.solver.solve(&floats, warm.as_ref(), self.cancel));
        let answer = catch_unwind(ask).ok().and_then(|result| {
            result.inspect_err(|error| tracing::trace!(%error, "the back end gave up")).ok()
        });
        let proposed = answer.and_then(|proposal| proposal.into_basis(&floats));
        self.statistics.proposals += 1;
        self.statistics.failures += usize::from(proposed.is_none());
        self.statistics.backend_time += start.elapsed();
        proposed.map(|proposed| *basis = proposed).is_some()
    }
}

struct Rounded<'t, 'a> {
    engine: &'t mut Engine<'a>,
    lp: &'t Lp<Rational>,
    basis: &'t mut Basis,
    ask: bool,
}

impl Task for Rounded<'_, '_> {
    type Output = ();

    fn run<F: Real>(&mut self) -> Result<(), Setback> {
        let lp = self.lp.map(F::from_rational);
        let solve = if std::mem::take(&mut self.ask) { Engine::solve } else { Engine::refine };
        solve(self.engine, &lp, self.basis).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::{cases, check};
    use crate::{BackendError, Native, Proposal, default_backend};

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
                assert!(case.optimum.is_none_or(|optimum| optimum == solution.objective));
            }
        }
    }
}
