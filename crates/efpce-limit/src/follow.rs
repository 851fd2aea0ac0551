//! Follows a basis as ε falls.

use efpce_lp::{Basis, Lp, Precision, Setback, Task, Verdict};
use efpce_num::{Cancelled, Poly, Rational, Real};

/// Up to this many rows, confirming a basis costs no more than trying it at the next ε.
const CHEAP_TO_CONFIRM: usize = 60;

/// How a basis is found at one ε, and confirmed for all smaller ones.
pub trait Schedule {
    /// What a confirmed basis gives.
    type Output;

    /// Moves `basis` to one that solves `lp`, the program at this `level`, counted from 0.
    fn find<F: Real>(
        &mut self,
        lp: &Lp<F>,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback>;

    /// The result, if `basis` is right for all small ε.
    fn confirm(&mut self, basis: &Basis) -> Result<Option<Self::Output>, Cancelled>;
}

/// Solves `lp` at `epsilon`, at its square, and so on, until a basis is confirmed. Returns the result
/// and the last ε.
pub fn follow<S: Schedule>(
    lp: &Lp<Poly>,
    schedule: &mut S,
    basis: &mut Basis,
    epsilon: Rational,
) -> Result<(S::Output, Rational), Cancelled> {
    let mut task = Level { lp, schedule, basis, epsilon, level: 0, refuted: None };
    let mut precision = Precision::default();
    loop {
        let refuted = task.refuted.clone();
        if let Some(output) = precision.run(&mut task)? {
            return Ok((output, task.epsilon));
        }
        if refuted.as_ref() == Some(task.basis) && task.level % 4 == 3 {
            // Rounded numbers can be wrong without knowing it.
            precision.raise();
        }
        task.epsilon = task.epsilon.pow(2);
        task.level += 1;
    }
}

struct Level<'a, S> {
    lp: &'a Lp<Poly>,
    schedule: &'a mut S,
    basis: &'a mut Basis,
    epsilon: Rational,
    level: u32,
    refuted: Option<Basis>,
}

impl<S: Schedule> Level<'_, S> {
    fn confirm(&mut self) -> Result<Option<S::Output>, Cancelled> {
        if self.refuted.as_ref() == Some(self.basis) {
            return Ok(None);
        }
        self.refuted = Some(self.basis.clone());
        self.schedule.confirm(self.basis)
    }
}

impl<S: Schedule> Task for Level<'_, S> {
    type Output = Option<S::Output>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        // Fractions are slow: first see whether the basis at hand makes them needless.
        if !F::ROUNDS
            && self.level > 0
            && let Some(output) = self.confirm()?
        {
            return Ok(Some(output));
        }
        let (epsilon, before) = (F::from_rational(&self.epsilon), self.basis.clone());
        if self.schedule.find(&self.lp.map(|entry| entry.at(&epsilon)), self.basis, self.level)?
            != Verdict::Optimal
        {
            self.refuted = None;
        }
        let changed = before
            .columns
            .iter()
            .chain(&before.rows)
            .zip(self.basis.columns.iter().chain(&self.basis.rows));
        let changed = changed.filter(|(old, new)| old != new).count();
        let rows = self.lp.rows().len();
        if rows > CHEAP_TO_CONFIRM {
            tracing::debug!(rows, log2_epsilon = epsilon.log2(), changed, "solved at one ε");
        }
        Ok(if before == *self.basis || rows <= CHEAP_TO_CONFIRM { self.confirm()? } else { None })
    }
}
