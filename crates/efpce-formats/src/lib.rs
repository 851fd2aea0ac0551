//! Reads and writes games, devices and trembles.
//!
//! Readers take a file's bytes and the name to call it in messages; they tell the encoding and the
//! format by content. This crate opens no files and knows nothing of solving.

mod gambit;
mod game;
mod numbers;
mod source;

pub use game::{Loaded, read_game};
pub use source::{MAX_FILE_BYTES, ReadError};
