//! The default back end on programs that are large or degenerate, each beside HiGHS on one float LP.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use super::peers::Peers;
use super::{Bench, table};
use crate::measure::{duration, megabytes};

/// What a search is set beside.
#[derive(Clone, Copy)]
enum Anchor {
    /// The interior point method on the correlation plan.
    Plan,
    /// The LP of a table's best correlated equilibrium.
    Table,
    None,
}

/// A game, a concept, an objective and an anchor. A game that is a file lies in the folder of `--cases`.
const QUESTIONS: [(&str, &str, &str, Anchor); 5] = [
    ("gen:battleship,width=2,height=2", "efce", "welfare", Anchor::Plan),
    ("auction_with_nature.efg", "efce", "1", Anchor::Plan),
    ("gen:kuhn,players=3,ranks=5", "efce", "1", Anchor::None),
    ("blotto_66.nfg", "efpce", "welfare", Anchor::Table),
    ("gen:battleship,height=2,shots=3", "efce", "welfare", Anchor::None),
];
const GENERAL_SUM: [&str; 2] = [
    "sheriff,rounds=4,bribe=3,value=2,compensation=3",
    "goofspiel,cards=4,order=random,payoff=points",
];
/// Leduc poker is solved with ever more ranks, until one run reaches the cap.
const RANKS: [usize; 6] = [11, 13, 15, 17, 19, 21];
/// A plan is written to a file well within so many seconds.
const DUMP_SECONDS: f64 = 5.0;

pub(super) fn run(bench: &Bench) -> Result<()> {
    best_devices(bench)?;
    let columns = ["Game", "Nodes", "Guarantee", "Time", "Memory"];
    table::open("Large games of two players", "Plain `solve`, with the native back end.", &columns);
    for spec in GENERAL_SUM {
        plain(bench, spec)?;
    }
    for ranks in RANKS {
        if !plain(bench, &format!("leduc,ranks={ranks},suits=no"))? {
            break;
        }
    }
    Ok(())
}

/// Prints the row of one game, unless it is left out. Says whether a larger one is worth a try.
fn plain(bench: &Bench, spec: &str) -> Result<bool> {
    if !bench.options.is_named(spec) {
        return Ok(true);
    }
    let game = format!("gen:{spec}");
    let nodes = bench.efpce.info(&game)?.nodes;
    if !bench.options.fits(nodes) {
        return Ok(false);
    }
    let solved = bench.solve(&game, &["--backend", "native"])?;
    table::row(&[
        format!("`{spec}`"),
        table::count(nodes),
        solved.answer.guarantee().into(),
        solved.time(),
        megabytes(solved.run.memory),
    ]);
    Ok(solved.run.succeeded())
}

fn best_devices(bench: &Bench) -> Result<()> {
    let peers = Peers::with(&["highspy", "numpy"], bench.options)?;
    let method = format!(
        "`solve --maximize` with the native back end. The anchor is the CPU time of HiGHS on one float LP: \
         its interior point method on the correlation plan, or its default on a table. Peers: {}.",
        peers.versions
    );
    let columns =
        ["Game", "Concept", "For", "Value", "Bound", "Time", "Memory", "Anchor", "Ours ÷ anchor"];
    table::open("Large programs", &method, &columns);
    for (name, concept, objective, anchor) in QUESTIONS {
        let game = match &bench.options.cases {
            _ if !bench.options.is_named(name) => continue,
            _ if name.starts_with("gen:") => PathBuf::from(name),
            Some(folder) => folder.join(name),
            None => continue,
        };
        let flags = ["--concept", concept, "--maximize", objective, "--backend", "native"];
        let solved = bench.search(&game, &flags, bench.options.cap)?;
        let theirs = anchored(bench, &peers, &game, &flags, anchor)?;
        let figure = |key| solved.answer.figure(key).map_or("–".into(), |x| x.to_decimal(6));
        table::row(&[
            format!("`{}`", name.trim_start_matches("gen:")),
            concept.into(),
            objective.into(),
            figure("value"),
            figure("bound"),
            solved.time(),
            megabytes(solved.run.memory),
            theirs.map_or("–".into(), duration),
            theirs.map_or("–".into(), |theirs| table::ratio(solved.run.seconds / theirs)),
        ]);
    }
    Ok(())
}

/// The seconds that HiGHS takes, if it ends within its cap.
fn anchored(
    bench: &Bench,
    peers: &Peers,
    game: &Path,
    flags: &[&str],
    anchor: Anchor,
) -> Result<Option<f64>> {
    let scratch = tempfile::tempdir()?;
    let (script, file) = match anchor {
        Anchor::None => return Ok(None),
        Anchor::Table => {
            let tree = scratch.path().join("table.efg");
            bench.efpce.convert(game, &tree)?;
            ("table_peer.py", tree)
        }
        Anchor::Plan => {
            let folder = scratch.path().to_string_lossy();
            bench.search(game, &[flags, &["--dump-lp", &folder]].concat(), DUMP_SECONDS)?;
            let files = fs::read_dir(scratch.path())?.flatten();
            let largest = files.max_by_key(|file| file.metadata().map_or(0, |own| own.len()));
            let Some(plan) = largest else { return Ok(None) };
            ("plan_peer.py", plan.path())
        }
    };
    let reply = peers.run(script, &[file.as_os_str()], bench.options.peer_cap)?.stdout();
    Ok(serde_json::from_str::<Value>(&reply).ok().and_then(|reply| reply["seconds"].as_f64()))
}
