//! Standard error: notices, errors, tracing and the progress line. Failures to write are ignored.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use efpce::printable;
use efpce::request::{Ending, Failure, Message};
use tracing::Level;

/// The progress line is cut to fit a terminal of 80 columns.
const WIDTH: usize = 79;

/// How many characters of a progress line are on the screen.
static SHOWN: Mutex<usize> = Mutex::new(0);

/// Writes `bytes` where the progress line was; `stays` of their characters are the new one.
fn overwrite(bytes: &[u8], stays: usize) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let blank = if *shown > 0 { format!("\r{:1$}\r", "", *shown) } else { String::new() };
    let _ = io::stderr().write_all(&[blank.as_bytes(), bytes].concat());
    *shown = stays;
}

/// Shows `text` in place of the last progress line, if standard error is a terminal.
pub(crate) fn progress(text: &str) {
    if io::stderr().is_terminal() {
        let line: String = printable(text).chars().take(WIDTH).collect();
        overwrite(line.as_bytes(), line.chars().count());
    }
}

fn say(tag: &str, colour: u8, text: &str) {
    let plain = cfg!(windows)
        || !io::stderr().is_terminal()
        || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    let tag = if plain { format!("{tag}:") } else { format!("\x1b[1;{colour}m{tag}:\x1b[0m") };
    overwrite(format!("{tag} {}\n", printable(text)).as_bytes(), 0);
}

/// `message`, with each setting as its flag.
pub(crate) fn spelled(message: Message) -> String {
    message.spell(|name, value| {
        let flag = format!("--{}", name.replace('_', "-"));
        value.map_or(flag.clone(), |value| format!("{flag} {value}"))
    })
}

/// Says what happened, unless the output has said it. Returns the exit status.
pub(crate) fn failure(failure: Failure) -> u8 {
    let text = spelled(failure.message);
    if !text.is_empty() {
        say(if failure.ending == Ending::Refuted { "refuted" } else { "error" }, 31, &text);
    }
    failure.ending.status()
}

pub(crate) fn note(message: Message) {
    say("note", 33, &spelled(message));
}

/// Lets tracing share standard error with the progress line.
struct Trace;

impl Write for Trace {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        overwrite(bytes, 0);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Shows the library's tracing: the more often `-v` was given, the more of it.
pub(crate) fn trace(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let format = tracing_subscriber::fmt().with_max_level(level).with_target(false);
    format.with_timer(tracing_subscriber::fmt::time::uptime()).with_writer(|| Trace).init();
}
