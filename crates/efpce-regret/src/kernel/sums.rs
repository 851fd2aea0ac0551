//! Sparse sums of products: the kernel's inner loop, and nearly all of its memory.

use rayon::prelude::*;

use crate::real::Real;

/// The most factors in a term.
pub(super) const MAX_WIDTH: usize = 3;
/// Above this many terms, the rows are shared among threads.
const SHARED_TERMS: usize = 1 << 17;
const ROWS_PER_TASK: usize = 512;

/// A coefficient and the table entries that it multiplies.
pub(super) type Term<N> = ([u32; MAX_WIDTH], N);

/// Rows of terms, each a coefficient times `width` entries of a table.
#[derive(Default)]
pub(super) struct Sums<N> {
    width: usize,
    /// Where each row's terms begin, and where the last row's end.
    starts: Vec<u32>,
    coefficients: Vec<N>,
    factors: Vec<u32>,
}

impl<N: Real> Sums<N> {
    /// Sorts `terms` into their rows, adds up those with the same factors and drops the zeros.
    pub(super) fn new(width: usize, rows: usize, mut terms: Vec<(u32, Term<N>)>) -> Self {
        terms.sort_by_key(|&(row, (factors, _))| (row, factors));
        let mut starts = vec![0; rows + 1];
        let mut coefficients = Vec::with_capacity(terms.len());
        let mut all_factors = Vec::with_capacity(terms.len() * width);
        for like in terms.chunk_by(|(row, a), (other, b)| (row, a.0) == (other, b.0)) {
            let (row, (factors, _)) = like[0];
            let coefficient = like.iter().fold(N::ZERO, |sum, (_, term)| sum + term.1);
            if coefficient != N::ZERO {
                starts[row as usize + 1] += 1;
                coefficients.push(coefficient);
                all_factors.extend(&factors[..width]);
            }
        }
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        coefficients.shrink_to_fit();
        all_factors.shrink_to_fit();
        Self { width, starts, coefficients, factors: all_factors }
    }

    pub(super) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// Writes each row's sum. One thread sums a whole row, so threads never change a result.
    pub(super) fn evaluate(&self, table: &[N], sums: &mut [N]) {
        let rows = |first: usize, sums: &mut [N]| match self.width {
            1 => self.rows::<1>(first, table, sums),
            2 => self.rows::<2>(first, table, sums),
            _ => self.rows::<MAX_WIDTH>(first, table, sums),
        };
        if self.len() < SHARED_TERMS {
            rows(0, sums);
        } else {
            let tasks = sums.par_chunks_mut(ROWS_PER_TASK).enumerate();
            tasks.for_each(|(task, sums)| rows(task * ROWS_PER_TASK, sums));
        }
    }

    fn rows<const WIDTH: usize>(&self, first: usize, table: &[N], sums: &mut [N]) {
        let (factors, _) = self.factors.as_chunks::<WIDTH>();
        for (sum, bounds) in sums.iter_mut().zip(self.starts[first..].windows(2)) {
            let row = bounds[0] as usize..bounds[1] as usize;
            let terms = self.coefficients[row.clone()].iter().zip(&factors[row]);
            *sum = terms.fold(N::ZERO, |sum, (&coefficient, factors)| {
                sum + factors.iter().fold(coefficient, |term, &at| term * table[at as usize])
            });
        }
    }
}
