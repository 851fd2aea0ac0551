//! `cargo xtask test`: every test, with both LP back ends, and those of the Python package.

use std::collections::BTreeSet;
use std::env;

use anyhow::{Result, bail};
use xshell::{Shell, cmd};

use crate::python;
use crate::workspace::{self, Language};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Leave out HiGHS, whose first build takes some minutes
    #[arg(long)]
    native_only: bool,
    /// Run only the tests in this language
    #[arg(long, value_name = "LANGUAGE")]
    only: Option<Language>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let shell = workspace::shell()?;
    let mut features: &[&str] = &[];
    if !options.native_only {
        install_highs_tools(&shell)?;
        // The tests of the programs and of the methods run on every back end that is built in. Cargo
        // builds HiGHS again for any other choice of packages, so `.ci/run` makes this one too.
        features = &["--features", "efpce-cli/highs,efpce-python/highs,released-client/highs"];
    }
    let test = workspace::cargo(&shell).args(["test", "--workspace", "--no-fail-fast"]);
    // A test that lacks Chromium or TeX passes, and says so in this file.
    let skipped = workspace::target().join("skipped-tests.txt");
    shell.write_file(&skipped, "")?;
    let rust = match options.only {
        Some(Language::Python) => Ok(()),
        _ => test.args(features).env("EFPCE_SKIPPED", &skipped).run(),
    };
    let python = match options.only {
        Some(Language::Rust) => Ok(()),
        _ => python::test(&shell, features),
    };
    for notice in shell.read_file(&skipped)?.lines().collect::<BTreeSet<_>>() {
        eprintln!("{notice}");
    }
    python?;
    Ok(rust?)
}

/// Each package manager, with its arguments to install a C++ compiler, make, cmake and libclang.
const INSTALLERS: [(&str, &str); 5] = [
    ("apt-get", "install -y --no-install-recommends g++ make cmake libclang-dev"),
    ("dnf", "install -y gcc-c++ make cmake clang-devel"),
    ("pacman", "-S --needed --noconfirm gcc make cmake clang"),
    ("brew", "install cmake"),
    ("choco", "install -y cmake llvm"),
];

fn works(shell: &Shell, program: &str, arguments: &[&str]) -> bool {
    cmd!(shell, "{program} {arguments...}").quiet().ignore_stdout().ignore_stderr().run().is_ok()
}

fn has_libclang(shell: &Shell) -> bool {
    env::var_os("LIBCLANG_PATH").is_some()
        || !cfg!(target_os = "linux")
        || cmd!(shell, "/sbin/ldconfig -p").read().is_ok_and(|libraries| {
            libraries.lines().any(|line| line.contains("libclang") && !line.contains("-cpp"))
        })
}

fn missing_tools(shell: &Shell) -> Vec<&'static str> {
    let tools: &[_] = if cfg!(windows) { &["cmake"] } else { &["c++", "make", "cmake"] };
    let missing = tools.iter().copied().filter(|tool| !works(shell, tool, &["--version"]));
    missing.chain((!has_libclang(shell)).then_some("libclang")).collect()
}

/// Installs what building HiGHS needs, if that takes no password; else names the command.
pub(crate) fn install_highs_tools(shell: &Shell) -> Result<()> {
    let missing = missing_tools(shell).join(", ");
    if missing.is_empty() {
        return Ok(());
    }
    let found = INSTALLERS.iter().find(|(manager, _)| works(shell, manager, &["--version"]));
    let Some(&(manager, arguments)) = found else {
        bail!("building HiGHS needs {missing}; install that with your package manager");
    };
    let is_root = || cmd!(shell, "id -u").read().is_ok_and(|id| id == "0");
    let needs_sudo = cfg!(target_os = "linux") && manager != "brew" && !is_root();
    if needs_sudo && !works(shell, "sudo", &["-n", "true"]) {
        bail!("building HiGHS needs {missing}. Run this first:\n  sudo {manager} {arguments}");
    }
    let command = || if needs_sudo { cmd!(shell, "sudo -n {manager}") } else { shell.cmd(manager) };
    eprintln!("Building HiGHS needs {missing}; installing with {manager}.");
    if manager == "apt-get" {
        command().arg("update").run()?;
    }
    Ok(command().args(arguments.split(' ')).run()?)
}
