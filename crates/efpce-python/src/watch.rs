//! Long work: it runs on other threads without the GIL, while the caller's thread shows its
//! progress and looks out for Ctrl-C and the time limit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use efpce::{Cancel, Progress};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use tracing::Dispatch;

use crate::failure::{Failure, Result};
use crate::pool::{self, Pool};

/// How often the caller's thread looks up.
const TICK: Duration = Duration::from_millis(50);
/// How long the work may take to stop by itself. After that it is left to end unwatched.
const GRACE: Duration = Duration::from_millis(500);
/// The time before the first report of progress, and between two.
const QUIET: Duration = Duration::from_millis(300);

struct State {
    phase: String,
    /// Whether there is a best result so far, which is worth waiting for at the time limit.
    awaits_best: bool,
    interrupted: bool,
    shown: Instant,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The clock, the threads and the progress of one call from a user.
#[pyclass(frozen, module = "efpce._native")]
pub(crate) struct Watch {
    pub(crate) cancel: Cancel,
    started: Instant,
    threads: usize,
    state: Arc<Mutex<State>>,
    trace: Option<Dispatch>,
    traced: Mutex<Receiver<String>>,
    /// Its `progress` is given a line that replaces the last, and its `trace` one that stays.
    display: Py<PyAny>,
}

#[pymethods]
impl Watch {
    #[new]
    fn new(seconds: Option<f64>, threads: usize, verbose: u8, display: Py<PyAny>) -> Self {
        let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let (started, (lines, traced)) = (Instant::now(), mpsc::channel());
        let state =
            State { phase: String::new(), awaits_best: false, interrupted: false, shown: started };
        Self {
            cancel: Cancel::new().with_time_limit(limit.unwrap_or(Duration::MAX)),
            started,
            threads,
            state: Arc::new(Mutex::new(state)),
            trace: pool::trace(verbose, lines),
            traced: Mutex::new(traced),
            display,
        }
    }

    /// For work in Python: says what is being done, and raises once the time is up.
    fn tick(&self, py: Python<'_>, phase: String) -> PyResult<()> {
        lock(&self.state).phase = phase;
        if self.cancel.is_cancelled() { Err(self.stopped()) } else { self.show(py) }
    }

    /// Whether Ctrl-C stopped a search, which returned the best that it had.
    #[getter]
    fn interrupted(&self) -> bool {
        lock(&self.state).interrupted
    }

    /// Why, when and where the work stopped.
    fn how_far(&self) -> String {
        let state = lock(&self.state);
        let cause = if state.interrupted { "interrupted" } else { "the time limit was reached" };
        format!("{cause} after {:.1} s, at: {}", self.started.elapsed().as_secs_f64(), state.phase)
    }

    /// Panics where the work runs, so that tests can see what becomes of a panic.
    fn panic(&self, py: Python<'_>, message: String) -> PyResult<()> {
        self.run(py, "panicking", move |_| panic!("{message}"))
    }
}

impl Watch {
    /// Runs `work` to its end. Ctrl-C and the time limit raise.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        phase: &str,
        work: impl FnOnce(Cancel) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = self.search(py, phase, work)?;
        if self.interrupted() { Err(PyKeyboardInterrupt::new_err(())) } else { Ok(result) }
    }

    /// The same for work that has something to give when it is stopped. If that comes in time after
    /// Ctrl-C it is returned, and the caller must look at `interrupted`.
    pub(crate) fn search<T: Send + 'static>(
        &self,
        py: Python<'_>,
        phase: &str,
        work: impl FnOnce(Cancel) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        lock(&self.state).phase = phase.into();
        let pool = Pool::take(self.threads, self.trace.clone())?;
        let (cancel, (sender, receiver)) = (self.cancel.clone(), mpsc::channel());
        pool.workers.spawn(move || {
            let _ = sender.send(without_panic(|| work(cancel)));
        });
        let receiver = Mutex::new(receiver);
        let wait = |time: Duration| py.detach(|| lock(&receiver).recv_timeout(time).ok());
        let mut overdue_since = None;
        loop {
            if let Some(result) = wait(TICK) {
                pool.give_back();
                self.pass_on_trace(py)?;
                return result.map_err(|failure| match failure {
                    Failure::Stopped => self.stopped(),
                    other => other.into(),
                });
            }
            if let Err(error) = py.check_signals().and_then(|()| self.show(py)) {
                self.cancel.cancel();
                if !error.is_instance_of::<PyKeyboardInterrupt>(py) {
                    return Err(error);
                }
                lock(&self.state).interrupted = true;
                return wait(GRACE).and_then(Result::ok).ok_or(error);
            }
            if self.cancel.is_cancelled()
                && overdue_since.get_or_insert_with(Instant::now).elapsed() >= GRACE
                && !lock(&self.state).awaits_best
            {
                return Err(self.stopped());
            }
        }
    }

    /// What a solve tells its progress to. With `has_best`, it has a result at any time.
    pub(crate) fn listener(&self, has_best: bool) -> Arc<dyn Fn(&Progress) + Send + Sync> {
        let state = self.state.clone();
        Arc::new(move |progress| {
            tracing::trace!("{progress}");
            let mut state = lock(&state);
            state.phase = progress.to_string();
            state.awaits_best |= has_best || progress.value.is_some();
        })
    }

    /// Lets the work outlast the time limit, as it then hurries to an end by itself.
    pub(crate) fn wait_for_best(&self) {
        lock(&self.state).awaits_best = true;
    }

    fn stopped(&self) -> PyErr {
        Failure::NotReached(self.how_far()).into()
    }

    fn show(&self, py: Python<'_>) -> PyResult<()> {
        self.pass_on_trace(py)?;
        let mut state = lock(&self.state);
        if state.shown.elapsed() < QUIET {
            return Ok(());
        }
        state.shown = Instant::now();
        let line = format!("{:.0} s  {}", self.started.elapsed().as_secs_f64(), state.phase);
        drop(state);
        self.display.call_method1(py, "progress", (line,)).map(drop)
    }

    fn pass_on_trace(&self, py: Python<'_>) -> PyResult<()> {
        let lines: String = lock(&self.traced).try_iter().collect();
        if !lines.is_empty() {
            self.display.call_method1(py, "trace", (lines,))?;
        }
        Ok(())
    }
}

/// Runs `work`, and takes a panic for a fault of ours.
fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(Failure::Fault(text.unwrap_or("a panic").into()))
    })
}
