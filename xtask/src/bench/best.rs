//! The best mediator: what perfection costs, how often the best is proved, and how soon.

pub(super) mod informed;
mod known;

use anyhow::Result;
use efpce_num::Rational;

use super::{Bench, Solved, table};
use crate::measure::{duration, percentile};

/// The benchmarks of Farina, Ling, Fang and Sandholm (2019), then two games of three players, each with
/// what is maximised.
const GAMES: [(&str, &str); 8] = [
    ("sheriff", "welfare"),
    ("sheriff,items=10,rounds=2", "welfare"),
    ("sheriff,items=10,rounds=3", "welfare"),
    ("battleship", "welfare"),
    ("battleship,width=2,height=2", "welfare"),
    ("battleship,height=2", "welfare"),
    ("kuhn,players=3", "1"),
    ("goofspiel,players=3,cards=3,payoff=points,order=random", "1"),
];
const RANDOM_GAMES: usize = 100;

pub(super) fn run(bench: &Bench) -> Result<()> {
    cost_of_perfection(bench)?;
    random_games(bench)?;
    known::run(bench)
}

fn cost_of_perfection(bench: &Bench) -> Result<()> {
    let cap = bench.options.cap;
    let method = format!("`solve --maximize`, with a time limit of {}.", duration(cap));
    let columns =
        ["Game", "For", "Best EFPCE found", "Proved", "Bound on EFPCEs", "Bound on EFCEs", "Time"];
    table::open("What perfection costs", &method, &columns);
    for (spec, what) in GAMES.into_iter().filter(|(spec, _)| bench.options.is_named(spec)) {
        let solved = bench.search(format!("gen:{spec}"), &["--maximize", what], cap)?;
        let is_perfect = solved.answer.guarantee() == "perfect";
        table::row(&[
            format!("`{spec}`"),
            what.into(),
            shown(solved.answer.figure("value").filter(|_| is_perfect)),
            yes_or_no(solved.answer.is_proved()),
            shown(perfect_bound(&solved)),
            shown(solved.answer.figure("bound")),
            solved.time(),
        ]);
    }
    Ok(())
}

fn perfect_bound(solved: &Solved) -> Option<Rational> {
    ["efpce_bound", "perfect_bound", "bound"].into_iter().find_map(|key| solved.answer.figure(key))
}

fn yes_or_no(truth: bool) -> String {
    if truth { "yes" } else { "no" }.into()
}

fn shown(value: Option<Rational>) -> String {
    match value {
        Some(short) if short.to_string().len() <= 9 => short.to_string(),
        Some(long) => long.to_decimal(6),
        None => "–".into(),
    }
}

fn random_games(bench: &Bench) -> Result<()> {
    if !bench.options.is_named("random") {
        return Ok(());
    }
    let method = "`--maximize welfare` on one thread, on `random,payoffs=100` with seeds from 0. The \
                  players are 3 and 4 in turn, and the nodes 127, 255 and 511. A gap is from the value \
                  to the bound on the concept, as a share of the bound.";
    let columns = [
        "Concept",
        "Time limit",
        "Proved",
        "Weaker guarantee",
        "Median time",
        "Worst time",
        "Median gap of the rest",
    ];
    table::open("Random games", method, &columns);
    // The search for an EFPCE that it cannot prove best uses all its time, so it gets less.
    let cap = bench.options.cap;
    for (concept, guarantee, limit) in [("efce", "efce", cap), ("efpce", "perfect", cap / 6.0)] {
        let (mut times, mut gaps, mut weaker) = (Vec::new(), Vec::new(), 0);
        for seed in 0..RANDOM_GAMES {
            let (players, depth) = (3 + seed % 2, 6 + seed % 3);
            let game =
                format!("gen:random,payoffs=100,players={players},depth={depth},seed={seed}");
            let flags = ["--maximize", "welfare", "--concept", concept, "--threads", "1"];
            let solved = bench.search(game, &flags, limit)?;
            times.push(solved.run.seconds);
            let answer = &solved.answer;
            let value = answer.figure("value").filter(|_| answer.guarantee() == guarantee);
            let bound =
                if concept == "efce" { answer.figure("bound") } else { perfect_bound(&solved) };
            weaker += usize::from(value.is_none());
            match value.zip(bound) {
                Some(_) if answer.is_proved() => {}
                Some((value, bound)) => gaps.push(1.0 - (value / bound).to_f64()),
                None => gaps.push(1.0),
            }
        }
        let gap = (!gaps.is_empty()).then(|| format!("{:.2}%", 100.0 * percentile(&gaps, 0.5)));
        table::row(&[
            concept.to_uppercase(),
            duration(limit),
            format!("{} of {RANDOM_GAMES}", RANDOM_GAMES - gaps.len()),
            weaker.to_string(),
            duration(percentile(&times, 0.5)),
            duration(percentile(&times, 1.0)),
            gap.unwrap_or("–".into()),
        ]);
    }
    Ok(())
}
