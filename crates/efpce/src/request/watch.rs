//! The clock and the progress of one call.
//!
//! The work stops by itself once its token is raised, but not within every step: reading a huge
//! file is one. So a front end with threads also asks whether it is [overdue](Watch::is_overdue).

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use efpce_num::Instant;

use super::failure::{Ending, Failure};
use super::message::Message;
use crate::Cancel;

/// Work that is quicker than this shows no progress.
const QUIET: Duration = Duration::from_millis(300);
/// Work that is slower than this gets its hint.
const LONG: Duration = Duration::from_secs(10);

/// What a front end is told while the work goes on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// What is being done now. It is empty while progress should not be shown.
    Phase(&'a str),
    /// Something for the user to know: input that was repaired, or a result cut short.
    Note(Message),
}

#[derive(Default)]
struct State {
    cancel: Cancel,
    is_limited: bool,
    phase: String,
    /// When the token was first seen to be raised.
    stopping: Option<Instant>,
    /// Whether there is a best result so far, which the work verifies and returns when stopped.
    awaits_best: bool,
    hint: Option<Message>,
}

impl State {
    fn grace_is_over(&self) -> bool {
        self.stopping.is_some_and(|since| since.elapsed() >= Watch::GRACE)
    }
}

/// Follows the work of one call, and stops it. Clones share all.
#[derive(Clone)]
pub struct Watch {
    started: Instant,
    state: Arc<Mutex<State>>,
    listener: Arc<dyn Fn(Event<'_>) + Send + Sync>,
}

impl Watch {
    /// How long the work may take to stop by itself.
    pub const GRACE: Duration = Duration::from_millis(500);

    /// Starts the clock.
    pub fn new(listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { started: Instant::now(), state: Arc::default(), listener: Arc::new(listener) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stops the work this many seconds after the start, unless a limit is set already.
    pub fn limit_time(&self, seconds: f64) {
        let limit = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let mut state = self.state();
        if !std::mem::replace(&mut state.is_limited, true) {
            state.cancel =
                state.cancel.with_time_limit(limit.saturating_sub(self.started.elapsed()));
        }
    }

    /// The token that the time limit and an interruption raise.
    pub fn cancel(&self) -> Cancel {
        self.state().cancel.clone()
    }

    /// Stops the work, as Ctrl-C does. A second time, it gives up the best result so far too.
    pub fn interrupt(&self) {
        let mut state = self.state();
        // One Ctrl-C may arrive twice at once, through a wrapper and through the process group.
        state.awaits_best &= !state.grace_is_over();
        state.cancel.cancel();
    }

    /// Says what is being done.
    pub fn phase(&self, phase: &str) {
        self.state().phase = phase.into();
        (self.listener)(Event::Phase(phase));
    }

    /// Whether the work should have stopped by now, and has nothing to wait for. Ask often.
    pub fn is_overdue(&self) -> bool {
        let mut state = self.state();
        if state.cancel.is_cancelled() {
            state.stopping.get_or_insert_with(Instant::now);
        }
        state.grace_is_over() && !state.awaits_best
    }

    /// A line of progress, unless the work has only just begun.
    pub fn progress(&self) -> Option<String> {
        let (state, elapsed) = (self.state(), self.started.elapsed());
        if state.stopping.is_some() && state.awaits_best {
            return Some("verifying the best device so far; Ctrl-C gives it up".into());
        }
        (elapsed >= QUIET && !state.phase.is_empty())
            .then(|| format!("{:.0} s  {}", elapsed.as_secs_f64(), state.phase))
    }

    /// What to tell somebody who has waited long. It is given once.
    pub fn hint(&self) -> Option<Message> {
        self.state().hint.take_if(|_| self.started.elapsed() >= LONG)
    }

    /// Why, when and where the work was stopped.
    pub fn stopped(&self) -> Failure {
        let (state, seconds) = (self.state(), self.started.elapsed().as_secs_f64());
        let cause =
            if state.cancel.is_raised() { "interrupted" } else { "the time limit was reached" };
        let at = if state.phase.is_empty() { "" } else { ", at: " };
        Failure::new(Ending::Stopped, format!("{cause} after {seconds:.1} s{at}{}", state.phase))
    }

    pub(super) fn is_limited(&self) -> bool {
        self.state().is_limited
    }

    pub(super) fn note(&self, note: impl Into<Message>) {
        (self.listener)(Event::Note(note.into()));
    }

    pub(super) fn hint_if_long(&self, hint: Message) {
        self.state().hint = Some(hint);
    }

    pub(super) fn wait_for_best(&self) {
        let mut state = self.state();
        state.awaits_best |= !state.grace_is_over();
    }

    /// Forgets any interruption or time limit so far: an answer in hand is always written.
    pub(super) fn restart(&self) {
        *self.state() = State::default();
        self.phase("writing the answer");
    }
}
