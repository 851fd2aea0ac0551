//! What a mediator can add to welfare, and what perfection costs.

use anyhow::Result;
use efpce_num::Rational;

use super::{Bench, Solved, table};
use crate::measure::duration;

/// The benchmarks of Farina, Ling, Fang and Sandholm (2019).
const GAMES: [&str; 5] =
    ["sheriff_i3_r1", "sheriff_i10_r2", "battleship_3x1_s2", "battleship_2x2_s2", "sheriff_i10_r3"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let cap = bench.options.cap;
    let method = format!(
        "The welfare of plain `solve`, of `--maximize welfare`, and of that with `--concept efce`, \
         each with a time limit of {}.",
        duration(cap)
    );
    table::open("The best mediator", &method, &["Game", "Plain", "Best EFPCE found", "Best EFCE"]);
    let find = |name: &&str| bench.ladder.iter().find(|entry| entry.stem() == *name);
    for entry in GAMES.iter().filter_map(find) {
        let cell = |flags: &[&str]| bench.search(&entry.path, flags, cap).map(|s| welfare(&s));
        table::row(&[
            entry.stem(),
            cell(&[])?,
            cell(&["--maximize", "welfare"])?,
            cell(&["--maximize", "welfare", "--concept", "efce"])?,
        ]);
    }
    Ok(())
}

fn welfare(solved: &Solved) -> String {
    let answer = &solved.answer;
    if answer.guarantee().is_empty() {
        return solved.time();
    }
    let welfare: Rational = answer.payoffs().iter().sum();
    let value = match welfare.to_string() {
        whole if welfare.denominator().is_one() => whole,
        short if short.len() <= 12 => format!("{short} ≈ {}", welfare.to_decimal(6)),
        _ => welfare.to_decimal(6),
    };
    let words = [answer.guarantee(), answer.text("/objective/status")];
    let words: String =
        words.iter().filter(|w| !w.is_empty()).map(|w| format!("`{w}`, ")).collect();
    format!("{value} ({words}{})", duration(solved.run.seconds))
}
