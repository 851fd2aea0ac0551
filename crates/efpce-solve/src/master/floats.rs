//! The master in floats: the back end's solution as it comes, and noise taken for 0.

use efpce_incentives::Constraint;
use efpce_lp::{Engine, Setback, Verdict};

use super::{Master, Weighing};
use crate::pose::budget::NOISE;

impl Master<'_, f64> {
    /// As [`round`](Self::round), without repair.
    pub(crate) fn estimate(&mut self, engine: &mut Engine) -> Result<Weighing<f64>, Setback> {
        self.take_rows();
        self.take_columns();
        let is_finite =
            |column: &efpce_lp::Column| column.entries.iter().all(|(_, x)| x.is_finite());
        if !self.lp.columns().iter().all(is_finite) {
            return Err(Setback::Imprecise);
        }
        let mut basis = self.basis();
        let solution = engine.estimate(&self.lp, &mut basis)?;
        let solution =
            solution.filter(|own| own.verdict == Verdict::Optimal).ok_or(Setback::Imprecise)?;
        self.remember(&basis);
        let mut weighing = self.weighing(solution);
        weighing.support.retain(|(_, weight)| *weight > 0.0);
        if weighing.value > -NOISE {
            weighing.value = 0.0;
        }
        let mut violated = self.violated_constraints(&weighing).ok_or(Setback::Imprecise)?;
        violated.retain(|row| self.is_clearly_missed(row, &weighing));
        weighing.settled = self.pool.add_constraints(violated) == 0;
        Ok(weighing)
    }

    /// Whether `row` is missed by more than the rounding of its values, and of the weights, explains.
    fn is_clearly_missed(&self, row: &Constraint, weighing: &Weighing<f64>) -> bool {
        let cut = row.cut(self.perturbed);
        let (mut value, mut size) = (0.0, 0.0_f64);
        for (column, weight) in &weighing.support {
            let column = &self.columns[*column].0;
            let prob = cut.gate.probability(self.perturbed, &column.rho, &column.plan);
            if prob > 0.0 {
                value += weight * prob * cut.margin(self.perturbed, column);
                size = size.max(prob * column.q[cut.gate.advice()].abs());
            }
        }
        value < -NOISE * size
    }
}
