//! Shrinks a linear program by its symmetries, through colour refinement (Grohe, Kersting, Mladenov and
//! Selman 2014).
//!
//! Rows and columns are sorted into classes, until any two of a class have the same entries in every
//! class of the other kind. Averaging a solution over each class then gives a solution of equal value.
//! So one variable serves a class of columns, and one row a class of rows.

use std::collections::HashMap;
use std::hash::Hash;

use efpce_lp::{Lp, Solution};
use efpce_num::{Cancel, Cancelled, Rational};

pub(crate) struct Folded {
    pub(crate) lp: Lp<Rational>,
    /// The variable that gives the value of each original column.
    variables: Vec<usize>,
    /// The row that stands for each original one.
    rows: Vec<usize>,
}

impl Folded {
    /// Turns a solution of this program into one of the original. A class of rows shares its price.
    pub(crate) fn unfold(&self, solution: &mut Solution<Rational>) {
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
fn classes<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    };
    keys.map(number).collect()
}

/// Splits the classes `own` by their members' entries in the classes `others`.
fn refine(own: &[usize], entries: &[Vec<(usize, usize)>], others: &[usize]) -> Vec<usize> {
    classes(own.iter().zip(entries).map(|(class, entries)| {
        let mut seen: Vec<_> = entries.iter().map(|&(at, entry)| (others[at], entry)).collect();
        seen.sort_unstable();
        (class, seen)
    }))
}

pub(crate) fn fold(lp: &Lp<Rational>, cancel: &Cancel) -> Result<Folded, Cancelled> {
    let entries = || {
        let columns = lp.columns().iter().enumerate();
        columns.flat_map(|(at, column)| column.entries.iter().map(move |(row, x)| (*row, at, x)))
    };
    let mut by_row = vec![Vec::new(); lp.rows().len()];
    let mut by_column = vec![Vec::new(); lp.columns().len()];
    for ((row, column, _), entry) in entries().zip(classes(entries().map(|(.., x)| x))) {
        by_row[row].push((column, entry));
        by_column[column].push((row, entry));
    }
    let mut rows = classes(lp.rows().iter().map(|row| (row.relation as u8, &row.rhs)));
    let mut variables = classes(lp.columns().iter().map(|column| (column.free, &column.cost)));
    loop {
        cancel.check()?;
        rows = refine(&rows, &by_row, &variables);
        let finer = refine(&variables, &by_column, &rows);
        if finer == variables {
            break;
        }
        variables = finer;
    }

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
            add(&mut folded, Rational::ZERO);
        }
        folded.set_cost(variable, &folded.columns()[variable].cost + &column.cost);
        for (row, entry) in column.entries.iter().filter(|(row, _)| kept[*row]) {
            folded.add_entry(rows[*row], variable, entry.clone());
        }
    }
    Ok(Folded { lp: folded, variables, rows })
}
