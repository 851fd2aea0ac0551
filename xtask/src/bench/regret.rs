//! Regret matching: on the ladder, beside the learning libraries, and at millions of nodes.

use std::process::Command;

use anyhow::Result;
use efpce_num::Rational;

use super::games::nodes;
use super::peers::{self, Peers};
use super::{Bench, Solved, statistic, table};
use crate::measure::{self, duration, megabytes};

/// Three-player Leduc poker, from about a tenth of its size up.
const LARGE: [&str; 3] = ["leduc,players=3,suits=no", "leduc,players=3,ranks=3", "leduc,players=3"];

/// The games of the race: our name, OpenSpiel's, and whether the libraries are too slow to take part.
const RACED: [(&str, &str, bool); 3] = [
    ("leduc", "leduc_poker", false),
    ("liars_dice,sides=4", "liars_dice(dice_sides=4)", false),
    ("liars_dice,sides=6", "liars_dice", true),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    ladder(bench)?;
    large(bench)
}

fn regret(bench: &Bench, game: impl AsRef<std::ffi::OsStr>, flags: &[&str]) -> Result<Solved> {
    bench.search(game, &[&["--method", "regret", "-v"], flags].concat(), bench.options.cap)
}

fn reported(solved: &Solved, key: &str) -> Option<f64> {
    statistic(&solved.run, key, "kernel_seconds=")
}

fn seconds_per_iteration(solved: &Solved) -> Option<f64> {
    let iterations = reported(solved, "iterations").filter(|&count| count > 0.0)?;
    Some(reported(solved, "kernel_seconds")? / iterations)
}

const MEASURES: [&str; 5] = ["Gain", "Iterations", "An iteration", "Time", "Memory"];

fn measures(solved: &Solved) -> [String; 5] {
    let gain = solved.answer.number("/gain").map(|gain| format!("{:.2e}", gain.to_f64()));
    let iterations = reported(solved, "iterations").map(|n| table::count(n as usize));
    let each = seconds_per_iteration(solved).map(duration);
    [gain, iterations, each, Some(solved.time()), Some(megabytes(solved.run.memory))]
        .map(|cell| cell.unwrap_or("–".into()))
}

fn ladder(bench: &Bench) -> Result<()> {
    let method = "`--method regret`, to the default gain: a thousandth of the payoff range.";
    table::open("Regret matching", method, &[&["Game", "Nodes"][..], &MEASURES].concat());
    for entry in &bench.ladder {
        let solved = regret(bench, &entry.path, &[])?;
        table::row(&[&[entry.stem(), table::count(nodes(entry))][..], &measures(&solved)].concat());
    }
    Ok(())
}

pub(super) fn race(bench: &Bench) -> Result<()> {
    let peers = Peers::with(&["open-spiel", "LiteEFG"], bench.options)?;
    let cfr = peers::cfr(bench.options)?;
    let method = format!(
        "CPU times on one thread, to an exploitability of 10⁻³ and of 10⁻⁶. efpce and the program of \
         the `cfr` crate are timed from start to end, each with its best settings. The libraries' \
         clocks run only in their iterations. Peers: {}, {}.",
        measure::run(Command::new(&cfr).arg("--version"), 60.0)?.stdout().trim(),
        peers.versions
    );
    table::heading("Beside the learning libraries", &method);
    let cap = bench.options.peer_cap.to_string();
    for (name, game, is_large) in
        RACED.into_iter().filter(|(name, ..)| bench.options.is_named(name))
    {
        let mut arguments =
            vec![bench.efpce.path().as_os_str(), cfr.as_os_str(), game.as_ref(), cap.as_ref()];
        arguments.extend(is_large.then_some(std::ffi::OsStr::new("--programs-only")));
        // The script tries dozens of settings, each for up to the cap.
        let run =
            peers.run("regret_peers.py", &arguments, 600.0 + 100.0 * bench.options.peer_cap)?;
        let report = if run.succeeded() { run.stdout() } else { run.complaint() };
        println!("`{name}`:\n\n{}\n", report.trim_end());
    }
    Ok(())
}

fn large(bench: &Bench) -> Result<()> {
    let method = "`--method regret`, to a gain of 1% of the payoff range. The speed-up is over one \
                  thread: of an iteration, and of the whole run.";
    let columns = [&["Game", "Nodes", "Threads"][..], &MEASURES, &["Speed-up"]].concat();
    table::open("Millions of nodes", method, &columns);
    for spec in LARGE.into_iter().filter(|spec| bench.options.is_named(spec)) {
        let game = format!("gen:{spec}");
        let info = bench.efpce.info(&game)?;
        if !bench.options.fits(info.nodes) {
            continue;
        }
        let gain = (info.payoff_range / Rational::from(100)).to_string();
        let solve = |threads| regret(bench, &game, &["--gain", &gain, "--threads", threads]);
        let (one, two) = (solve("1")?, solve("2")?);
        let each = seconds_per_iteration(&one).zip(seconds_per_iteration(&two));
        let each = each.map_or("–".into(), |(one, two)| table::ratio(one / two));
        let is_whole = one.run.succeeded() && two.run.succeeded();
        let whole =
            if is_whole { table::ratio(one.run.seconds / two.run.seconds) } else { "–".into() };
        for (threads, solved, speed_up) in
            [(1, one, String::new()), (2, two, format!("{each}; {whole}"))]
        {
            let first = [format!("`{spec}`"), table::count(info.nodes), threads.to_string()];
            table::row(&[&first[..], &measures(&solved), &[speed_up]].concat());
        }
    }
    Ok(())
}
