//! Linear programs and their bases.

/// How a row's sum compares with its right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// ≤
    AtMost,
    /// =
    Equal,
    /// ≥
    AtLeast,
}

/// A constraint. Its entries are held by the columns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<T = f64> {
    /// How the sum compares with `rhs`.
    pub relation: Relation,
    /// The right-hand side.
    pub rhs: T,
}

/// A variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column<T = f64> {
    /// Its coefficient in the objective.
    pub cost: T,
    /// Whether it may be negative. Otherwise it is at least 0.
    pub free: bool,
    /// Its coefficients, as (row, value). A back end never sees a row twice, or a zero.
    pub entries: Vec<(usize, T)>,
}

/// A linear program that is to be **maximised**.
#[derive(Clone, Debug, PartialEq)]
pub struct Lp<T = f64> {
    rows: Vec<Row<T>>,
    columns: Vec<Column<T>>,
    /// How this program was made from the exact one, if it was rescaled.
    pub(crate) scaling: Option<Scaling>,
}

/// The powers of two by which the objective, each row and each column were divided.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub(crate) objective: i64,
    pub(crate) rows: Vec<i64>,
    pub(crate) columns: Vec<i64>,
}

impl<T> Default for Lp<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), columns: Vec::new(), scaling: None }
    }
}

impl<T> Lp<T> {
    /// A program without rows or columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row without entries, and returns its index.
    pub fn add_row(&mut self, relation: Relation, rhs: T) -> usize {
        self.rows.push(Row { relation, rhs });
        self.rows.len() - 1
    }

    /// Adds a variable that is at least 0, and returns its index.
    pub fn add_column(&mut self, cost: T) -> usize {
        self.columns.push(Column { cost, free: false, entries: Vec::new() });
        self.columns.len() - 1
    }

    /// Adds a variable of either sign, and returns its index.
    pub fn add_free_column(&mut self, cost: T) -> usize {
        self.columns.push(Column { cost, free: true, entries: Vec::new() });
        self.columns.len() - 1
    }

    /// Adds `value` to the coefficient of `column` in `row`.
    ///
    /// # Panics
    /// If there is no such row or column.
    pub fn add_entry(&mut self, row: usize, column: usize, value: T) {
        assert!(row < self.rows.len(), "there is no row {row}");
        self.columns[column].entries.push((row, value));
    }

    /// Sets the coefficient of `column` in the objective.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn set_cost(&mut self, column: usize, cost: T) {
        self.columns[column].cost = cost;
    }

    /// Sets the right-hand side of `row`.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn set_rhs(&mut self, row: usize, rhs: T) {
        self.rows[row].rhs = rhs;
    }

    /// The constraints.
    pub fn rows(&self) -> &[Row<T>] {
        &self.rows
    }

    /// The variables.
    pub fn columns(&self) -> &[Column<T>] {
        &self.columns
    }

    /// The same program in other numbers.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Lp<U> {
        let row = |row: &Row<T>| Row { relation: row.relation, rhs: convert(&row.rhs) };
        let column = |column: &Column<T>| Column {
            cost: convert(&column.cost),
            free: column.free,
            entries: column.entries.iter().map(|(row, value)| (*row, convert(value))).collect(),
        };
        Lp {
            rows: self.rows.iter().map(row).collect(),
            columns: self.columns.iter().map(column).collect(),
            scaling: None,
        }
    }
}

/// Which variables are basic. The others are 0, and the other rows are tight.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Basis {
    /// Whether each column is basic.
    pub columns: Vec<bool>,
    /// Whether each row's slack is basic.
    pub rows: Vec<bool>,
}

impl Basis {
    /// The basis with these flags.
    pub fn new(columns: Vec<bool>, rows: Vec<bool>) -> Self {
        Self { columns, rows }
    }

    /// The basic variables: the columns, then the rows' slacks.
    pub(crate) fn members(&self) -> Vec<usize> {
        let flags = self.columns.iter().chain(&self.rows).enumerate();
        flags.filter(|(_, basic)| **basic).map(|(variable, _)| variable).collect()
    }

    /// This basis for a program that has grown: new columns are 0 and new rows are slack.
    pub(crate) fn fitted<T>(&self, lp: &Lp<T>) -> Self {
        let mut basis = self.clone();
        basis.columns.resize(lp.columns.len(), false);
        basis.rows.resize(lp.rows.len(), true);
        basis
    }
}

/// How the solving of a program ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is a best point.
    Optimal,
    /// No point meets all rows.
    Infeasible,
    /// The objective has no upper bound.
    Unbounded,
}
