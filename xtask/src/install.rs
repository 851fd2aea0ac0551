//! `cargo xtask install-check`: every way to install, tried outside the checkout.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::python;
use crate::workspace::{self, VERSION};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Rust,
    Python,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Try only the installs by cargo, or those by pip
    #[arg(long, value_name = "LANGUAGE")]
    only: Option<Language>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let (checkout, outside) = (workspace::shell()?, Shell::new()?);
    let scratch = tempfile::tempdir()?;
    outside.change_dir(scratch.path());
    let url = format!("file://{}", workspace::root().display());
    if options.only != Some(Language::Python) {
        // Packaging comes first because it fails soonest.
        let patches = unpack_crates(&checkout, &outside)?;
        install(&outside, "from-git", &["--git".into(), url.clone(), "efpce-cli".into()])?;
        let source = ["--path".into(), format!("efpce-cli-{VERSION}")];
        install(&outside, "from-crates", &[&source[..], &patches].concat())?;
        println!(
            "install-check: the last commit installs from git, and the checkout from its crates"
        );
    }
    if options.only != Some(Language::Rust) {
        // These share the builds of other people's crates, with each other and with the benchmark.
        let _target = outside.push_env("CARGO_TARGET_DIR", workspace::target());
        let (root, builder) = (workspace::root(), scratch.path().join("builder"));
        let builder = python::environment(&outside, &builder)?;
        cmd!(outside, "{builder} -m pip wheel --quiet --wheel-dir wheels {root}").run()?;
        let wheel = outside.read_dir("wheels")?.pop().context("pip built no wheel")?;
        pip_install(&outside, "from-wheel", &wheel.to_string_lossy())?;
        pip_install(&outside, "from-url", &format!("git+{url}"))?;
        println!("install-check: pip installs the checkout's wheel, and the last commit from git");
    }
    Ok(())
}

/// Installs into a new virtual environment called `name`, and runs the command and the first example
/// of the manual.
fn pip_install(outside: &Shell, name: &str, source: &str) -> Result<()> {
    let folder = outside.current_dir().join(name);
    let python = python::environment(outside, &folder)?;
    let _empty = outside.push_dir(outside.create_dir(folder.join("empty"))?);
    cmd!(outside, "{python} -m pip install --quiet {source}").run()?;
    let alone = "import efpce; print(efpce.solve('gen:figure1').guarantee)";
    ensure!(cmd!(outside, "{python} -c {alone}").read()? == "perfect", "Figure 1 is not solved");
    cmd!(outside, "{python} -m pip install --quiet open-spiel").run()?;
    let manual = outside.read_file(workspace::root().join("docs/python.md"))?;
    let example = manual.split("```").find_map(|block| block.strip_prefix("python\n"));
    outside.write_file("example.py", example.context("the manual has no example")?)?;
    cmd!(outside, "{python} example.py").run()?;
    first_example(outside, &python::script(&folder, "efpce"))
}

/// Packages and unpacks our crates. Returns the flags that make cargo take them for published.
fn unpack_crates(checkout: &Shell, outside: &Shell) -> Result<Vec<String>> {
    let packages = workspace::packages(checkout, &["--no-deps"])?;
    let published = packages.iter().filter(|package| package["publish"].is_null());
    let names: Vec<_> = published.filter_map(|package| package["name"].as_str()).collect();
    let package = workspace::cargo(checkout).args(["package", "--no-verify", "--allow-dirty"]);
    package.args(names.iter().flat_map(|name| ["--package", name])).run()?;
    let mut patches = Vec::new();
    for name in names {
        let archive = workspace::target().join(format!("package/{name}-{VERSION}.crate"));
        cmd!(outside, "tar -xzf {archive}").run()?;
        for text in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            let packed = outside.read_file(format!("{name}-{VERSION}/{text}")).ok();
            ensure!(packed == Some(checkout.read_file(text)?), "the crate {name} lacks {text}");
        }
        if name != "efpce-cli" {
            let folder = outside.current_dir().join(format!("{name}-{VERSION}"));
            patches.push(format!("--config=patch.crates-io.{name}.path='{}'", folder.display()));
        }
    }
    Ok(patches)
}

/// Installs into the folder `name`, and runs the first example in an empty one.
fn install(outside: &Shell, name: &str, source: &[String]) -> Result<()> {
    // The two installs share the builds of other people's crates.
    let flags = ["install", "--root", name, "--target-dir", "build"];
    workspace::cargo(outside).args(flags).args(source).run()?;
    let efpce = outside.current_dir().join(name).join("bin").join(workspace::executable("efpce"));
    let _empty = outside.push_dir(outside.create_dir(Path::new(name).join("empty"))?);
    first_example(outside, &efpce)
}

fn first_example(outside: &Shell, efpce: &Path) -> Result<()> {
    cmd!(outside, "{efpce} solve gen:figure1 -o device.json").run()?;
    let device = crate::efpce::Answer::parse(&outside.read_file("device.json")?)?;
    ensure!(device.guarantee() == "perfect", "Figure 1 came out {}", device.guarantee());
    cmd!(outside, "{efpce} verify gen:figure1 device.json").run()?;
    cmd!(outside, "{efpce} report gen:figure1 device.json -o report.html").run()?;
    ensure!(outside.read_file("report.html")?.contains("<svg"), "the report has no picture");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_published_crate_has_its_licences_and_a_readme() {
        for package in workspace::packages(&workspace::shell().unwrap(), &["--no-deps"]).unwrap() {
            if package["publish"].is_null() {
                let manifest = Path::new(package["manifest_path"].as_str().unwrap());
                let readme = package["readme"].as_str().unwrap_or("no README");
                for file in [readme, "LICENSE-MIT", "LICENSE-APACHE"] {
                    assert!(manifest.with_file_name(file).is_file(), "{manifest:?}: {file}");
                }
            }
        }
    }
}
