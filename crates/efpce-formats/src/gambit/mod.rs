//! Gambit's .efg and .nfg, which OpenSpiel also writes.

mod efg;
mod lexer;
mod nfg;
mod plain;
mod write;

pub(crate) use efg::read_efg;
pub(crate) use lexer::Lexer;
pub(crate) use nfg::read_nfg;
pub use plain::with_plain_labels;
pub(crate) use write::{lost_in_table, why_no_table, write_efg, write_nfg};
