//! Our peers, and the Python that runs them through the scripts in `xtask/python`.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use xshell::cmd;

use super::Options;
use crate::measure::{self, Run};
use crate::{python, workspace};

const CFR_VERSION: &str = "0.6.2";

/// The user's program of the cfr crate, or else our own. It is built apart from the workspace.
pub(super) fn cfr(options: &Options) -> Result<PathBuf> {
    if let Some(path) = &options.cfr {
        return Ok(path.clone());
    }
    let (shell, root) = (workspace::shell()?, workspace::target().join("cfr"));
    let install = ["install", "--quiet", "cfr", "--version", CFR_VERSION, "--root"];
    workspace::cargo(&shell).args(install).arg(&root).run()?;
    Ok(root.join("bin").join(workspace::executable("cfr")))
}

pub(super) struct Peers {
    pub(super) python: PathBuf,
    /// The packages with their versions, for the method.
    pub(super) versions: String,
}

impl Peers {
    /// The user's Python, or else our own with these packages from PyPI.
    pub(super) fn with(packages: &[&str], options: &Options) -> Result<Self> {
        let shell = workspace::shell()?;
        let python = match &options.python {
            Some(python) => python.clone(),
            None => {
                let own = python::environment(&shell, &workspace::target().join("peers"))?;
                cmd!(shell, "{own} -m pip install --quiet {packages...}").ignore_stdout().run()?;
                own
            }
        };
        let script = "import sys, importlib.metadata as m; \
            print(', '.join(f'{name} {m.version(name)}' for name in sys.argv[1:]))";
        let asked = measure::run(Command::new(&python).args(["-c", script]).args(packages), 600.0)?;
        ensure!(asked.succeeded(), "{} lacks a peer: {}", python.display(), asked.complaint());
        Ok(Self { python, versions: asked.stdout().trim().into() })
    }

    pub(super) fn run(&self, script: &str, arguments: &[&OsStr], cap: f64) -> Result<Run> {
        let script = workspace::root().join("xtask/python").join(script);
        measure::run(Command::new(&self.python).arg("-B").arg(script).args(arguments), cap)
    }
}
