//! `cargo xtask bench`: efpce and its peers on the same games, as Markdown tables.

mod approximate;
mod best;
mod ellipsoid;
mod exact;
mod games;
mod large;
mod limits;
mod peers;
mod players;
mod python;
mod refinements;
mod regret;
mod small;
mod table;
mod web;

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use crate::efpce::{Answer, Build, Choice, Efpce};
use crate::index::Entry;
use crate::measure::{Run, duration};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to measure; by default all
    #[arg(value_name = "SECTION")]
    sections: Vec<Section>,
    /// A folder of small games, with large ones in ladder/; by default fixtures and generated games
    #[arg(long, value_name = "DIR")]
    games: Option<PathBuf>,
    /// For `best`: a table with a header line, then a game, a concept, an objective and the best value to a line
    #[arg(long, value_name = "FILE.tsv")]
    optima: Option<PathBuf>,
    /// For `informed`: a table with a header line, then a game, an objective and the best EFCE's value to a line
    #[arg(long, value_name = "FILE.tsv")]
    informed: Option<PathBuf>,
    /// For `large`: the folder with auction_with_nature.efg and blotto_66.nfg
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    #[command(flatten)]
    binary: Choice,
    /// A Python that has the peers, in place of a virtual environment under target/
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    /// The program of the cfr crate, in place of one installed under target/
    #[arg(long, value_name = "PATH")]
    cfr: Option<PathBuf>,
    /// Report efpce's CPU time in place of its wall time, as a busy machine calls for
    #[arg(long)]
    cpu_time: bool,
    /// The longest that one run of efpce may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    cap: f64,
    /// The longest that one run of a peer may take
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    peer_cap: f64,
    /// Skip larger games
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,
    /// Take only the games whose name contains this; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Leave out HiGHS
    #[arg(long)]
    native_only: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Percentiles of time and memory over the small games
    Small,
    /// Exact solving beside Gambit's exact solvers and a float LP
    Exact,
    /// Exact poker and Liar's Dice beside the float LP
    Floor,
    /// Large programs in the default build, beside HiGHS; large games of two players
    Large,
    /// Three or more players, by subgames and supports; the back end's share of column generation
    Players,
    /// How often perfection is decided, of pure and mixed Nash equilibria and of EFCEs
    Perfection,
    /// Listing Nash equilibria beside Gambit
    Equilibria,
    /// The ellipsoid method beside column generation
    Ellipsoid,
    /// Regret minimisation on the ladder and at millions of nodes
    Regret,
    /// Regret minimisation beside the cfr crate, OpenSpiel and LiteEFG
    Race,
    /// The best EFPCE and its bounds; how often and how soon the best device is proved
    Best,
    /// The best EFCE and EFPCE of a mediator who sees the state
    Informed,
    /// Outsize inputs: many players, many actions, long numbers and tight time limits
    Limits,
    /// What the Python package adds to a small solve; a curve of gaps beside OpenSpiel
    Python,
    /// Games on which learners stall: `--gain`, and `--fallback` within ten seconds
    Approximate,
    /// The size of the site, and Leduc in Chromium and Firefox beside the command
    Web,
}

/// What every section needs.
struct Bench<'a> {
    options: &'a Options,
    efpce: Efpce,
    backends: &'static [&'static str],
    small: Vec<Entry>,
    ladder: Vec<Entry>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let build = if options.native_only { Build::Release } else { Build::ReleaseWithHighs };
    let efpce = options.binary.or_build(build)?;
    let has_highs = !options.native_only
        && efpce.output(&["solve", "gen:figure1", "--backend", "highs"]).is_ok();
    let backends: &[_] = if has_highs { &["native", "highs"] } else { &["native"] };
    let (small, ladder) = games::find(&efpce, options)?;
    let bench = Bench { options, efpce, backends, small, ladder };
    bench.describe()?;
    let all = Section::value_variants();
    for section in if options.sections.is_empty() { all } else { &options.sections } {
        match section {
            Section::Small => small::run(&bench),
            Section::Exact => exact::run(&bench),
            Section::Floor => exact::near_the_floor(&bench),
            Section::Large => large::run(&bench),
            Section::Players => players::run(&bench),
            Section::Perfection => refinements::perfection(&bench),
            Section::Equilibria => refinements::equilibria(&bench),
            Section::Ellipsoid => ellipsoid::run(&bench),
            Section::Regret => regret::run(&bench),
            Section::Race => regret::race(&bench),
            Section::Best => best::run(&bench),
            Section::Informed => best::informed::run(&bench),
            Section::Approximate => approximate::run(&bench),
            Section::Limits => limits::run(&bench),
            Section::Python => python::run(&bench),
            Section::Web => web::run(&bench),
        }?;
    }
    Ok(())
}

