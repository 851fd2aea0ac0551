//! Rounds a program to floats that a back end can work with.
//!
//! Rows, then columns, are scaled by powers of two so that the largest entry of each is about 1. A
//! row that belongs to a rarely reached place is thereby divided by its reach. Scaling changes no
//! basis, and the basis is all that is kept of a proposal.

use efpce_num::{Real, Rough};

use crate::Lp;

/// Entries smaller than this after scaling only add noise.
const SMALLEST: f64 = 1e-12;
const LARGEST: f64 = 1e12;

fn top(sizes: impl Iterator<Item = Rough>) -> i64 {
    sizes.filter(|size| *size != Rough::ZERO).map(Rough::exponent).max().unwrap_or(0)
}

fn merged<F: Real>(entries: &[(usize, F)]) -> Vec<(usize, Rough)> {
    let mut sorted: Vec<&(usize, F)> = entries.iter().collect();
    sorted.sort_by_key(|(row, _)| *row);
    let sum = |same: &[&(usize, F)]| (same[0].0, F::total(same.iter().map(|(_, x)| x)).rough());
    sorted.chunk_by(|a, b| a.0 == b.0).map(sum).filter(|(_, x)| *x != Rough::ZERO).collect()
}

pub(crate) fn to_floats<F: Real>(lp: &Lp<F>) -> Lp {
    let columns: Vec<_> = lp.columns().iter().map(|column| merged(&column.entries)).collect();
    let mut row_tops = vec![None; lp.rows().len()];
    for (row, entry) in columns.iter().flatten() {
        row_tops[*row] = row_tops[*row].max(Some(entry.exponent()));
    }
    let in_row = |row: usize, value: Rough| value.shifted(-row_tops[row].unwrap_or(0));
    let column_tops: Vec<i64> = columns
        .iter()
        .map(|entries| top(entries.iter().map(|(row, x)| in_row(*row, *x))))
        .collect();
    let costs =
        || lp.columns().iter().zip(&column_tops).map(|(c, top)| c.cost.rough().shifted(-top));
    let cost_top = top(costs());

    let mut floats = Lp::new();
    for (index, row) in lp.rows().iter().enumerate() {
        floats.add_row(
            row.relation,
            in_row(index, row.rhs.rough()).to_f64().clamp(-LARGEST, LARGEST),
        );
    }
    for (index, cost) in costs().enumerate() {
        let cost = cost.shifted(-cost_top).to_f64();
        if lp.columns()[index].free {
            floats.add_free_column(cost)
        } else {
            floats.add_column(cost)
        };
        for (row, entry) in &columns[index] {
            let entry = in_row(*row, *entry).shifted(-column_tops[index]).to_f64();
            if entry.abs() > SMALLEST {
                floats.add_entry(*row, index, entry);
            }
        }
    }
    floats
}
