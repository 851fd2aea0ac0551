//! Sparse LU factorisation over any [`Field`].

mod active;

use crate::{Cancel, Field};
use active::Active;

type Sparse<F> = Vec<(usize, F)>;

/// A factorised square matrix A.
#[derive(Clone, Debug)]
pub struct Lu<F> {
    steps: Vec<Step<F>>,
    /// The entries of U above each column's pivot, by row.
    upper_columns: Vec<Sparse<F>>,
}

/// One pivot of a factorisation.
#[derive(Clone, Debug)]
pub struct Step<F> {
    /// Its row.
    pub row: usize,
    /// Its column.
    pub column: usize,
    /// The inverse of its entry.
    pub inverse: F,
    /// The multiple of the pivot row that was taken from each other row.
    pub lower: Sparse<F>,
    /// The rest of the pivot row, by column.
    pub upper: Sparse<F>,
}

/// Why there is no factorisation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LuError {
    /// The matrix is singular. Without these rows and columns it is not.
    #[error("the matrix is singular")]
    Singular {
        /// The rows that got no pivot.
        rows: Vec<usize>,
        /// The columns that got no pivot.
        columns: Vec<usize>,
    },
    /// It was cancelled.
    #[error("stopped before the end")]
    Cancelled,
}

impl<F: Field> Lu<F> {
    /// Factorises the matrix with `size` rows and these columns of (row, entry) pairs.
    /// Entries with the same position are added. A matrix that is not square is singular.
    pub fn factor<C: IntoIterator<Item = (usize, F)>>(
        size: usize,
        columns: impl IntoIterator<Item = C>,
        cancel: &Cancel,
    ) -> Result<Self, LuError> {
        let mut active = Active::new(size, columns);
        let mut steps = Vec::with_capacity(size);
        while let Some((row, column)) = active.choose_pivot() {
            let step = active.eliminate(row, column);
            if !step.lower.is_empty() && cancel.is_cancelled() {
                return Err(LuError::Cancelled);
            }
            steps.push(step);
        }
        if steps.len() < size.max(active.width()) {
            let (mut rows, mut columns) = (vec![true; size], vec![true; active.width()]);
            for step in &steps {
                rows[step.row] = false;
                columns[step.column] = false;
            }
            let left = |open: Vec<bool>| (0..open.len()).filter(|&k| open[k]).collect();
            return Err(LuError::Singular { rows: left(rows), columns: left(columns) });
        }
        let mut upper_columns = vec![Vec::new(); size];
        for step in &steps {
            for (column, entry) in &step.upper {
                upper_columns[*column].push((step.row, entry.clone()));
            }
        }
        Ok(Self { steps, upper_columns })
    }

    /// The pivots, in order.
    pub fn steps(&self) -> &[Step<F>] {
        &self.steps
    }

    /// The number of entries in the factors.
    pub fn entries(&self) -> usize {
        self.steps.iter().map(|step| 1 + step.lower.len() + step.upper.len()).sum()
    }

    /// The x with A·x = `rhs`.
    pub fn solve(&self, mut rhs: Vec<F>) -> Vec<F> {
        for step in self.steps.iter().filter(|step| !step.lower.is_empty()) {
            let value = rhs[step.row].clone();
            scatter(&mut rhs, &step.lower, &value);
        }
        let mut x = vec![F::zero(); rhs.len()];
        for step in self.steps.iter().rev() {
            if !rhs[step.row].is_negligible() {
                x[step.column] = rhs[step.row].times(&step.inverse);
                scatter(&mut rhs, &self.upper_columns[step.column], &x[step.column]);
            }
        }
        x
    }

    /// The y with Aᵀ·y = `rhs`.
    pub fn solve_transposed(&self, mut rhs: Vec<F>) -> Vec<F> {
        let mut y = vec![F::zero(); rhs.len()];
        for step in &self.steps {
            if !rhs[step.column].is_negligible() {
                y[step.row] = rhs[step.column].times(&step.inverse);
                scatter(&mut rhs, &step.upper, &y[step.row]);
            }
        }
        for step in self.steps.iter().rev().filter(|step| !step.lower.is_empty()) {
            let mut value = y[step.row].clone();
            for (row, multiple) in step.lower.iter().filter(|(row, _)| !y[*row].is_zero()) {
                value.sub_product(multiple, &y[*row]);
            }
            y[step.row] = value;
        }
        y
    }
}

/// `target −= factor · entries`.
fn scatter<F: Field>(target: &mut [F], entries: &[(usize, F)], factor: &F) {
    if !factor.is_zero() {
        for (at, entry) in entries.iter() {
            target[*at].sub_product(entry, factor);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Random, Rational};

    #[test]
    fn solutions_satisfy_their_systems_and_deficiencies_are_exact() {
        let mut random = Random::new(3);
        let (mut solved, mut singular) = (0, 0);
        for size in (1..14).cycle().take(300) {
            let mut entry = || (random.below(size), Rational::from(random.below(5) as i64 - 2));
            let mut columns: Vec<Sparse<Rational>> =
                (0..size).map(|_| (0..4).map(|_| entry()).collect()).collect();
            let lu = match Lu::factor(size, columns.clone(), &Cancel::new()) {
                Err(LuError::Singular { rows, columns: spare }) => {
                    singular += 1;
                    for (row, column) in rows.into_iter().zip(spare) {
                        columns[column] = vec![(row, Rational::ONE)];
                    }
                    Lu::factor(size, columns.clone(), &Cancel::new()).unwrap()
                }
                result => {
                    solved += 1;
                    result.unwrap()
                }
            };
            let rhs: Vec<Rational> = (0..size).map(Rational::from).collect();
            let (x, y) = (lu.solve(rhs.clone()), lu.solve_transposed(rhs.clone()));
            let (mut ax, mut ya) = (vec![Rational::ZERO; size], vec![Rational::ZERO; size]);
            for (column, entries) in columns.iter().enumerate() {
                for (row, entry) in entries {
                    ax[*row] += entry * &x[column];
                    ya[column] += entry * &y[*row];
                }
            }
            assert_eq!((&ax, &ya), (&rhs, &rhs));
        }
        assert!(solved > 50 && singular > 20);
    }
}
