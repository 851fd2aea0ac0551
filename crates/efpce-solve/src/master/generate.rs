//! Column generation: the one loop that solves a master and prices new columns for it.

use efpce_incentives::Advice;
use efpce_lp::Setback;
use efpce_num::{Cancelled, Real};

use super::{Master, Weighing};

/// What a search has spent, and may still spend. It outlives a change of ε or of precision.
pub(crate) struct Effort {
    pub(crate) rounds: usize,
    /// In entries of the master, as they cost in 256 bits.
    pub(crate) work_left: usize,
}

impl<F: Real> Master<'_, F> {
    /// Lets `solve` add constraints and `price` add columns until neither does, and returns the last
    /// solution; `None` after `most` rounds. Both are told the round's number.
    ///
    /// Once no work is left nothing is priced, so the solution is the best over the pool only.
    pub(crate) fn generate(
        &mut self,
        effort: &mut Effort,
        most: usize,
        mut solve: impl FnMut(&mut Self, usize) -> Result<Weighing<F>, Setback>,
        price: impl Fn(&Self, &Weighing<F>, usize) -> Result<Vec<Advice>, Cancelled>,
    ) -> Result<Option<Weighing<F>>, Setback> {
        for _ in 0..most {
            effort.rounds += 1;
            let point = solve(self, effort.rounds)?;
            let (columns, constraints) = (self.pool.columns.len(), self.pool.constraints.len());
            let (value, support) = (point.value.rough().to_f64(), point.support.len());
            tracing::trace!(columns, constraints, support, value, "round {}", effort.rounds);
            let falls_short = self.objective.is_none() && !point.value.is_zero();
            let mut added = 0;
            if effort.work_left > 0 && (falls_short || self.objective.is_some()) {
                let found = price(self, &point, effort.rounds)?;
                added = self.pool.add_columns(found);
            }
            // Further constraints cannot mend a shortfall.
            if added == 0 && (point.settled || (falls_short && effort.work_left == 0)) {
                return Ok(Some(point));
            }
            effort.work_left = effort.work_left.saturating_sub(self.work());
        }
        Ok(None)
    }

    /// The work of a round: the LP's entries, and about a hundred passes over the game for pricing.
    /// Floats are some ten times quicker than 256 bits, and fractions a hundred times slower.
    fn work(&self) -> usize {
        let entries: usize = self.lp.columns().iter().map(|column| column.entries.len()).sum();
        let work = entries + 100 * self.perturbed.form.terms().len();
        match F::ROUNDS {
            true if size_of::<F>() == size_of::<f64>() => work / 10,
            true => work,
            false => 100 * work,
        }
    }
}
