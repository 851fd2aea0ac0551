//! `cargo xtask web`: the site, with the solver as WebAssembly.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use lzma_rust2::{CheckType, XzOptions, XzWriter};
use xshell::{Shell, cmd};

use crate::workspace::{self, VERSION};
use crate::{dist, system};

const TARGET: &str = "wasm32-unknown-unknown";
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
const NODE: system::Packages = ["nodejs npm", "nodejs npm", "nodejs npm", "node", "nodejs-lts"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Then serve it to this machine, until Ctrl-C
    #[arg(long)]
    serve: bool,
    /// The port to serve it on
    #[arg(long, default_value_t = 8000, requires = "serve")]
    port: u16,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let shell = workspace::shell()?;
    install_tools(&shell)?;
    let site = build(&shell)?;
    println!("{}\n{}", site.join("index.html").display(), archive().display());
    if options.serve {
        let (address, _folder) = (format!("127.0.0.1:{}", options.port), shell.push_dir("web"));
        let serve = cmd!(shell, "{NPM} exec --no -- esbuild --serve={address} --servedir={site}");
        // It would end with its standard input.
        serve.arg("--watch=forever").run()?;
    }
    Ok(())
}

fn archive() -> PathBuf {
    workspace::target().join("dist").join(format!("efpce-{VERSION}-web.zip"))
}

/// The folder with a cargo and a rustc that have the target, where rustup is not to add it.
fn other_toolchain() -> Option<PathBuf> {
    env::var_os("EFPCE_WASM_TOOLCHAIN").map(PathBuf::from)
}

/// Installs Rust's target, Node.js and the site's packages.
pub(crate) fn install_tools(shell: &Shell) -> Result<()> {
    let libraries = cmd!(shell, "rustc --print target-libdir --target {TARGET}").read()?;
    if other_toolchain().is_none() && !Path::new(&libraries).exists() {
        cmd!(shell, "rustup target add {TARGET}").run().with_context(|| {
            format!(
                "the site needs Rust's target {TARGET}; if rustup cannot add it, set \
                 EFPCE_WASM_TOOLCHAIN to the folder of a cargo and a rustc that have it"
            )
        })?;
    }
    let need = "the site needs Node.js 20 or later, with npm";
    if !system::works(shell, NPM, &["--version"]) {
        system::install(shell, need, NODE)?;
    }
    let version: u32 =
        cmd!(shell, "node --print parseInt(process.versions.node)").read()?.parse()?;
    ensure!(version >= 20, "{need}, and this is Node.js {version}");
    Ok(cmd!(shell, "{NPM} install --prefix web --no-save --no-audit --no-fund").run()?)
}

fn build_solver(shell: &Shell) -> Result<PathBuf> {
    let cargo = match other_toolchain() {
        Some(folder) => {
            workspace::scrubbed(shell.cmd(folder.join("cargo"))).env("RUSTC", folder.join("rustc"))
        }
        None => workspace::cargo(shell),
    };
    // The profile's own folder would be the site's.
    let target = workspace::target().join("wasm");
    cargo
        .args("rustc --package efpce-wasm --profile web --crate-type cdylib --target".split(' '))
        .args([TARGET, "--target-dir"])
        .arg(&target)
        // As much stack as a main thread has elsewhere.
        .args(["--", "-C", "link-arg=-zstack-size=8388608"])
        .run()?;
    Ok(target.join(TARGET).join("web/efpce_wasm.wasm"))
}

/// The file of `solver` in xz. That takes some seconds, so it is kept until the solver changes.
fn pack(solver: &Path) -> Result<PathBuf> {
    let packed = solver.with_extension("wasm.xz");
    let modified = |file: &Path| file.metadata().and_then(|own| own.modified()).ok();
    if modified(&packed) <= modified(solver) {
        let mut options = XzOptions::with_preset(6);
        options.set_check_sum_type(CheckType::Crc32);
        let mut writer = XzWriter::new(Vec::new(), options)?;
        writer.write_all(&fs::read(solver)?)?;
        fs::write(&packed, writer.finish()?)?;
    }
    Ok(packed)
}

/// Builds the site and its archive, once the tools are installed. Returns the site's folder.
pub(crate) fn build(shell: &Shell) -> Result<PathBuf> {
    let (solver, site, archive) =
        (pack(&build_solver(shell)?)?, workspace::target().join("web"), archive());
    let licences = solver.with_file_name("LICENSES.txt");
    let [mit, apache] = ["LICENSE-MIT", "LICENSE-APACHE"].map(|file| shell.read_file(file));
    let others = dist::third_party_licences(shell, &["efpce-wasm"], &[], TARGET)?;
    let ours = "efpce is under either of these two licences, at your option.";
    shell.write_file(&licences, [ours, &mit?, &apache?, &others].join("\n\n"))?;
    let _folder = shell.push_dir("web");
    cmd!(shell, "node --import tsx scripts/build.ts {solver} {licences} {site} {archive}").run()?;
    Ok(site)
}

/// Builds the site, and runs a `script` of `web/tests` on it, beside the `command` efpce.
pub(crate) fn drive(shell: &Shell, script: &str, command: &Path) -> Result<()> {
    let site = build(shell)?;
    let node = cmd!(shell, "node --test-reporter=spec web/tests/{script}");
    Ok(node.env("EFPCE_SITE", site).env("EFPCE_COMMAND", command).run()?)
}
