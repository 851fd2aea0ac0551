//! How often perfection is decided, and listing Nash equilibria beside Gambit.

use std::ffi::OsStr;
use std::fs;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::peers::Peers;
use super::{Bench, table};
use crate::measure::{self, duration, percentile};

/// The kinds of device, and how many of each are judged.
const SAMPLES: [(&str, usize); 3] = [
    ("Pure Nash equilibria", 1000),
    ("Mixed Nash equilibria", 200),
    ("Vertices of the EFCE polytope", 200),
];
/// No game gives more devices of one kind.
const PER_GAME: usize = 3;

pub(super) fn perfection(bench: &Bench) -> Result<()> {
    let method = "`verify --concept efpce` on devices without a witness, in `random` games of 15 to 63 nodes with 2 or 3 \
                  players and payoffs below 4 or 100. The equilibria are those of `equilibria`, at most three to a game. \
                  A vertex is the best EFCE for some weights.";
    table::open(
        "Deciding perfection",
        method,
        &["Devices", "Perfect", "Not perfect", "Undecided", "Median", "Worst"],
    );
    let scratch = tempfile::tempdir()?;
    let path = scratch.path().join("device.json");
    for (kind, (name, count)) in SAMPLES.into_iter().enumerate() {
        let (mut endings, mut times) = ([0; 3], Vec::new());
        for seed in 0.. {
            let (players, depth, payoffs) =
                (2 + seed % 2, 3 + seed / 2 % 3, [4, 100][seed / 6 % 2]);
            let game =
                format!("gen:random,players={players},depth={depth},payoffs={payoffs},seed={seed}");
            for device in
                devices(bench, &game, kind, (players, seed)).into_iter().take(count - times.len())
            {
                fs::write(&path, json!({"components": device["components"]}).to_string())?;
                let mut verify = bench.efpce.command("verify", &game);
                let run = measure::run(
                    verify.arg(&path).args(["--concept", "efpce"]),
                    bench.options.cap,
                )?;
                ensure!(
                    run.capped || matches!(run.code, Some(0 | 1 | 3)),
                    "{game}: {}",
                    run.complaint()
                );
                endings[run.code.map_or(2, |code| code.min(2) as usize)] += 1;
                times.push(if bench.options.cpu_time { run.cpu_seconds } else { run.seconds });
            }
            if times.len() == count {
                break;
            }
        }
        let times = [0.5, 1.0].map(|share| duration(percentile(&times, share)));
        table::row(
            &[
                &[format!("{name}, {}", table::count(count))],
                &endings.map(table::count)[..],
                &times,
            ]
            .concat(),
        );
    }
    Ok(())
}

/// Some devices of this `kind`, or none where the game is too large to list them.
fn devices(bench: &Bench, game: &str, kind: usize, (players, seed): (usize, usize)) -> Vec<Value> {
    let weights = Vec::from_iter(
        (0..players)
            .map(|player| ((seed * 7 + player * (seed + 3)) % 11) as i64 - 4)
            .map(|weight| weight.to_string()),
    )
    .join(",");
    let arguments = match kind {
        0 => vec!["equilibria", game, "--pure"],
        1 => vec!["equilibria", game],
        _ => vec!["solve", game, "--concept", "efce", "--maximize", &weights],
    };
    let printed = bench.efpce.output(&[&arguments[..], &["--json", "--time-limit", "5"]].concat());
    let Some(found) = printed.ok().and_then(|text| serde_json::from_str::<Value>(&text).ok())
    else {
        return Vec::new();
    };
    let Some(listed) = found["equilibria"].as_array() else { return vec![found] };
    let all = listed
        .iter()
        .flat_map(|own| own["others"].as_array().into_iter().flatten().chain([&own["device"]]));
    let is_mixed = |device: &Value| device["components"][0]["recommend"].to_string().contains('/');
    let all: Vec<&Value> = all.filter(|device| is_mixed(device) == (kind == 1)).collect();
    all.iter().step_by(all.len().div_ceil(PER_GAME).max(1)).map(|&device| device.clone()).collect()
}

pub(super) fn equilibria(bench: &Bench) -> Result<()> {
    let peers = Peers::with(&["pygambit"], bench.options)?;
    let method = format!(
        "The whole wall time of `efpce equilibria --json` on one thread, with verifying each equilibrium, beside that of \
         `enummixed_solve` alone, in rationals. The outcomes are the same. Peer: {}.",
        peers.versions
    );
    table::open("Listing Nash equilibria", &method, &["Games", "Outcomes", "efpce", "Gambit"]);
    for (family, seeds) in [("table,size=15,payoffs=1000", 1), ("random,depth=3,payoffs=100", 50)] {
        let specs: Vec<String> = (0..seeds).map(|seed| format!("{family},seed={seed}")).collect();
        let arguments: Vec<&OsStr> = [bench.efpce.path().as_os_str()]
            .into_iter()
            .chain(specs.iter().map(OsStr::new))
            .collect();
        let run = peers.run("check_equilibria.py", &arguments, 60.0 * bench.options.peer_cap)?;
        ensure!(run.succeeded(), "{family}: {}", run.complaint());
        let totals: Value = serde_json::from_str(&run.stdout())?;
        let [ours, theirs] =
            ["ours", "theirs"].map(|key| duration(totals[key].as_f64().unwrap_or_default()));
        table::row(&[
            format!("`{family}`, {seeds} seeds"),
            totals["outcomes"].to_string(),
            ours,
            theirs,
        ]);
    }
    Ok(())
}
