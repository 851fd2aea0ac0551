//! An informed mediator can at least do as the best blind one does, who is far quicker to find.

use efpce_lp::Engine;
use efpce_num::Cancel;

use super::optimiser::Optimiser;
use super::relaxation::Written;
use crate::pose::budget::QUICK_TUPLES;
use crate::pose::error::{SolveError, optional};
use crate::pose::options::Options;
use crate::pose::problem::Problem;
use crate::pose::solution::Solution;

/// The answer to the same question for a blind mediator, if one is found before `cancel` stops that search.
pub(crate) fn answer(
    problem: &Problem,
    options: &Options,
    cancel: Cancel,
) -> Result<Option<Solution>, SolveError> {
    let game = problem.blind().game;
    if options.implement.as_ref().is_some_and(|own| own.is_informed(game)) {
        return Ok(None);
    }
    let blind = Options {
        informed: false,
        cancel,
        progress: None,
        seeks_supremum: false,
        ..options.clone()
    };
    match crate::solve(game, &blind) {
        Err(SolveError::Impossible(_) | SolveError::OutOfReach(_) | SolveError::Stopped(_)) => {
            Ok(None)
        }
        found => found.map(Some),
    }
}

impl Optimiser<'_> {
    /// Starts from the blind answer if the informed search may not end in time, and says whether it did.
    pub(super) fn borrow_early(&mut self, engine: &mut Engine) -> Result<bool, SolveError> {
        if !self.problem.is_informed() || self.problem.cancel.time_left().is_none() {
            return Ok(false);
        }
        let is_large = match optional(self.program.written().map(Some))? {
            Some(Written::Plans(planner)) => planner.size() > QUICK_TUPLES / 10,
            Some(Written::Cells(_)) => false,
            Some(Written::Neither) | None => true,
        };
        if is_large {
            self.borrow(self.problem.a_quarter_of_the_time())?;
            if self.standings.leader().is_none() && !self.standings.question.has_demands() {
                optional(self.find_start(engine, self.problem.budget).map(Some))?;
            }
        }
        Ok(is_large)
    }

    /// Ends with the blind answer too, unless an informed one is proved best.
    pub(super) fn borrow_late(&mut self) -> Result<(), SolveError> {
        let (standings, asked) = (&self.standings, self.options.concept.guarantee());
        let reached =
            standings.best(asked).map(|best| standings.value(best) + &standings.tolerance);
        let is_short = reached.is_none_or(|reached| reached < standings.ceiling(asked, None));
        if self.problem.is_informed() && is_short {
            self.borrow(self.problem.cancel.clone())?;
        }
        Ok(())
    }

    fn borrow(&mut self, cancel: Cancel) -> Result<(), SolveError> {
        self.standings.report("solving for a blind mediator", 0);
        let found = answer(self.problem, &self.options, cancel)?;
        self.problem.cancel.check()?;
        if let Some(blind) = found {
            self.standings.offer(optional(self.problem.adopt(&blind.device))?);
        }
        Ok(())
    }
}
