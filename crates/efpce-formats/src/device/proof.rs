//! The proof file: JSON, in which sequences, infosets and nodes go by their index in the whole game.

mod read;
mod write;

pub(super) use read::each;
pub use read::read_proof;
pub use write::write_proof;
