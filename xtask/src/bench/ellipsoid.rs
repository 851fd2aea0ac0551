//! The ellipsoid method beside column generation.

use anyhow::Result;

use super::games::nodes;
use super::{Bench, statistic, table};
use crate::measure::{duration, percentile};

const TINY: usize = 30;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let method = "For a set of games, the median and the worst. The iterations are those that `-v` \
                  reports.";
    let columns = ["Games", "Conditions", "Solved", "Iterations", "`ellipsoid`", "`columns`"];
    table::open("Ellipsoid against hope", method, &columns);
    let tiny = bench.small.iter().chain(&bench.ladder).filter(|entry| nodes(entry) <= TINY);
    let sets = [
        ("Figure 1".into(), vec!["gen:figure1".into()]),
        ("Kuhn poker".into(), vec!["gen:kuhn".into()]),
        (format!("Up to {TINY} nodes"), tiny.map(|entry| entry.path.clone()).collect()),
    ];
    for (name, games) in sets.iter().filter(|(_, games)| !games.is_empty()) {
        for conditions in ["obedience", "trigger"] {
            let (mut solved, mut iterations, mut times) = (0, Vec::new(), [Vec::new(), Vec::new()]);
            for game in games {
                let solve =
                    |how| bench.solve(game, &["--method", how, "--conditions", conditions, "-v"]);
                let results = [solve("ellipsoid")?, solve("columns")?];
                solved += usize::from(results[0].run.succeeded());
                iterations.extend(statistic(&results[0].run, "iterations", "dimension="));
                for (times, result) in times.iter_mut().zip(&results) {
                    times.push(if result.run.succeeded() {
                        result.run.seconds
                    } else {
                        f64::INFINITY
                    });
                }
            }
            let time = |seconds: f64| {
                if seconds.is_finite() { duration(seconds) } else { "unsolved".into() }
            };
            table::row(&[
                String::clone(name),
                conditions.into(),
                format!("{solved} of {}", games.len()),
                spread(&iterations, |count| table::count(count as usize)),
                spread(&times[0], time),
                spread(&times[1], time),
            ]);
        }
    }
    Ok(())
}

fn spread(values: &[f64], show: impl Fn(f64) -> String) -> String {
    match values {
        [] => "–".into(),
        [only] => show(*only),
        _ => format!("{}; {}", show(percentile(values, 0.5)), show(percentile(values, 1.0))),
    }
}
