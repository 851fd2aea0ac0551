//! Approximate devices on games where learners stall: by `--gain`, and by `--fallback`.

use std::ffi::OsStr;

use anyhow::Result;
use efpce_num::Rational;

use super::{Bench, Solved, table};
use crate::efpce::Info;
use crate::measure::megabytes;

const GOOFSPIEL: &str = "goofspiel,cards=4,payoff=points,order=random";

/// Games to be solved to 10⁻⁸ of their payoff range.
const FINE: [&str; 5] = [
    "kuhn,players=3",
    "random,players=3,depth=10,payoffs=100,seed=2",
    "goofspiel,players=3,cards=3,payoff=points,order=random",
    "leduc,players=3,ranks=2,suits=no",
    "random,players=3,depth=12,payoffs=100,seed=1",
];

/// More games at or beyond the end of exact solving.
const HARD: [&str; 5] = [
    "leduc",
    "leduc,ranks=9,suits=no",
    "liars_dice,sides=6",
    "goofspiel,players=3,cards=4",
    "random,players=3,depth=6,actions=4,min_actions=4,hidden=95,payoffs=100,seed=1",
];

const COLUMNS: [&str; 8] =
    ["Game", "Nodes", "Guarantee", "Gain", "Method", "Components", "Time", "Memory"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let random = |shape: &str, seed| format!("random,{shape},payoffs=100,seed={seed}");
    let shapes = ["players=2,depth=13", "players=3,depth=14"];
    let seeds =
        |last| shapes.iter().flat_map(move |shape| (1..=last).map(move |s| random(shape, s)));

    open("To a thousandth", "`--gain` at 10⁻³ of the payoff range");
    for spec in seeds(5) {
        to_gain(bench, &spec, 3, 120.0)?;
    }
    to_gain(bench, GOOFSPIEL, 3, 600.0)?;

    open("To eight digits", "`--gain` at 10⁻⁸ of the payoff range");
    for spec in FINE {
        to_gain(bench, spec, 8, 60.0)?;
    }

    open("In ten seconds", "`--fallback --time-limit 10`, in wall time");
    let named = [GOOFSPIEL].iter().chain(&FINE).chain(&HARD).map(|&spec| spec.to_owned());
    for spec in seeds(1).chain(named) {
        measure(bench, &spec, |game, _| {
            let mut solved = bench.search(game, &["--fallback", "--threads", "1"], 10.0)?;
            solved.run.seconds = solved.wall_seconds;
            Ok(solved)
        })?;
    }
    Ok(())
}

fn open(title: &str, flags: &str) {
    let method = format!("{flags}, on one thread. Gains are shares of the payoff range.");
    table::open(title, &method, &COLUMNS);
}

/// Solves to so many `digits` of the payoff range, within the `seconds` that are the target.
fn to_gain(bench: &Bench, spec: &str, digits: i32, seconds: f64) -> Result<()> {
    measure(bench, spec, |game, info| {
        let gain = (&info.payoff_range / &Rational::from(10).pow(digits)).to_string();
        // The limit is in wall time, of which a busy machine may give only a share.
        let limit = if bench.options.cpu_time { 3.0 * seconds } else { seconds };
        bench.search(game, &["--gain", &gain, "--threads", "1"], limit)
    })
}

/// Prints the row of one game, unless the options leave it out.
fn measure(
    bench: &Bench,
    spec: &str,
    solve: impl Fn(&OsStr, &Info) -> Result<Solved>,
) -> Result<()> {
    if !bench.options.is_named(spec) {
        return Ok(());
    }
    let game = format!("gen:{spec}");
    let info = bench.efpce.info(&game)?;
    if !bench.options.fits(info.nodes) {
        return Ok(());
    }
    let solved = solve(game.as_ref(), &info)?;
    let share = |gain: Rational| format!("{:.1e}", (gain / &info.payoff_range).to_f64());
    table::row(&[
        format!("`{spec}`"),
        table::count(info.nodes),
        solved.answer.guarantee().into(),
        solved.answer.number("/gain").map_or("–".into(), share),
        solved.answer.text("/method").into(),
        solved.answer.components().to_string(),
        solved.time(),
        megabytes(solved.run.memory),
    ]);
    Ok(())
}
