//! The part of a matrix that is not yet eliminated, with Markowitz's choice of pivots.

use super::{Sparse, Step};
use crate::Field;

/// How many of the sparsest rows and columns are compared for a pivot.
const CANDIDATES: usize = 4;
const ABSENT: usize = usize::MAX;

pub(super) struct Active<F> {
    rows: Vec<Sparse<F>>,
    /// The rows in which each column has an entry.
    columns: Vec<Vec<usize>>,
    /// log₂ of each row's largest entry, or NaN until it is needed.
    largest: Vec<f64>,
    /// Rows and columns by their counts of entries. Stale items are dropped when met.
    by_count: Vec<Vec<Line>>,
    /// Where each column is in the row being updated.
    position: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Line {
    Row(usize),
    Column(usize),
}

impl<F: Field> Active<F> {
    pub(super) fn new<C: IntoIterator<Item = (usize, F)>>(
        height: usize,
        matrix: impl IntoIterator<Item = C>,
    ) -> Self {
        let mut rows: Vec<Sparse<F>> = vec![Vec::new(); height];
        let mut width = 0;
        for entries in matrix {
            for (row, entry) in entries {
                match rows[row].last_mut() {
                    Some((column, sum)) if *column == width => sum.accumulate(&entry),
                    _ => rows[row].push((width, entry)),
                }
            }
            width += 1;
        }
        let mut columns = vec![Vec::new(); width];
        for (row, entries) in rows.iter_mut().enumerate() {
            entries.retain(|(_, entry)| !entry.is_negligible());
            for (column, _) in entries.iter() {
                columns[*column].push(row);
            }
        }
        let (largest, position) = (vec![f64::NAN; height], vec![ABSENT; width]);
        let mut active = Self { rows, columns, largest, by_count: Vec::new(), position };
        for line in (0..height).map(Line::Row).chain((0..width).map(Line::Column)) {
            active.file(line);
        }
        active
    }

    pub(super) fn width(&self) -> usize {
        self.columns.len()
    }

    fn count(&self, line: Line) -> usize {
        match line {
            Line::Row(row) => self.rows[row].len(),
            Line::Column(column) => self.columns[column].len(),
        }
    }

    fn file(&mut self, line: Line) {
        let count = self.count(line);
        if self.by_count.len() <= count {
            self.by_count.resize(count + 1, Vec::new());
        }
        if count > 0 {
            self.by_count[count].push(line);
        }
    }

    /// The large enough entry that makes the least fill, among the sparsest rows and columns.
    pub(super) fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        let mut best: Option<(usize, usize, usize)> = None;
        let mut seen = 0;
        for count in 1..self.by_count.len() {
            for at in (0..self.by_count[count].len()).rev() {
                let line = self.by_count[count][at];
                if self.count(line) != count {
                    self.by_count[count].swap_remove(at);
                    continue;
                }
                for k in 0..count {
                    let (row, column) = match line {
                        Line::Row(row) => (row, self.rows[row][k].0),
                        Line::Column(column) => (self.columns[column][k], column),
                    };
                    let fill = (self.rows[row].len() - 1) * (self.columns[column].len() - 1);
                    if best.is_none_or(|(least, ..)| fill < least)
                        && (count == 1 || self.is_stable(row, column))
                    {
                        best = Some((fill, row, column));
                    }
                }
                seen += 1;
                if let Some((fill, row, column)) = best
                    && (seen >= CANDIDATES || fill <= (count - 1) * (count - 1))
                {
                    return Some((row, column));
                }
            }
        }
        best.map(|(_, row, column)| (row, column))
    }

    fn is_stable(&mut self, row: usize, column: usize) -> bool {
        let entries = &self.rows[row];
        if self.largest[row].is_nan() {
            self.largest[row] = entries.iter().map(|(_, x)| x.log2()).fold(f64::MIN, f64::max);
        }
        let least = self.largest[row] - F::PIVOT_SLACK;
        entries.iter().any(|(at, entry)| *at == column && entry.log2() >= least)
    }

    pub(super) fn eliminate(&mut self, row: usize, column: usize) -> Step<F> {
        let mut upper = std::mem::take(&mut self.rows[row]);
        let inverse = take_entry(&mut upper, column).inverse();
        for (other, _) in &upper {
            forget(&mut self.columns[*other], row);
        }
        let mut lower = Vec::new();
        for target in std::mem::take(&mut self.columns[column]) {
            if target != row {
                let multiple = take_entry(&mut self.rows[target], column).times(&inverse);
                self.subtract(target, &multiple, &upper);
                lower.push((target, multiple));
                self.largest[target] = f64::NAN;
                self.file(Line::Row(target));
            }
        }
        for (other, _) in &upper {
            self.file(Line::Column(*other));
        }
        Step { row, column, inverse, lower, upper }
    }

    fn subtract(&mut self, target: usize, multiple: &F, pivot_row: &[(usize, F)]) {
        if pivot_row.is_empty() {
            return;
        }
        let entries = &mut self.rows[target];
        for (at, (column, _)) in entries.iter().enumerate() {
            self.position[*column] = at;
        }
        let negated = multiple.negated();
        for (column, entry) in pivot_row {
            match self.position[*column] {
                ABSENT => {
                    entries.push((*column, entry.times(&negated)));
                    self.columns[*column].push(target);
                }
                at => entries[at].1.add_product(entry, &negated),
            }
        }
        entries.retain(|(column, entry)| {
            self.position[*column] = ABSENT;
            if entry.is_negligible() {
                forget(&mut self.columns[*column], target);
            }
            !entry.is_negligible()
        });
    }
}

fn take_entry<F>(entries: &mut Sparse<F>, column: usize) -> F {
    let at = entries.iter().position(|(other, _)| *other == column);
    entries.swap_remove(at.expect("rows and columns list the same entries")).1
}

fn forget(rows: &mut Vec<usize>, row: usize) {
    if let Some(at) = rows.iter().position(|&other| other == row) {
        rows.swap_remove(at);
    }
}
