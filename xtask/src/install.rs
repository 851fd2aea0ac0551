//! `cargo xtask install-check`: both ways to install, tried outside the checkout.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::workspace::{self, VERSION};

pub(crate) fn run() -> Result<()> {
    let (checkout, outside) = (workspace::shell()?, Shell::new()?);
    let scratch = tempfile::tempdir()?;
    outside.change_dir(scratch.path());
    // Packaging comes first because it fails soonest.
    let patches = unpack_crates(&checkout, &outside)?;
    let url = format!("file://{}", workspace::root().display());
    install(&outside, "from-git", &["--git".into(), url, "efpce-cli".into()])?;
    let source = ["--path".into(), format!("efpce-cli-{VERSION}")];
    install(&outside, "from-crates", &[&source[..], &patches].concat())?;
    println!("install-check: the last commit installs from git, and the checkout from its crates");
    Ok(())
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
