//! `cargo xtask dist`: the release archive for this machine.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::efpce::{Build, Choice};
use crate::workspace::{self, VERSION};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    binary: Choice,
}

const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "efpce.bash"),
    ("elvish", "efpce.elv"),
    ("fish", "efpce.fish"),
    ("powershell", "_efpce.ps1"),
    ("zsh", "_efpce"),
];

pub(crate) fn run(options: &Options) -> Result<()> {
    let shell = workspace::shell()?;
    let efpce = options.binary.or_build(Build::ReleaseWithHighs)?;
    efpce.output(&["solve", "gen:kuhn", "--backend", "highs"]).context("trying HiGHS")?;
    let name = format!("efpce-{VERSION}-{}", workspace::host(&shell)?);
    let dist = workspace::target().join("dist");
    let stage = dist.join(&name);
    shell.remove_path(&stage)?;
    shell.create_dir(&stage)?;
    shell.copy_file(efpce.path(), stage.join(workspace::executable("efpce")))?;
    for (kind, file) in COMPLETIONS {
        let script = efpce.output(&["completions", kind])?;
        shell.write_file(stage.join("completions").join(file), script)?;
    }
    shell.write_file(stage.join("man/efpce.1"), efpce.output(&["man"])?)?;
    let root = workspace::root();
    let texts = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"].map(|file| root.join(file));
    for file in workspace::files_below(&root.join("docs"))?.into_iter().chain(texts) {
        shell.write_file(stage.join(file.strip_prefix(root)?), shell.read_binary_file(&file)?)?;
    }
    shell
        .write_file(stage.join("THIRD-PARTY-LICENSES"), native_licences(&shell, &["efpce-cli"])?)?;
    let archive = format!("{name}.tar.gz");
    shell.change_dir(&dist);
    cmd!(shell, "tar -czf {archive} {name}").run()?;
    println!("{}", dist.join(archive).display());
    Ok(())
}

pub(crate) fn print_wheel_licences() -> Result<()> {
    print!("{}", native_licences(&workspace::shell()?, &["efpce-cli", "efpce-python"])?);
    Ok(())
}

/// The licences in a build of `packages` for this machine, with HiGHS.
fn native_licences(shell: &Shell, packages: &[&str]) -> Result<String> {
    third_party_licences(shell, packages, &["--features", "highs"], &workspace::host(shell)?)
}

/// The licence files of every crate that is linked into `packages`, and of the code that they bundle.
pub(crate) fn third_party_licences(
    shell: &Shell,
    packages: &[&str],
    features: &[&str],
    target: &str,
) -> Result<String> {
    let query = format!("tree --target {target} --edges normal,no-proc-macro --prefix none");
    let packages = packages.iter().flat_map(|package| ["--package", package]);
    let tree =
        workspace::cargo(shell).args(query.split(' ')).args(features).args(packages).read()?;
    let linked: BTreeSet<Vec<_>> = tree.lines().map(|l| l.split(' ').take(2).collect()).collect();
    let flags = ["--features", "efpce-cli/highs", "--filter-platform", target];
    let mut text = String::from("This build of efpce contains the following software.\n");
    for package in workspace::packages(shell, &flags)? {
        let [name, version, licence, manifest] = ["name", "version", "license", "manifest_path"]
            .map(|key| package[key].as_str().unwrap_or_default());
        if package["source"].is_null() || !linked.contains(&vec![name, &format!("v{version}")]) {
            continue;
        }
        writeln!(text, "\n======== {name} {version} ({licence})")?;
        let folder = Path::new(manifest).parent().context("a manifest is in a folder")?;
        let mut files = workspace::files_below(folder)?;
        files.retain(|file| is_licence(file));
        // Some crates, such as dashu's, name their licence but are published without its text.
        let has_own_text =
            files.iter().any(|file| file.parent() == Some(folder) && !is_notice(file));
        if !has_own_text {
            writeln!(text, "\n{}", standard_terms(shell, &package)?)?;
        }
        for file in &files {
            let terms = String::from_utf8_lossy(&fs::read(file)?).into_owned();
            writeln!(text, "\n---- {}\n\n{terms}", file.strip_prefix(folder)?.display())?;
        }
    }
    Ok(text)
}

/// The authors of `package`, and the text of a licence that it offers.
fn standard_terms(shell: &Shell, package: &Value) -> Result<String> {
    let offered = package["license"].as_str().unwrap_or_default();
    let authors = package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let mut holders = authors.collect::<Vec<_>>().join(", ");
    if holders.is_empty() {
        holders = format!("the authors of {}", package["name"].as_str().unwrap_or_default());
    }
    ensure!(
        offered.contains("MIT") && !offered.contains("AND"),
        "{} has no licence file, and is not offered under MIT alone",
        package["name"]
    );
    let ours = shell.read_file("LICENSE-MIT")?;
    let terms = &ours[ours.find("Permission is").context("LICENSE-MIT has no terms")?..];
    Ok(format!("MIT License\n\nCopyright (c) {holders}\n\n{terms}"))
}

fn is_notice(file: &Path) -> bool {
    file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("NOTICE"))
}

fn is_licence(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let words = ["LICENSE", "LICENCE", "COPYING", "NOTICE"];
    name == "COPYRIGHT" || words.iter().any(|word| name.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_linked_crate_comes_with_the_terms_of_its_licence() {
        let text = native_licences(&workspace::shell().unwrap(), &["efpce-cli"]).unwrap();
        let entries: Vec<_> = text.split("\n======== ").skip(1).collect();
        for name in ["dashu-base", "dashu-int", "dashu-ratio"] {
            let entry = entries.iter().find(|entry| entry.starts_with(name)).unwrap();
            assert!(entry.contains("Jacob Zhong") && entry.contains("Permission is"), "{entry}");
        }
        assert!(entries.iter().all(|entry| entry.len() > 500));
    }
}
