//! Writes every program that a back end is given to a folder, in free MPS format.

use std::fmt::Write;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use efpce_num::Cancel;

use crate::{Backend, BackendError, Basis, Lp, Proposal, Relation, Solver};

/// How every file of ours starts.
const FIRST_LINE: &str = "NAME efpce\n";

/// A back end that writes each program to `000001.mps`, `000002.mps`, … and passes it on.
pub struct Dump {
    inner: Arc<dyn Backend>,
    folder: PathBuf,
    written: AtomicUsize,
    error: Mutex<Option<io::Error>>,
}

impl Dump {
    /// Wraps `inner`, and creates `folder` if need be. The files of an earlier dump move to a new
    /// folder inside it: `earlier-1`, `earlier-2`, …. Any other file with such a name is an error.
    pub fn new(inner: Arc<dyn Backend>, folder: impl Into<PathBuf>) -> io::Result<Self> {
        let folder = folder.into();
        fs::create_dir_all(&folder)?;
        set_aside(&folder)?;
        Ok(Self { inner, folder, written: AtomicUsize::new(0), error: Mutex::new(None) })
    }

    /// The number of files written, or the first error in writing one.
    pub fn finish(&self) -> io::Result<usize> {
        let error = self.error.lock().unwrap_or_else(PoisonError::into_inner).take();
        error.map_or_else(|| Ok(self.written.load(Ordering::Relaxed)), Err)
    }

    fn write(&self, lp: &Lp) -> io::Result<()> {
        let number = self.written.fetch_add(1, Ordering::Relaxed) + 1;
        let path = self.folder.join(format!("{number:06}.mps"));
        let partial = self.folder.join(format!(".efpce-{number}.part"));
        fs::write(&partial, mps(lp).map_err(io::Error::other)?)?;
        fs::rename(partial, path)
    }
}

impl Backend for Dump {
    fn name(&self) -> &str {
        self.inner.name()
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Dumping { dump: self, inner: self.inner.solver() })
    }
}

struct Dumping<'a> {
    dump: &'a Dump,
    inner: Box<dyn Solver + 'a>,
}

impl Solver for Dumping<'_> {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        if let Err(error) = self.dump.write(lp) {
            self.dump.error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        }
        self.inner.solve(lp, warm, cancel)
    }
}

fn set_aside(folder: &Path) -> io::Result<()> {
    let mut earlier = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let Some(number) = name.strip_suffix(".mps") else { continue };
        if number.len() < 6 || !number.bytes().all(|byte| byte.is_ascii_digit()) {
            continue;
        }
        let (path, mut start) = (folder.join(&name), Vec::new());
        if path.is_file() {
            fs::File::open(path)?.take(FIRST_LINE.len() as u64).read_to_end(&mut start)?;
        }
        if start != FIRST_LINE.as_bytes() {
            let cause =
                format!("it holds {name}, which efpce did not write; choose another folder");
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, cause));
        }
        earlier.push(name);
    }
    if earlier.is_empty() {
        return Ok(());
    }
    let mut asides = (1u64..).map(|number| folder.join(format!("earlier-{number}")));
    let aside =
        asides.find(|aside| aside.symlink_metadata().is_err()).expect("names never run out");
    fs::create_dir(&aside)?;
    for name in earlier {
        fs::rename(folder.join(&name), aside.join(&name))?;
    }
    Ok(())
}

/// Comments that say how `lp` was made from the exact program.
fn note_scaling(lp: &Lp, text: &mut String) -> std::fmt::Result {
    let Some(scaling) = &lp.scaling else { return writeln!(text, "* Scaling: none.") };
    writeln!(text, "* Scaling: the exact program was rescaled, then rounded to doubles.")?;
    writeln!(text, "* Each row or column below, with its right side or cost, was divided by 2^k.")?;
    writeln!(text, "* Entries under 1e-12 were dropped, and right sides kept within 1e12.")?;
    writeln!(text, "* obj k={}", scaling.objective)?;
    for (letter, powers) in [('r', &scaling.rows), ('x', &scaling.columns)] {
        for (index, power) in powers.iter().enumerate().filter(|(_, power)| **power != 0) {
            writeln!(text, "* {letter}{index} k={power}")?;
        }
    }
    Ok(())
}

fn mps(lp: &Lp) -> Result<String, std::fmt::Error> {
    let mut text = String::from(FIRST_LINE);
    note_scaling(lp, &mut text)?;
    text += "OBJSENSE\n    MAX\nROWS\n N obj\n";
    for (index, row) in lp.rows().iter().enumerate() {
        let kind = match row.relation {
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
            Relation::AtLeast => 'G',
        };
        writeln!(text, " {kind} r{index}")?;
    }
    text += "COLUMNS\n";
    for (index, column) in lp.columns().iter().enumerate() {
        writeln!(text, "    x{index} obj {:e}", column.cost)?;
        for (row, entry) in &column.entries {
            writeln!(text, "    x{index} r{row} {entry:e}")?;
        }
    }
    text += "RHS\n";
    for (index, row) in lp.rows().iter().enumerate().filter(|(_, row)| row.rhs != 0.0) {
        writeln!(text, "    rhs r{index} {:e}", row.rhs)?;
    }
    text += "BOUNDS\n";
    for (index, _) in lp.columns().iter().enumerate().filter(|(_, column)| column.free) {
        writeln!(text, " FR bound x{index}")?;
    }
    Ok(text + "ENDATA\n")
}
