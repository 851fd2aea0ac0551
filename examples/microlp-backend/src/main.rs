//! Tests a third back end, and runs a folder of games on it:
//! `cargo run -p microlp-backend -- fixtures/games`.

mod microlp;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use efpce::backend::{conformance, solve_folder};
use efpce::{Method, Options, printable};

use crate::microlp::Microlp;

fn main() -> io::Result<()> {
    let mut out = io::stdout().lock();
    let failures = conformance::check(&Microlp);
    writeln!(out, "conformance: {} failures", failures.len())?;
    failures.iter().try_for_each(|failure| writeln!(out, "  {failure}"))?;

    let mut options = Options::default();
    (options.method, options.backend) = (Method::Columns, Arc::new(Microlp));
    for folder in std::env::args_os().skip(1) {
        for trial in solve_folder(Path::new(&folder), &options, Some(Duration::from_secs(60)))? {
            let outcome = trial
                .result
                .map_or_else(|error| error.to_string(), |solved| solved.statistics.to_string());
            writeln!(out, "{}: {outcome}", printable(&trial.path.to_string_lossy()))?;
        }
    }
    Ok(())
}
