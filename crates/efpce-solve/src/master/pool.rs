//! The columns and rows that a search has met.

use std::collections::HashSet;

use efpce_rows::{Advice, Row};

/// The columns and rows met so far, with the last basis. It outlives a change of ε or of precision.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub(crate) columns: Vec<Advice>,
    pub(crate) rows: Vec<Row>,
    known_columns: HashSet<Advice>,
    known_rows: HashSet<Row>,
    /// Whether each column is basic.
    pub(super) basic: Vec<bool>,
    pub(super) basic_in_row: Vec<BasicInRow>,
}

/// Which of a row's own variables are basic.
#[derive(Clone, Copy)]
pub(super) struct BasicInRow {
    pub(super) slack: bool,
    pub(super) shortfall: bool,
}

impl Pool {
    /// Adds the columns that are new, and says how many were.
    pub(crate) fn add_columns(&mut self, columns: impl IntoIterator<Item = Advice>) -> usize {
        let before = self.columns.len();
        for column in columns {
            if self.known_columns.insert(column.clone()) {
                self.columns.push(column);
                self.basic.push(false);
            }
        }
        self.columns.len() - before
    }

    /// Adds the rows that are new, and says how many were.
    pub(crate) fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let before = self.rows.len();
        for row in rows {
            if self.known_rows.insert(row.clone()) {
                self.rows.push(row);
                self.basic_in_row.push(BasicInRow { slack: true, shortfall: false });
            }
        }
        self.rows.len() - before
    }
}
