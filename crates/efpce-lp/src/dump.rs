//! Writes every program that a back end is given to a folder, in free MPS format.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use efpce_num::Cancel;

use crate::{Backend, BackendError, Basis, Lp, Proposal, Relation, Solver};

/// A back end that writes each program to `000001.mps`, `000002.mps`, … and passes it on.
pub struct Dump {
    inner: Arc<dyn Backend>,
    folder: PathBuf,
    written: AtomicUsize,
    error: Mutex<Option<io::Error>>,
}

impl Dump {
    /// Wraps `inner`, and creates `folder` if need be.
    pub fn new(inner: Arc<dyn Backend>, folder: impl Into<PathBuf>) -> io::Result<Self> {
        let folder = folder.into();
        fs::create_dir_all(&folder)?;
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
        let partial = path.with_extension("part");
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

fn mps(lp: &Lp) -> Result<String, std::fmt::Error> {
    let mut text = String::from("NAME efpce\nOBJSENSE\n    MAX\nROWS\n N obj\n");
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
