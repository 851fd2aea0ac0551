//! The best mediator who sees the state, without trembles and with them.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use efpce_num::Rational;

use super::known::{found, stem};
use super::{shown, yes_or_no};
use crate::bench::{Bench, table};
use crate::measure::duration;

/// The least revenue of a first-price auction.
const AUCTION: [&str; 2] = ["gen:common_value,values=10,bids=20", "0,0,-1"];

pub(in crate::bench) fn run(bench: &Bench) -> Result<()> {
    let mut questions: Vec<(PathBuf, String, Option<Rational>)> = Vec::new();
    if let Some(list) = &bench.options.informed {
        let text = fs::read_to_string(list).with_context(|| list.display().to_string())?;
        for (number, line) in (1..).zip(text.lines()).skip(1) {
            let [name, objective, known] = line.split('\t').collect::<Vec<_>>()[..] else {
                bail!("{}:{number}: expected a game, an objective and a value", list.display());
            };
            questions.push((found(list, name), objective.into(), Some(known.parse()?)));
        }
    }
    questions.push((AUCTION[0].into(), AUCTION[1].into(), None));
    let cap = bench.options.cap;
    let method = format!(
        "`solve --informed --maximize` with the native back end, and a time limit of {}. A supremum is marked *.",
        duration(cap)
    );
    let columns =
        ["Game", "For", "As known", "Best EFCE", "Proved", "Time", "Best EFPCE", "Proved", "Time"];
    table::open("An informed mediator", &method, &columns);
    for (game, objective, known) in questions {
        if !bench.options.is_named(&stem(&game)) {
            continue;
        }
        let mut cells = vec![stem(&game), objective.clone()];
        for (concept, guarantee) in [("efce", "efce"), ("efpce", "perfect")] {
            let flags = [
                "--informed",
                "--maximize",
                &objective,
                "--concept",
                concept,
                "--backend",
                "native",
            ];
            let solved = bench.search(&game, &flags, cap)?;
            let value =
                solved.answer.figure("value").filter(|_| solved.answer.guarantee() == guarantee);
            if concept == "efce" {
                cells.push(
                    known
                        .as_ref()
                        .map_or("–".into(), |own| yes_or_no(value.as_ref() == Some(own))),
                );
            }
            let best = match solved.answer.figure("supremum/value") {
                None => shown(value),
                supremum => shown(supremum) + "*",
            };
            cells.extend([best, yes_or_no(solved.answer.is_proved()), solved.time()]);
        }
        table::row(&cells);
    }
    Ok(())
}
