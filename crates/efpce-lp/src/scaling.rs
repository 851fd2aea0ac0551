//! Rounds a program to floats that a back end can work with.
//!
//! Rows, then columns, are scaled by powers of two so that the largest entry of each is about 1. A
//! row that belongs to a rarely reached place is thereby divided by its reach. Scaling changes no basis.

use efpce_num::{Real, Rough};

use crate::Lp;
use crate::program::Scaling;

/// Entries smaller than this after scaling only add noise.
const SMALLEST: f64 = 1e-12;
const LARGEST: f64 = 1e12;

/// A program in floats, with the powers of two by which it was divided.
pub(crate) struct Scaled {
    pub(crate) lp: Lp,
    powers: Scaling,
}

fn top(sizes: impl Iterator<Item = Rough>) -> i64 {
    sizes.filter(|size| *size != Rough::ZERO).map(Rough::exponent).max().unwrap_or(0)
}

fn merged<F: Real>(entries: &[(usize, F)]) -> Vec<(usize, Rough)> {
    let mut sorted: Vec<&(usize, F)> = entries.iter().collect();
    sorted.sort_by_key(|(row, _)| *row);
    let sum = |same: &[&(usize, F)]| match same {
        [(row, only)] => (*row, only.rough()),
        _ => (same[0].0, F::total(same.iter().map(|(_, x)| x)).rough()),
    };
    sorted.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|(_, x)| *x != Rough::ZERO).collect()
}

impl Scaled {
    pub(crate) fn new<F: Real>(lp: &Lp<F>) -> Self {
        let entries: Vec<_> = lp.columns().iter().map(|column| merged(&column.entries)).collect();
        let mut rows = vec![None; lp.rows().len()];
        for (row, entry) in entries.iter().flatten() {
            rows[*row] = rows[*row].max(Some(entry.exponent()));
        }
        let rows: Vec<i64> = rows.into_iter().map(Option::unwrap_or_default).collect();
        let in_row = |row: usize, value: Rough| value.shifted(-rows[row]);
        let columns: Vec<i64> =
            entries.iter().map(|own| top(own.iter().map(|(row, x)| in_row(*row, *x)))).collect();
        let cost = |index: usize| lp.columns()[index].cost.rough().shifted(-columns[index]);
        let costs = top((0..columns.len()).map(cost));

        let mut floats = Lp::new();
        for (index, row) in lp.rows().iter().enumerate() {
            let rhs = in_row(index, row.rhs.rough()).to_f64();
            floats.add_row(row.relation, rhs.clamp(-LARGEST, LARGEST));
        }
        for (index, column) in lp.columns().iter().enumerate() {
            let add = if column.free { Lp::add_free_column } else { Lp::add_column };
            add(&mut floats, cost(index).shifted(-costs).to_f64());
            for (row, entry) in &entries[index] {
                let entry = in_row(*row, *entry).shifted(-columns[index]).to_f64();
                if entry.abs() > SMALLEST {
                    floats.add_entry(*row, index, entry);
                }
            }
        }
        let powers = Scaling { objective: costs, rows, columns };
        floats.scaling = Some(powers.clone());
        Self { lp: floats, powers }
    }

    /// The original's columns at this point of the scaled program.
    pub(crate) fn values(&self, scaled: &[f64]) -> Vec<f64> {
        scaled
            .iter()
            .zip(&self.powers.columns)
            .map(|(x, top)| Rough::new(*x, -top).to_f64())
            .collect()
    }

    /// The original's prices at these prices of the scaled program.
    pub(crate) fn duals(&self, scaled: &[f64]) -> Vec<f64> {
        let dual = |(y, top): (&f64, &i64)| Rough::new(*y, self.powers.objective - top).to_f64();
        scaled.iter().zip(&self.powers.rows).map(dual).collect()
    }
}
