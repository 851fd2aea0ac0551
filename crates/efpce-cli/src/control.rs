//! Stopping: Ctrl-C, the time limit and panics.
//!
//! A watchdog thread ends the process if the work is overdue. It also draws the progress line.

use std::io::{self, IsTerminal};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use efpce::request::{Event, Failure, Watch};

use crate::terminal;

/// How often the watchdog looks.
const TICK: Duration = Duration::from_millis(100);

pub(crate) static WATCH: LazyLock<Watch> = LazyLock::new(|| {
    Watch::new(|event| match event {
        Event::Phase("") => uninterrupted(|| terminal::progress("")),
        Event::Phase(phase) => tracing::trace!("{phase}"),
        Event::Note(note) => terminal::note(note),
        _ => {}
    })
});

/// Whether the watchdog is called off. It does nothing while somebody else holds this.
fn finished() -> MutexGuard<'static, bool> {
    static FINISHED: Mutex<bool> = Mutex::new(false);
    FINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn exit(failure: Failure) {
    std::process::exit(terminal::failure(failure).into())
}

/// Makes a panic on any thread end the process, as a fault of ours.
pub(crate) fn exit_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        exit(Failure::fault(panic.to_string().replace('\n', " ")));
    }));
}

/// Starts the clock, the watchdog and the handler of Ctrl-C.
pub(crate) fn start() -> Result<(), Failure> {
    LazyLock::force(&WATCH);
    ctrlc::set_handler(|| WATCH.interrupt()).map_err(Failure::fault)?;
    let watchdog = std::thread::Builder::new().spawn(|| {
        loop {
            std::thread::sleep(TICK);
            let finished = finished();
            if *finished {
                return;
            } else if WATCH.is_overdue() {
                exit(WATCH.stopped());
            }
            if let Some(hint) = WATCH.hint().filter(|_| io::stderr().is_terminal()) {
                terminal::note(hint);
            }
            if let Some(line) = WATCH.progress() {
                terminal::progress(&line);
            }
        }
    });
    watchdog.map(drop).map_err(Failure::fault)
}

/// Calls off the watchdog.
pub(crate) fn finish() {
    *finished() = true;
    terminal::progress("");
}

/// Runs `work` to its end: the watchdog does not cut it short.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _watchdog_waits = finished();
    work()
}
