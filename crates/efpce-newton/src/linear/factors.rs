//! Multifrontal LU factorisation (Duff and Reid 1983). Rows are exchanged within a front only.

use efpce_num::{Cancel, Cancelled};

use super::order::Front;
use super::{Matrix, Order};

/// The diagonal entry is the pivot unless it is below this share of the largest candidate.
const THRESHOLD: f64 = 0.1;
/// So many pivots are taken from a row in one sweep.
const PANEL: usize = 4;

/// An eliminated front of `size` unknowns, of which the first are its `pivots`.
#[derive(Clone, Copy)]
struct Done {
    pivots: usize,
    size: usize,
    /// Where its unknowns start in [`Factors::unknowns`].
    first_unknown: usize,
    /// Where its entries start: the pivots' rows, then the pivots' columns of the other rows.
    first_entry: usize,
}

/// The factors of a matrix. Its buffers serve the next matrix too.
#[derive(Default)]
pub(crate) struct Factors {
    done: Vec<Done>,
    unknowns: Vec<u32>,
    entries: Vec<f64>,
    /// For each pivot, the row of its front that was exchanged with its own.
    exchanges: Vec<u32>,
    /// Whether the determinant is negative.
    pub(crate) negative: bool,
    /// The front at hand, by rows, and where each unknown lies in it.
    dense: Vec<f64>,
    places: Vec<u32>,
    /// What the fronts without a parent so far have left of their borders.
    waiting: Vec<usize>,
    updates: Vec<f64>,
}

impl Factors {
    /// Factorises `matrix`, and returns the work done. A singular one gives solutions that are not finite.
    pub(crate) fn factor(
        &mut self,
        matrix: &Matrix,
        order: &Order,
        unknowns: usize,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        self.done.clear();
        self.unknowns.clear();
        self.entries.clear();
        self.exchanges.clear();
        self.waiting.clear();
        self.updates.clear();
        self.places.resize(unknowns, 0);
        self.negative = false;
        let mut work = 0;
        for front in &order.fronts {
            let done = self.open(matrix, front);
            self.add_entries(matrix, front, done.size);
            self.add_updates(front.children, done.size);
            self.eliminate(done.pivots, done.size, cancel)?;
            for (index, row) in self.dense.chunks_exact(done.size.max(1)).enumerate() {
                let kept = if index < done.pivots { done.size } else { done.pivots };
                self.entries.extend_from_slice(&row[..kept]);
                self.updates.extend_from_slice(&row[kept..]);
            }
            work += done.size * done.size * (done.pivots + 12) / 8 + front.links.len() + 40;
            self.waiting.push(self.done.len());
            self.done.push(done);
        }
        Ok(work)
    }

    /// Lays out the unknowns of `front` in a matrix of zeros.
    fn open(&mut self, matrix: &Matrix, front: &Front) -> Done {
        let first_unknown = self.unknowns.len();
        for &block in front.pivots.iter().chain(&front.border) {
            for unknown in matrix.unknowns(block as usize) {
                self.places[unknown] = (self.unknowns.len() - first_unknown) as u32;
                self.unknowns.push(unknown as u32);
            }
        }
        let size = self.unknowns.len() - first_unknown;
        let pivots = front.pivots.iter().map(|&block| matrix.size(block as usize)).sum();
        self.dense.clear();
        self.dense.resize(size * size, 0.0);
        Done { pivots, size, first_unknown, first_entry: self.entries.len() }
    }

    fn add_entries(&mut self, matrix: &Matrix, front: &Front, size: usize) {
        let mut put = |rows: u32, columns: u32, entries: &[f64]| {
            let mut entries = entries.iter();
            for row in matrix.unknowns(rows as usize) {
                let start = self.places[row] as usize * size;
                for (column, entry) in matrix.unknowns(columns as usize).zip(&mut entries) {
                    self.dense[start + self.places[column] as usize] = *entry;
                }
            }
        };
        for &block in &front.pivots {
            put(block, block, matrix.diagonal(block as usize));
        }
        for link in front.links.iter().map(|&link| link as usize) {
            let [i, j] = matrix.links[link];
            if matrix.size(i as usize) > 0 && matrix.size(j as usize) > 0 {
                put(i, j, matrix.block(2 * link));
                put(j, i, matrix.block(2 * link + 1));
            }
        }
    }

