//! Payoff tables, as spreadsheets save them, programs print them and people type them.
//!
//! A file is first cut into a grid of cells. Each layout then accounts for every cell, as a payoff, a
//! label or in a note, or it does not fit. A table is read only if just one layout fits.

mod arrays;
mod cell;
mod grid;
mod latex;
mod matrices;
mod matrix;
mod notation;
mod profiles;
mod read;
mod reader;
mod rows;
mod wide;
pub(crate) mod workbook;
mod write;

pub(crate) use grid::Grid;
pub(crate) use notation::notation;
pub(crate) use read::{read_numbers, read_table};
pub(crate) use write::{lost_in_csv, repeated_label, write_csv, write_profiles};
