//! What back ends see, and that one that lies costs time and changes no value.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use efpce_game::{Conditions, Guarantee};
use efpce_lp::{Backend, BackendError, Basis, Lp, Native, Proposal, Solver};
use efpce_num::{Cancel, Random, Rational};
use efpce_solve::Method;

use crate::{by, solved};

struct Liar(u64);

impl Backend for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Lying(Random::new(self.0)))
    }
}

struct Lying(Random);

impl Solver for Lying {
    fn solve(&mut self, lp: &Lp, _: Option<&Basis>, _: &Cancel) -> Result<Proposal, BackendError> {
        let (width, height, lie) = (lp.columns().len(), lp.rows().len(), self.0.below(7));
        let mut flags =
            |count: usize| (0..count).map(|_| self.0.below(2) == 0).collect::<Vec<bool>>();
        let nonsense = Proposal::optimal(vec![f64::NAN; width], vec![f64::INFINITY; height]);
        Ok(match lie {
            0 => nonsense.with_basis(Basis::new(flags(width), flags(height))),
            1 => nonsense.with_basis(Basis::new(flags(width + 3), flags(0))),
            2 => Proposal::optimal(vec![1.0; width + 5], vec![0.0; height]),
            3 => Proposal::infeasible().with_ray(vec![-1.0; height]),
            4 => {
                Proposal::unbounded().with_basis(Basis::new(vec![true; width], vec![true; height]))
            }
            5 => return Err(BackendError::new("not today")),
            _ => std::panic::resume_unwind(Box::new("a back end may even panic")),
        })
    }
}

#[test]
fn lies_are_repaired() {
    let (mut proposals, mut accepted) = (0, 0);
    for seed in 0..8 {
        for method in [Method::Columns, Method::Ellipsoid, Method::SequenceForm] {
            let mut options = by(method);
            options.backend = Arc::new(Liar(seed));
            let solution = solved("kuhn", &options, Guarantee::Limit);
            assert_eq!(solution.device.payoffs.unwrap()[0], Rational::new(-1, 18));
            proposals += solution.statistics.proposals;
            accepted += solution.statistics.accepted;
        }
    }
    assert!(proposals > 50 && accepted < proposals / 4, "the statistics must show a poor back end");
}

/// Counts the programs with free columns. A master has none, and the paper's u and v are free.
#[derive(Default)]
struct Watcher(AtomicUsize);

impl Backend for Watcher {
    fn name(&self) -> &str {
        "watcher"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(self)
    }
}

impl Solver for &Watcher {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        if lp.columns().iter().any(|column| column.free) {
            self.0.fetch_add(1, Ordering::Relaxed);
        }
        Native::new().solve(lp, warm, cancel)
    }
}

#[test]
fn the_trigger_conditions_always_get_the_papers_lp() {
    for method in [Method::Columns, Method::Ellipsoid] {
        for (conditions, expected) in [(Conditions::Trigger, true), (Conditions::Obedience, false)]
        {
            let (mut options, watcher) = (by(method), Arc::new(Watcher::default()));
            options.conditions = conditions;
            options.backend = watcher.clone();
            solved("figure1", &options, Guarantee::Trigger);
            assert_eq!(watcher.0.load(Ordering::Relaxed) > 0, expected, "{method}");
        }
    }
}
