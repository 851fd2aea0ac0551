//! Questions whose answers are known, and the tables among them beside one float LP.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use efpce_num::Rational;
use serde_json::Value;

use super::{shown, yes_or_no};
use crate::bench::peers::Peers;
use crate::bench::{Bench, table};
use crate::measure::duration;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let Some(list) = &bench.options.optima else { return Ok(()) };
    let text = fs::read_to_string(list).with_context(|| list.display().to_string())?;
    let columns = ["Game", "Concept", "For", "Value", "As known", "Proved", "Time"];
    table::open("Known optima", "`solve` on one thread, with the native back end.", &columns);
    // A list without concepts is of EFPCEs, and has an earlier value before the best one, which is rounded.
    let is_of_efpces = text.lines().next().is_some_and(|header| !header.contains("concept"));
    let mut tables = Vec::new();
    for (number, line) in text.lines().enumerate().skip(1) {
        let mut fields: Vec<&str> = line.split('\t').collect();
        if is_of_efpces && fields.len() == 4 {
            fields[1..3].swap(0, 1);
            fields[1] = "efpce";
        }
        let [name, concept, objective, known] = fields[..] else {
            bail!(
                "{}:{}: expected a game, a concept, an objective and a value",
                list.display(),
                number + 1
            );
        };
        if !bench.options.is_named(name) {
            continue;
        }
        let game = found(list, name);
        let mut flags = vec!["--concept", concept, "--threads", "1", "--backend", "native"];
        flags.extend(if objective == "maximin" {
            vec!["--maximin"]
        } else {
            vec!["--maximize", objective]
        });
        let solved = bench.search(&game, &flags, bench.options.cap)?;
        let (value, tolerance) = (solved.answer.figure("value"), solved.answer.figure("tolerance"));
        let rounding = Rational::new(i64::from(is_of_efpces || known.starts_with('~')), 1_000_000);
        let known: Rational = known.trim_start_matches('~').parse()?;
        let leeway = rounding + tolerance.unwrap_or_default();
        let is_right = value.as_ref().is_some_and(|value| (value - known).abs() <= leeway);
        table::row(&[
            stem(&game),
            concept.into(),
            objective.into(),
            shown(value),
            if is_right { "yes" } else { "NO" }.into(),
            yes_or_no(solved.answer.is_proved()),
            solved.time(),
        ]);
        tables.extend(name.ends_with(".nfg").then_some(game));
    }
    beside_a_float_program(bench, &tables)
}

/// The game `name`, from the folder of `list` or the nearest above that has it.
pub(super) fn found(list: &Path, name: &str) -> PathBuf {
    let mut places = list.ancestors().skip(1).map(|folder| folder.join(name));
    places.find(|path| path.exists()).unwrap_or(name.into())
}

pub(super) fn stem(game: &Path) -> String {
    game.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn beside_a_float_program(bench: &Bench, tables: &[PathBuf]) -> Result<()> {
    if tables.is_empty() {
        return Ok(());
    }
    let peers = Peers::with(&["highspy", "numpy"], bench.options)?;
    let method = format!(
        "`--maximize welfare` with the default back end, beside HiGHS on the float LP of the best \
         correlated equilibrium, without reading or writing it. Peers: {}.",
        peers.versions
    );
    let columns = ["Table", "Guarantee", "Status", "Time", "Float LP", "Ours ÷ LP"];
    table::open("Tables", &method, &columns);
    let scratch = tempfile::tempdir()?;
    let tree = scratch.path().join("table.efg");
    for game in tables {
        bench.efpce.convert(game, &tree)?;
        let peer = peers.run("table_peer.py", &[tree.as_os_str()], bench.options.peer_cap)?;
        let seconds = serde_json::from_str::<Value>(&peer.stdout()).ok();
        let seconds = seconds.and_then(|answer| answer["seconds"].as_f64());
        let solved = bench.search(game, &["--maximize", "welfare"], bench.options.cap)?;
        table::row(&[
            stem(game),
            solved.answer.guarantee().into(),
            solved.answer.status().into(),
            solved.time(),
            seconds.map_or("–".into(), duration),
            seconds.map_or("–".into(), |peer| format!("{:.1}×", solved.run.seconds / peer)),
        ]);
    }
    Ok(())
}
