//! Reads what an argument names: a file, or standard input for `-`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use efpce::formats::MAX_FILE_BYTES;
use efpce::request::{Attachment, Failure};

use crate::control::WATCH;

/// The file at `path`, which is read when the request needs it.
pub(crate) fn file(path: PathBuf) -> Attachment {
    let name = if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
    Attachment::File(name.clone(), Box::new(move || read(&path, &name)))
}

fn read(path: &Path, name: &str) -> Result<Vec<u8>, Failure> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    let (is_stdin, reading) = (path == Path::new("-"), format!("reading {name}"));
    if is_stdin && STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::input("only one argument can be read from standard input"));
    }
    // Somebody may be typing, or the command before a pipe may be showing its own progress.
    WATCH.phase(if is_stdin { "" } else { &reading });
    let bytes = if is_stdin { read_all(io::stdin().lock(), 0) } else { read_file(path) };
    WATCH.phase(&reading);
    bytes.map_err(|error| {
        let is_family = efpce::zoo::families().iter().any(|family| family.name() == name);
        let hint = is_family.then(|| format!("; for the built-in game, write gen:{name}"));
        Failure::input(format!("cannot read {name}: {error}{}", hint.unwrap_or_default()))
    })
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} GiB", MAX_FILE_BYTES >> 30)));
    }
    read_all(file, size as usize)
}

fn read_all(reader: impl Read, size: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size)?;
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
