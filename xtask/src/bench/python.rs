//! What the Python package adds to a small solve, and how long a curve of gaps takes.

use anyhow::{Context, Result};
use xshell::cmd;

use super::peers::Peers;
use super::{Bench, table};
use crate::measure::duration;
use crate::{python, workspace};

const GAMES: [&str; 3] = ["empty_threat", "figure1", "kuhn"];
const SOLVES: &str = "1000";
const ITERATES: &str = "1000";
const CONCEPTS: [&str; 4] = ["efce", "efpce", "efcce", "nfcce"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let shell = workspace::shell()?;
    let build = ["build", "--release", "--package", "efpce-python", "--lib", "--examples"];
    workspace::cargo(&shell).args(build).run()?;
    let peers = Peers::with(&["open-spiel"], bench.options)?;
    let (python, path) = (&peers.python, python::stage(&shell, "release")?);
    let numbers = |command: xshell::Cmd| -> Result<Vec<f64>> {
        let line = command.env("PYTHONPATH", &path).read()?;
        line.split(' ').map(|word| word.parse().context(line.clone())).collect()
    };

    let method = format!(
        "The least wall time of {SOLVES} calls of `solve` in one process, on a game in memory, \
         with the native back end."
    );
    table::open("Python: a small solve", &method, &["Game", "Rust", "Python", "Python adds"]);
    let example = workspace::target().join("release/examples/small_solve");
    let micros = |seconds: f64| format!("{:.0} µs", seconds * 1e6);
    for game in GAMES {
        let rust = numbers(cmd!(shell, "{example} {game} {SOLVES}"))?[0];
        let ours =
            numbers(cmd!(shell, "{python} xtask/python/package.py solve {game} {SOLVES}"))?[0];
        table::row(&[format!("`gen:{game}`"), micros(rust), micros(ours), micros(ours - rust)]);
    }

    let method = format!(
        "`gap_curve` over {ITERATES} iterates of OpenSpiel's CFR on three-player Kuhn poker, with \
         walking the game and reading the policies. Beside it is one `gap` of all the iterates, and \
         OpenSpiel's `cce_dist` of only the first 50, which is one point for `nfcce`. Peer: {}.",
        peers.versions
    );
    let columns = ["Concept", "`gap_curve`", "One `gap`", "`cce_dist` of 50"];
    table::open("Python: a curve of gaps", &method, &columns);
    for concept in CONCEPTS {
        let times =
            numbers(cmd!(shell, "{python} xtask/python/package.py curve {concept} {ITERATES}"))?;
        let time = |at: usize| times.get(at).map_or("–".into(), |&seconds| duration(seconds));
        table::row(&[format!("`{concept}`"), time(0), time(1), time(2)]);
    }
    Ok(())
}
