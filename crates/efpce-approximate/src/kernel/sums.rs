//! Sparse sums of products: the kernel's inner loop, and nearly all of its memory.
//!
//! Rows are short and uneven, so summing them one by one is slowed by mispredicted branches and by
//! one chain of additions. They are cut into pieces, and pieces of like length are summed side by
//! side in lanes (sliced ELLPACK). Rows that differ only by their owner's cards mostly have the same
//! factors. Such pieces form a *shared* slice, which looks each factor up once for all lanes.

use std::array::from_fn;
use std::cmp::Reverse;

use rayon::prelude::*;

use super::pack::{LANES, Pack, lane_mut, vectorised};
use crate::float::Float;

/// The most factors in a term.
pub(super) const MAX_WIDTH: usize = 3;
/// The most terms in a piece; it bounds the padding.
const PIECE_TERMS: usize = 32;
const PAGE_ROWS: usize = 1024;
const PAGE_PACKS: usize = PAGE_ROWS / LANES;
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
    shared: Slices<N, 1>,
    separate: Slices<N, LANES>,
}

/// Slices whose steps have `K` entries of the table for each factor.
struct Slices<N, const K: usize> {
    /// For each slice, the row of each lane and the number of steps.
    heads: Vec<([u16; LANES], u16)>,
    coefficients: Vec<Pack<N>>,
    factors: Vec<[u32; K]>,
}

impl<N: Float> Sums<N> {
    /// Sorts `terms` into their rows, adds up those with the same factors and drops the zeros.
    pub(super) fn new(width: usize, rows: usize, mut terms: Vec<Term<N>>) -> Self {
        let key = |term: &Term<N>| {
            term.factors.iter().fold(u128::from(term.row), |key, &f| key << 32 | u128::from(f))
        };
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
    pub(super) fn evaluate(&self, table: &[N], sums: &mut [Pack<N>]) {
        let evaluate = |(page, sums): (&Page<N>, &mut [Pack<N>])| match self.width {
            1 => page.evaluate::<1>(table, sums),
            2 => page.evaluate::<2>(table, sums),
            _ => page.evaluate::<MAX_WIDTH>(table, sums),
        };
        if self.len < SHARED_TERMS {
            self.pages.iter().zip(sums.chunks_mut(PAGE_PACKS)).for_each(evaluate);
        } else {
            self.pages.par_iter().zip(sums.par_chunks_mut(PAGE_PACKS)).for_each(evaluate);
        }
    }
}

impl<N: Float> Page<N> {
    fn new(width: usize, terms: &[Term<N>]) -> Self {
        let rows = terms.chunk_by(|a, b| a.row == b.row);
        let mut pieces: Vec<_> = rows.flat_map(|row| row.chunks(PIECE_TERMS)).collect();
        pieces.sort_by_key(|piece| piece[0].factors);
        let (mut shared, mut separate) = (Vec::new(), Vec::new());
        for lanes in
            pieces.chunk_by(|a, b| a[0].factors == b[0].factors).flat_map(|c| c.chunks(LANES))
        {
            match shared_factors(lanes) {
                Some(factors) => shared.push((lanes, factors)),
                None => separate.extend(lanes),
            }
        }
        // Like lengths in a row let the processor foresee where each slice ends.
        shared.sort_by_key(|(_, factors)| factors.len());
        separate.sort_by_key(|piece: &&[Term<N>]| Reverse(piece.len()));
        let mut page = Self { shared: Slices::new(), separate: Slices::new() };
        for (lanes, all) in shared {
            let steps = all.iter().map(|factors| {
                let term = |k: usize| lanes.get(k)?.iter().find(|term| term.factors == *factors);
                let coefficient = |k: usize| term(k).map_or(N::ZERO, |term| term.coefficient);
                (Pack::from_fn(coefficient), factors.map(|entry| [entry]))
            });
            page.shared.push(width, lanes, steps);
        }
        let padding = Term { row: 0, factors: [0; MAX_WIDTH], coefficient: N::ZERO };
        for lanes in separate.chunks(LANES) {
            let steps = (0..lanes[0].len()).map(|step| {
                let term =
                    |k: usize| lanes.get(k).and_then(|lane| lane.get(step)).unwrap_or(&padding);
                let factors = from_fn(|factor| from_fn(|k| term(k).factors[factor]));
                (Pack::from_fn(|k| term(k).coefficient), factors)
            });
            page.separate.push(width, lanes, steps);
        }
        page.shared.shrink();
        page.separate.shrink();
        page
    }

