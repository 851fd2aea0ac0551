//! Linear programs, and the back ends that propose their bases in floats.
//!
//! Implement [`Backend`] and [`Solver`], test them with [`conformance::check`] and
//! [`solve_folder`], and pass yours in [`Options::backend`]. Every proposal is checked and repaired
//! exactly, so a poor back end costs time but never gives a wrong answer.
//!
//! ```
//! use std::sync::Arc;
//!
//! use efpce::backend::{Backend, BackendError, Basis, Lp, Proposal, Solver};
//! use efpce::{Cancel, Method, Options};
//!
//! struct Useless;
//!
//! impl Backend for Useless {
//!     fn name(&self) -> &str {
//!         "useless"
//!     }
//!
//!     fn solver(&self) -> Box<dyn Solver + '_> {
//!         Box::new(Useless)
//!     }
//! }
//!
//! impl Solver for Useless {
//!     fn solve(&mut self, _: &Lp, _: Option<&Basis>, _: &Cancel) -> Result<Proposal, BackendError> {
//!         Err(BackendError::new("no idea"))
//!     }
//! }
//!
//! assert!(!efpce::backend::conformance::check(&Useless).is_empty());
//! let mut options = Options::default();
//! options.method = Method::Columns;
//! options.backend = Arc::new(Useless);
//! let solution = efpce::solve(&efpce::zoo::generate("figure1")?, &options)?;
//! assert_eq!(solution.statistics.accepted, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

#[cfg(feature = "highs")]
pub use efpce_lp::Highs;
pub use efpce_lp::{
    Backend, BackendError, Basis, Column, Dump, Interior, Lp, Native, Proposal, Relation, Row,
    Solver, Statistics, Verdict, conformance, default_backend,
};

use crate::formats::{Format, ReadError, read_game};
use crate::{Options, Solution, SolveError};

/// What became of one file of a folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// The game file.
    pub path: PathBuf,
    /// The verified solution, with the back end's [`Statistics`], or why there is none.
    pub result: Result<Solution, TrialError>,
    /// The time taken to read, solve and verify.
    pub time: Duration,
}

/// Why a file of a folder has no solution.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrialError {
    /// It could not be opened.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is no game.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// It was not solved.
    #[error(transparent)]
    Solve(#[from] SolveError),
}

/// Solves and verifies each .efg, .nfg and .ron file in and below `folder`, in the order of their
/// paths, as the iterator is advanced. Each game gets at most `time_limit`.
///
/// [`Method::Auto`](crate::Method::Auto) solves many small games without a linear program; to
/// exercise a back end, choose [`Method::Columns`](crate::Method::Columns).
///
/// ```
/// use efpce::formats::{Format, write_game};
///
/// let folder = tempfile::tempdir()?;
/// let text = write_game(&efpce::zoo::generate("figure1")?, Format::Efg)?;
/// std::fs::write(folder.path().join("good.efg"), &text)?;
/// std::fs::write(folder.path().join("torn.efg"), &text[..text.len() / 2])?;
///
/// let options = efpce::Options::default();
/// let trials = efpce::backend::solve_folder(folder.path(), &options, None)?;
/// assert!(trials.map(|trial| trial.result.is_ok()).eq([true, false]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_folder<'a>(
    folder: &Path,
    options: &'a Options,
    time_limit: Option<Duration>,
) -> io::Result<impl Iterator<Item = Trial> + use<'a>> {
    Ok(game_files(folder)?.into_iter().map(move |path| {
        let started = Instant::now();
        let mut options = options.clone();
        if let Some(limit) = time_limit {
            options.cancel = options.cancel.with_time_limit(limit);
        }
        let result = solve_file(&path, &options);
        Trial { path, result, time: started.elapsed() }
    }))
}

fn solve_file(path: &Path, options: &Options) -> Result<Solution, TrialError> {
    let game = read_game(&path.to_string_lossy(), &fs::read(path)?)?.game;
    Ok(crate::solve(&game, options)?)
}

fn game_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut folders, mut files) = (vec![folder.to_path_buf()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if path
                .extension()
                .and_then(|end| Format::from_extension(end.to_str()?))
                .is_some_and(|format| format != Format::Csv)
            {
                files.push(path);
            }
        }
    }
    files.sort();
    Ok(files)
}
