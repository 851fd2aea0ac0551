//! The master LP at one ε: weights on the known columns, under the known rows.
//!
//! Without an objective it minimises the sum by which the rows are missed. That prices every violated
//! row at once, so each new column mends many; maximising the least row would mend few.

use std::collections::HashSet;

use efpce_game::Conditions;
use efpce_lp::{Basis, Engine, Lp, Relation, Setback, Verdict};
use efpce_num::{Rational, Real};
use efpce_rows::{Advice, Cut, Evaluation, PerturbedGame, Row, violated_rows};
use rayon::prelude::*;

/// The columns and rows met so far. It outlives a change of ε or of precision.
#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub(crate) columns: Vec<Advice>,
    pub(crate) rows: Vec<Row>,
    known_columns: HashSet<Advice>,
    known_rows: HashSet<Row>,
    /// Whether each column is basic.
    basic: Vec<bool>,
    /// For each row, whether its slack is basic, and whether its shortfall is.
    basic_in_row: Vec<(bool, bool)>,
}

impl Pool {
    /// Adds the columns that are new, and says how many were.
    pub(crate) fn add_columns(&mut self, columns: impl IntoIterator<Item = Advice>) -> usize {
        let before = self.columns.len();
        self.columns
            .extend(columns.into_iter().filter(|column| self.known_columns.insert(column.clone())));
        self.basic.resize(self.columns.len(), false);
        self.columns.len() - before
    }

    /// Adds the rows that are new, and says how many were.
    pub(crate) fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let before = self.rows.len();
        self.rows.extend(rows.into_iter().filter(|row| self.known_rows.insert(row.clone())));
        self.basic_in_row.resize(self.rows.len(), (true, false));
        self.rows.len() - before
    }
}

/// A solution of the master.
pub(crate) struct Point<F> {
    /// The columns with a weight, the heaviest first.
    pub(crate) support: Vec<(usize, F)>,
    /// The rows with a price, each multiplied by it.
    pub(crate) priced: Vec<Cut<F>>,
    /// The objective, or less the sum by which the rows are missed. A column improves it just if its own
    /// objective plus its entries in `priced` exceed this.
    pub(crate) value: F,
    /// Whether the device violates no row that the master lacked.
    pub(crate) settled: bool,
}

pub(crate) struct Master<'a, F> {
    pub(crate) perturbed: &'a PerturbedGame<'a, F>,
    pub(crate) pool: &'a mut Pool,
    conditions: Conditions,
    /// The game in which the payoff counts, and each player's weight.
    objective: Option<(&'a PerturbedGame<'a, F>, &'a [F])>,
    /// Row 0 sums the weights; the pool's rows follow.
    lp: Lp<F>,
    /// Each column's values, and its place in the LP.
    columns: Vec<(Evaluation<F>, usize)>,
    /// Each row at this ε, and the place of its shortfall in the LP.
    rows: Vec<(Cut<F>, Option<usize>)>,
}

