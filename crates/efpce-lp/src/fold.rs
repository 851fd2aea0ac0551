//! Shrinks a linear program by its symmetries, through colour refinement (Grohe, Kersting, Mladenov and
//! Selman 2014).
//!
//! Rows and columns are sorted into classes, until any two of a class have the same entries in every
//! class of the other kind. Averaging a solution over each class then gives a solution of equal value.
//! So one variable serves a class of columns, and one row a class of rows.

use std::collections::HashMap;
use std::hash::Hash;

use efpce_num::{Cancel, Cancelled, Rational, Scalar};

use crate::{Lp, Solution};

/// A program with a column, and a row, for each class of another's.
pub struct Folded<S> {
    /// The program.
    pub lp: Lp<S>,
    /// The variable that gives the value of each original column.
    pub variables: Vec<usize>,
    /// The row that stands for each original one.
    pub rows: Vec<usize>,
}

impl Folded<Rational> {
    /// Turns a solution of this program into one of the original. A class of rows shares its price.
    pub fn unfold(&self, solution: &mut Solution<Rational>) {
        let mut sizes = vec![0usize; self.lp.rows().len()];
        for &class in &self.rows {
            sizes[class] += 1;
        }
        let share = |&class: &usize| &solution.duals[class] / Rational::from(sizes[class]);
        solution.duals = self.rows.iter().map(share).collect();
        solution.values = self.variables.iter().map(|&own| solution.values[own].clone()).collect();
    }
}

/// Numbers the different `keys` in order of first appearance.
pub fn classes<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// How many different numbers there are in `classes`.
pub fn class_count(classes: &[usize]) -> usize {
    classes.iter().max().map_or(0, |last| last + 1)
}

/// The class of each row, and of each column.
type Partition = (Vec<usize>, Vec<usize>);

/// Splits the classes of `rows` and `columns` until they are stable; `None` if they would not halve the columns.
/// `entries` gives a row's columns, each with a number that stands for its entry.
///
/// A set of entries is known by the sum of their hashes. Should two sums collide, the verifier refutes the result.
pub fn refine<I: Iterator<Item = (usize, u64)>>(
    mut rows: Vec<usize>,
    mut columns: Vec<usize>,
    entries: impl Fn(usize) -> I,
    cancel: &Cancel,
) -> Result<Option<Partition>, Cancelled> {
    let hash = |class: usize, entry: u64| scramble(scramble(entry) ^ class as u64);
    while 2 * class_count(&columns) <= columns.len() {
        let (mut row_sums, mut sums) = (Vec::new(), vec![0u64; columns.len()]);
        for (row, &class) in rows.iter().enumerate() {
            cancel.check()?;
            let add =
                |sum: u64, (at, entry): (usize, u64)| sum.wrapping_add(hash(columns[at], entry));
            let own = entries(row).fold(scramble(!class as u64), add);
            entries(row).for_each(|(at, entry)| {
                sums[at] = sums[at].wrapping_add(scramble(scramble(entry) ^ own));
            });
            row_sums.push(own);
        }
        rows = classes(rows.iter().zip(row_sums));
        let finer = classes(columns.iter().zip(sums));
        if finer == columns {
            return Ok(Some((rows, columns)));
        }
        columns = finer;
    }
    Ok(None)
}

/// The last step of SplitMix64.
fn scramble(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// `lp` folded, if that halves its columns. Each of `ties` is a row, a column and a label, and symmetries must keep
/// them as they do entries.
pub fn fold<S: Scalar + Hash + Eq>(
    lp: &Lp<S>,
    ties: &[(usize, usize, usize)],
    cancel: &Cancel,
) -> Result<Option<Folded<S>>, Cancelled> {
    let entries = || {
        let columns = lp.columns().iter().enumerate();
        columns.flat_map(|(at, column)| column.entries.iter().map(move |(row, x)| (*row, at, x)))
    };
    let mut by_row = vec![Vec::new(); lp.rows().len()];
    for ((row, column, _), entry) in entries().zip(classes(entries().map(|(.., x)| x))) {
        by_row[row].push((column, entry as u64));
    }
    for &(row, column, label) in ties {
        by_row[row].push((column, !(label as u64)));
    }
    let rows = classes(lp.rows().iter().map(|row| (row.relation as u8, &row.rhs)));
    let variables = classes(lp.columns().iter().map(|column| (column.free, &column.cost)));
    let refined = refine(rows, variables, |row| by_row[row].iter().copied(), cancel)?;
    let Some((rows, variables)) = refined else { return Ok(None) };

    let mut folded = Lp::new();
    // The first row of each class stands for it.
    let mut kept = Vec::new();
    for (row, &class) in lp.rows().iter().zip(&rows) {
        let is_first = class == folded.rows().len();
        if is_first {
            folded.add_row(row.relation, row.rhs.clone());
        }
        kept.push(is_first);
    }
    for (column, &variable) in lp.columns().iter().zip(&variables) {
        if variable == folded.columns().len() {
            let add = if column.free { Lp::add_free_column } else { Lp::add_column };
            add(&mut folded, S::zero());
        }
        folded.set_cost(variable, folded.columns()[variable].cost.plus(&column.cost));
        for (row, entry) in column.entries.iter().filter(|(row, _)| kept[*row]) {
            folded.add_entry(rows[*row], variable, entry.clone());
        }
    }
    Ok(Some(Folded { lp: folded, variables, rows }))
}
