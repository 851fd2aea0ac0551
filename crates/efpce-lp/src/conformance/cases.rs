//! Programs whose answers are known without a solver.

use efpce_num::{Random, Rational};

use crate::Relation::{AtLeast, AtMost, Equal};
use crate::{Lp, Relation, Verdict};

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) lp: Lp<Rational>,
    pub(crate) verdict: Verdict,
    pub(crate) optimum: Option<Rational>,
}

fn numbers(text: &str) -> impl Iterator<Item = Rational> + '_ {
    text.split(' ').map(|number| number.parse().expect("the cases are well formed"))
}

/// A program from dense rows, each ending with its right-hand side. The first columns are `free`.
fn dense(costs: &str, free: usize, rows: &[(&str, Relation)]) -> Lp<Rational> {
    let mut lp = Lp::new();
    for (index, cost) in numbers(costs).enumerate() {
        if index < free {
            lp.add_free_column(cost)
        } else {
            lp.add_column(cost)
        };
    }
    for (text, relation) in rows {
        let mut entries: Vec<Rational> = numbers(text).collect();
        let row = lp.add_row(*relation, entries.pop().unwrap_or_default());
        for (column, entry) in entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero())
        {
            lp.add_entry(row, column, entry);
        }
    }
    lp
}

fn optimal(name: &'static str, lp: Lp<Rational>, optimum: Rational) -> Case {
    Case { name, lp, verdict: Verdict::Optimal, optimum: Some(optimum) }
}

fn without_optimum(name: &'static str, lp: Lp<Rational>, verdict: Verdict) -> Case {
    Case { name, lp, verdict, optimum: None }
}

/// A degenerate program built around a point and duals that are complementary, and so optimal.
fn planted(name: &'static str, seed: u64, height: usize, width: usize) -> Case {
    let mut random = Random::new(seed);
    let mut draw = |low: i64, count: usize| low + random.below(count) as i64;
    let duals: Vec<i64> = (0..height).map(|_| draw(-2, 5).max(0)).collect();
    let point: Vec<i64> = (0..width).map(|_| draw(-3, 6).max(0)).collect();
    let matrix: Vec<Vec<i64>> =
        (0..height).map(|_| (0..width).map(|_| draw(-2, 5) * draw(0, 2)).collect()).collect();
    let mut lp = Lp::new();
    for (entries, &dual) in matrix.iter().zip(&duals) {
        let used: i64 = entries.iter().zip(&point).map(|(a, x)| a * x).sum();
        lp.add_row(AtMost, (used + if dual == 0 { draw(0, 2) } else { 0 }).into());
    }
    let mut optimum = 0;
    for (index, &x) in point.iter().enumerate() {
        let price: i64 = matrix.iter().zip(&duals).map(|(entries, y)| entries[index] * y).sum();
        let column = lp.add_column((price - if x == 0 { draw(0, 2) } else { 0 }).into());
        optimum += price * x;
        for (row, entries) in matrix.iter().enumerate().filter(|(_, entries)| entries[index] != 0) {
            lp.add_entry(row, column, entries[index].into());
        }
    }
    optimal(name, lp, optimum.into())
}

pub(crate) fn cases() -> Vec<Case> {
    let beale = [("1/4 -8 -1 9 0", AtMost), ("1/2 -12 -1/2 3 0", AtMost), ("0 0 1 0 1", AtMost)];
    let cube = [("1 0 0 1", AtMost), ("20 1 0 100", AtMost), ("200 20 1 10000", AtMost)];
    let pennies = [("-1 2 -1 0", AtLeast), ("-1 -1 1 0", AtLeast), ("0 1 1 1", Equal)];
    let twice = [("1 1 2", Equal), ("2 2 4", Equal), ("1 0 1/2", AtLeast)];
    let scales = [("1e-5 2e-5 4e-5", AtMost), ("3e4 1e4 7e4", AtMost)];
    let apart = [("1 1 1", AtMost), ("1 2 3", AtLeast)];
    let equations = [("1 -1 1", Equal), ("-2 2 1", Equal)];
    vec![
        optimal("Beale's cycling program", dense("3/4 -20 1/2 -6", 0, &beale), Rational::new(5, 4)),
        optimal("the cube of Klee and Minty", dense("100 10 1", 0, &cube), 10000.into()),
        optimal(
            "a matrix game with a free value",
            dense("1 0 0", 1, &pennies),
            Rational::new(1, 5),
        ),
        optimal("a repeated equation", dense("1 2", 0, &twice), Rational::new(7, 2)),
        optimal("rows of very different scales", dense("1 1", 0, &scales), 3.into()),
        optimal(
            "a negative free variable",
            dense("1", 1, &[("2 -3", AtMost)]),
            Rational::new(-3, 2),
        ),
        planted("a degenerate square program", 1, 12, 12),
        planted("a degenerate wide program", 2, 8, 24),
        planted("a degenerate tall program", 3, 24, 8),
        without_optimum(
            "rows that exclude each other",
            dense("1 1", 0, &apart),
            Verdict::Infeasible,
        ),
        without_optimum("inconsistent equations", dense("0 0", 1, &equations), Verdict::Infeasible),
        without_optimum(
            "an open wedge",
            dense("1 1", 0, &[("1 -1 1", AtMost)]),
            Verdict::Unbounded,
        ),
        without_optimum("an open line", dense("-1 0", 2, &[("1 1 1", Equal)]), Verdict::Unbounded),
    ]
}
