//! `cargo xtask fixtures`: the generated games, and a snapshot of each fixture's device.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::efpce::{Build, Choice, Efpce};
use crate::{index, workspace};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Change nothing, and fail if a file is out of date
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    binary: Choice,
}

/// The folders under `fixtures/` that this chore owns.
const FOLDERS: [&str; 2] = ["generated", "snapshots"];

/// The files of `fixtures/generated/`, and the games in them.
const GENERATED: [(&str, &str); 9] = [
    ("battleship.efg", "battleship"),
    ("centipede.efg", "centipede,moves=6"),
    ("goofspiel.efg", "goofspiel"),
    ("kuhn.efg", "kuhn"),
    ("liars_dice.efg", "liars_dice,sides=2"),
    ("random_three_players.efg", "random,seed=1,players=3,payoffs=3"),
    ("random_ties.ron", "random,seed=2,payoffs=2"),
    ("sheriff.efg", "sheriff"),
    ("signalling.efg", "signalling"),
];

pub(crate) fn run(options: &Options) -> Result<()> {
    let root = workspace::root().join("fixtures");
    let wanted = regenerate(&options.binary.or_build(Build::Dev)?, &root)?;
    let mut stale = 0;
    for folder in FOLDERS.map(|folder| root.join(folder)).iter().filter(|folder| folder.exists()) {
        for path in workspace::files_below(folder)?.iter().filter(|p| !wanted.contains_key(*p)) {
            stale += 1;
            println!("left over: {}", path.display());
            if !options.check {
                fs::remove_file(path)?;
            }
        }
    }
    for (path, text) in &wanted {
        if !fs::read_to_string(path).is_ok_and(|old| old == *text) {
            stale += 1;
            println!("changed: {}", path.display());
            if !options.check {
                workspace::shell()?.write_file(path, text)?;
            }
        }
    }
    ensure!(!options.check || stale == 0, "run `cargo xtask fixtures`, and review what changes");
    println!("fixtures: {} files are up to date", wanted.len());
    Ok(())
}

/// Every file that should be in [`FOLDERS`], with its text.
fn regenerate(efpce: &Efpce, root: &Path) -> Result<BTreeMap<PathBuf, String>> {
    let [generated, snapshots] = FOLDERS.map(|folder| root.join(folder));
    let scratch = tempfile::tempdir()?;
    let mut files = BTreeMap::new();
    let entries = index::read(root)?.into_iter();
    let written =
        entries.filter(|entry| entry.refusal.is_none() && entry.name.starts_with("games"));
    let mut games: Vec<_> = written.map(|entry| entry.path).collect();
    for (name, spec) in GENERATED {
        let path = scratch.path().join(name);
        efpce.convert(format!("gen:{spec}"), &path)?;
        files.insert(generated.join(name), fs::read_to_string(&path)?);
        games.push(path);
    }
    for game in games {
        let run = efpce.solve(&game, &["--backend", "native"], 300.0)?;
        ensure!(run.succeeded(), "{}: {}", game.display(), run.complaint());
        let snapshot = snapshots.join(game.file_name().unwrap_or_default());
        files.insert(snapshot.with_extension("json"), run.stdout());
    }
    Ok(files)
}
