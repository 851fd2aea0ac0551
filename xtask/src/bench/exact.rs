//! Exact solving, beside Gambit's exact solvers and the floor that a float LP sets.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use super::games::nodes;
use super::peers::Peers;
use super::{Bench, Solved, table};
use crate::index::Entry;
use crate::measure::{duration, megabytes};

pub(super) fn run(bench: &Bench) -> Result<()> {
    let (two, more): (Vec<_>, Vec<_>) = bench.ladder.iter().partition(|e| e.players == Some(2));
    if !two.is_empty() {
        two_players(bench, &two)?;
    }
    table::open("Three or more players", "Plain `solve`.", &columns(bench, &[]));
    for entry in more {
        table::row(&cells(entry, &on_each_backend(bench, entry)?));
    }
    scaling(bench)
}

fn columns(bench: &Bench, more: &[&str]) -> Vec<String> {
    let ours = bench.backends.iter().map(|backend| format!("`{backend}`"));
    let first = ["Game", "Nodes", "Guarantee"].map(String::from).into_iter();
    first.chain(ours).chain(["Memory"].iter().chain(more).map(ToString::to_string)).collect()
}

fn on_each_backend(bench: &Bench, entry: &Entry) -> Result<Vec<Solved>> {
    bench.backends.iter().map(|backend| bench.solve(&entry.path, &["--backend", backend])).collect()
}

fn cells(entry: &Entry, ours: &[Solved]) -> Vec<String> {
    let mut guarantees: Vec<_> = ours.iter().map(|solved| solved.answer.guarantee()).collect();
    guarantees.retain(|guarantee| !guarantee.is_empty());
    guarantees.dedup();
    let memory = ours.iter().map(|solved| solved.run.memory).fold(0, u64::max);
    let first = [entry.stem(), table::count(nodes(entry)), guarantees.join(" / ")].into_iter();
    first.chain(ours.iter().map(Solved::time)).chain([megabytes(memory)]).collect()
}

/// What a peer did with a game.
enum Peer {
    /// The time, and the first player's value if the game is constant-sum.
    Solved(f64, Option<f64>),
    Capped(f64),
    NotConstantSum,
    Failed,
}

fn ask(peers: &Peers, method: &str, game: &Path, cap: f64) -> Result<Peer> {
    let limit = cap.to_string();
    let arguments = [method.as_ref(), game.as_os_str(), limit.as_ref()];
    let run = peers.run("exact_peers.py", &arguments, cap + 120.0)?;
    let Ok(reply) = serde_json::from_str::<Value>(&run.stdout()) else {
        if run.stderr().contains("Timeout (") {
            return Ok(Peer::Capped(cap));
        }
        eprintln!("{method} on {}: {}", game.display(), run.complaint());
        return Ok(Peer::Failed);
    };
    let solved = |seconds| Peer::Solved(seconds, reply["value"].as_f64());
    Ok(reply["seconds"].as_f64().map_or(Peer::NotConstantSum, solved))
}

impl Peer {
    /// The time, with a warning if the value is not ours.
    fn cell(&self, ours: &[Solved]) -> String {
        let values = ours.iter().filter_map(|solved| solved.answer.number("/payoffs/0"));
        match *self {
            Self::Solved(seconds, Some(value))
                if values.into_iter().any(|own| (own.to_f64() - value).abs() > 1e-6) =>
            {
                format!("{} **but the value {value}**", duration(seconds))
            }
            Self::Solved(seconds, _) => duration(seconds),
            Self::Capped(cap) => format!("> {}", duration(cap)),
            Self::NotConstantSum => "–".into(),
            Self::Failed => "failed".into(),
        }
    }
}

/// For each back end that solved the game, a ratio made from its time.
fn ratios(ours: &[Solved], ratio: impl Fn(f64) -> f64) -> String {
    let cell = |solved: &Solved| {
        if solved.run.succeeded() { table::ratio(ratio(solved.run.seconds)) } else { "–".into() }
    };
    ours.iter().map(cell).collect::<Vec<_>>().join(" / ")
}

/// How many times faster we are than the faster of Gambit's solvers.
fn lead(ours: &[Solved], gambit: [&Peer; 2]) -> String {
    let times = gambit.into_iter().filter_map(|peer| match *peer {
        Peer::Solved(seconds, _) => Some((seconds, "")),
        Peer::Capped(cap) => Some((cap, "> ")),
        _ => None,
    });
    let has_answer = ours.iter().any(|solved| solved.run.succeeded());
    let best = times.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| has_answer);
    best.map_or("–".into(), |(theirs, mark)| {
        format!("{mark}{}", ratios(ours, |own| theirs / own))
    })
}

