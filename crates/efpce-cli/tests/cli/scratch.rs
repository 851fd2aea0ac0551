//! A folder that holds a copy of `fixtures/`, in which commands are run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Defines `efpce` for the shell. The output shown in snapshots and in the manual is that of the
/// native back end, so it is chosen wherever a command names none.
const PRELUDE: &str = r#"efpce() {
    case " $* " in
        *" --backend"*) "$EFPCE" "$@" ;;
        " solve "* | " frontier "* | " compare "* | " report "*) "$EFPCE" "$@" --backend native ;;
        *) "$EFPCE" "$@" ;;
    esac
}"#;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_efpce");

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy(&from, &to) } else { fs::copy(from, to).map(drop).unwrap() }
    }
}

impl Scratch {
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy(&repository().join("fixtures"), &folder.path().join("fixtures"));
        Self(folder)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a line of shell, in which `$G` and `$D` are the folders of games and devices.
    pub(crate) fn run(&self, line: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("{PRELUDE}\n{line}")).current_dir(self.0.path());
        shell.envs([("EFPCE", BINARY), ("G", "fixtures/games"), ("D", "fixtures/devices")]);
        let output = shell.stdin(Stdio::null()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// Runs a line that must end with `status`.
    #[track_caller]
    pub(crate) fn expect(&self, status: i32, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, status, "{line}\n{}{}", run.out, run.err);
        run
    }

    /// The standard output of a line that must succeed.
    #[track_caller]
    pub(crate) fn out(&self, line: &str) -> String {
        self.expect(0, line).out
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.out(line)).unwrap()
    }
}
