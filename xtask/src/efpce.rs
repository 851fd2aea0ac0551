//! The `efpce` binary: building it, and reading what it answers.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use efpce_num::Rational;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::measure::{self, Run};
use crate::{test, workspace};

/// Which build of the binary a chore needs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Build {
    Dev,
    Release,
    ReleaseWithHighs,
}

/// Lets the user name a binary in place of building one.
#[derive(clap::Args)]
pub(crate) struct Choice {
    /// Use this efpce binary instead of building one
    #[arg(long, value_name = "BINARY")]
    efpce: Option<PathBuf>,
}

impl Choice {
    pub(crate) fn or_build(&self, build: Build) -> Result<Efpce> {
        if let Some(path) = &self.efpce {
            return Efpce::at(path);
        }
        let shell = workspace::shell()?;
        let mut cargo = workspace::cargo(&shell).args(["build", "--package", "efpce-cli"]);
        if build == Build::ReleaseWithHighs {
            test::install_highs_tools(&shell)?;
            cargo = cargo.args(["--features", "highs"]);
        }
        cargo.args((build != Build::Dev).then_some("--release")).run()?;
        let profile = if build == Build::Dev { "debug" } else { "release" };
        Efpce::at(&workspace::target().join(profile).join(workspace::executable("efpce")))
    }
}

/// What `efpce info` says of a game.
pub(crate) struct Info {
    pub(crate) players: usize,
    pub(crate) nodes: usize,
    pub(crate) payoff_range: Rational,
}

pub(crate) struct Efpce(PathBuf);

impl Efpce {
    pub(crate) fn at(path: &Path) -> Result<Self> {
        ensure!(path.is_file(), "there is no binary at {}", path.display());
        Ok(Self(std::path::absolute(path)?))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    /// `efpce NAME GAME`, ready for more arguments.
    pub(crate) fn command(&self, name: &str, game: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(&self.0);
        command.arg(name).arg(game);
        command
    }

    /// What a quick command prints, which must succeed.
    pub(crate) fn output(&self, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        let mut command = Command::new(&self.0);
        let run = measure::run(command.args(arguments), 600.0)?;
        ensure!(run.succeeded(), "{command:?}: {}", run.complaint());
        Ok(run.stdout())
    }

    pub(crate) fn convert(&self, game: impl AsRef<OsStr>, to: &Path) -> Result<()> {
        self.output(&["convert".as_ref(), game.as_ref(), to.as_os_str()]).map(drop)
    }

    pub(crate) fn info(&self, game: impl AsRef<OsStr>) -> Result<Info> {
        let text = self.output(&["info".as_ref(), game.as_ref(), "--json".as_ref()])?;
        let head: Value = serde_json::from_str(&text)?;
        let players = head["players"].as_array().context("efpce info listed no players")?;
        let nodes = head["nodes"].as_u64().context("efpce info gave no count of nodes")?;
        let payoff_range = number(&head["payoff_range"]).context("efpce info gave no range")?;
        Ok(Info { players: players.len(), nodes: nodes as usize, payoff_range })
    }

    /// Runs `efpce solve GAME --json FLAGS`, and kills it after `cap` seconds.
    pub(crate) fn solve(
        &self,
        game: impl AsRef<OsStr>,
        flags: &[impl AsRef<OsStr>],
        cap: f64,
    ) -> Result<Run> {
        measure::run(self.command("solve", game).arg("--json").args(flags), cap)
    }
}

/// What the chores read from a device file.
///
/// The advice is skipped: a child's peak memory counts this process's too, so it must stay small.
#[derive(Default)]
pub(crate) struct Answer(Value);

impl Answer {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        type Fields<'a> = std::collections::HashMap<String, &'a RawValue>;
        let mut kept = serde_json::Map::new();
        for (key, raw) in serde_json::from_str::<Fields>(text).context("the device is no JSON")? {
            let value = match key.as_str() {
                "witness" => {
                    serde_json::from_str::<Fields>(raw.get())?.contains_key("basis").into()
                }
                "components" => serde_json::from_str::<Vec<&RawValue>>(raw.get())?.len().into(),
                "guarantee" | "payoffs" | "gain" | "objective" | "goal" | "method" => {
                    serde_json::from_str(raw.get())?
                }
                _ => continue,
            };
            kept.insert(key, value);
        }
        Ok(Self(kept.into()))
    }

    /// The text at a JSON pointer, such as `/objective/status`; empty if there is none.
    pub(crate) fn text(&self, pointer: &str) -> &str {
        self.0.pointer(pointer).and_then(Value::as_str).unwrap_or_default()
    }

    pub(crate) fn number(&self, pointer: &str) -> Option<Rational> {
        self.0.pointer(pointer).and_then(number)
    }

    pub(crate) fn guarantee(&self) -> &str {
        self.text("/guarantee")
    }

    /// The `value`, a bound or the `tolerance` of the objective or the goal.
    pub(crate) fn figure(&self, key: &str) -> Option<Rational> {
        self.number(&format!("/objective/{key}")).or_else(|| self.number(&format!("/goal/{key}")))
    }

    pub(crate) fn is_proved(&self) -> bool {
        ["objective", "goal"].iter().any(|key| self.0[key]["proved"] == true)
    }

    pub(crate) fn status(&self) -> &str {
        self.text("/objective/status").max(self.text("/goal/status"))
    }

    pub(crate) fn payoffs(&self) -> Vec<Rational> {
        self.0["payoffs"].as_array().into_iter().flatten().filter_map(number).collect()
    }

    pub(crate) fn components(&self) -> u64 {
        self.0["components"].as_u64().unwrap_or_default()
    }

    pub(crate) fn has_basis(&self) -> bool {
        self.0["witness"] == true
    }
}

fn number(value: &Value) -> Option<Rational> {
    value.as_str().map_or_else(|| Rational::from_f64(value.as_f64()?), |text| text.parse().ok())
}
