//! `cargo xtask corpus`: solves every game in a folder, and has each answer checked.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use anyhow::{Result, bail, ensure};

use crate::efpce::{Answer, Build, Choice, Efpce};
use crate::index::{self, Entry};
use crate::measure::{self, Run, duration, megabytes, percentile};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The folder of games; its index.tsv, if any, gives refusals and payoffs
    dir: PathBuf,
    /// Also have this program judge each answer, called with GAME DEVICE [PERTURBED]
    #[arg(long, value_name = "PATH")]
    referee: Option<PathBuf>,
    #[command(flatten)]
    binary: Choice,
    /// Skip larger games
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,
    /// Take only the games whose path contains this; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Skip the games whose path contains this; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// Fail a game when one program spends longer on it
    #[arg(long, value_name = "SECONDS", default_value_t = 120.0)]
    cap: f64,
    /// Name the games that take longer to solve
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0)]
    slow: f64,
    /// How many games to run at once
    #[arg(long, short, value_name = "N", default_value_t = 1)]
    jobs: usize,
    /// Let a search end undecided, with exit 3; a device that it writes is still checked
    #[arg(long)]
    allow_undecided: bool,
    /// Flags for `efpce solve`
    #[arg(last = true)]
    flags: Vec<String>,
}

/// A basis is checked at the first of these that is small enough for it.
const EPSILONS: [&str; 4] = ["1e-9", "1e-18", "1e-40", "1e-100"];

