//! The linear systems of the interior point method, by faer's sparse Cholesky factorisation:
//!
//! ```text
//! D·x + Aᵀ·y = g,    A·x − E·y = r
//! ```
//!
//! D and E are diagonal and positive, so the pivots may be taken in any order (Vanderbei 1995). Unlike the normal
//! equations, this form needs nothing special for a dense column or a free one.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

use super::budget::{FACTOR_ENTRIES, REGULARISATION};
use super::sparse::Matrix;

/// The unknowns are x for each column, then y for each row.
pub(super) struct Saddle {
    /// The lower triangle. The diagonal entry is the first of each line.
    pattern: SymbolicSparseColMat<usize>,
    entries: Vec<f64>,
    signs: Vec<i8>,
    symbolic: SymbolicCholesky<usize>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl Saddle {
    /// Orders the system of the columns that are `open`; `None` if its factor would be too large.
    pub(super) fn new(matrix: &Matrix, is_open: impl Fn(usize) -> bool) -> Option<Self> {
        let (size, columns) = (matrix.width(), matrix.slack(0));
        let (mut starts, mut places, mut entries) = (vec![0], Vec::new(), Vec::new());
        for line in 0..size {
            let own = if line < columns && is_open(line) { matrix.column(line) } else { &[] };
            let mut own: Vec<_> = own.iter().map(|&(row, x)| (columns + row as usize, x)).collect();
            own.push((line, 0.0));
            own.sort_by_key(|(place, _)| *place);
            for alike in own.chunk_by(|a, b| a.0 == b.0) {
                places.push(alike[0].0);
                entries.push(alike.iter().map(|(_, x)| x).sum());
            }
            starts.push(places.len());
        }
        let pattern = SymbolicSparseColMat::new_checked(size, size, starts, None, places);
        let (order, tuning) = Default::default();
        let symbolic = factorize_symbolic_cholesky(pattern.as_ref(), Side::Lower, order, tuning)
            .ok()
            .filter(|symbolic| symbolic.len_val() <= FACTOR_ENTRIES)?;
        let room = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let scratch = MemBuffer::new(room.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)));
        let signs = (0..size).map(|line| if line < columns { 1 } else { -1 }).collect();
        Some(Self { pattern, entries, signs, symbolic, factor: Vec::new(), scratch })
    }

    /// The entries of the factor, and the products that it takes.
    pub(super) fn cost(&self) -> (usize, usize) {
        let products = match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(own) => {
                own.col_ptr().windows(2).map(|ends| ((ends[1] - ends[0]) as f64).powi(2)).sum()
            }
            SymbolicCholeskyRaw::Supernodal(own) => {
                let block = |at: usize| {
                    let width = own.supernode_end()[at] - own.supernode_begin()[at];
                    let below = own.supernode(at).pattern().len();
                    (below..below + width).map(|length| (length as f64).powi(2))
                };
                (0..own.n_supernodes()).flat_map(block).sum::<f64>()
            }
        };
        (self.symbolic.len_val(), (products / 2.0) as usize)
    }

    /// Factorises the system whose diagonal has these sizes: those of D, then those of E.
    pub(super) fn factor(&mut self, sizes: &[f64]) -> Option<()> {
        for ((&start, size), &sign) in self.pattern.col_ptr().iter().zip(sizes).zip(&self.signs) {
            self.entries[start] = f64::from(sign) * (size + REGULARISATION);
        }
        self.factor.resize(self.symbolic.len_val(), 0.0);
        // A pivot that rounding has wiped out belongs to a row that others imply. A huge one leaves that row out.
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(&self.signs),
            dynamic_regularization_delta: 1.0 / REGULARISATION,
            dynamic_regularization_epsilon: REGULARISATION / 2.0,
        };
        let factored = self.symbolic.factorize_numeric_ldlt(
            &mut self.factor,
            SparseColMatRef::new(self.pattern.as_ref(), &self.entries),
            Side::Lower,
            regularization,
            Par::Seq,
            MemStack::new(&mut self.scratch),
            Default::default(),
        );
        factored.ok().map(drop)
    }

    /// The solution for `rhs`, refined for as long as that helps.
    pub(super) fn solve(&mut self, rhs: &[f64]) -> Vec<f64> {
        let largest = |numbers: &[f64]| numbers.iter().fold(0.0, |most, x| x.abs().max(most));
        let (mut solution, mut miss) = (vec![0.0; rhs.len()], rhs.to_vec());
        let mut error = f64::INFINITY;
        for _ in 0..5 {
            LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
                Conj::No,
                MatMut::from_column_major_slice_mut(&mut miss, rhs.len(), 1),
                Par::Seq,
                MemStack::new(&mut self.scratch),
            );
            let next: Vec<f64> = solution.iter().zip(&miss).map(|(x, more)| x + more).collect();
            miss = self.miss(rhs, &next);
            let before = std::mem::replace(&mut error, largest(&miss));
            if error < before {
                solution = next;
            }
            if error > before / 2.0 || error <= 1e-10 * largest(rhs) {
                break;
            }
        }
        solution
    }

    /// What is left of `rhs` at `point`.
    fn miss(&self, rhs: &[f64], point: &[f64]) -> Vec<f64> {
        let (mut miss, places) = (rhs.to_vec(), self.pattern.row_idx());
        for (line, ends) in self.pattern.col_ptr().windows(2).enumerate() {
            let mut sum = self.entries[ends[0]] * point[line];
            for at in ends[0] + 1..ends[1] {
                sum += self.entries[at] * point[places[at]];
                miss[places[at]] -= self.entries[at] * point[line];
            }
            miss[line] -= sum;
        }
        miss
    }
}