fn two_players(bench: &Bench, entries: &[&Entry]) -> Result<()> {
    let peers = Peers::with(&["pygambit", "highspy", "open-spiel"], bench.options)?;
    let method = format!(
        "Plain `solve` beside Gambit's rational `lp_solve` and `lcp_solve`, which get exact probabilities and \
         return one Nash equilibrium, unrefined. The floor is HiGHS on the floating-point Nash LP, \
         with no trembles. A peer's time is its solver's alone, without reading the game; – marks a \
         method for constant-sum games only. The ratios are for each back end, and against the \
         faster of Gambit's solvers. Peers: {}.",
        peers.versions
    );
    let more = ["Floor", "Ours ÷ floor", "`lp_solve`", "`lcp_solve`", "Gambit ÷ ours"];
    table::open("Two players, exactly", &method, &columns(bench, &more));
    let scratch = tempfile::tempdir()?;
    for entry in entries {
        let ours = on_each_backend(bench, entry)?;
        // Our own export has fractions where the file may have rounded probabilities, and labels that Gambit takes.
        let game = scratch.path().join(entry.stem() + ".efg");
        let paths = [entry.path.as_os_str(), game.as_os_str()];
        bench.efpce.output(&["convert".as_ref(), paths[0], paths[1], "--plain-labels".as_ref()])?;
        let ask = |method| ask(&peers, method, &game, bench.options.peer_cap);
        let (floor, lp, lcp) = (ask("floor")?, ask("lp")?, ask("lcp")?);
        let theirs = [floor.cell(&ours), above(&ours, &floor), lp.cell(&ours), lcp.cell(&ours)];
        table::row(&[&cells(entry, &ours)[..], &theirs, &[lead(&ours, [&lp, &lcp])]].concat());
    }
    Ok(())
}

/// Constant-sum games that mix much. Each is allowed ten minutes.
pub(super) fn near_the_floor(bench: &Bench) -> Result<()> {
    let peers = Peers::with(&["highspy", "open-spiel"], bench.options)?;
    let method = format!(
        "Plain `solve` on one thread. The floor is the CPU time of HiGHS alone on the floating-point \
         Nash LP, with no trembles. Peers: {}.",
        peers.versions
    );
    let columns = ["Game", "Nodes", "Guarantee", "Time", "Memory", "Floor", "Ours ÷ floor"];
    table::open("Poker and dice, exactly", &method, &columns);
    let scratch = tempfile::tempdir()?;
    let specs = ["leduc", "leduc,ranks=9,suits=no", "liars_dice,sides=5", "liars_dice,sides=6"];
    for spec in specs.into_iter().filter(|spec| bench.options.is_named(spec)) {
        let (game, file) = (format!("gen:{spec}"), scratch.path().join("game.efg"));
        let nodes = bench.efpce.info(&game)?.nodes;
        if !bench.options.fits(nodes) {
            continue;
        }
        let ours = [bench.solve_within(game.as_ref(), &["--threads", "1"], 600.0)?];
        let path = file.as_os_str();
        bench.efpce.output(&[
            "convert".as_ref(),
            game.as_ref(),
            path,
            "--plain-labels".as_ref(),
        ])?;
        let floor = ask(&peers, "floor", &file, bench.options.peer_cap)?;
        table::row(&[
            format!("`{spec}`"),
            table::count(nodes),
            ours[0].answer.guarantee().into(),
            ours[0].time(),
            megabytes(ours[0].run.memory),
            floor.cell(&ours),
            above(&ours, &floor),
        ]);
    }
    Ok(())
}

/// How many times the `floor` we take.
fn above(ours: &[Solved], floor: &Peer) -> String {
    match floor {
        Peer::Solved(floor, _) => ratios(ours, |own| own / floor),
        _ => "–".into(),
    }
}

fn scaling(bench: &Bench) -> Result<()> {
    let columns = ["Game", "Nodes", "Guarantee", "Time", "Per node", "Memory"];
    table::open("Perfect information", "Plain `solve` on generated games.", &columns);
    let centipedes = [1000, 10_000, 100_000].map(|n| (format!("centipede,moves={n}"), 2 * n + 1));
    let trees = [13, 16, 19].map(|n| (format!("random,depth={n},hidden=0,chance=0"), (2 << n) - 1));
    for (spec, nodes) in centipedes.into_iter().chain(trees) {
        if bench.options.fits(nodes) && bench.options.is_named(&spec) {
            let solved = bench.solve(format!("gen:{spec}"), &[])?;
            let per_node =
                solved.run.succeeded().then(|| duration(solved.run.seconds / nodes as f64));
            table::row(&[
                format!("`{spec}`"),
                table::count(nodes),
                solved.answer.guarantee().into(),
                solved.time(),
                per_node.unwrap_or_default(),
                megabytes(solved.run.memory),
            ]);
        }
    }
    Ok(())
}
