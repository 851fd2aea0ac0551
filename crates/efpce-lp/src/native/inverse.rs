//! The inverse of a basis in floats: B = L·U, kept up to date by the rule of Forrest and Tomlin (1972).
//!
//! Each basic variable stands at the row on which it pivots, so that rows and positions are one.

use efpce_num::{Cancel, Cancelled, Lu, LuError};

use super::sparse::{Entry, Matrix, Order, Sweep, Triangle, Vector};

const NOBODY: usize = usize::MAX;
/// A lone entry smaller than this is no pivot.
const LEAST_PIVOT: f64 = 1e-11;

#[derive(Default)]
pub(super) struct Inverse {
    lower_order: Order,
    lower_columns: Triangle,
    lower_rows: Triangle,
    upper_order: Order,
    upper_columns: Triangle,
    upper_rows: Triangle,
    /// Of U's diagonal.
    inverses: Vec<f64>,
    /// For each update, the row that it cleared, and the multiples of the others that it took from it.
    updates: Vec<(u32, Vec<Entry>)>,
    /// The last entering column, before U was applied to it.
    spike: Vec<Entry>,
    /// The last leaving row, after U alone was applied to it.
    cleared: Vec<Entry>,
    /// How many more entries the updates may add before a new factorisation is cheaper.
    room: usize,
}

/// The rows and members that are not yet pivoted on.
struct Remainder<'a> {
    matrix: &'a Matrix,
    /// The basic variable at each row.
    head: Vec<usize>,
    is_open: Vec<bool>,
    /// For each open variable, its entries in open rows.
    column_counts: Vec<u32>,
    /// For each open row, its entries in open variables.
    row_counts: Vec<u32>,
}

impl Inverse {
    /// Factorises as many of `members` as are independent, with slacks for the other rows. Returns the
    /// basic variable at each row.
    pub(super) fn factor(
        &mut self,
        matrix: &Matrix,
        members: &[usize],
        cancel: &Cancel,
    ) -> Result<Vec<usize>, Cancelled> {
        let mut members = members.to_vec();
        for attempt in 0.. {
            self.reset(matrix.height());
            let mut rest = Remainder::new(matrix, &members);
            self.peel(&mut rest, &members);
            let Some((spare, rows)) = self.eliminate(&mut rest, &members, cancel)? else {
                self.finish();
                return Ok(rest.head);
            };
            // Rounding may keep finding new dependencies; slacks alone have none.
            members.retain(|member| attempt < 4 && spare.binary_search(member).is_err());
            let rows = if attempt < 4 { rows } else { (0..matrix.height()).collect() };
            members.extend(rows.into_iter().map(|row| matrix.slack(row)));
        }
        Err(Cancelled)
    }

    fn reset(&mut self, size: usize) {
        self.lower_order.reset(size);
        self.upper_order.reset(size);
        self.lower_columns.reset(size);
        self.lower_rows.reset(size);
        self.upper_columns.reset(size);
        self.upper_rows.reset(size);
        self.inverses.resize(size, 1.0);
        self.updates.clear();
    }

    /// Pivots on each column, then each row, that has one entry left. Those make no fill.
    fn peel(&mut self, rest: &mut Remainder, members: &[usize]) {
        let matrix = rest.matrix;
        let mut columns: Vec<usize> =
            members.iter().copied().filter(|&member| rest.column_counts[member] == 1).collect();
        while let Some(variable) = columns.pop() {
            let entries = matrix.column(variable).iter();
            let open = entries.copied().find(|&(row, _)| rest.head[row as usize] == NOBODY);
            let Some((row, pivot)) = open.filter(|(_, x)| x.abs() >= LEAST_PIVOT) else { continue };
            self.pivot_alone(rest, row as usize, variable, pivot);
            for &(other, _) in matrix.row(row as usize) {
                if rest.is_open[other as usize] {
                    rest.column_counts[other as usize] -= 1;
                    if rest.column_counts[other as usize] == 1 {
                        columns.push(other as usize);
                    }
                }
            }
        }
        let is_single =
            |rest: &Remainder, row: usize| rest.head[row] == NOBODY && rest.row_counts[row] == 1;
        let mut rows: Vec<usize> = (0..matrix.height()).filter(|&r| is_single(rest, r)).collect();
        while let Some(row) = rows.pop() {
            let open = matrix.row(row).iter().copied().find(|&(at, _)| rest.is_open[at as usize]);
            let Some((variable, pivot)) = open.filter(|(_, x)| x.abs() >= LEAST_PIVOT) else {
                continue;
            };
            self.pivot_alone(rest, row, variable as usize, pivot);
            for &(other, _) in matrix.column(variable as usize) {
                if rest.head[other as usize] == NOBODY {
                    rest.row_counts[other as usize] -= 1;
                    if is_single(rest, other as usize) {
                        rows.push(other as usize);
                    }
                }
            }
        }
    }

