//! The columns and rows that a search has met.

use std::collections::HashSet;

use efpce_incentives::{Advice, Constraint};

/// The columns and rows met so far, with the last basis. It outlives a change of ε or of precision.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub(crate) columns: Vec<Advice>,
    pub(crate) rows: Vec<Constraint>,
    known_columns: HashSet<Advice>,
    known_rows: HashSet<Constraint>,
    /// Whether each column is basic.
    pub(super) basic: Vec<bool>,
    pub(super) basic_in_row: Vec<BasicInRow>,
    /// Whether each column has been basic, and each row has bound, since idle ones were last dropped.
    /// Those that are beyond these lists are new.
    used_columns: Vec<bool>,
    used_rows: Vec<bool>,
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
    pub(crate) fn add_rows(&mut self, rows: impl IntoIterator<Item = Constraint>) -> usize {
        let before = self.rows.len();
        for row in rows {
            if self.known_rows.insert(row.clone()) {
                self.rows.push(row);
                self.basic_in_row.push(BasicInRow { slack: true, shortfall: false });
            }
        }
        self.rows.len() - before
    }

    /// The rows that the last basis holds at 0.
    pub(crate) fn tight_rows(&self) -> Vec<&Constraint> {
        let rows = self.rows.iter().zip(&self.basic_in_row);
        rows.filter(|(_, basic)| !basic.slack && !basic.shortfall).map(|(row, _)| row).collect()
    }

    /// Notes the columns and rows that the last basis uses.
    pub(super) fn note_use(&mut self) {
        self.used_columns.resize(self.basic.len(), false);
        for (used, basic) in self.used_columns.iter_mut().zip(&self.basic) {
            *used |= basic;
        }
        self.used_rows.resize(self.basic_in_row.len(), false);
        for (used, basic) in self.used_rows.iter_mut().zip(&self.basic_in_row) {
            *used |= !basic.slack;
        }
    }

    /// Drops the columns and rows that no basis has used since the last call. They may be added again.
    pub(crate) fn drop_idle(&mut self) {
        let [columns, rows] = [&mut self.used_columns, &mut self.used_rows].map(std::mem::take);
        keep(&mut self.columns, &columns);
        keep(&mut self.basic, &columns);
        keep(&mut self.rows, &rows);
        keep(&mut self.basic_in_row, &rows);
        self.known_columns = self.columns.iter().cloned().collect();
        self.known_rows = self.rows.iter().cloned().collect();
    }
}

/// Keeps the items that are marked as `used`, and those beyond the marks.
fn keep<T>(items: &mut Vec<T>, used: &[bool]) {
    let mut marks = used.iter();
    items.retain(|_| marks.next().is_none_or(|&used| used));
}
