//! `cargo xtask test`: every test, with both LP back ends, and those of the Python package and the site.

use std::collections::BTreeSet;
use std::env;

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::system::{self, works};
use crate::{python, web, workspace};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Rust,
    Python,
    Web,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Leave out HiGHS, whose first build takes some minutes
    #[arg(long)]
    native_only: bool,
    /// Run only the tests of this part
    #[arg(long, value_name = "PART")]
    only: Option<Part>,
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
    // A test that lacks a browser or TeX passes, and says so in this file.
    let skipped = workspace::target().join("skipped-tests.txt");
    shell.write_file(&skipped, "")?;
    shell.set_var("EFPCE_SKIPPED", &skipped);
    let wants = |part| options.only.is_none_or(|only| only == part);
    let mut results = Vec::new();
    if wants(Part::Rust) {
        results.push(test.args(features).run().map_err(Into::into));
    }
    if wants(Part::Python) {
        results.push(python::test(&shell, features));
    }
    if wants(Part::Web) {
        match web::install_tools(&shell) {
            Err(error) if env::var_os("EFPCE_REQUIRE_TOOLS").is_none() => {
                let notices = shell.read_file(&skipped)?;
                shell.write_file(
                    &skipped,
                    format!("{notices}skipped the site's tests: {error}\n"),
                )?;
            }
            installed => results.push(installed.and_then(|()| test_site(&shell, features))),
        }
    }
    for notice in shell.read_file(&skipped)?.lines().collect::<BTreeSet<_>>() {
        eprintln!("{notice}");
    }
    results.into_iter().collect()
}

/// The site's answers are held against the command's and the package's.
fn test_site(shell: &Shell, features: &[&str]) -> Result<()> {
    let python::Built { python, path, command } = python::build(shell, features)?;
    let _variables = [shell.push_env("EFPCE_PYTHON", python), shell.push_env("PYTHONPATH", path)];
    web::drive(shell, "site.js", &command)
}

/// A C++ compiler, make, cmake and libclang.
const HIGHS_TOOLS: system::Packages = [
    "g++ make cmake libclang-dev",
    "gcc-c++ make cmake clang-devel",
    "gcc make cmake clang",
    "cmake",
    "cmake llvm",
];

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
    system::install(shell, &format!("building HiGHS needs {missing}"), HIGHS_TOOLS)
}
