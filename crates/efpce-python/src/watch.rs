//! Long work: it runs on other threads without the GIL, while the caller's thread shows its
//! progress and looks out for Ctrl-C and the time limit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use efpce::Cancel;
use efpce::request::{self, Ending, Event, Failure};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use tracing::Dispatch;

use crate::failure::{Raised, Result};
use crate::pool::{self, Pool};

/// How often the caller's thread looks up.
const TICK: Duration = Duration::from_millis(50);
/// The time between two reports of progress.
const PAUSE: Duration = Duration::from_millis(300);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The clock, the threads and the progress of one call from a user.
#[pyclass(frozen, module = "efpce._native")]
pub(crate) struct Watch {
    pub(crate) clock: request::Watch,
    threads: usize,
    shown: Mutex<Instant>,
    notes: Mutex<Receiver<String>>,
    trace: Option<Dispatch>,
    traced: Mutex<Receiver<String>>,
    /// Its `progress` is given a line that replaces the last, and its `trace` one that stays.
    display: Py<PyAny>,
}

#[pymethods]
impl Watch {
    #[new]
    fn new(seconds: Option<f64>, threads: usize, verbose: u8, display: Py<PyAny>) -> Self {
        let ((lines, traced), (noted, notes)) = (mpsc::channel(), mpsc::channel());
        let clock = request::Watch::new(move |event| match event {
            Event::Phase(phase) => tracing::trace!("{phase}"),
            Event::Note(note) => drop(noted.send(note.to_string())),
            _ => {}
        });
        if let Some(seconds) = seconds {
            clock.limit_time(seconds);
        }
        let (shown, trace) = (Instant::now().into(), pool::trace(verbose, lines));
        Self { clock, threads, shown, notes: notes.into(), trace, traced: traced.into(), display }
    }

    /// For work in Python: says what is being done, and raises once the time is up.
    fn tick(&self, py: Python<'_>, phase: &str) -> PyResult<()> {
        self.clock.phase(phase);
        if self.clock.cancel().is_cancelled() { Err(self.stopped()) } else { self.show(py) }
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
        self.clock.phase(phase);
        let cancel = self.clock.cancel();
        let (result, interrupted) = self.search(py, move || work(cancel))?;
        if interrupted { Err(PyKeyboardInterrupt::new_err(())) } else { Ok(result) }
    }

    /// The same for work that has something to give when it is stopped. If that comes in time after
    /// Ctrl-C it is returned, with `true`. Work that is overdue is left to end unwatched.
    pub(crate) fn search<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> PyResult<(T, bool)> {
        let pool = Pool::take(self.threads, self.trace.clone())?;
        let (sender, receiver) = mpsc::channel();
        pool.workers.spawn(move || drop(sender.send(without_panic(work))));
        let receiver = Mutex::new(receiver);
        let wait = |time: Duration| py.detach(|| lock(&receiver).recv_timeout(time).ok());
        loop {
            if let Some(result) = wait(TICK) {
                pool.give_back();
                self.pass_on_trace(py)?;
                return match result {
                    Err(Raised(failure)) if failure.ending == Ending::Stopped => {
                        Err(self.stopped())
                    }
                    result => Ok((result?, false)),
                };
            }
            if let Err(error) = py.check_signals().and_then(|()| self.show(py)) {
                self.clock.interrupt();
                let is_ctrl_c = error.is_instance_of::<PyKeyboardInterrupt>(py);
                return match is_ctrl_c.then(|| wait(request::Watch::GRACE)) {
                    Some(Some(Ok(best))) => Ok((best, true)),
                    _ => Err(error),
                };
            }
            if self.clock.is_overdue() {
                return Err(self.stopped());
            }
        }
    }

    pub(crate) fn take_notes(&self) -> Vec<String> {
        lock(&self.notes).try_iter().collect()
    }

    fn stopped(&self) -> PyErr {
        Raised(self.clock.stopped()).into()
    }

    fn show(&self, py: Python<'_>) -> PyResult<()> {
        self.pass_on_trace(py)?;
        let is_due = lock(&self.shown).elapsed() >= PAUSE;
        if is_due && let Some(line) = self.clock.progress() {
            *lock(&self.shown) = Instant::now();
            self.display.call_method1(py, "progress", (line,))?;
        }
        Ok(())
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
        Err(Failure::fault(text.unwrap_or("a panic")).into())
    })
}