    /// The entries of `variable` in closed rows go to U, and those in open rows to L.
    fn pivot_alone(&mut self, rest: &mut Remainder, row: usize, variable: usize, pivot: f64) {
        for &(other, entry) in rest.matrix.column(variable) {
            if rest.head[other as usize] != NOBODY {
                self.upper_columns.lines[row].push((other, entry));
            } else if other as usize != row {
                self.lower_columns.lines[row].push((other, entry / pivot));
            }
        }
        rest.head[row] = variable;
        rest.is_open[variable] = false;
        self.place(row, 1.0 / pivot);
    }

    fn place(&mut self, row: usize, inverse: f64) {
        self.inverses[row] = inverse;
        self.lower_order.push(row);
        self.upper_order.push(row);
    }

    /// Factorises what peeling has left. If that is singular, returns the variables, ascending, and the
    /// rows that got no pivot.
    #[allow(clippy::type_complexity, reason = "it is taken apart at once")]
    fn eliminate(
        &mut self,
        rest: &mut Remainder,
        members: &[usize],
        cancel: &Cancel,
    ) -> Result<Option<(Vec<usize>, Vec<usize>)>, Cancelled> {
        let matrix = rest.matrix;
        let rows: Vec<usize> = (0..matrix.height()).filter(|&r| rest.head[r] == NOBODY).collect();
        let variables: Vec<usize> = members.iter().copied().filter(|&v| rest.is_open[v]).collect();
        let mut local = vec![NOBODY; matrix.height()];
        for (index, &row) in rows.iter().enumerate() {
            local[row] = index;
        }
        let columns = variables.iter().map(|&variable| {
            let entries = matrix.column(variable).iter().map(|&(row, x)| (local[row as usize], x));
            entries.filter(|(row, _)| *row != NOBODY)
        });
        let lu = match Lu::factor(rows.len(), columns, cancel) {
            Ok(lu) => lu,
            Err(LuError::Cancelled) => return Err(Cancelled),
            Err(LuError::Singular { rows: unused, columns: spare }) => {
                let mut spare: Vec<usize> = spare.into_iter().map(|at| variables[at]).collect();
                spare.sort_unstable();
                return Ok(Some((spare, unused.into_iter().map(|at| rows[at]).collect())));
            }
        };
        let mut positions = vec![0; variables.len()];
        for step in lu.steps() {
            positions[step.column] = rows[step.row];
        }
        for step in lu.steps() {
            let (row, variable) = (rows[step.row], variables[step.column]);
            let peeled =
                matrix.column(variable).iter().filter(|(r, _)| local[*r as usize] == NOBODY);
            self.upper_columns.lines[row].extend(peeled);
            let lower = step.lower.iter().map(|&(other, x)| (rows[other] as u32, x));
            self.lower_columns.lines[row].extend(lower);
            for &(later, entry) in &step.upper {
                self.upper_columns.lines[positions[later]].push((row as u32, entry));
            }
            rest.head[row] = variable;
            self.place(row, step.inverse);
        }
        Ok(None)
    }

    /// Makes the copies by row.
    fn finish(&mut self) {
        let mut entries = self.inverses.len();
        let pairs = [
            (&self.lower_columns, &mut self.lower_rows),
            (&self.upper_columns, &mut self.upper_rows),
        ];
        for (columns, rows) in pairs {
            for (column, line) in columns.lines.iter().enumerate() {
                entries += line.len();
                for &(row, entry) in line {
                    rows.lines[row as usize].push((column as u32, entry));
                }
            }
        }
        self.room = entries + 1000;
    }

