//! The threads that work while Python waits.
//!
//! Each call has a pool to itself, so that calls from several Python threads never queue behind one
//! another, and one that is given up holds up nothing. Rayon's global pool is never started: a
//! forked child would wait for its threads for ever.

use std::io::{self, Write};
use std::sync::mpsc::Sender;
use std::sync::{Mutex, PoisonError};

use efpce::request::Failure;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tracing::{Dispatch, Level};

use crate::failure::Result;

/// As much as the main thread of the command has.
const STACK_BYTES: usize = 8 << 20;
/// The most pools that are kept for later calls.
const MOST_IDLE: usize = 8;

/// It is locked only with the GIL held, and so never across a fork.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub(crate) struct Pool {
    pub(crate) workers: ThreadPool,
    /// As asked for: 0 is one per core.
    threads: usize,
    process: u32,
    is_traced: bool,
}

impl Pool {
    /// An idle pool, or a new one. With a `trace`, it is new and reports there.
    pub(crate) fn take(threads: usize, trace: Option<Dispatch>) -> Result<Self> {
        let (process, is_traced) = (std::process::id(), trace.is_some());
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        // A fork copies no threads, so there are none to wake or to end.
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(at) = idle.iter().position(|pool| pool.threads == threads && !is_traced) {
            return Ok(idle.swap_remove(at));
        }
        let builder = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
            let trace = trace.clone();
            let work = move || match trace {
                Some(trace) => tracing::dispatcher::with_default(&trace, || worker.run()),
                None => worker.run(),
            };
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
        });
        let cannot = |error| Failure::input(format!("cannot start the threads: {error}"));
        Ok(Self { workers: builder.build().map_err(cannot)?, threads, process, is_traced })
    }

    /// Keeps a pool whose work is done.
    pub(crate) fn give_back(self) {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_traced && idle.len() < MOST_IDLE {
            idle.push(self);
        }
    }
}

struct Lines(Sender<String>);

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Nobody listens to work that was given up.
        let _ = self.0.send(String::from_utf8_lossy(bytes).into_owned());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Sends the library's tracing to `lines`: the higher `verbose`, the more of it.
pub(crate) fn trace(verbose: u8, lines: Sender<String>) -> Option<Dispatch> {
    let level = match verbose {
        0 => return None,
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let format = tracing_subscriber::fmt().with_max_level(level).with_target(false);
    let format = format.with_timer(tracing_subscriber::fmt::time::uptime());
    Some(format.with_writer(move || Lines(lines.clone())).into())
}
