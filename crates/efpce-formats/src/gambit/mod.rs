//! Gambit's .efg and .nfg, which OpenSpiel also writes.

mod efg;
mod lexer;
mod nfg;

pub(crate) use efg::read_efg;
pub(crate) use lexer::Lexer;
pub(crate) use nfg::read_nfg;
