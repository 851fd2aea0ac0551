//! Vectors and matrices whose operations touch only nonzeros.

use crate::{Lp, Relation};

/// Numbers this small are rounding noise in a well-scaled program.
pub(super) const NOISE: f64 = 1e-14;

pub(super) type Entry = (u32, f64);

/// A dense vector that lists where it may be nonzero.
pub(super) struct Vector {
    pub(super) values: Vec<f64>,
    /// After [`add`](Self::add) a place may be listed twice; a triangular solve mends that.
    pub(super) support: Vec<u32>,
}

impl Vector {
    pub(super) fn zeros(length: usize) -> Self {
        Self { values: vec![0.0; length], support: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        for place in self.support.drain(..) {
            self.values[place as usize] = 0.0;
        }
    }

    #[inline]
    pub(super) fn add(&mut self, place: u32, value: f64) {
        let old = &mut self.values[place as usize];
        if *old == 0.0 {
            self.support.push(place);
        }
        *old += value;
    }

    /// Becomes the vector with these entries.
    pub(super) fn assign(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.clear();
        for (place, value) in entries {
            self.add(place, value);
        }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> + '_ {
        self.support.iter().map(|&place| (place, self.values[place as usize]))
    }
}

/// Lines of entries, one after another.
struct Lines {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Lines {
    fn line(&self, index: usize) -> &[Entry] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    fn transposed(&self, width: usize) -> Self {
        let mut starts = vec![0; width + 1];
        for (place, _) in &self.entries {
            starts[*place as usize + 1] += 1;
        }
        for place in 0..width {
            starts[place + 1] += starts[place];
        }
        let mut next = starts.clone();
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for index in 0..self.starts.len() - 1 {
            for &(place, value) in self.line(index) {
                entries[next[place as usize]] = (index as u32, value);
                next[place as usize] += 1;
            }
        }
        Self { starts, entries }
    }
}

/// A program's matrix, by column and by row. Its variables are the columns, then a slack for each row.
pub(super) struct Matrix {
    columns: Lines,
    rows: Lines,
}

impl Matrix {
    pub(super) fn new(lp: &Lp) -> Self {
        let mut columns = Lines { starts: vec![0], entries: Vec::new() };
        for column in lp.columns() {
            columns.entries.extend(column.entries.iter().map(|&(row, x)| (row as u32, x)));
            columns.starts.push(columns.entries.len());
        }
        for (index, row) in lp.rows().iter().enumerate() {
            let sign = if row.relation == Relation::AtLeast { -1.0 } else { 1.0 };
            columns.entries.push((index as u32, sign));
            columns.starts.push(columns.entries.len());
        }
        Self { rows: columns.transposed(lp.rows().len()), columns }
    }

    pub(super) fn height(&self) -> usize {
        self.rows.starts.len() - 1
    }

    /// The number of variables.
    pub(super) fn width(&self) -> usize {
        self.columns.starts.len() - 1
    }

    pub(super) fn slack(&self, row: usize) -> usize {
        self.width() - self.height() + row
    }

    #[inline]
    pub(super) fn column(&self, variable: usize) -> &[Entry] {
        self.columns.line(variable)
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[Entry] {
        self.rows.line(row)
    }
}

/// A matrix that is triangular when its places are taken in some order.
#[derive(Default)]
pub(super) struct Triangle {
    /// For each place, the entries that its unknown is subtracted from.
    pub(super) lines: Vec<Vec<Entry>>,
}

/// The order in which the places of triangles are eliminated.
#[derive(Default)]
pub(super) struct Order {
    /// The place at each rank. A place that has moved to the end is also left where it was.
    places: Vec<u32>,
    ranks: Vec<u32>,
    /// During a solve, a bit for each rank whose unknown may be nonzero.
    pending: Vec<u64>,
    /// The entries that its solves have met.
    pub(super) work: usize,
}

/// Which way a solve runs through an [`Order`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    Forward,
    Backward,
}

impl Order {
    pub(super) fn reset(&mut self, size: usize) {
        self.places.clear();
        self.ranks.resize(size, 0);
    }

    /// Makes `place` the last.
    pub(super) fn push(&mut self, place: usize) {
        self.ranks[place] = self.places.len() as u32;
        self.places.push(place as u32);
        self.pending.resize(self.places.len().div_ceil(64), 0);
    }

    /// Solves `triangle`, whose diagonal has these `inverses` or else is 1, in place.
    pub(super) fn solve(
        &mut self,
        triangle: &Triangle,
        inverses: Option<&[f64]>,
        sweep: Sweep,
        x: &mut Vector,
    ) {
        let Self { places, ranks, pending, work } = self;
        for place in x.support.drain(..) {
            let rank = ranks[place as usize] as usize;
            pending[rank / 64] |= 1 << (rank % 64);
        }
        let (words, work_before) = (pending.len(), *work);
        // Once many unknowns are nonzero, it is quicker to visit all ranks than to note which are due.
        let mut is_dense = false;
        for step in 0..words {
            let word = if sweep == Sweep::Forward { step } else { words - 1 - step };
            is_dense |= *work - work_before > places.len();
            if is_dense {
                pending[word] = u64::MAX >> (64 * (word + 1)).saturating_sub(places.len());
            }
            while pending[word] != 0 {
                let bit = match sweep {
                    Sweep::Forward => pending[word].trailing_zeros(),
                    Sweep::Backward => pending[word].ilog2(),
                };
                pending[word] &= !(1 << bit);
                let rank = 64 * word + bit as usize;
                let place = places[rank] as usize;
                if ranks[place] as usize != rank {
                    continue;
                }
                if x.values[place].abs() < NOISE {
                    x.values[place] = 0.0;
                    continue;
                }
                let value = x.values[place] * inverses.map_or(1.0, |inverses| inverses[place]);
                x.values[place] = value;
                x.support.push(place as u32);
                let (line, values) = (&triangle.lines[place][..], &mut x.values[..]);
                *work += 4 + line.len();
                if !is_dense {
                    for &(other, _) in line {
                        let rank = ranks[other as usize] as usize;
                        pending[rank / 64] |= 1 << (rank % 64);
                    }
                }
                for &(other, entry) in line {
                    values[other as usize] -= entry * value;
                }
            }
        }
    }
}

impl Triangle {
    pub(super) fn reset(&mut self, size: usize) {
        self.lines.resize_with(size, Vec::new);
        for line in &mut self.lines {
            line.clear();
        }
    }

    /// Removes the entry of `line` at `place`.
    pub(super) fn remove(&mut self, line: u32, place: usize) {
        let line = &mut self.lines[line as usize];
        if let Some(at) = line.iter().rposition(|(other, _)| *other as usize == place) {
            line.swap_remove(at);
        }
    }
}
