//! Results: to standard output, where a closed pipe is no error, or to a file, all or nothing.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use efpce::printable;
use efpce::request::Failure;

use crate::control;

/// Lets `write` fill standard output.
pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    control::WATCH.phase("");
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints `text`, ending its last line. A terminal gets no control characters, even in a game file.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let text = text.strip_suffix('\n').unwrap_or(text);
    stream(|out| {
        if !io::stdout().is_terminal() {
            return writeln!(out, "{text}");
        }
        for line in text.split('\n') {
            writeln!(out, "{}", printable(line))?;
        }
        Ok(())
    })
}

/// Checks a file before the work starts, so that no work is lost to a typo.
pub(crate) fn check(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    let real = fs::canonicalize(path).ok();
    if path.is_file() && inputs.iter().any(|input| fs::canonicalize(input).ok() == real) {
        return Err(cannot_write(path, "it is an input of this command"));
    } else if path.is_dir() {
        return Err(cannot_write(path, "it is a folder"));
    } else if fs::metadata(path).is_ok_and(|old| old.permissions().readonly()) {
        return Err(cannot_write(path, "it is read-only"));
    } else if is_special(path) {
        return Ok(());
    }
    match followed(path).and_then(|target| scratch_beside(&target)) {
        Ok(_) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::Other => Err(cannot_write(path, error)),
        Err(error) => Err(cannot_write(path, error.kind())),
    }
}

/// Refuses a file that `other` output of the command goes to as well, by any spelling or link.
/// Two streams lose nothing to each other, so they may meet, as on a terminal.
pub(crate) fn check_apart(path: &Path, other: &Path, what: &str) -> Result<(), Failure> {
    let is_one = resolved(path) == resolved(other) || is_hard_link(path, other);
    if is_one && !(is_special(path) && is_special(other)) {
        return Err(cannot_write(path, format!("{what} goes to the same file")));
    }
    Ok(())
}

/// Refuses a file that a dump of linear programs into `folder` would take.
pub(crate) fn check_outside_dump(path: &Path, folder: &Path) -> Result<(), Failure> {
    let (file, folder) = (resolved(path), resolved(folder));
    let number = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".mps"));
    let is_program = number.is_some_and(|number| number.parse::<u64>().is_ok());
    if folder.starts_with(&file) || (is_program && file.parent() == Some(&folder)) {
        return Err(cannot_write(path, "--dump-lp needs that name"));
    }
    Ok(())
}

/// The one spelling of `path`, whether or not it exists yet.
fn resolved(path: &Path) -> PathBuf {
    let path = followed(path).and_then(std::path::absolute).unwrap_or_else(|_| path.into());
    let existing =
        |folder| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?));
    path.ancestors().find_map(existing).unwrap_or_else(|| path.clone())
}

#[cfg(unix)]
fn is_hard_link(path: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(path).is_some_and(|own| Some(own) == identity(other))
}

/// Each of two hard links is replaced by a file of its own, so nothing is lost.
#[cfg(not(unix))]
fn is_hard_link(_: &Path, _: &Path) -> bool {
    false
}

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let written = match is_special(path) {
        true => append(path, text),
        false => control::uninterrupted(|| replace(path, text)),
    };
    written.map_err(|error| cannot_write(path, error))
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::input(format!("cannot write {}: {cause}", path.display()))
}

/// Links are followed this many times, as Linux does.
const MAX_LINKS: usize = 40;

/// `path`, then what it links to, and so on, whether or not the last exists.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_path_buf()), target).take(MAX_LINKS)
}

fn followed(path: &Path) -> io::Result<PathBuf> {
    let last = links(path).last().filter(|last| !last.is_symlink());
    last.ok_or_else(|| io::Error::other("its links go round in a circle"))
}

/// The number of the open stream that `path` names, as /dev/stdout and /dev/fd/3 do.
fn descriptor(path: &Path) -> Option<u32> {
    links(path).find_map(|link| {
        let folder = fs::canonicalize(link.parent()?).ok()?;
        let lists_streams = folder == Path::new("/dev/fd")
            || (folder.starts_with("/proc") && folder.ends_with("fd"));
        link.file_name()?.to_str()?.parse().ok().filter(|_| lists_streams)
    })
}

/// Whether `path` is a pipe, a device or an open stream, which is added to and never replaced.
fn is_special(path: &Path) -> bool {
    (path.exists() && !path.is_file()) || descriptor(path).is_some()
}

/// Adds `text` to a special file. A reader that has gone is no error.
fn append(path: &Path, text: &str) -> io::Result<()> {
    // The standard streams are not opened again, so that the shell's place in the file moves on.
    let mut out: Box<dyn Write> = match descriptor(path) {
        Some(1) => Box::new(io::stdout().lock()),
        Some(2) => Box::new(io::stderr().lock()),
        _ => Box::new(fs::File::options().append(true).open(path)?),
    };
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

fn scratch_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |scratch: &Path| fs::File::create_new(scratch);
    tempfile::Builder::new().prefix(".efpce").make_in(folder.unwrap_or(Path::new(".")), create)
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = followed(path)?;
    let mut scratch = scratch_beside(&path)?;
    if let Ok(old) = fs::metadata(&path) {
        scratch.as_file().set_permissions(old.permissions())?;
    }
    scratch.write_all(text.as_bytes())?;
    scratch.as_file().sync_data()?;
    scratch.persist(path)?;
    Ok(())
}
