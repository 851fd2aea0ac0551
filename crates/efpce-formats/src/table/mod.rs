//! The payoff table of two players, as spreadsheets save it and people type it.

mod cell;
mod heading;
mod layout;
mod read;
mod split;
mod write;

pub(crate) use read::read_table;
pub(crate) use write::{lost_in_csv, write_csv};
