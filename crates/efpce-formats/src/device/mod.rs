//! Device files: the JSON that is written, and all that is read.

mod advice;
mod claims;
mod header;
mod ignored;
mod layout;
mod printed;
mod proof;
mod read;
mod regular;
mod state;
mod tally;
mod write;

pub use header::fingerprint;
pub use proof::{read_proof, write_proof};
pub use read::{LoadedDevice, Reading, read_device, read_device_as};
pub use write::write_device;