    fn add_updates(&mut self, children: usize, size: usize) {
        let mut places = Vec::new();
        for child in self.waiting.drain(self.waiting.len() - children..).rev() {
            let done = &self.done[child];
            let border = &self.unknowns[done.first_unknown..][done.pivots..done.size];
            places.clear();
            places.extend(border.iter().map(|&unknown| self.places[unknown as usize] as usize));
            let start = self.updates.len() - border.len() * border.len();
            let rows = self.updates[start..].chunks_exact(border.len().max(1));
            for (&row, update) in places.iter().zip(rows) {
                let row = &mut self.dense[row * size..][..size];
                for (&column, entry) in places.iter().zip(update) {
                    row[column] += entry;
                }
            }
            self.updates.truncate(start);
        }
    }

    /// Gaussian elimination of the first `pivots` unknowns of the front.
    fn eliminate(&mut self, pivots: usize, size: usize, cancel: &Cancel) -> Result<(), Cancelled> {
        for first in (0..pivots).step_by(PANEL) {
            if size > 256 {
                cancel.check()?;
            }
            let end = pivots.min(first + PANEL);
            for k in first..end {
                self.exchange(k, pivots, size);
                let (above, below) = self.dense.split_at_mut((k + 1) * size);
                let pivot_row = &above[k * size..];
                self.negative ^= pivot_row[k] < 0.0;
                let inverse = 1.0 / pivot_row[k];
                for row in below.chunks_exact_mut(size) {
                    row[k] *= inverse;
                    for column in k + 1..end {
                        row[column] -= row[k] * pivot_row[column];
                    }
                }
            }
            for row in first + 1..size {
                let (above, below) = self.dense.split_at_mut(row * size);
                let (multiples, rest) = below[..size].split_at_mut(end);
                let pivot_row = |k: usize| &above[(first + k) * size..][end..size];
                subtract(rest, &multiples[first..end.min(row)], pivot_row);
            }
        }
        Ok(())
    }

    /// Brings a large enough entry of column `k` to the diagonal.
    fn exchange(&mut self, k: usize, pivots: usize, size: usize) {
        let (mut best, mut largest) = (k, self.dense[k * size + k].abs() / THRESHOLD);
        for row in k + 1..pivots {
            if self.dense[row * size + k].abs() > largest {
                best = row;
                largest = self.dense[row * size + k].abs();
            }
        }
        self.exchanges.push(best as u32);
        if best != k {
            let (above, below) = self.dense.split_at_mut(best * size);
            above[k * size..][..size].swap_with_slice(&mut below[..size]);
            self.negative = !self.negative;
        }
    }

    /// Replaces `vector` by the x with A·x = `vector`.
    pub(crate) fn solve(&self, vector: &mut [f64]) {
        let (mut exchanges, mut local) = (self.exchanges.iter(), Vec::new());
        let parts = |done: &Done| {
            (&self.unknowns[done.first_unknown..][..done.size], &self.entries[done.first_entry..])
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for done in self.done.iter().filter(|done| done.pivots > 0) {
            let ((unknowns, entries), Done { pivots, size, .. }) = (parts(done), *done);
            local.clear();
            local.extend(unknowns[..pivots].iter().map(|&unknown| vector[unknown as usize]));
            for (k, &other) in (0..pivots).zip(&mut exchanges) {
                local.swap(k, other as usize);
                local[k] -= dot(&entries[k * size..][..k], &local);
                vector[unknowns[k] as usize] = local[k];
            }
            let rows = entries[pivots * size..].chunks_exact(pivots);
            for (&unknown, row) in unknowns[pivots..].iter().zip(rows) {
                vector[unknown as usize] -= dot(row, &local);
            }
        }
        for done in self.done.iter().rev().filter(|done| done.pivots > 0) {
            let (unknowns, entries) = parts(done);
            local.clear();
            local.extend(unknowns.iter().map(|&unknown| vector[unknown as usize]));
            for k in (0..done.pivots).rev() {
                let row = &entries[k * done.size..][..done.size];
                local[k] = (local[k] - dot(&row[k + 1..], &local[k + 1..])) / row[k];
                vector[unknowns[k] as usize] = local[k];
            }
        }
    }
}

/// `target −= Σ multiples[k] · row(k)`.
#[inline]
fn subtract<'a>(target: &mut [f64], multiples: &[f64], row: impl Fn(usize) -> &'a [f64]) {
    if multiples.iter().all(|&multiple| multiple == 0.0) {
        return;
    }
    if let &[a, b, c, d] = multiples {
        let rows = row(0).iter().zip(row(1)).zip(row(2).iter().zip(row(3)));
        for (entry, ((p, q), (r, s))) in target.iter_mut().zip(rows) {
            *entry -= (a * p + b * q) + (c * r + d * s);
        }
        return;
    }
    for (k, multiple) in multiples.iter().enumerate() {
        for (entry, other) in target.iter_mut().zip(row(k)) {
            *entry -= multiple * other;
        }
    }
}
