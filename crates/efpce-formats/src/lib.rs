//! Reads and writes games, devices and trembles.
//!
//! Readers take a file's bytes and the name to call it in messages; they tell the encoding and the
//! format by content. This crate opens no files and knows nothing of solving.

mod data;
mod device;
mod foreign;
mod gambit;
mod game;
mod names;
mod numbers;
mod options;
mod question;
mod ron_game;
mod size;
mod source;
mod table;
mod trembles;
mod unfinished;
mod written;

pub use device::{LoadedDevice, Reading, fingerprint, read_device, read_device_as, write_device};
pub use device::{read_proof, write_proof};
pub use gambit::with_plain_labels;
pub use game::{Loaded, read_game, read_game_with};
pub use names::{NameError, Names};
pub use numbers::{normalise_odds, read_double};
pub use options::{Layout, OneMatrix, ReadOptions};
pub use source::{MAX_FILE_BYTES, ReadError};
pub use trembles::read_trembles;
pub use written::{Format, WriteError, write_game, write_notices};
