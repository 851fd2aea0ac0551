//! Holds today's binary to what each release did. The READMEs in `fixtures/released/` have the layout.

mod device;
mod json;
mod proof;

use std::fs;

use efpce::formats::{read_device, read_game, read_proof, write_device, write_proof};
use efpce::{Game, Proof};
use serde_json::Value;

use crate::scratch::{Run, Scratch, repository};

const RELEASES: &str = "fixtures/released";

/// What a release refused as bad usage, and has since been given a meaning. It must now succeed.
const NOW_ACCEPTED: [&str; 1] = ["efpce solve gen:figure1 --gain 1"];

/// A scratch copy of one release's files.
struct Release {
    scratch: Scratch,
    folder: String,
}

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
    /// The game, which every command that writes a device or a proof names first.
    fn game(&self) -> &str {
        self.command.split(' ').nth(2).unwrap()
    }

    fn request(&self) -> device::Request<'_> {
        let flag = |name| self.command.split(' ').skip_while(|&word| word != name).nth(1);
        device::Request {
            open: &self.open,
            names_method: flag("--method").is_some(),
            names_trembles: flag("--trembles").is_some(),
            names_tolerance: flag("--tolerance").is_some(),
            gain: flag("--gain"),
        }
    }
}

impl Release {
    fn all() -> Vec<Self> {
        let release = |name| Self { scratch: Scratch::new(), folder: format!("{RELEASES}/{name}") };
        let folders = fs::read_dir(repository().join(RELEASES)).unwrap();
        let names = folders.map(|folder| folder.unwrap().file_name().into_string().unwrap());
        let releases: Vec<_> = names.filter(|name| !name.starts_with('.')).map(release).collect();
        assert!(!releases.is_empty());
        releases
    }

    fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    fn read(&self, name: &str) -> String {
        self.scratch.read(&self.path(name))
    }

    fn expect(&self, status: i32, line: &str) -> Run {
        self.scratch.expect(status, &format!("cd {} && {line}", self.folder))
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
        manifest.lines().skip(1).map(case).filter(wanted).collect()
    }

    /// The cases that wrote the files in `subfolder`, of which none may be left out.
    fn cases_in(&self, subfolder: &str) -> Vec<Case> {
        let cases = self.cases(|case| case.output.starts_with(subfolder));
        let files = fs::read_dir(self.scratch.path(&self.path(subfolder)));
        assert_eq!(cases.len(), files.map_or(0, Iterator::count), "{}", self.path(subfolder));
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

    /// The proof in `file`, once the verifier has accepted it.
    fn proof(&self, case: &Case, file: &str) -> Proof {
        self.expect(0, &format!("efpce verify {} --proof {file}", case.game()));
        read_proof(file, self.read(file).as_bytes(), &self.game(case.game())).unwrap()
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
                    && (!case.output.ends_with(".efg") || same_words())
                    && (!case.output.ends_with(".csv") || old == new);
                require(same, || format!("the game is now\n{new}"))
            }
            "device" => {
                self.scratch.write(&self.path("today.json"), &new);
                self.verify(case, "today.json");
                device::is_no_worse(&case.request(), &parse(&old), &parse(&new))
            }
            "proof" => {
                self.scratch.write(&self.path("today.json"), &new);
                proof::shows_no_less(
                    &self.proof(case, &case.output),
                    &self.proof(case, "today.json"),
                )?;
                proof::keeps_layout(&parse(&old), &parse(&new))
            }
            other => panic!("the manifest has an unknown check: {other}"),
        }
    }
}

fn rerun_all(wanted: impl Fn(&Case) -> bool) {
    let (mut faults, mut count) = (Vec::new(), 0);
    for release in Release::all() {
        for case in release.cases(&wanted) {
            if let Err(fault) = release.rerun(&case) {
                faults.push(format!("{}: {}\n    {fault}", release.folder, case.command));
            }
            count += 1;
        }
    }
    assert!(count > 0 && faults.is_empty(), "a release is broken:\n{}", faults.join("\n"));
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
    for release in Release::all() {
        for case in release.cases_in("devices/") {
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
            assert_eq!(
                json::keeps(&old, &parse(&written), &[]),
                Ok(()),
                "{}",
                release.path(&case.output)
            );
        }
    }
}

#[test]
fn every_proof_opens_whole_and_holds() {
    for release in Release::all() {
        for case in release.cases_in("proofs/") {
            let proof = release.proof(&case, &case.output);
            let written = parse(&write_proof(&release.game(case.game()), &proof));
            let kept = json::keeps(&parse(&release.read(&case.output)), &written, &[]);
            assert_eq!(kept, Ok(()), "{}", release.path(&case.output));
        }
    }
}

#[test]
fn every_game_keeps_its_fingerprint() {
    for release in Release::all() {
        for line in release.read("fingerprints.tsv").lines().skip(1) {
            let (file, fingerprint) = line.split_once('\t').unwrap();
            assert_eq!(
                efpce::formats::fingerprint(&release.game(file)),
                fingerprint,
                "{}",
                release.path(file)
            );
        }
    }
}

#[test]
fn commands_that_find_a_device_do_no_worse() {
    rerun_all(|case| case.check == "device");
}

#[test]
fn commands_that_write_a_proof_show_no_less() {
    rerun_all(|case| case.check == "proof");
}

#[test]
fn other_commands_keep_their_status_and_output() {
    rerun_all(|case| !["device", "proof"].contains(&case.check.as_str()));
}

#[test]
fn every_flag_is_still_accepted() {
    let scratch = Scratch::new();
    // The words before `--help` are parsed, and nothing is run.
    scratch.expect(2, "efpce solve --no-such-flag --help");
    scratch.expect(2, "efpce solve --method no-such-method --help");
    scratch.expect(2, "efpce no-such-command --help");
    for release in Release::all() {
        for words in release.read("flags.txt").lines() {
            release.expect(0, &format!("efpce {words} --help"));
        }
    }
}
