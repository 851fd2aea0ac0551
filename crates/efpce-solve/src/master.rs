//! The master LP at one ε: weights on the known columns, under the known rows.
//!
//! Without a goal it minimises the sum by which the rows are missed. That prices every violated
//! row at once, so each new column mends many; maximising the least row would mend few.

mod floats;
mod generate;
mod pool;

use efpce_game::Conditions;
use efpce_incentives::{
    Advice, Constraint, Cut, Evaluation, Linear, PerturbedGame, add_priors, state_of,
};
use efpce_lp::{Basis, Engine, Lp, Relation, Setback, Solution, Verdict};
use efpce_num::{Rational, Real};
use rayon::prelude::*;

pub(crate) use generate::Effort;
use pool::BasicInRow;
pub(crate) use pool::Pool;

/// A solution of the master.
pub(crate) struct Weighing<F> {
    /// The columns with a weight, the heaviest first.
    pub(crate) support: Vec<(usize, F)>,
    /// The rows with a price, each multiplied by it.
    pub(crate) priced: Vec<Cut<F>>,
    /// The objective, or less the sum by which the rows are missed.
    pub(crate) value: F,
    /// The price of each state; for a blind mediator, just the value. A column improves the value just if its own
    /// objective plus its entries in `priced` exceed the price of its state.
    pub(crate) floors: Vec<F>,
    /// Whether the device violates no row that the master lacked.
    pub(crate) settled: bool,
}

pub(crate) struct Master<'a, F> {
    pub(crate) perturbed: &'a PerturbedGame<'a, F>,
    pub(crate) pool: &'a mut Pool,
    /// Whether the back end proposes bases.
    pub(crate) asks_backend: bool,
    conditions: Conditions,
    objective: Option<&'a Linear<'a, F>>,
    /// The first `states` rows sum the weights in each state; the pool's rows follow.
    lp: Lp<F>,
    states: usize,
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
        objective: Option<&'a Linear<'a, F>>,
    ) -> Self {
        let mut lp = Lp::new();
        add_priors(perturbed.game(), &mut lp);
        let (states, columns, rows) = (lp.rows().len(), Vec::new(), Vec::new());
        Self {
            perturbed,
            pool,
            asks_backend: true,
            conditions,
            objective,
            lp,
            states,
            columns,
            rows,
        }
    }

    /// Solves the LP over the whole pool, and adds to the pool the rows that the solution violates.
    pub(crate) fn round(&mut self, engine: &mut Engine) -> Result<Weighing<F>, Setback> {
        self.take_rows();
        engine.cancel().check()?;
        self.take_columns();
        let mut basis = self.basis();
        let solve = if self.asks_backend { Engine::solve } else { Engine::refine };
        let result = solve(engine, &self.lp, &mut basis);
        self.remember(&basis);
        let solution = result?;
        if solution.verdict != Verdict::Optimal {
            return Err(Setback::Imprecise);
        }
        let mut weighing = self.weighing(solution);
        let violated = self.violated_constraints(&weighing).ok_or(Setback::Imprecise)?;
        weighing.settled = self.pool.add_constraints(violated) == 0;
        Ok(weighing)
    }

    fn weighing(&self, solution: Solution<F>) -> Weighing<F> {
        let weights = self.columns.iter().map(|(_, place)| solution.values[*place].clone());
        let mut support: Vec<(usize, F)> =
            weights.enumerate().filter(|(_, w)| !w.is_zero()).collect();
        support.sort_by(|a, b| b.1.log2().total_cmp(&a.1.log2()));
        let prices = self
            .rows
            .iter()
            .zip(&solution.duals[self.states..])
            .filter(|(_, dual)| !dual.is_zero());
        let priced = prices.map(|((cut, _), dual)| cut.scaled(&dual.negated())).collect();
        let floors = solution.duals[..self.states].to_vec();
        Weighing { support, priced, floors, value: solution.objective, settled: false }
    }

    fn violated_constraints(&self, weighing: &Weighing<F>) -> Option<Vec<Constraint>> {
        let weighted = |(k, weight): &(usize, F)| (weight.clone(), &self.columns[*k].0);
        let device: Vec<_> = weighing.support.iter().map(weighted).collect();
        efpce_incentives::violated_constraints(self.conditions, self.perturbed, &device)
    }

    fn take_rows(&mut self) {
        let entries = |row: &Constraint| {
            let cut = row.cut(self.perturbed);
            let entries = self
                .columns
                .iter()
                .map(|(column, place)| (*place, cut.entry(self.perturbed, column)));
            let entries: Vec<_> = entries.filter(|(_, entry)| !entry.is_zero()).collect();
            (cut, entries)
        };
        let new: Vec<_> = self.pool.constraints[self.rows.len()..]
            .par_iter()
            .with_min_len(16)
            .map(entries)
            .collect();
        for (cut, entries) in new {
            let row = self.lp.add_row(Relation::AtLeast, F::zero());
            // The shortfall is in units of the row's own size, so that rare places count as much as any.
            let size = entries.iter().map(|(_, entry)| entry.rough().exponent()).max().unwrap_or(0);
            for (place, entry) in entries {
                self.lp.add_entry(row, place, entry);
            }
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
            let cost = self.objective.map(|objective| objective.of(&column.rho));
            let entries = self.rows.iter().map(|(cut, _)| cut.entry(self.perturbed, &column));
            let entries: Vec<_> =
                (self.states..).zip(entries).filter(|(_, entry)| !entry.is_zero()).collect();
            let entries =
                [vec![(state_of(self.perturbed.game(), advice), F::one())], entries].concat();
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
            for (row, entry) in entries {
                self.lp.add_entry(row, place, entry);
            }
            self.columns.push((column, place));
        }
    }

    fn basis(&self) -> Basis {
        let mut basis =
            Basis::new(vec![false; self.lp.columns().len()], self.pool.basic_states.clone());
        basis.rows.resize(self.states, true);
        for ((_, place), &basic) in self.columns.iter().zip(&self.pool.basic) {
            basis.columns[*place] = basic;
        }
        for ((_, shortfall), basic) in self.rows.iter().zip(&self.pool.basic_in_row) {
            basis.rows.push(basic.slack);
            if let Some(place) = shortfall {
                basis.columns[*place] = basic.shortfall;
            }
        }
        if self.states == 1 {
            basis.rows[0] = !self.pool.basic.contains(&true);
        }
        basis
    }

    fn remember(&mut self, basis: &Basis) {
        self.pool.basic = self.columns.iter().map(|(_, place)| basis.columns[*place]).collect();
        let in_row = |((_, place), &slack): (&(Cut<F>, Option<usize>), &bool)| BasicInRow {
            slack,
            shortfall: place.is_some_and(|place| basis.columns[place]),
        };
        self.pool.basic_in_row =
            self.rows.iter().zip(&basis.rows[self.states..]).map(in_row).collect();
        self.pool.basic_states = basis.rows[..self.states].to_vec();
        self.pool.note_use();
    }
}