    fn evaluate<const WIDTH: usize>(&self, table: &[N], sums: &mut [Pack<N>]) {
        vectorised(
            #[inline(always)]
            move || {
                sums.fill(Pack::ZERO);
                self.shared.add_to::<WIDTH>(table, sums);
                self.separate.add_to::<WIDTH>(table, sums);
            },
        );
    }
}

/// The factors of all terms of `lanes`, if looking each up for all lanes is the cheaper way.
fn shared_factors<N>(lanes: &[&[Term<N>]]) -> Option<Vec<[u32; MAX_WIDTH]>> {
    if lanes.len() < LANES - 1 {
        return None;
    }
    let mut factors: Vec<_> = lanes.iter().copied().flatten().map(|term| term.factors).collect();
    let terms = factors.len();
    factors.sort_unstable();
    factors.dedup();
    (2 * factors.len() <= terms).then_some(factors)
}

impl<N: Float, const K: usize> Slices<N, K> {
    fn new() -> Self {
        Self { heads: Vec::new(), coefficients: Vec::new(), factors: Vec::new() }
    }

    fn push(
        &mut self,
        width: usize,
        lanes: &[&[Term<N>]],
        steps: impl ExactSizeIterator<Item = (Pack<N>, [[u32; K]; MAX_WIDTH])>,
    ) {
        let row = |k: usize| lanes.get(k).map_or(0, |lane| lane[0].row as usize % PAGE_ROWS) as u16;
        self.heads.push((from_fn(row), steps.len() as u16));
        for (coefficients, factors) in steps {
            self.coefficients.push(coefficients);
            self.factors.extend(&factors[..width]);
        }
    }

    fn shrink(&mut self) {
        self.coefficients.shrink_to_fit();
        self.factors.shrink_to_fit();
    }

    #[inline(always)]
    fn add_to<const WIDTH: usize>(&self, table: &[N], sums: &mut [Pack<N>]) {
        // The table's length is a power of two; masking spares each look-up a branch.
        let mask = table.len() - 1;
        let table = &table[..=mask];
        let (mut coefficients, mut factors) =
            (&self.coefficients[..], self.factors.as_chunks::<WIDTH>().0);
        for &(rows, steps) in &self.heads {
            let (own_coefficients, own_factors);
            (own_coefficients, coefficients) = coefficients.split_at(usize::from(steps));
            (own_factors, factors) = factors.split_at(usize::from(steps));
            let mut lanes = Pack::ZERO;
            for (&coefficients, factors) in own_coefficients.iter().zip(own_factors) {
                let mut terms = coefficients;
                for factor in factors {
                    let mut plans = Pack::ZERO;
                    for (k, plan) in plans.0.iter_mut().enumerate() {
                        *plan = table[factor[k % K] as usize & mask];
                    }
                    terms = terms * plans;
                }
                lanes += terms;
            }
            for (row, lane) in rows.into_iter().zip(lanes.0) {
                let sum = lane_mut(sums, usize::from(row));
                *sum = *sum + lane;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::super::pack::lane;
    use super::*;

    #[test]
    fn shared_and_separate_slices_give_the_plain_sums() {
        let mut random = Random::new(6);
        let table: Vec<f64> = (0..64).map(|_| random.below(9) as f64).collect();
        for (width, entries) in [(1, 6), (1, 64), (2, 3), (3, 2)] {
            let (rows, mut terms) = (PAGE_ROWS + 2 * LANES, Vec::new());
            let mut expected = vec![0.0; rows];
            for (row, sum) in expected.iter_mut().enumerate() {
                for _ in 0..[0, 1, 8, 70][random.below(4)] {
                    let factors =
                        from_fn(|k| if k < width { random.below(entries) as u32 } else { 0 });
                    let coefficient = random.below(7) as f64 - 3.0;
                    let plans = factors[..width].iter().map(|&entry| table[entry as usize]);
                    *sum += coefficient * plans.product::<f64>();
                    terms.push(Term { row: row as u32, factors, coefficient });
                }
            }
            let (sums, mut found) =
                (Sums::new(width, rows, terms), vec![Pack::all(7.0); rows / LANES]);
            sums.evaluate(&table, &mut found);
            assert_eq!((0..rows).map(|row| lane(&found, row)).collect::<Vec<_>>(), expected);
            let Page { shared, separate } = &sums.pages[0];
            assert!(!shared.heads.is_empty() && !separate.heads.is_empty());
        }
    }
}
