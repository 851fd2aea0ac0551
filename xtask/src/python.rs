//! The Python package, as cargo builds it, and its tests.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::workspace;

/// The interpreter of the virtual environment in `folder`, which is made if it is not there.
pub(crate) fn environment(shell: &Shell, folder: &Path) -> Result<PathBuf> {
    let python = script(folder, "python");
    if !python.exists() {
        let system = if cfg!(windows) { "python" } else { "python3" };
        let made = cmd!(shell, "{system} -m venv {folder}").run();
        made.context("this needs Python 3.10 or later, with its module venv")?;
    }
    Ok(python)
}

/// Where the virtual environment in `folder` has the command `name`.
pub(crate) fn script(folder: &Path, name: &str) -> PathBuf {
    folder.join(if cfg!(windows) { "Scripts" } else { "bin" }).join(workspace::executable(name))
}

/// Puts the package beside the extension that cargo has built in `profile`. Returns its `PYTHONPATH`.
pub(crate) fn stage(shell: &Shell, profile: &str) -> Result<PathBuf> {
    let built = workspace::target().join(profile);
    let (source, stage) = (workspace::root().join("python/efpce"), built.join("python"));
    shell.remove_path(&stage)?;
    let package = shell.create_dir(stage.join("efpce"))?;
    for file in shell.read_dir(source)?.iter().filter(|file| file.is_file()) {
        shell.copy_file(file, &package)?;
    }
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    let library = built.join(format!("{DLL_PREFIX}efpce_python{DLL_SUFFIX}"));
    shell.copy_file(library, package.join(module))?;
    Ok(stage)
}

/// What the tests of the package and of the site run.
pub(crate) struct Built {
    pub(crate) python: PathBuf,
    /// The package's `PYTHONPATH`.
    pub(crate) path: PathBuf,
    pub(crate) command: PathBuf,
}

/// Builds the whole workspace with these `features`, so that it shares everything with the Rust tests.
pub(crate) fn build(shell: &Shell, features: &[&str]) -> Result<Built> {
    // With the examples, cargo picks the dependencies' features as it does for tests.
    let build = ["build", "--workspace", "--lib", "--bins", "--examples"];
    workspace::cargo(shell).args(build).args(features).run()?;
    Ok(Built {
        python: environment(shell, &workspace::target().join("python"))?,
        path: stage(shell, "debug")?,
        command: workspace::target().join("debug").join(workspace::executable("efpce")),
    })
}

pub(crate) fn test(shell: &Shell, features: &[&str]) -> Result<()> {
    let Built { python, path, command } = build(shell, features)?;
    cmd!(shell, "{python} -m pip install --quiet --requirement .ci/requirements.txt").run()?;
    let pytest = cmd!(shell, "{python} -m pytest --quiet").env("EFPCE_COMMAND", command);
    Ok(pytest.env("PYTHONPATH", path).run()?)
}
