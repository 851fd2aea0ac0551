//! `cargo xtask fuzz`: runs the targets of `xtask/fuzz` under libFuzzer, on stable Rust.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

use anyhow::{Result, ensure};

use crate::workspace;

const TARGETS: [&str; 11] = [
    "efg", "nfg", "ron", "table", "grids", "gbt", "numbers", "samples", "trembles", "device",
    "proof",
];

/// Coverage counters and comparison tracing need no sanitizer, and so no nightly compiler.
const RUSTFLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares --cfg fuzzing";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to fuzz; by default all, at the same time
    #[arg(value_name = "TARGET", value_parser = TARGETS)]
    targets: Vec<String>,
    /// How long to run
    #[arg(long, value_name = "N", default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// Call an input a hang after this many seconds
    #[arg(long, value_name = "N", default_value_t = 20)]
    hang: u32,
    /// Seeds the mutations; 0 picks a seed, which the log gives
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let fuzzer = build()?;
    let is_asked =
        |name: &&str| options.targets.is_empty() || options.targets.iter().any(|t| t == name);
    let started =
        TARGETS.into_iter().filter(is_asked).map(|name| (name, start(&fuzzer, name, options)));
    let mut findings = 0;
    for (name, child) in started.collect::<Vec<_>>() {
        let is_clean = child?.wait()?.success();
        let path = folder(name).join("log");
        let log = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let after = |mark: &str| {
            log.rsplit_once(mark)
                .and_then(|(_, rest)| rest.split_whitespace().next())
                .unwrap_or("?")
        };
        print!("{name}: {} runs, {} edges; ", after("number_of_executed_units:"), after(" cov:"));
        if is_clean {
            println!("nothing found");
        } else {
            findings += 1;
            println!("FOUND {} (see {})", after("Test unit written to"), path.display());
        }
    }
    ensure!(findings == 0, "fix each fault, and keep its input in xtask/fuzz/inputs/");
    Ok(())
}

fn build() -> Result<PathBuf> {
    let shell = workspace::shell()?;
    // Naming the target keeps the flags from build scripts, which have no fuzzer to link with.
    let host = workspace::host(&shell)?;
    let flags = ["build", "--package", "efpce-fuzz", "--features", "libfuzzer", "--target", &host];
    workspace::cargo(&shell).args(flags).env("RUSTFLAGS", RUSTFLAGS).run()?;
    Ok(workspace::target().join(host).join("debug").join(workspace::executable("efpce-fuzz")))
}

/// Holds a target's log and findings, and its corpus, which grows from run to run.
fn folder(name: &str) -> PathBuf {
    workspace::target().join("fuzz").join(name)
}

fn start(fuzzer: &Path, name: &str, options: &Options) -> Result<Child> {
    let (root, folder) = (workspace::root(), folder(name));
    fs::create_dir_all(folder.join("corpus"))?;
    let mut command = Command::new(fuzzer);
    command.env("EFPCE_FUZZ_TARGET", name).current_dir(&folder);
    command.arg("corpus").arg(root.join("xtask/fuzz/inputs").join(name));
    match name {
        "efg" | "nfg" => command.arg(root.join("fixtures/games")),
        "device" => command.arg(root.join("fixtures/devices")),
        _ => &mut command,
    };
    command.args([
        format!("-dict={}", root.join("xtask/fuzz/dictionary").display()),
        format!("-max_total_time={}", options.seconds),
        format!("-timeout={}", options.hang),
        format!("-seed={}", options.seed),
        "-max_len=4096".into(),
        "-print_final_stats=1".into(),
    ]);
    Ok(command.stderr(File::create(folder.join("log"))?).spawn()?)
}