    /// The entries that its solves have met since this was last asked.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.lower_order.work) + std::mem::take(&mut self.upper_order.work)
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    /// Whether the updates cost more than they save. A large basis takes longer to factorise.
    pub(super) fn is_stale(&self) -> bool {
        self.room == 0 || self.updates.len() >= 100 + self.inverses.len() / 100
    }

    /// x ← B⁻¹·x.
    pub(super) fn solve(&mut self, x: &mut Vector) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// The same for a column that is about to enter.
    pub(super) fn solve_entering(&mut self, x: &mut Vector) {
        self.solve_lower(x);
        x.support.sort_unstable();
        x.support.dedup();
        self.spike = x.entries().filter(|(_, value)| value.abs() >= super::sparse::NOISE).collect();
        self.solve_upper(x);
    }

    fn solve_lower(&mut self, x: &mut Vector) {
        self.lower_order.solve(&self.lower_columns, None, Sweep::Forward, x);
        for (row, multiples) in &self.updates {
            let sum: f64 = multiples.iter().map(|&(at, m)| m * x.values[at as usize]).sum();
            if sum != 0.0 {
                x.add(*row, -sum);
            }
        }
    }

    fn solve_upper(&mut self, x: &mut Vector) {
        self.upper_order.solve(&self.upper_columns, Some(&self.inverses), Sweep::Backward, x);
    }

    /// y ← B⁻ᵀ·y.
    pub(super) fn solve_transposed(&mut self, y: &mut Vector) {
        self.upper_order.solve(&self.upper_rows, Some(&self.inverses), Sweep::Forward, y);
        self.solve_lower_transposed(y);
    }

    /// y ← the `row` of B⁻¹, whose variable is about to leave.
    pub(super) fn solve_leaving(&mut self, row: usize, y: &mut Vector) {
        y.assign([(row as u32, 1.0)]);
        self.upper_order.solve(&self.upper_rows, Some(&self.inverses), Sweep::Forward, y);
        self.cleared = y.entries().collect();
        self.solve_lower_transposed(y);
    }

    fn solve_lower_transposed(&mut self, y: &mut Vector) {
        for (row, multiples) in self.updates.iter().rev() {
            let value = y.values[*row as usize];
            if value != 0.0 {
                for &(at, multiple) in multiples {
                    y.add(at, -multiple * value);
                }
            }
        }
        self.lower_order.solve(&self.lower_rows, None, Sweep::Backward, y);
    }

    /// Puts the entering column, whose solution at `row` is `pivot`, in place of the leaving one.
    ///
    /// The spike becomes U's last column. Its row, which becomes the last too, is cleared with multiples
    /// of the later rows: those are −U(row,row) times that row of U⁻¹.
    pub(super) fn update(&mut self, row: usize, pivot: f64) {
        for (above, _) in std::mem::take(&mut self.upper_columns.lines[row]) {
            self.upper_rows.remove(above, row);
        }
        for (later, _) in std::mem::take(&mut self.upper_rows.lines[row]) {
            self.upper_columns.remove(later, row);
        }
        let mut spike = std::mem::take(&mut self.spike);
        spike.retain(|(at, _)| *at as usize != row);
        for &(above, entry) in &spike {
            self.upper_rows.lines[above as usize].push((row as u32, entry));
        }
        let mut multiples = std::mem::take(&mut self.cleared);
        multiples.retain(|(at, _)| *at as usize != row);
        for (_, multiple) in &mut multiples {
            *multiple /= -self.inverses[row];
        }
        self.room = self.room.saturating_sub(spike.len() + multiples.len());
        self.upper_columns.lines[row] = spike;
        self.updates.push((row as u32, multiples));
        self.inverses[row] /= pivot;
        self.upper_order.push(row);
    }
}

impl<'a> Remainder<'a> {
    fn new(matrix: &'a Matrix, members: &[usize]) -> Self {
        let mut rest = Self {
            matrix,
            head: vec![NOBODY; matrix.height()],
            is_open: vec![false; matrix.width()],
            column_counts: vec![0; matrix.width()],
            row_counts: vec![0; matrix.height()],
        };
        for &member in members {
            rest.is_open[member] = true;
            rest.column_counts[member] = matrix.column(member).len() as u32;
            for (row, _) in matrix.column(member) {
                rest.row_counts[*row as usize] += 1;
            }
        }
        rest
    }
}
