//! Cooperative cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::host::{Instant, allow_interruption};

/// Tells long computations when to stop. Clones share one flag, so any thread may raise it.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    raised: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

/// The computation was stopped through its [`Cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub struct Cancelled;

impl Cancel {
    /// A token that stops nothing until [`cancel`](Self::cancel) is called.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token with the same flag that also stops once `limit` has passed, counted from now.
    #[must_use]
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(limit)).min();
        Self { raised: self.raised.clone(), deadline }
    }

    /// Asks every computation that holds this token, or a clone of it, to stop.
    pub fn cancel(&self) {
        self.raised.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called, whatever the time.
    pub fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed)
    }

    /// Whether the flag is raised or the time is up.
    pub fn is_cancelled(&self) -> bool {
        allow_interruption();
        self.is_raised() || self.deadline.is_some_and(|at| Instant::now() >= at)
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// [`is_cancelled`](Self::is_cancelled) in the form that `?` takes.
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derived_token_shares_the_flag_but_not_the_deadline() {
        let parent = Cancel::new();
        assert!(parent.with_time_limit(Duration::ZERO).is_cancelled());
        let child = parent.with_time_limit(Duration::MAX);
        assert!(!parent.is_cancelled() && !child.is_cancelled());
        parent.cancel();
        assert_eq!(child.check(), Err(Cancelled));
    }
}
