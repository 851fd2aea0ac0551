//! Programs from the system's package manager.

use anyhow::{Result, bail};
use xshell::{Shell, cmd};

/// Each package manager, with its arguments to install what follows.
const MANAGERS: [(&str, &str); 5] = [
    ("apt-get", "install -y --no-install-recommends"),
    ("dnf", "install -y"),
    ("pacman", "-S --needed --noconfirm"),
    ("brew", "install"),
    ("choco", "install -y"),
];

/// What apt-get, dnf, pacman, brew and choco call some programs.
pub(crate) type Packages = [&'static str; MANAGERS.len()];

pub(crate) fn works(shell: &Shell, program: &str, arguments: &[&str]) -> bool {
    cmd!(shell, "{program} {arguments...}").quiet().ignore_stdout().ignore_stderr().run().is_ok()
}

/// Installs `packages`, if that takes no password; else names the command. `need` says what needs them.
pub(crate) fn install(shell: &Shell, need: &str, packages: Packages) -> Result<()> {
    let found =
        MANAGERS.iter().zip(packages).find(|((own, _), _)| works(shell, own, &["--version"]));
    let Some((&(manager, verb), packages)) = found else {
        bail!("{need}; install that with your package manager");
    };
    let arguments = format!("{verb} {packages}");
    let is_root = || cmd!(shell, "id -u").read().is_ok_and(|id| id == "0");
    let needs_sudo = cfg!(target_os = "linux") && manager != "brew" && !is_root();
    if needs_sudo && !works(shell, "sudo", &["-n", "true"]) {
        bail!("{need}. Run this first:\n  sudo {manager} {arguments}");
    }
    let command = || if needs_sudo { cmd!(shell, "sudo -n {manager}") } else { shell.cmd(manager) };
    eprintln!("note: {need}; installing with {manager}");
    if manager == "apt-get" {
        command().arg("update").run()?;
    }
    Ok(command().args(arguments.split(' ')).run()?)
}
