//! Runs a script beside a page, in each browser that is installed.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::Value;

use crate::common::installed;

const CHROMIUM_FLAGS: [&str; 10] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--allow-file-access-from-files",
    "--virtual-time-budget=60000",
    "--dump-dom",
];

const FIREFOX_PREFERENCES: &str = r#"
user_pref("browser.dom.window.dump.enabled", true);
user_pref("security.fileuri.strict_origin_policy", false);
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
"#;

/// A script that has no result by then never will.
const PATIENCE: Duration = Duration::from_secs(300);

/// What stands before the result's bytes, in what a browser prints.
const MARK: &str = "<body>RESULT[";

fn chromium(profile: &Path) -> Command {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let mut command = Command::new("chromium");
    command.args(CHROMIUM_FLAGS).args(is_root.then_some("--no-sandbox"));
    command.arg(format!("--user-data-dir={}", profile.display()));
    command
}

fn firefox(profile: &Path) -> Command {
    fs::write(profile.join("user.js"), FIREFOX_PREFERENCES).unwrap();
    let mut command = Command::new("firefox");
    command.args(["--headless", "--no-remote", "--profile"]).arg(profile);
    command
}

/// The result that `browser` prints. It is then ended.
fn result(mut browser: Command, errors: &Path) -> Value {
    let log = fs::File::create(errors).unwrap();
    let mut child = browser.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
    let (lines, (sender, receiver)) =
        (BufReader::new(child.stdout.take().unwrap()).lines(), mpsc::channel());
    std::thread::spawn(move || {
        sender.send(lines.map_while(Result::ok).find(|line| line.contains(MARK)))
    });
    let line = receiver.recv_timeout(PATIENCE).ok().flatten();
    child.kill().and_then(|()| child.wait()).unwrap();
    let line = line.unwrap_or_else(|| {
        panic!("the script did not run: {}", fs::read_to_string(errors).unwrap_or_default())
    });
    let list = line.split_once(MARK).unwrap().1.split(']').next().unwrap();
    let bytes: Vec<u8> = list.split(',').map(|byte| byte.parse().unwrap()).collect();
    serde_json::from_slice(&bytes).unwrap()
}

/// Each browser's name, and what `script` returns there beside `page`, which is `width` pixels wide.
pub(crate) fn driven(page: &str, width: usize, script: &str) -> Vec<(&'static str, Value)> {
    let folder = tempfile::tempdir().unwrap();
    let (file, helpers) = (folder.path().join("driver.html"), include_str!("browser.js"));
    let driver = format!(
        "<!doctype html><meta charset=utf-8><body><iframe width={width} height=700></iframe>\
         <script>{helpers}drive(async () => {{{script}}}); frame.src = 'page.html';</script>"
    );
    fs::write(&file, driver).unwrap();
    fs::write(folder.path().join("page.html"), page).unwrap();
    fs::write(folder.path().join("elsewhere.html"), "elsewhere").unwrap();
    let browsers = [("chromium", chromium as fn(&Path) -> Command), ("firefox", firefox)];
    let run = |(name, start): (&'static str, fn(&Path) -> Command)| {
        let profile = folder.path().join(name);
        fs::create_dir(&profile).unwrap();
        let mut browser = start(&profile);
        browser.arg(format!("file://{}", file.display()));
        (name, result(browser, &folder.path().join("errors.txt")))
    };
    browsers.into_iter().filter(|(name, _)| installed(name)).map(run).collect()
}
