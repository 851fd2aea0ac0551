//! Follows a basis as ε falls.

use efpce_lp::{Basis, Lp, Precision, Setback, Task, Verdict};
use efpce_num::{Cancelled, Poly, Rational, Real, Scalar, TooManyTerms};

/// Up to this many rows, confirming a basis costs no more than trying it at the next ε.
const CHEAP_TO_CONFIRM: usize = 60;
/// No ε longer than this is tried: fractions in its powers would not fit in memory.
const LONGEST_EPSILON: usize = 100_000;

/// Why no basis was confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LimitError {
    /// It was cancelled.
    #[error("stopped before the end")]
    Cancelled,
    /// The numbers grew too long before anything was decided.
    #[error("the limit needs longer numbers than are practical")]
    TooLarge,
    /// A basis that must be right for all small ε was refused. That is a fault in the schedule.
    #[error("a basis that solves the program for all small ε was not confirmed")]
    NeverConfirmed,
}

impl From<Cancelled> for LimitError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<TooManyTerms> for LimitError {
    fn from(_: TooManyTerms) -> Self {
        Self::TooLarge
    }
}

/// How a basis is found at one ε, and confirmed for all smaller ones.
pub trait Schedule {
    /// What a confirmed basis gives.
    type Output;
    /// Why confirming may fail without deciding.
    type Error: From<LimitError>;

    /// Moves `basis` to one that solves the program at `epsilon`, which was squared `level` times.
    fn find<F: Real>(
        &mut self,
        epsilon: &F,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback>;

    /// The result, if `basis` is right for all small ε.
    fn confirm(&mut self, basis: &Basis) -> Result<Option<Self::Output>, Self::Error>;
}

/// Solves `lp` at `epsilon`, at its square, and so on, until a basis is confirmed. Returns the result
/// and the last ε.
pub fn follow<S: Schedule>(
    lp: &Lp<Poly>,
    schedule: &mut S,
    basis: &mut Basis,
    epsilon: Rational,
) -> Result<(S::Output, Rational), S::Error> {
    let mut task = Level { lp, schedule, basis, epsilon, level: 0, refuted: None, settled: false };
    let mut precision = Precision::default();
    let stable = stable_bits(lp);
    loop {
        let refuted = task.refuted.clone();
        if let Some(ending) = precision.run(&mut task).map_err(LimitError::from)? {
            return Ok((ending?, task.epsilon));
        }
        task.level += 1;
        let bits = -efpce_num::Field::log2(&task.epsilon) as usize;
        if bits > stable {
            // No smaller ε changes a sign, so only rounding can be to blame.
            if task.settled && !precision.raise() {
                return Err(LimitError::NeverConfirmed.into());
            }
            task.settled = true;
            continue;
        }
        if bits > LONGEST_EPSILON {
            return Err(LimitError::TooLarge.into());
        }
        if refuted.as_ref() == Some(task.basis) && task.level.is_multiple_of(4) {
            // Rounded numbers can be wrong without knowing it.
            precision.raise();
        }
        task.epsilon = task.epsilon.pow(2);
    }
}

/// A number b such that no determinant of `lp`'s entries changes sign between 0 and 2⁻ᵇ.
///
/// Clear the denominators of each row, the costs being one. A determinant is then a polynomial with
/// whole coefficients whose sizes sum to at most H, the product over the rows of that sum for the row.
/// Its first term outweighs the rest below 1/H. Each coefficient adds at most its bits and 1 to log₂ H.
fn stable_bits(lp: &Lp<Poly>) -> usize {
    let columns = lp.columns().iter();
    let entries = columns.flat_map(|c| c.entries.iter().map(|(_, x)| x).chain([&c.cost]));
    let numbers = entries.chain(lp.rows().iter().map(|row| &row.rhs)).flat_map(Poly::coefficients);
    let lengths = numbers.filter(|x| !Scalar::is_zero(*x)).map(|x| x.bits() + 1);
    lengths.sum::<usize>() + lp.rows().len()
}

struct Level<'a, S> {
    lp: &'a Lp<Poly>,
    schedule: &'a mut S,
    basis: &'a mut Basis,
    epsilon: Rational,
    level: u32,
    refuted: Option<Basis>,
    /// Whether ε is so small that every basis found is worth confirming.
    settled: bool,
}

impl<S: Schedule> Level<'_, S> {
    /// How following ends, if it does at the present basis.
    fn confirm(&mut self) -> Option<Result<S::Output, S::Error>> {
        if self.refuted.as_ref() == Some(self.basis) {
            return None;
        }
        self.refuted = Some(self.basis.clone());
        self.schedule.confirm(self.basis).transpose()
    }
}

impl<S: Schedule> Task for Level<'_, S> {
    type Output = Option<Result<S::Output, S::Error>>;

    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback> {
        // Fractions are slow: first see whether the basis at hand makes them needless.
        if !F::ROUNDS
            && self.level > 0
            && let Some(ending) = self.confirm()
        {
            return Ok(Some(ending));
        }
        let epsilon = F::from_rational(&self.epsilon);
        let before = self.basis.clone();
        if self.schedule.find(&epsilon, self.basis, self.level)? != Verdict::Optimal {
            self.refuted = None;
        }
        let (rows, unchanged) = (self.lp.rows().len(), before == *self.basis);
        if rows > CHEAP_TO_CONFIRM {
            tracing::debug!(rows, log2_epsilon = epsilon.log2(), unchanged, "solved at one ε");
        }
        let worth_confirming = unchanged || self.settled || rows <= CHEAP_TO_CONFIRM;
        Ok(if worth_confirming { self.confirm() } else { None })
    }
}
