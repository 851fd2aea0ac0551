//! Where things are in the checkout, and how to run cargo in it.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

/// The version of every crate in the workspace.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a folder of the checkout")
}

pub(crate) fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Forgets what `cargo run` told this process about its own package. Some build scripts watch
/// those variables, and would run again whenever cargo is started from here rather than by hand.
pub(crate) fn scrubbed(command: xshell::Cmd<'_>) -> xshell::Cmd<'_> {
    let is_ours = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST");
    let names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    names.filter(|name| is_ours(name)).fold(command, |command, name| command.env_remove(name))
}

/// `cargo`, ready for its arguments.
pub(crate) fn cargo(shell: &Shell) -> xshell::Cmd<'_> {
    scrubbed(cmd!(shell, "cargo"))
}

/// A shell at the root of the checkout.
pub(crate) fn shell() -> Result<Shell> {
    let shell = Shell::new()?;
    shell.change_dir(root());
    Ok(shell)
}

/// The target triple of this machine.
pub(crate) fn host(shell: &Shell) -> Result<String> {
    Ok(cmd!(shell, "rustc --print host-tuple").read()?)
}

/// The packages that `cargo metadata` lists with these flags.
pub(crate) fn packages(shell: &Shell, flags: &[&str]) -> Result<Vec<Value>> {
    let text = cargo(shell).args(["metadata", "--format-version", "1"]).args(flags).read()?;
    let metadata: Value = serde_json::from_str(&text)?;
    metadata["packages"].as_array().cloned().context("cargo metadata lists no packages")
}

/// The file name of an executable on this system.
pub(crate) fn executable(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

/// Every file below `folder`, sorted.
pub(crate) fn files_below(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in folder.read_dir().with_context(|| format!("reading {}", folder.display()))? {
            let entry = entry?;
            if entry.file_type()?.is_dir() { &mut pending } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
