//! Holds today's binary to what release 0.1 did. `fixtures/released/0.1/README.md` has the layout.

mod device;
mod json;

use std::fs;

use efpce::Game;
use efpce::formats::{read_device, read_game, write_device};
use serde_json::Value;

use crate::scratch::{Run, Scratch};

const FOLDER: &str = "fixtures/released/0.1";

/// What the release refused as bad usage, and has since been given a meaning. It must now succeed.
const NOW_ACCEPTED: [&str; 1] = ["efpce solve gen:figure1 --gain 1"];

/// A scratch copy of the released files.
struct Release(Scratch);

/// A row of the manifest.
struct Case {
    status: i32,
    check: String,
    /// The keys whose values are not determined.
    open: Vec<String>,
    output: String,
    command: String,
}

impl Case {
    /// The game, which every command that writes a device names first.
    fn game(&self) -> &str {
        self.command.split(' ').nth(2).unwrap()
    }

    fn request(&self) -> device::Request<'_> {
        let flag = |name| self.command.split(' ').skip_while(|&word| word != name).nth(1);
        device::Request {
            open: &self.open,
            names_method: flag("--method").is_some(),
            names_trembles: flag("--trembles").is_some(),
            gain: flag("--gain"),
        }
    }
}

impl Release {
    fn new() -> Self {
        Self(Scratch::new())
    }

    fn read(&self, name: &str) -> String {
        self.0.read(&format!("{FOLDER}/{name}"))
    }

    fn expect(&self, status: i32, line: &str) -> Run {
        self.0.expect(status, &format!("cd {FOLDER} && {line}"))
    }

    fn cases(&self, wanted: impl Fn(&Case) -> bool) -> Vec<Case> {
        let case = |line: &str| {
            let cells: Vec<&str> = line.split('\t').collect();
            Case {
                status: if NOW_ACCEPTED.contains(&cells[4]) {
                    0
                } else {
                    cells[0].parse().unwrap()
                },
                check: cells[1].into(),
                open: cells[2].split(',').filter(|&key| key != "-").map(Into::into).collect(),
                output: cells[3].into(),
                command: cells[4].into(),
            }
        };
        let manifest = self.read("manifest.tsv");
        let cases: Vec<_> = manifest.lines().skip(1).map(case).filter(wanted).collect();
        assert!(!cases.is_empty());
        cases
    }

    fn game(&self, name: &str) -> Game {
        match name.strip_prefix("gen:") {
            Some(spec) => efpce::zoo::generate(spec).unwrap(),
            None => game(&self.read(name)),
        }
    }

    /// Checks that the device in `file` earns what it claims.
    fn verify(&self, case: &Case, file: &str) {
        let claims = parse(&self.read(file));
        let line = format!("efpce verify {} {file} --json", case.game());
        let verdict = parse(&self.expect(0, &line).out);
        assert_eq!(verdict["guarantee"], claims["guarantee"], "{line}");
        assert_eq!(verdict["payoffs"], claims["payoffs"], "{line}");
    }

    /// Runs the command again, and compares its output with the released one.
    fn rerun(&self, case: &Case) -> Result<(), String> {
        let new = self.expect(case.status, &case.command).out;
        if case.check == "status" {
            return Ok(());
        }
        let old = self.read(&case.output);
        let lines = |text: &str| text.lines().map(parse).collect::<Value>();
        match case.check.as_str() {
            "json" => json::keeps(&parse(&old), &parse(&new), &case.open),
            "lines" => json::keeps(&lines(&old), &lines(&new), &case.open),
            "csv" => require(old == new, || format!("the table is now\n{new}")),
            "game" => {
                // Release 0.1 left an é in the comment of this file, which was to be ASCII.
                let old = if case.output == "games/plain.efg" {
                    old.replace('é', "U+00E9")
                } else {
                    old
                };
                // A reader that lost a label would lose it from both, so an .efg's words count too.
                let same_words = || old.split_whitespace().eq(new.split_whitespace());
                let same = game(&old) == game(&new)
                    && ["EFG", "NFG"].iter().all(|&it| old.starts_with(it) == new.starts_with(it))
                    && (!case.output.ends_with(".efg") || same_words());
                require(same, || format!("the game is now\n{new}"))
            }
            "device" => {
                self.0.write(&format!("{FOLDER}/today.json"), &new);
                self.verify(case, "today.json");
                device::is_no_worse(&case.request(), &parse(&old), &parse(&new))
            }
            other => panic!("the manifest has an unknown check: {other}"),
        }
    }

    fn rerun_all(&self, wanted: impl Fn(&Case) -> bool) {
        let mut faults = Vec::new();
        for case in self.cases(wanted) {
            if let Err(fault) = self.rerun(&case) {
                faults.push(format!("{}\n    {fault}", case.command));
            }
        }
        assert!(faults.is_empty(), "release 0.1 is broken by:\n{}", faults.join("\n"));
    }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

fn game(text: &str) -> Game {
    read_game("game", text.as_bytes()).unwrap().game
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

#[test]
fn every_device_opens_whole_and_earns_its_guarantee() {
    let release = Release::new();
    let cases = release.cases(|case| case.output.starts_with("devices/"));
    let files = fs::read_dir(release.0.path(FOLDER).join("devices")).unwrap();
    assert_eq!(cases.len(), files.count());
    for case in cases {
        release.verify(&case, &case.output);

        let (game, text) = (release.game(case.game()), release.read(&case.output));
        let device = read_device(&case.output, text.as_bytes(), &game).unwrap();
        let written = write_device(&game, &device);
        assert_eq!(read_device("written", written.as_bytes(), &game), Ok(device));
        // A family may be laid out anew. The `perturb` commands show that it is read whole.
        let mut old = parse(&text);
        if let Some(Value::Object(witness)) = old.get_mut("witness") {
            witness.remove("components");
        }
        assert_eq!(json::keeps(&old, &parse(&written), &[]), Ok(()), "{}", case.output);
    }
}

#[test]
fn every_game_keeps_its_fingerprint() {
    let release = Release::new();
    for line in release.read("fingerprints.tsv").lines().skip(1) {
        let (file, fingerprint) = line.split_once('\t').unwrap();
        assert_eq!(efpce::formats::fingerprint(&release.game(file)), fingerprint, "{file}");
    }
}

#[test]
fn commands_that_find_a_device_do_no_worse() {
    Release::new().rerun_all(|case| case.check == "device");
}

#[test]
fn other_commands_keep_their_status_and_output() {
    Release::new().rerun_all(|case| case.check != "device");
}

#[test]
fn every_flag_is_still_accepted() {
    let release = Release::new();
    // The words before `--help` are parsed, and nothing is run.
    release.expect(2, "efpce solve --no-such-flag --help");
    release.expect(2, "efpce solve --method no-such-method --help");
    release.expect(2, "efpce no-such-command --help");
    for words in release.read("flags.txt").lines() {
        release.expect(0, &format!("efpce {words} --help"));
    }
}
