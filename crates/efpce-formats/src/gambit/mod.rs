//! Gambit's .efg and .nfg, which OpenSpiel also writes.

mod efg;
mod lexer;
mod nfg;
mod plain;
mod workbook;
mod write;

pub(crate) use efg::read_efg;
pub(crate) use lexer::Lexer;
pub(crate) use nfg::{INFOSET_LABEL, read_nfg};
pub use plain::with_plain_labels;
pub(crate) use workbook::workbook_game;
pub(crate) use write::{lost_in_table, why_no_table, wide_fraction, write_efg, write_nfg};
