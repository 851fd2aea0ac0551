//! The columns and constraints that a search has met.

use std::collections::HashSet;

use efpce_incentives::{Advice, Constraint};

/// The columns and constraints met so far, with the last basis. It outlives a change of ε or of precision.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub(crate) columns: Vec<Advice>,
    pub(crate) constraints: Vec<Constraint>,
    known_columns: HashSet<Advice>,
    known_constraints: HashSet<Constraint>,
    /// Whether each column is basic.
    pub(super) basic: Vec<bool>,
    pub(super) basic_in_row: Vec<BasicInRow>,
    /// Whether the slack of each state's row is.
    pub(super) basic_states: Vec<bool>,
    /// Whether each column has been basic, and each constraint has bound, since idle ones were last dropped.
    /// Those that are beyond these lists are new.
    used_columns: Vec<bool>,
    used_constraints: Vec<bool>,
}

/// Which of a constraint's own variables are basic.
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

    /// Adds the constraints that are new, and says how many were.
    pub(crate) fn add_constraints(
        &mut self,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> usize {
        let before = self.constraints.len();
        for constraint in constraints {
            if self.known_constraints.insert(constraint.clone()) {
                self.constraints.push(constraint);
                self.basic_in_row.push(BasicInRow { slack: true, shortfall: false });
            }
        }
        self.constraints.len() - before
    }

    /// The columns that have a weight at `point`.
    pub(crate) fn support<F>(&self, point: &super::Weighing<F>) -> Vec<Advice> {
        point.support.iter().map(|(column, _)| self.columns[*column].clone()).collect()
    }

    /// The constraints that the last basis holds at 0.
    pub(crate) fn tight_constraints(&self) -> Vec<&Constraint> {
        let constraints = self.constraints.iter().zip(&self.basic_in_row);
        constraints
            .filter(|(_, basic)| !basic.slack && !basic.shortfall)
            .map(|(constraint, _)| constraint)
            .collect()
    }

    /// Notes the columns and constraints that the last basis uses.
    pub(super) fn note_use(&mut self) {
        self.used_columns.resize(self.basic.len(), false);
        for (used, basic) in self.used_columns.iter_mut().zip(&self.basic) {
            *used |= basic;
        }
        self.used_constraints.resize(self.basic_in_row.len(), false);
        for (used, basic) in self.used_constraints.iter_mut().zip(&self.basic_in_row) {
            *used |= !basic.slack;
        }
    }

    /// Drops the columns and constraints that no basis has used since the last call. They may be added again.
    pub(crate) fn drop_idle(&mut self) {
        let [columns, constraints] =
            [&mut self.used_columns, &mut self.used_constraints].map(std::mem::take);
        keep(&mut self.columns, &columns);
        keep(&mut self.basic, &columns);
        keep(&mut self.constraints, &constraints);
        keep(&mut self.basic_in_row, &constraints);
        self.known_columns = self.columns.iter().cloned().collect();
        self.known_constraints = self.constraints.iter().cloned().collect();
    }
}

/// Keeps the items that are marked as `used`, and those beyond the marks.
fn keep<T>(items: &mut Vec<T>, used: &[bool]) {
    let mut marks = used.iter();
    items.retain(|_| marks.next().is_none_or(|&used| used));
}
