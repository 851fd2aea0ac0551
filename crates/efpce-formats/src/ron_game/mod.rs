//! Our own game format, in RON: a nested tree, or a flat list of nodes in preorder.

mod read;
mod shape;
mod write;

pub(crate) use read::{read_ron, starts_ron};
pub(crate) use write::write_ron;