enum Outcome {
    Skipped,
    Refused,
    Undecided,
    Solved { guarantee: String, seconds: f64, memory: u64 },
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut entries = index::read(&options.dir)?;
    let matches = |entry: &Entry, texts: &[String]| texts.iter().any(|t| entry.name.contains(t));
    entries.retain(|entry| options.only.is_empty() || matches(entry, &options.only));
    entries.retain(|entry| !matches(entry, &options.skip));
    let highs = options.flags.iter().any(|flag| flag.ends_with("highs"));
    let efpce =
        options.binary.or_build(if highs { Build::ReleaseWithHighs } else { Build::Release })?;
    let (queue, results) = (Mutex::new(entries.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().expect("no worker panics").next();
    std::thread::scope(|scope| {
        for _ in 0..options.jobs.max(1) {
            scope.spawn(|| {
                while let Some(entry) = next() {
                    let outcome = check(&efpce, entry, options);
                    if let Err(error) = &outcome {
                        println!("FAIL {}: {error:#}", entry.name);
                    }
                    results.lock().expect("no worker panics").push((entry, outcome.ok()));
                }
            });
        }
    });
    summarise(&results.into_inner().expect("no worker panics"), options)
}

fn check(efpce: &Efpce, entry: &Entry, options: &Options) -> Result<Outcome> {
    ensure!(entry.path.is_file(), "there is no such file");
    if let Some(most) = options.max_nodes
        && entry
            .nodes
            .or_else(|| Some(efpce.info(&entry.path).ok()?.nodes))
            .is_some_and(|nodes| nodes > most)
    {
        return Ok(Outcome::Skipped);
    }
    let run = efpce.solve(&entry.path, &options.flags, options.cap)?;
    if let Some(reason) = &entry.refusal {
        ensure!(run.code == Some(2), "not refused ({reason}), but {}", run.complaint());
        if !run.stderr().contains(reason) {
            println!("note {}: the index says \"{reason}\"; {}", entry.name, run.complaint());
        }
        return Ok(Outcome::Refused);
    }
    let is_undecided = options.allow_undecided && run.code == Some(3);
    ensure!(run.succeeded() || is_undecided, "solve: {}", run.complaint());
    if run.seconds > options.slow {
        println!("slow {}: {}, {}", entry.name, duration(run.seconds), megabytes(run.memory));
    }
    let text = run.stdout();
    if is_undecided && text.is_empty() {
        return Ok(Outcome::Undecided);
    }
    let answer = Answer::parse(&text)?;
    // Weaker guarantees allow other payoffs.
    if ["perfect", "limit", "trigger"].contains(&answer.guarantee()) {
        ensure!(
            entry.pays(&answer.payoffs()),
            "pays {:?}, not {}",
            answer.payoffs(),
            entry.payoffs
        );
    }
    let scratch = tempfile::tempdir()?;
    let device = scratch.path().join("device.json");
    fs::write(&device, text)?;
    let verified = measure::run(efpce.command("verify", &entry.path).arg(&device), options.cap)?;
    ensure!(verified.succeeded(), "verify: {}", verified.complaint());
    if let Some(referee) = &options.referee {
        let perturbed = answer.has_basis().then(|| perturb(efpce, entry, &device, options.cap));
        let mut game = entry.path.clone();
        // Other programs do not read our own format.
        if game.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
            game = scratch.path().join("game.efg");
            efpce.convert(&entry.path, &game)?;
        }
        let judged = judge(referee, &game, &device, perturbed.transpose()?, options.cap)?;
        ensure!(judged.succeeded(), "referee: {}", judged.complaint());
    }
    let guarantee = answer.guarantee().into();
    Ok(Outcome::Solved { guarantee, seconds: run.seconds, memory: run.memory })
}

/// Writes the perturbed device of a basis beside `device`. That of a regular witness is solved to many digits.
fn perturb(efpce: &Efpce, entry: &Entry, device: &Path, cap: f64) -> Result<PathBuf> {
    let (mut complaint, is_regular) =
        (String::new(), fs::read_to_string(device)?.contains("\"regular\""));
    for epsilon in EPSILONS {
        let mut command = efpce.command("perturb", &entry.path);
        command.args(is_regular.then_some("--digits=150"));
        let run = measure::run(command.arg(device).args(["--epsilon", epsilon]), cap)?;
        if run.succeeded() {
            let path = device.with_file_name("perturbed.json");
            fs::write(&path, run.stdout())?;
            return Ok(path);
        }
        complaint = run.complaint();
        if run.code.is_none() {
            break;
        }
    }
    bail!("perturb: {complaint}")
}

fn judge(
    referee: &Path,
    game: &Path,
    device: &Path,
    perturbed: Option<PathBuf>,
    cap: f64,
) -> Result<Run> {
    let is_script = referee.extension().is_some_and(|extension| extension == "py");
    let mut command = Command::new(if is_script { Path::new("python3") } else { referee });
    command.args(is_script.then_some(referee)).arg(game).arg(device).args(perturbed);
    measure::run(&mut command, cap)
}

fn summarise(results: &[(&Entry, Option<Outcome>)], options: &Options) -> Result<()> {
    let mut guarantees: BTreeMap<&str, usize> = BTreeMap::new();
    let (mut refused, mut undecided, mut skipped, mut failed) = (0, 0, 0, 0);
    let (mut times, mut worst, mut peak) = (Vec::new(), (0.0, ""), (0, ""));
    for (entry, outcome) in results {
        match outcome {
            None => failed += 1,
            Some(Outcome::Skipped) => skipped += 1,
            Some(Outcome::Refused) => refused += 1,
            Some(Outcome::Undecided) => undecided += 1,
            Some(Outcome::Solved { guarantee, seconds, memory }) => {
                *guarantees.entry(guarantee).or_default() += 1;
                times.push(*seconds);
                peak = peak.max((*memory, &entry.name));
                if *seconds > worst.0 {
                    worst = (*seconds, &entry.name);
                }
            }
        }
    }
    let judges = if options.referee.is_some() { "verify and the referee" } else { "verify" };
    println!(
        "corpus {}: {} solved and accepted by {judges}; {refused} rightly refused; \
         {undecided} without a device; {skipped} skipped; {failed} failed",
        [options.dir.display().to_string(), options.flags.join(" ")].join(" ").trim_end(),
        times.len(),
    );
    if !times.is_empty() {
        let counts: Vec<_> = guarantees.iter().map(|(name, n)| format!("{n} {name}")).collect();
        let [median, most] = [0.5, 0.95].map(|share| duration(percentile(&times, share)));
        println!("  guarantees: {}", counts.join(", "));
        println!("  time: median {median}, 95% {most}, worst {} ({})", duration(worst.0), worst.1);
        println!("  peak memory: {} ({})", megabytes(peak.0), peak.1);
    }
    ensure!(failed == 0, "{failed} game(s) failed");
    ensure!(refused + times.len() > 0, "no game was left to run");
    ensure!(undecided <= times.len(), "most searches ended without a device");
    Ok(())
}
