//! Outsize inputs, each of which must give a result or a quick refusal.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::{Bench, table};
use crate::measure::{self, duration, megabytes};

const COMMANDS: [&str; 10] = [
    "info many_players.nfg",
    "info gen:random,players=100,depth=24",
    "verify tied.nfg tied.json",
    "gap tied.nfg tied.json",
    "gap tied.nfg tied.json --concept efce",
    "explain tied.nfg tied.json",
    "report tied.nfg tied.json -o page.html",
    "gap chain.efg chain.json",
    "report gen:leduc,players=3 --method regret --time-limit 2 -o page.html",
    "solve long_payoff.nfg --time-limit 1",
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let folder = tempfile::tempdir()?;
    write_inputs(folder.path())?;
    let method = "`many_players.nfg` has 1,000 players and 2¹⁷ cells; `tied.nfg` has 10,000 tied \
                  actions, all advised; `chain.efg` has 1,000 players who stop or go on in turn; \
                  `long_payoff.nfg` has a payoff of a million digits. One thread.";
    table::open("Outsize inputs", method, &["Command", "Exit status", "Time", "Peak memory"]);
    for line in COMMANDS {
        let mut command = Command::new(bench.efpce.path());
        command.args(line.split(' ')).args(["--threads", "1"]).current_dir(folder.path());
        let run = measure::run(&mut command, bench.options.cap)?;
        let status = run.code.map_or("killed".into(), |code| code.to_string());
        table::row(&[format!("`{line}`"), status, duration(run.seconds), megabytes(run.memory)]);
    }
    Ok(())
}

fn write_inputs(folder: &Path) -> Result<()> {
    let players: String = (1..=1000).map(|player| format!("\"P{player}\" ")).collect();
    let (shape, cells) = ("2 ".repeat(17) + &"1 ".repeat(983), "0 ".repeat(1 << 17));
    let node = |player| {
        format!(r#"p "" {player} 1 "" {{ "stop" "go" }} 0 t "" 1 "" {{ {} }} "#, "1 ".repeat(1000))
    };
    let chain: String = (1..=1000).map(node).collect();
    for (name, text) in [
        ("many_players.nfg", format!(r#"NFG 1 R "" {{ {players} }} {{ {shape} }} {{ }} {cells}"#)),
        ("tied.nfg", format!(r#"NFG 1 R "" {{ "A" }} {{ 10000 }} {}"#, "1 ".repeat(10_000))),
        (
            "tied.json",
            format!(r#"{{"recommend": [[[{}]]]}}"#, vec!["\"1/10000\""; 10_000].join(",")),
        ),
        ("chain.efg", format!(r#"EFG 2 R "" {{ {players} }} {chain} t "" 0"#)),
        ("chain.json", format!(r#"{{"recommend": [{}]}}"#, vec!["[1]"; 1000].join(","))),
        ("long_payoff.nfg", format!(r#"NFG 1 R "" {{ "A" }} {{ 2 }} 0 {}"#, "7".repeat(1_000_000))),
    ] {
        fs::write(folder.join(name), text)?;
    }
    Ok(())
}
