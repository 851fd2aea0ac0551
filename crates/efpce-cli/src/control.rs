//! Stopping: Ctrl-C, the time limit and panics.
//!
//! The library stops by itself when its token is raised. A watchdog thread ends the process if
//! that takes too long, as it does while a huge file is being read. It also draws the progress line.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use efpce::Cancel;

use crate::failure::{Exit, Failure};
use crate::terminal;

/// How often the watchdog looks.
const TICK: Duration = Duration::from_millis(100);
/// How long the work may take to stop by itself.
const GRACE: Duration = Duration::from_millis(500);
/// Work that is quicker than this shows no progress line.
const QUIET: Duration = Duration::from_millis(300);
/// Work that is slower than this gets its advice, on a terminal.
const LONG: Duration = Duration::from_secs(10);

struct Watchdog {
    started: Instant,
    cancel: Cancel,
    interrupted: bool,
    /// When the watchdog first saw the token raised.
    stopping: Option<Instant>,
    /// Whether there is a best device so far, which is worth waiting for.
    awaits_best: bool,
    phase: String,
    /// What to tell somebody who has waited long.
    advice: Option<&'static str>,
    finished: bool,
}

static WATCHDOG: LazyLock<Mutex<Watchdog>> = LazyLock::new(|| {
    Mutex::new(Watchdog {
        started: Instant::now(),
        cancel: Cancel::new(),
        interrupted: false,
        stopping: None,
        awaits_best: false,
        phase: String::new(),
        advice: None,
        finished: false,
    })
});

fn state() -> MutexGuard<'static, Watchdog> {
    WATCHDOG.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watchdog {
    fn how_far(&self) -> String {
        let cause = if self.interrupted { "interrupted" } else { "the time limit was reached" };
        let seconds = self.started.elapsed().as_secs_f64();
        match self.phase.as_str() {
            "" => format!("{cause} after {seconds:.1} s"),
            phase => format!("{cause} after {seconds:.1} s, at: {phase}"),
        }
    }

    fn tick(&mut self) {
        if self.cancel.is_cancelled() {
            let waited = self.stopping.get_or_insert_with(Instant::now).elapsed();
            if waited >= GRACE && !self.awaits_best {
                std::process::exit(Failure::not_reached(self.how_far()).report() as i32);
            }
        }
        let elapsed = self.started.elapsed();
        if let Some(advice) = self.advice.take_if(|_| elapsed >= LONG) {
            terminal::aside(advice);
        }
        if self.stopping.is_some() && self.awaits_best {
            terminal::progress("verifying the best device so far; Ctrl-C again gives it up");
        } else if elapsed >= QUIET && !self.phase.is_empty() {
            terminal::progress(&format!("{:.0} s  {}", elapsed.as_secs_f64(), self.phase));
        }
    }
}

/// Makes a panic on any thread end the process, as a fault of ours.
pub(crate) fn exit_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        Failure::fault(panic.to_string().replace('\n', " ")).report();
        std::process::exit(Exit::Fault as i32);
    }));
}

/// Starts the clock, the watchdog and the handler of Ctrl-C.
pub(crate) fn watch() -> Result<(), Failure> {
    LazyLock::force(&WATCHDOG);
    ctrlc::set_handler(|| {
        let mut state = state();
        // One Ctrl-C may arrive twice at once, through a wrapper and through the process group.
        let insists = state.stopping.is_some_and(|since| since.elapsed() >= GRACE);
        state.awaits_best &= !insists;
        state.interrupted = true;
        state.cancel.cancel();
    })
    .map_err(Failure::fault)?;
    let watchdog = std::thread::Builder::new().spawn(|| {
        loop {
            std::thread::sleep(TICK);
            match &mut *state() {
                Watchdog { finished: true, .. } => return,
                state => state.tick(),
            }
        }
    });
    watchdog.map(drop).map_err(Failure::fault)
}

/// Calls off the watchdog.
pub(crate) fn finish() {
    state().finished = true;
    terminal::progress("");
}

/// The token that Ctrl-C and the time limit raise.
pub(crate) fn cancel() -> Cancel {
    state().cancel.clone()
}

/// Raises the token once `limit` has passed.
pub(crate) fn limit_time(limit: Duration) {
    let mut state = state();
    state.cancel = state.cancel.with_time_limit(limit);
}

/// Says that the work now has a best result so far, which it will verify and return when stopped.
pub(crate) fn wait_for_best() {
    let mut state = state();
    state.awaits_best |= state.stopping.is_none_or(|since| since.elapsed() < GRACE);
}

/// Begins a phase that no earlier Ctrl-C or time limit stops: an answer in hand is always written.
pub(crate) fn restart(phase: &str) {
    let mut state = state();
    state.cancel = Cancel::new();
    state.phase = phase.into();
    state.advice = None;
    state.interrupted = false;
    state.stopping = None;
    state.awaits_best = false;
}

/// Says what is being done, for the progress line and for [`how_far`]. Empty hides the line.
pub(crate) fn phase(phase: impl Into<String>) {
    state().phase = phase.into();
}

/// Has `advice` shown on a terminal if this phase turns out to be long.
pub(crate) fn advise_if_long(advice: &'static str) {
    state().advice = Some(advice);
}

/// Why, when and where the work stopped.
pub(crate) fn how_far() -> String {
    state().how_far()
}

/// Runs `work` to its end: the watchdog does not cut it short.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _watchdog_waits = state();
    work()
}
