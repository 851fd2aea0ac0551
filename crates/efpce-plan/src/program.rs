//! The linear programs over correlation plans.
//!
//! Where symmetries make it much smaller, a program is solved whole. Otherwise a trigger's conditions
//! join it once they are violated.

use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Cancelled, Rational};
use efpce_rows::{Goal, SequenceForm};

use crate::decompose::decompose;
use crate::fold::{Folded, fold};
use crate::pairs::Pairs;
use crate::triggers::Triggers;

/// Symmetries are used if they leave no more than one column in this many.
const WORTH_FOLDING: usize = 4;

/// Finds correlation plans of one game. Each search starts from what the last one has learnt.
pub struct Planner<'a> {
    pairs: Pairs<'a>,
    triggers: Triggers,
    /// The program with the triggers that have been violated.
    lazy: Lp<Rational>,
    basis: Basis,
}

/// The best correlation plan that meets the trigger conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// Its weighted payoff, which no EFCE exceeds.
    pub bound: Rational,
    /// An EFCE that reaches the bound: probabilities, each with an action for every infoset. There
    /// always is one in a game without chance.
    pub profiles: Option<Vec<(Rational, Vec<usize>)>>,
}

/// An EFCE in the relative interior of them all. It advises every pair of sequences that any does,
/// and its advice is strictly better than deviating wherever that of any is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strict {
    /// Probabilities, each with an action for every infoset.
    pub profiles: Vec<(Rational, Vec<usize>)>,
    /// The least that a player expects to lose, from the start, by deviating from such advice.
    pub margin: Rational,
}

impl Folded {
    /// The optimum, and the values of the first `count` original columns.
    fn solve(
        &self,
        engine: &mut Engine,
        count: usize,
    ) -> Result<(Rational, Vec<Rational>), Cancelled> {
        let (rows, columns) = (self.lp.rows().len(), self.lp.columns().len());
        tracing::debug!(rows, columns, from = self.variables.len(), "folded the plans");
        let best = engine.solve_exact(&self.lp, &mut Basis::default())?;
        let values = self.variables[..count].iter().map(|&variable| best.values[variable].clone());
        Ok((best.objective, values.collect()))
    }
}

impl<'a> Planner<'a> {
    /// A planner, if the game has two players and at most `most_pairs` relevant pairs of sequences.
    pub fn new(form: &'a SequenceForm<'a>, most_pairs: usize) -> Option<Self> {
        if form.game().players().len() != 2 {
            return None;
        }
        let pairs = Pairs::new(form, most_pairs)?;
        let (triggers, lazy) = (Triggers::new(&pairs), pairs.polytope(Relation::Equal));
        Some(Self { pairs, triggers, lazy, basis: Basis::default() })
    }

    /// Maximises `goal`; `on_bound` hears ever lower bounds on the way.
    /// It declines if more than `most` pairs remain once symmetric ones are merged.
    pub fn maximize(
        &mut self,
        engine: &mut Engine,
        goal: &Goal,
        most: usize,
        on_bound: &mut dyn FnMut(&Rational),
    ) -> Result<Option<Optimum>, Cancelled> {
        let mut whole = self.whole(engine, Relation::Equal)?.0;
        for (last, payoffs) in self.pairs.form.terms() {
            let cost = goal.value(payoffs);
            let pair = self.pairs.index([last[0], last[1]]);
            whole.set_cost(pair, cost.clone());
            self.lazy.set_cost(pair, cost);
        }
        let folded = fold(&whole, engine.cancel())?;
        if self.distinct_pairs(&folded) > most {
            return Ok(None);
        }
        // An equilibrium meets all rows and odds are at most 1, so there is an optimum.
        let (bound, plan) = if WORTH_FOLDING * folded.lp.columns().len() <= whole.columns().len() {
            folded.solve(engine, self.pairs.count)?
        } else {
            self.solve_lazily(engine, on_bound)?
        };
        on_bound(&bound);
        Ok(Some(Optimum { bound, profiles: decompose(&self.pairs, plan, engine.cancel())? }))
    }

    /// An EFCE with as much strict advice as can be. It declines as [`maximize`](Self::maximize) does,
    /// and with chance it may find none.
    pub fn strict(&self, engine: &mut Engine, most: usize) -> Result<Option<Strict>, Cancelled> {
        // The plan may be scaled up, so every margin that can be positive can be 1.
        let (mut cone, mut rows) = self.whole(engine, Relation::AtLeast)?;
        for pair in 0..self.pairs.count {
            let row = cone.add_row(Relation::AtLeast, Rational::ZERO);
            cone.add_entry(row, pair, Rational::ONE);
            rows.push(row);
        }
        for row in rows {
            let margin = cone.add_column(Rational::ONE);
            let cap = cone.add_row(Relation::AtMost, Rational::ONE);
            cone.add_entry(row, margin, -Rational::ONE);
            cone.add_entry(cap, margin, Rational::ONE);
        }
        let folded = fold(&cone, engine.cancel())?;
        if self.distinct_pairs(&folded) > most {
            return Ok(None);
        }
        let mut plan = folded.solve(engine, self.pairs.count)?.1;
        let margin = Rational::ONE / &plan[self.pairs.index([self.pairs.form.empty(); 2])];
        for odds in &mut plan {
            *odds *= &margin;
        }
        let profiles = decompose(&self.pairs, plan, engine.cancel())?;
        Ok(profiles.map(|profiles| Strict { profiles, margin }))
    }

    fn distinct_pairs(&self, folded: &Folded) -> usize {
        folded.variables[..self.pairs.count].iter().max().map_or(0, |last| last + 1)
    }

    /// The program with every trigger, and the row of each that says what obeying pays.
    fn whole(
        &self,
        engine: &Engine,
        total: Relation,
    ) -> Result<(Lp<Rational>, Vec<usize>), Cancelled> {
        let mut lp = self.pairs.polytope(total);
        let add = |trigger| {
            engine.cancel().check().map(|()| self.triggers.add(&self.pairs, trigger, &mut lp))
        };
        let rows = (0..self.pairs.form.empty()).map(add).collect::<Result<_, _>>()?;
        Ok((lp, rows))
    }

    fn solve_lazily(
        &mut self,
        engine: &mut Engine,
        on_bound: &mut dyn FnMut(&Rational),
    ) -> Result<(Rational, Vec<Rational>), Cancelled> {
        let pairs = &self.pairs;
        loop {
            let mut best = engine.solve_exact(&self.lazy, &mut self.basis)?;
            on_bound(&best.objective);
            best.values.truncate(pairs.count);
            let rows = self.lazy.rows().len();
            tracing::debug!(pairs = pairs.count, rows, bound = %best.objective, "solved for a plan");
            for trigger in 0..pairs.form.empty() {
                engine.cancel().check()?;
                if self.triggers.gains(pairs, trigger, &best.values) {
                    self.triggers.add(pairs, trigger, &mut self.lazy);
                }
            }
            if self.lazy.rows().len() == rows {
                return Ok((best.objective, best.values));
            }
        }
    }
}
