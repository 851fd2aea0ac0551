//! Reads what the arguments name: a file, standard input for `-`, or a generated game.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use efpce::formats::{
    MAX_FILE_BYTES, OneMatrix, ReadOptions, Reading, read_device_as, read_game_with, read_trembles,
};
use efpce::{Device, Game, Trembles};

use crate::failure::Failure;
use crate::{control, spelling, terminal};

/// The argument that every command on a game starts with.
#[derive(clap::Args)]
pub(crate) struct GameArg {
    /// An .efg, .nfg, .gbt or .ron file, or a payoff table; - for standard input; or gen:FAMILY,NAME=VALUE,… (see `efpce gen`)
    #[arg(value_name = "GAME")]
    pub(crate) game: PathBuf,
    /// Take every decimal in the game as written; odds must then sum to exactly 1
    #[arg(long, display_order = 800)]
    literal_numbers: bool,
    /// For a table with one number to a cell: the column player loses what the row player gets
    #[arg(long, display_order = 800)]
    zero_sum: bool,
    /// For a table with one number to a cell: the column player's matrix is its transpose
    #[arg(long, display_order = 800, conflicts_with = "zero_sum")]
    symmetric: bool,
}

/// What to add if a device of the loaded game is refuted.
pub(crate) static REFUTATION_HINT: OnceLock<String> = OnceLock::new();

/// The help of every DEVICE argument.
pub(crate) const DEVICE_HELP: &str =
    "A device in JSON or RON, or sampled profiles in JSON Lines; - for standard input";

impl GameArg {
    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.literal_numbers = self.literal_numbers;
        if self.zero_sum {
            options.one_matrix = Some(OneMatrix::ZeroSum);
        } else if self.symmetric {
            options.one_matrix = Some(OneMatrix::Symmetric);
        }
        options
    }

    /// The flags that were given on how to read the game, each after a space.
    pub(crate) fn flags(&self) -> String {
        let flags = [
            (self.literal_numbers, " --literal-numbers"),
            (self.zero_sum, " --zero-sum"),
            (self.symmetric, " --symmetric"),
        ];
        flags.into_iter().filter(|(is_given, _)| *is_given).map(|(_, flag)| flag).collect()
    }

    pub(crate) fn load(&self) -> Result<Game, Failure> {
        let game = match self.game.to_str().and_then(|text| text.strip_prefix("gen:")) {
            Some(_) if self.zero_sum || self.symmetric => {
                return Err(Failure::input("--zero-sum and --symmetric go only with a table"));
            }
            Some(spec) => generate(spec)?,
            None => {
                let (name, bytes) = read(&self.game)?;
                let loaded =
                    read_game_with(&name, &bytes, &self.options()).map_err(|mut error| {
                        error.cause = spelling::in_table_error(&error.cause);
                        error
                    })?;
                if let Some(hint) = loaded.refutation_hint {
                    REFUTATION_HINT.get_or_init(|| format!("{name}: {hint}"));
                }
                announce(&name, &loaded.notices);
                loaded.game
            }
        };
        tracing::info!(
            nodes = game.node_count(),
            infosets = game.infosets().len(),
            "the game is ready"
        );
        Ok(game)
    }
}

pub(crate) fn generate(spec: &str) -> Result<Game, Failure> {
    control::phase("generating the game");
    Ok(efpce::zoo::generate(spec)?)
}

pub(crate) fn device(path: &Path, game: &Game, reading: Reading) -> Result<Device, Failure> {
    let (name, bytes) = read(path)?;
    let loaded = read_device_as(&name, &bytes, game, reading)?;
    announce(&name, &loaded.notices);
    Ok(loaded.device)
}

/// The trembles in the file at `path`, if one is named.
pub(crate) fn trembles(path: Option<&Path>, game: &Game) -> Result<Option<Trembles>, Failure> {
    let Some(path) = path else { return Ok(None) };
    let (name, bytes) = read(path)?;
    Ok(Some(read_trembles(&name, &bytes, game)?))
}

pub(crate) fn proof(path: &Path, game: &Game) -> Result<efpce::Proof, Failure> {
    let (name, bytes) = read(path)?;
    Ok(efpce::formats::read_proof(&name, &bytes, game)?)
}

fn announce(name: &str, notices: &[String]) {
    for notice in notices {
        terminal::note(&format!("{name}: {notice}"));
    }
}

/// What to call a file, and its bytes.
fn read(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    let is_stdin = path == Path::new("-");
    if is_stdin && STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::input("only one argument can be read from standard input"));
    }
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    // Somebody may be typing, or the command before a pipe may be showing its own progress.
    control::phase(if is_stdin { String::new() } else { format!("reading {name}") });
    let bytes = if is_stdin { read_all(io::stdin().lock(), 0) } else { read_file(path) };
    control::phase(format!("reading {name}"));
    let bytes = bytes.map_err(|error| {
        let is_family = efpce::zoo::families().iter().any(|family| family.name() == name);
        let hint = if is_family {
            format!("; for the built-in game, write gen:{name}")
        } else {
            String::new()
        };
        Failure::input(format!("cannot read {name}: {error}{hint}"))
    })?;
    Ok((name, bytes))
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} GiB", MAX_FILE_BYTES >> 30)));
    }
    read_all(file, size as usize)
}

fn read_all(reader: impl Read, size: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size)?;
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
