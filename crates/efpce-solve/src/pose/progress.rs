//! How far a solve has got.

use std::fmt;
use std::sync::{Mutex, PoisonError};

/// How far a solve has got. Its numbers are rounded, and for display only.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words.
    pub stage: &'static str,
    /// The steps taken in this stage.
    pub steps: usize,
    /// How much deviating still gains.
    pub gain: Option<f64>,
    /// The value of the best device so far.
    pub value: Option<f64>,
    /// The best bound on the value so far.
    pub bound: Option<f64>,
}

impl Progress {
    pub(crate) fn at(stage: &'static str, steps: usize) -> Self {
        Self { stage, steps, ..Self::default() }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.stage)?;
        if self.steps > 0 {
            write!(f, ", step {}", self.steps)?;
        }
        self.gain.map_or(Ok(()), |gain| write!(f, ", gain {gain:.3e}"))?;
        self.value.map_or(Ok(()), |value| write!(f, ", value {value:.6}"))?;
        self.bound.map_or(Ok(()), |bound| write!(f, ", bound {bound:.6}"))
    }
}

type Listener = dyn Fn(&Progress) + Send + Sync;

/// Passes progress on to the caller, and remembers the last.
pub(crate) struct Reporter<'a> {
    listener: Option<&'a Listener>,
    last: Mutex<Progress>,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(listener: Option<&'a Listener>) -> Self {
        Self { listener, last: Mutex::new(Progress::at("setting up", 0)) }
    }

    /// A value and a bound stand until others are reported.
    pub(crate) fn report(&self, mut progress: Progress) {
        let last = self.last();
        progress.value = progress.value.or(last.value);
        progress.bound = progress.bound.or(last.bound);
        if let Some(listener) = self.listener {
            listener(&progress);
        }
        *self.last.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    pub(crate) fn last(&self) -> Progress {
        self.last.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
