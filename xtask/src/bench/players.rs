//! Exact solving for three or more players, on games that people write.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Bench, Solved, statistic, table};
use crate::measure::{duration, megabytes, percentile};
use crate::workspace;

/// Game files, with the seconds within which each should be `perfect`.
const FILES: [(&str, f64); 7] = [
    ("only_irrational_nash.nfg", 2.0),
    ("chain_store_2.efg", 2.0),
    ("chain_store_3.efg", 2.0),
    ("chain_store_3_likely_tough.efg", 2.0),
    ("two_rounds_three_actions.efg", 2.0),
    ("three_rounds.efg", 2.0),
    ("four_rounds.efg", 30.0),
];
const GOOFSPIEL: &str = "goofspiel,players=3,cards=3,payoff=points,order=random";
/// Generated games that should be solved exactly within a minute.
const GENERATED: [&str; 3] = [
    "kuhn,players=3",
    GOOFSPIEL,
    "random,players=3,depth=6,actions=4,min_actions=4,hidden=95,payoffs=100,seed=1",
];
/// Random games: their depth, how many seeds, the flags and the target.
const RANDOM: [(u32, u32, &[&str], &str); 5] = [
    (10, 20, &[], "3 s; 60 s"),
    (12, 10, &["--irrational"], "60 s"),
    (12, 4, &[], ""),
    (13, 2, &["--irrational"], ""),
    (14, 2, &["--irrational"], ""),
];
/// Games at the edge of what is reached.
const EDGE: [&str; 2] = ["goofspiel,players=3,cards=4", "leduc,players=3,ranks=2,suits=no"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let method = "Plain `solve` on one thread. For a set of games, the median and the worst time.";
    let columns = ["Games", "Solved", "`perfect`", "Time", "Target", "Memory"];
    table::open("Three or more players, by subgames and supports", method, &columns);
    let fixtures = workspace::root().join("fixtures/many_players");
    for (name, target) in FILES {
        let given = bench.options.games.iter().map(|folder| folder.join(name));
        if let Some(path) = given.chain([fixtures.join(name)]).find(|path| path.exists()) {
            row(bench, name, &[path], &duration(target))?;
        }
    }
    let scratch = tempfile::tempdir()?;
    let stores = chain_stores(&fixtures, scratch.path())?;
    row(bench, "chain_store_3.efg at 19 priors", &stores, "2 s")?;
    let generated = |spec: &str| PathBuf::from(format!("gen:{spec}"));
    for spec in GENERATED {
        row(bench, &format!("`{spec}`"), &[generated(spec)], "60 s")?;
    }
    for (depth, seeds, flags, target) in RANDOM {
        let family = format!("random,players=3,depth={depth},payoffs=100");
        let games: Vec<_> = (0..seeds).map(|n| generated(&format!("{family},seed={n}"))).collect();
        let with = flags.iter().map(|flag| format!(", `{flag}`")).collect::<String>();
        flagged(bench, &format!("`{family}`, {seeds} seeds{with}"), &games, flags, target)?;
    }
    for spec in EDGE {
        row(bench, &format!("`{spec}`"), &[generated(spec)], "")?;
    }
    shares(bench)
}

/// The chain store with each prior from 1/20 to 19/20.
fn chain_stores(fixtures: &Path, scratch: &Path) -> Result<Vec<PathBuf>> {
    let (text, mut paths) = (fs::read_to_string(fixtures.join("chain_store_3.efg"))?, Vec::new());
    for tough in 1..20 {
        let probability = format!("{tough}/20 \"weak\" {}/20", 20 - tough);
        let path = scratch.join(format!("{tough}.efg"));
        fs::write(&path, text.replace("1/10 \"weak\" 9/10", &probability))?;
        paths.push(path);
    }
    Ok(paths)
}

fn row(bench: &Bench, name: &str, games: &[PathBuf], target: &str) -> Result<()> {
    flagged(bench, name, games, &[], target)
}

fn flagged(
    bench: &Bench,
    name: &str,
    games: &[PathBuf],
    flags: &[&str],
    target: &str,
) -> Result<()> {
    if !bench.options.is_named(name) {
        return Ok(());
    }
    let solve = |game: &PathBuf| bench.solve(game, &[flags, &["--threads", "1"]].concat());
    let all: Vec<Solved> = games.iter().map(solve).collect::<Result<_>>()?;
    let count = |holds: fn(&&Solved) -> bool| all.iter().filter(holds).count();
    let times: Vec<f64> = all.iter().map(|solved| solved.run.seconds).collect();
    let time = match &all[..] {
        [only] => only.time(),
        _ => [0.5, 1.0].map(|share| duration(percentile(&times, share))).join("; "),
    };
    table::row(&[
        name.into(),
        format!("{} of {}", count(|solved| solved.run.succeeded()), all.len()),
        count(|solved| solved.answer.guarantee() == "perfect").to_string(),
        time,
        target.into(),
        megabytes(all.iter().map(|solved| solved.run.memory).fold(0, u64::max)),
    ]);
    Ok(())
}

/// How much of the pivoting the back end does in column generation.
fn shares(bench: &Bench) -> Result<()> {
    let method = "`--method columns` on one thread. The back end's time is given as a share of all \
                  pivoting, repair included, and of the whole run.";
    let columns = ["Game", "Guarantee", "Time", "Of the pivoting", "Of the run"];
    table::open("The back end's share", method, &columns);
    let specs = ["kuhn", "kuhn,players=3", GOOFSPIEL];
    for spec in specs.into_iter().filter(|spec| bench.options.is_named(spec)) {
        let flags = ["--method", "columns", "--threads", "1", "-v"];
        let solved = bench.solve(format!("gen:{spec}"), &flags)?;
        let [backend, repair] = ["backend_seconds", "repair_seconds"]
            .map(|key| statistic(&solved.run, key, "back end"));
        let share = |whole: Option<f64>| match backend.zip(whole) {
            Some((part, whole)) if whole > 0.0 => format!("{:.0}%", 100.0 * part / whole),
            _ => "–".into(),
        };
        table::row(&[
            format!("`{spec}`"),
            solved.answer.guarantee().into(),
            solved.time(),
            share(backend.zip(repair).map(|(backend, repair)| backend + repair)),
            share(Some(solved.run.seconds)),
        ]);
    }
    Ok(())
}
