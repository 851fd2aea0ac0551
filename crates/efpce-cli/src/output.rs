//! Results: to standard output, where a closed pipe is no error, or to a file, all or nothing.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use efpce::formats::{Format, with_plain_labels, write_game, write_notices};
use efpce::report::Drawing;
use efpce::{Game, printable};

use crate::failure::Failure;
use crate::{control, terminal};

/// Lets `write` fill standard output.
pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    control::phase("");
    terminal::progress("");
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

/// Where a result goes. It is checked before the work starts, so that no work is lost to a typo.
pub(crate) struct Destination(Option<PathBuf>);

impl Destination {
    /// The file at `path`, which must not be one of `inputs`; standard output for `-` or no path.
    pub(crate) fn new(path: Option<&Path>, inputs: &[Option<&Path>]) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else { return Ok(Self(None)) };
        let real = fs::canonicalize(path).ok();
        if path.is_file()
            && inputs.iter().flatten().any(|input| fs::canonicalize(input).ok() == real)
        {
            return Err(cannot_write(path, "it is an input of this command"));
        } else if path.is_dir() {
            return Err(cannot_write(path, "it is a folder"));
        } else if fs::metadata(path).is_ok_and(|old| old.permissions().readonly()) {
            return Err(cannot_write(path, "it is read-only"));
        } else if !is_special(path) {
            followed(path).and_then(|target| scratch_beside(&target)).map_err(
                |error| match error.kind() {
                    io::ErrorKind::Other => cannot_write(path, error),
                    kind => cannot_write(path, kind),
                },
            )?;
        }
        Ok(Self(Some(path.into())))
    }

    pub(crate) fn is_file(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn extension(&self) -> Option<String> {
        Some(self.0.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    /// Whether a picture is to be TikZ and not SVG. Standard output gets SVG.
    pub(crate) fn wants_tikz(&self) -> Result<bool, Failure> {
        match self.extension().as_deref() {
            Some("tex") => Ok(true),
            extension if extension == Some("svg") || !self.is_file() => Ok(false),
            _ => Err(Failure::input("end the file's name in .svg, or in .tex for TikZ")),
        }
    }

    /// Writes a picture, and says what it leaves out.
    pub(crate) fn write_drawing(&self, drawing: &Drawing) -> Result<(), Failure> {
        for notice in &drawing.notices {
            terminal::note(notice);
        }
        self.write(&drawing.source)
    }

    pub(crate) fn write(&self, text: &str) -> Result<(), Failure> {
        let Some(path) = &self.0 else { return print(text) };
        let written = match is_special(path) {
            true => append(path, text),
            false => control::uninterrupted(|| replace(path, text)),
        };
        written.map_err(|error| cannot_write(path, error))
    }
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

/// The flags of the commands that write a game.
#[derive(clap::Args)]
pub(crate) struct GameFormat {
    /// The format to write [default: by the file's extension; efg on standard output]
    #[arg(long, value_parser = ["efg", "nfg", "ron", "csv"])]
    format: Option<String>,
    /// Write an .nfg or .csv even if labels of nodes or infosets are lost
    #[arg(long)]
    drop_labels: bool,
    /// Make labels ASCII and distinct, as Gambit 16.7 and OpenSpiel demand
    #[arg(long)]
    pub(crate) plain_labels: bool,
}

/// A destination, and the format of the game that goes there.
pub(crate) struct GameDestination {
    destination: Destination,
    format: Format,
    plain_labels: bool,
}

impl GameFormat {
    pub(crate) fn at(&self, destination: Destination) -> Result<GameDestination, Failure> {
        let asked = self.format.as_deref().and_then(Format::from_extension);
        let named =
            destination.extension().and_then(|extension| Format::from_extension(&extension));
        if asked.zip(named).is_some_and(|(asked, named)| asked != named) {
            return Err(Failure::input("--format and the file's extension name different formats"));
        }
        let format = match asked.or(named).or((!destination.is_file()).then_some(Format::Efg)) {
            None => {
                return Err(Failure::input(
                    "end the file's name in .efg, .nfg, .ron or .csv, or pass --format",
                ));
            }
            Some(Format::Nfg) if self.drop_labels => Format::NfgDroppingLabels,
            Some(Format::Csv) if self.drop_labels => Format::CsvDroppingLabels,
            Some(_) if self.drop_labels => {
                return Err(Failure::input(
                    "--drop-labels goes only with .nfg and .csv: the other formats keep every label",
                ));
            }
            Some(format) => format,
        };
        Ok(GameDestination { destination, format, plain_labels: self.plain_labels })
    }
}

impl GameDestination {
    pub(crate) fn write(&self, game: &Game) -> Result<(), Failure> {
        control::phase("writing the game");
        let plain = self.plain_labels.then(|| with_plain_labels(game));
        let game = plain.as_ref().unwrap_or(game);
        self.destination.write(&write_game(game, self.format)?)?;
        for notice in write_notices(game, self.format) {
            terminal::note(&notice);
        }
        Ok(())
    }
}