/// One run of `efpce solve`, with the device that it printed, if any.
struct Solved {
    run: Run,
    answer: Answer,
    /// Also where the run's own seconds were made its CPU time.
    wall_seconds: f64,
}

impl Solved {
    /// The time, or why there is none.
    fn time(&self) -> String {
        match self.run.code {
            Some(0) => duration(self.run.seconds),
            Some(3) => format!("not reached in {}", duration(self.run.seconds)),
            _ if self.run.capped => format!("> {}", duration(self.run.seconds)),
            _ => "failed".into(),
        }
    }
}

impl Bench<'_> {
    fn describe(&self) -> Result<()> {
        let field = |file: &str, key: &str| {
            let text = fs::read_to_string(file).ok()?;
            let line = text.lines().find(|line| line.starts_with(key))?;
            Some(line.split_once(':')?.1.trim().to_owned())
        };
        let processor = field("/proc/cpuinfo", "model name");
        let kibibytes = field("/proc/meminfo", "MemTotal")
            .and_then(|size| size.trim_end_matches(" kB").parse::<f64>().ok());
        println!(
            "Measured with {} on {}: {}, {} cores{}. A time of ours is the {} time of one whole \
             `efpce solve GAME --json`, with reading the game and verifying the answer. Memory is \
             its peak resident size.",
            self.efpce.output(&["--version"])?.trim(),
            std::env::consts::OS,
            processor.as_deref().unwrap_or(std::env::consts::ARCH),
            std::thread::available_parallelism()?,
            kibibytes.map(|size| format!(", {:.0} GiB", size / 1_048_576.0)).unwrap_or_default(),
            if self.options.cpu_time { "CPU" } else { "wall" },
        );
        Ok(())
    }

    /// Solves `game`, and kills the run at the cap.
    fn solve(&self, game: impl AsRef<OsStr>, flags: &[&str]) -> Result<Solved> {
        self.solve_within(game.as_ref(), flags, self.options.cap)
    }

    /// Solves `game` with a time limit, at which it writes its best device.
    fn search(&self, game: impl AsRef<OsStr>, flags: &[&str], limit: f64) -> Result<Solved> {
        let seconds = limit.to_string();
        let flags = [flags, &["--time-limit", &seconds]].concat();
        self.solve_within(game.as_ref(), &flags, 2.0 * limit + 60.0)
    }

    fn solve_within(&self, game: &OsStr, flags: &[&str], cap: f64) -> Result<Solved> {
        let mut run = self.efpce.solve(game, flags, cap)?;
        let wall_seconds = run.seconds;
        if self.options.cpu_time {
            run.seconds = run.cpu_seconds;
        }
        if !run.capped && !matches!(run.code, Some(0 | 3)) {
            eprintln!("{} {}: {}", game.display(), flags.join(" "), run.complaint());
        }
        let answer = Answer::parse(&run.stdout()).unwrap_or_default();
        Ok(Solved { run, answer, wall_seconds })
    }
}

/// The number after `key=` in the last line of `-v` that has it and `mark`.
fn statistic(run: &Run, key: &str, mark: &str) -> Option<f64> {
    let log = run.stderr();
    let mut values = log
        .lines()
        .filter(|line| line.contains(mark))
        .flat_map(str::split_whitespace)
        .filter_map(|word| word.strip_prefix(key)?.strip_prefix('='));
    values.next_back()?.parse().ok()
}
