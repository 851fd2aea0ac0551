//! Reads and writes games, devices and trembles.
//!
//! Readers take a file's bytes and the name to call it in messages; they tell the encoding and the
//! format by content. This crate opens no files and knows nothing of solving.

mod data;
mod device;
mod gambit;
mod game;
mod names;
mod numbers;
mod ron_game;
mod source;
mod trembles;

pub use device::{LoadedDevice, Reading, fingerprint, read_device, read_device_as, write_device};
pub use gambit::with_plain_labels;
pub use game::{Format, Loaded, WriteError, read_game, write_game};
pub use names::{NameError, Names};
pub use source::{MAX_FILE_BYTES, ReadError};
pub use trembles::read_trembles;