impl<'a, F: Real> Master<'a, F> {
    /// With an `objective` the rows are hard, so the pool must hold the columns of an equilibrium.
    pub(crate) fn new(
        perturbed: &'a PerturbedGame<'a, F>,
        pool: &'a mut Pool,
        conditions: Conditions,
        objective: Option<(&'a PerturbedGame<'a, F>, &'a [F])>,
    ) -> Self {
        let mut lp = Lp::new();
        lp.add_row(Relation::Equal, F::one());
        Self { perturbed, pool, conditions, objective, lp, columns: Vec::new(), rows: Vec::new() }
    }

    /// The number of entries, as a measure of the work of a round.
    pub(crate) fn size(&self) -> usize {
        self.lp.columns().iter().map(|column| column.entries.len()).sum()
    }

    /// Solves the LP over the whole pool, and adds to the pool the rows that the solution violates.
    pub(crate) fn round(&mut self, engine: &mut Engine) -> Result<Point<F>, Setback> {
        self.take_rows();
        engine.cancel().check()?;
        self.take_columns();
        let mut basis = self.basis();
        let result = engine.solve(&self.lp, &mut basis);
        self.remember(&basis);
        let solution = result?;
        if solution.verdict != Verdict::Optimal {
            return Err(Setback::Imprecise);
        }
        let weights = self.columns.iter().map(|(_, place)| solution.values[*place].clone());
        let mut support: Vec<(usize, F)> =
            weights.enumerate().filter(|(_, w)| !w.is_zero()).collect();
        support.sort_by(|a, b| b.1.log2().total_cmp(&a.1.log2()));
        let prices = self.rows.iter().zip(&solution.duals[1..]).filter(|(_, dual)| !dual.is_zero());
        let priced = prices.map(|((cut, _), dual)| cut.scaled(&dual.negated())).collect();
        let device: Vec<_> =
            support.iter().map(|(k, weight)| (weight.clone(), &self.columns[*k].0)).collect();
        let violated =
            violated_rows(self.perturbed, self.conditions, &device).ok_or(Setback::Imprecise)?;
        let settled = self.pool.add_rows(violated) == 0;
        Ok(Point { support, priced, value: solution.objective, settled })
    }

    fn take_rows(&mut self) {
        let entries = |row: &Row| {
            let cut = row.cut(self.perturbed);
            let entries = self
                .columns
                .iter()
                .map(|(column, place)| (*place, cut.entry(self.perturbed, column)));
            let entries: Vec<_> = entries.filter(|(_, entry)| !entry.is_zero()).collect();
            (cut, entries)
        };
        let new: Vec<_> =
            self.pool.rows[self.rows.len()..].par_iter().with_min_len(16).map(entries).collect();
        for (cut, entries) in new {
            let row = self.lp.add_row(Relation::AtLeast, F::zero());
            // The shortfall is in units of the row's own size, so that rare places count as much as any.
            let size = entries.iter().map(|(_, entry)| entry.rough().exponent()).max().unwrap_or(0);
            entries.into_iter().for_each(|(place, entry)| self.lp.add_entry(row, place, entry));
            let shortfall =
                self.objective.is_none().then(|| self.lp.add_column(F::one().negated()));
            if let Some(place) = shortfall {
                self.lp.add_entry(
                    row,
                    place,
                    F::from_rational(&Rational::from(2).pow(size as i32)),
                );
            }
            self.rows.push((cut, shortfall));
        }
    }

    fn take_columns(&mut self) {
        let entries = |advice: &Advice| {
            let column = self.perturbed.evaluate(self.perturbed.spread(advice));
            let cost = self
                .objective
                .map(|(perturbed, weights)| perturbed.weighted_payoff(&column.rho, weights));
            let entries = self.rows.iter().map(|(cut, _)| cut.entry(self.perturbed, &column));
            let entries: Vec<_> =
                (1..).zip(entries).filter(|(_, entry)| !entry.is_zero()).collect();
            (column, cost.unwrap_or_else(F::zero), entries)
        };
        let grain = 1 + 2000 / self.perturbed.form.terms().len().max(1);
        let new: Vec<_> = self.pool.columns[self.columns.len()..]
            .par_iter()
            .with_min_len(grain)
            .map(entries)
            .collect();
        for (column, cost, entries) in new {
            let place = self.lp.add_column(cost);
            self.lp.add_entry(0, place, F::one());
            entries.into_iter().for_each(|(row, entry)| self.lp.add_entry(row, place, entry));
            self.columns.push((column, place));
        }
    }

    fn basis(&self) -> Basis {
        let mut basis = Basis::new(vec![false; self.lp.columns().len()], vec![false]);
        self.columns
            .iter()
            .zip(&self.pool.basic)
            .for_each(|((_, place), &basic)| basis.columns[*place] = basic);
        for ((_, place), &(slack, shortfall)) in self.rows.iter().zip(&self.pool.basic_in_row) {
            basis.rows.push(slack);
            place.iter().for_each(|&place| basis.columns[place] = shortfall);
        }
        basis.rows[0] = !self.pool.basic.contains(&true);
        basis
    }

    fn remember(&mut self, basis: &Basis) {
        self.pool.basic = self.columns.iter().map(|(_, place)| basis.columns[*place]).collect();
        let rows = self.rows.iter().zip(&basis.rows[1..]);
        self.pool.basic_in_row = rows
            .map(|((_, place), &slack)| (slack, place.is_some_and(|at| basis.columns[at])))
            .collect();
    }
}
