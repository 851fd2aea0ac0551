//! Runs a computation in ever longer numbers until they suffice.

use efpce_num::{Cancelled, Rational, Real, Wide};

/// Why a computation in rounded numbers ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setback {
    /// It was cancelled.
    Cancelled,
    /// It needs longer numbers. Exact ones never do.
    Imprecise,
}

impl From<Cancelled> for Setback {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// A computation that can run in any real numbers. It may keep its progress between runs.
pub trait Task {
    /// Its result.
    type Output;

    /// Runs it in the numbers `F`.
    fn run<F: Real>(&mut self) -> Result<Self::Output, Setback>;
}

/// The numbers in use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    /// 256 bits.
    #[default]
    Short,
    /// 512 bits.
    Medium,
    /// 1024 bits.
    Long,
    /// Fractions.
    Exact,
}

impl Precision {
    /// Runs `task`, raising this precision for good whenever it does not suffice.
    pub fn run<T: Task>(&mut self, task: &mut T) -> Result<T::Output, Cancelled> {
        loop {
            let result = match self {
                Self::Short => task.run::<Wide<4>>(),
                Self::Medium => task.run::<Wide<8>>(),
                Self::Long => task.run::<Wide<16>>(),
                Self::Exact => task.run::<Rational>(),
            };
            match result {
                Ok(output) => return Ok(output),
                Err(Setback::Cancelled) => return Err(Cancelled),
                Err(Setback::Imprecise) => assert!(self.raise(), "exact numbers decide every sign"),
            }
        }
    }

    /// Moves to the next longer numbers, if there are any.
    pub fn raise(&mut self) -> bool {
        let was = *self;
        *self = match was {
            Self::Short => Self::Medium,
            Self::Medium => Self::Long,
            Self::Long | Self::Exact => Self::Exact,
        };
        tracing::debug!(precision = ?self, "raised the precision");
        was != Self::Exact
    }
}
