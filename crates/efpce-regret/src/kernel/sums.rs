//! Sparse sums of products: the kernel's inner loop, and nearly all of its memory.
//!
//! Rows are short and uneven, so summing them one by one is slowed by mispredicted branches and by
//! one chain of additions. They are cut into pieces, and pieces of like length are summed side by
//! side in lanes (sliced ELLPACK).

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::float::Float;

/// The most factors in a term.
pub(super) const MAX_WIDTH: usize = 3;
const LANES: usize = 4;
/// The most terms in a piece; it bounds the padding.
const PIECE_TERMS: usize = 32;
const PAGE_ROWS: usize = 1024;
/// Above this many terms, the pages are shared among threads.
const SHARED_TERMS: usize = 1 << 17;

/// A coefficient times some entries of a table, to be added to a row.
#[derive(Clone, Copy)]
pub(super) struct Term<N> {
    pub(super) row: u32,
    pub(super) factors: [u32; MAX_WIDTH],
    pub(super) coefficient: N,
}

/// Rows of terms with `width` factors each.
pub(super) struct Sums<N> {
    width: usize,
    len: usize,
    pages: Vec<Page<N>>,
}

/// The terms of [`PAGE_ROWS`] rows.
struct Page<N> {
    /// For each slice, the row of each lane and the number of terms in a lane.
    slices: Vec<([u16; LANES], u16)>,
    coefficients: Vec<[N; LANES]>,
    factors: Vec<[u32; LANES]>,
}

impl<N: Float> Sums<N> {
    /// Sorts `terms` into their rows, adds up those with the same factors and drops the zeros.
    pub(super) fn new(width: usize, rows: usize, mut terms: Vec<Term<N>>) -> Self {
        let key = |term: &Term<N>| (term.row, term.factors);
        terms.sort_by_key(key);
        terms.dedup_by(|term, kept| {
            let alike = key(term) == key(kept);
            if alike {
                kept.coefficient = kept.coefficient + term.coefficient;
            }
            alike
        });
        terms.retain(|term| term.coefficient != N::ZERO);
        let start = |page: usize| terms.partition_point(|t| (t.row as usize) < page * PAGE_ROWS);
        let page = |page| Page::new(width, &terms[start(page)..start(page + 1)]);
        Self { width, len: terms.len(), pages: (0..rows.div_ceil(PAGE_ROWS)).map(page).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Writes each row's sum. One thread sums a whole page, so threads never change a result.
    pub(super) fn evaluate(&self, table: &[N], sums: &mut [N]) {
        let evaluate = |(page, sums): (&Page<N>, &mut [N])| match self.width {
            1 => page.evaluate::<1>(table, sums),
            2 => page.evaluate::<2>(table, sums),
            _ => page.evaluate::<MAX_WIDTH>(table, sums),
        };
        if self.len < SHARED_TERMS {
            self.pages.iter().zip(sums.chunks_mut(PAGE_ROWS)).for_each(evaluate);
        } else {
            self.pages.par_iter().zip(sums.par_chunks_mut(PAGE_ROWS)).for_each(evaluate);
        }
    }
}

impl<N: Float> Page<N> {
    fn new(width: usize, terms: &[Term<N>]) -> Self {
        let rows = terms.chunk_by(|a, b| a.row == b.row);
        let mut pieces: Vec<_> = rows.flat_map(|row| row.chunks(PIECE_TERMS)).collect();
        pieces.sort_by_key(|piece| Reverse(piece.len()));
        let steps = pieces.chunks(LANES).map(|lanes| lanes[0].len()).sum();
        let mut page = Self {
            slices: Vec::with_capacity(pieces.len().div_ceil(LANES)),
            coefficients: Vec::with_capacity(steps),
            factors: Vec::with_capacity(steps * width),
        };
        let padding = Term { row: 0, factors: [0; MAX_WIDTH], coefficient: N::ZERO };
        for lanes in pieces.chunks(LANES) {
            let across = |step: usize| -> [&Term<N>; LANES] {
                std::array::from_fn(|k| lanes.get(k).and_then(|l| l.get(step)).unwrap_or(&padding))
            };
            let rows = across(0).map(|term| (term.row as usize % PAGE_ROWS) as u16);
            page.slices.push((rows, lanes[0].len() as u16));
            for terms in (0..lanes[0].len()).map(across) {
                page.coefficients.push(terms.map(|term| term.coefficient));
                page.factors.extend((0..width).map(|k| terms.map(|term| term.factors[k])));
            }
        }
        page
    }

    fn evaluate<const WIDTH: usize>(&self, table: &[N], sums: &mut [N]) {
        sums.fill(N::ZERO);
        // The table's length is a power of two; masking spares each look-up a branch.
        let mask = table.len() - 1;
        let table = &table[..=mask];
        let (mut coefficients, mut factors) =
            (&self.coefficients[..], self.factors.as_chunks::<WIDTH>().0);
        for &(rows, steps) in &self.slices {
            let steps = usize::from(steps);
            let mut lanes = [N::ZERO; LANES];
            for (&coefficient, factors) in coefficients[..steps].iter().zip(&factors[..steps]) {
                let mut terms = coefficient;
                for factor in factors {
                    for k in 0..LANES {
                        terms[k] = terms[k] * table[factor[k] as usize & mask];
                    }
                }
                for k in 0..LANES {
                    lanes[k] = lanes[k] + terms[k];
                }
            }
            coefficients = &coefficients[steps..];
            factors = &factors[steps..];
            for (row, lane) in rows.into_iter().zip(lanes) {
                let sum = &mut sums[usize::from(row)];
                *sum = *sum + lane;
            }
        }
    }
}
