//! The program over the cells, which gets its rows as they are violated.
//!
//! Floats find the rows that matter, and fractions come once, at the end. A column is the probability of each cell
//! of a class, and a row stands for a class of switches.

use std::collections::{BTreeMap, HashSet};

use efpce_game::proof::{Certificate, Incentive, Pricing};
use efpce_incentives::{Criterion, CriterionRows};
use efpce_lp::fold::classes;
use efpce_lp::{Basis, Engine, Lp, Precision, Relation, Setback, Solution, Task, Verdict};
use efpce_num::{Cancel, Cancelled, Rational, Real};

use super::classes::Classes;
use super::{Cells, Switch};
use crate::budget::{MANY_ROWS, MARGIN, NEW_ROWS, NOISE};
use crate::tuples::within;

pub(super) struct Lazy<'a> {
    cells: &'a Cells<'a>,
    pub(super) classes: Classes,
    pub(super) lp: Lp<Rational>,
    pub(super) rounded: Lp<f64>,
    pub(super) basis: Basis,
    criterion: CriterionRows,
    /// The switches that have mattered so far, each with its row.
    pub(super) switches: Vec<(Switch, usize)>,
    known: HashSet<Switch>,
    /// If advice is to be strict, the probabilities with which the best device tells each player each plan.
    told: Option<Vec<Vec<Rational>>>,
}

impl<'a> Lazy<'a> {
    /// The program for `criterion` over the cells that advise only `allowed` sequences.
    pub(super) fn new(
        cells: &'a Cells<'a>,
        criterion: &Criterion,
        allowed: &[bool],
        told: Option<Vec<Vec<Rational>>>,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let is_forbidden = |cell: &usize| cells.sequences_in(*cell).any(|s| !allowed[s]);
        let mut colours = classes((0..cells.count).map(|cell| is_forbidden(&cell)));
        for function in criterion.pieces.iter().chain(&criterion.floors) {
            colours = classes(colours.iter().zip(cells.by_cell(&function.terms)));
        }
        let classes = Classes::new(cells, colours, told.as_deref(), cancel)?;
        let mut lp = Lp::new();
        let total = lp.add_row(Relation::Equal, Rational::ONE);
        let forbidden = lp.add_row(Relation::AtMost, Rational::ZERO);
        for (_, size) in classes.summed((0..cells.count).map(|cell| (cell, Rational::ONE))) {
            let column = lp.add_column(Rational::ZERO);
            lp.add_entry(total, column, size);
        }
        let ruled_out = (0..cells.count).filter(is_forbidden).map(|cell| (cell, Rational::ONE));
        for (column, size) in classes.summed(ruled_out) {
            lp.add_entry(forbidden, column, size);
        }
        let criterion = criterion.add_to(&mut lp, |function| {
            Ok(classes.summed(cells.by_cell(&function.terms).into_iter().enumerate()))
        })?;
        Ok(Self {
            cells,
            classes,
            rounded: lp.map(Rational::to_f64),
            lp,
            basis: Basis::default(),
            criterion,
            switches: Vec::new(),
            known: HashSet::new(),
            told,
        })
    }

    /// The optimum in floats, at which no switch gains more than rounding.
    pub(super) fn estimate(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        let (cells, noise) = (self.cells, NOISE * self.cells.range.to_f64());
        loop {
            match self.estimate_once(engine, &[])? {
                Some(best)
                    if self.separate(&cells.rounded, &best.values, &noise, engine.cancel())? => {}
                best => return Ok(best),
            }
        }
    }

    /// The optimum in floats under the rows so far, without the columns that `kept` says are not.
    pub(super) fn estimate_once(
        &mut self,
        engine: &mut Engine,
        kept: &[bool],
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        let narrower = (!kept.is_empty()).then(|| within(&self.rounded, kept));
        let estimate =
            engine.estimate(narrower.as_ref().unwrap_or(&self.rounded), &mut self.basis)?;
        Ok(estimate.filter(|estimate| estimate.verdict == Verdict::Optimal))
    }

    /// The optimum in fractions, if there is one.
    pub(super) fn solve(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Solution<Rational>>, Cancelled> {
        let cells = self.cells;
        loop {
            self.estimate(engine)?;
            tracing::debug!(
                rows = self.lp.rows().len(),
                columns = self.classes.count,
                "solving for the cells"
            );
            Precision::Short.run(&mut Polish { lazy: self, engine })?;
            let best = engine.finish_exact(&self.lp, &mut self.basis)?;
            if best.verdict != Verdict::Optimal {
                return Ok(None);
            }
            // Whether a row holds does not depend on the scale, unless it asks for a margin.
            let scale = match self.told {
                None => efpce_num::common_denominator(&best.values),
                Some(_) => Rational::ONE,
            };
            let prob: Vec<Rational> = best.values.iter().map(|prob| prob * &scale).collect();
            if !self.separate(&cells.payoffs, &prob, &Rational::ZERO, engine.cancel())? {
                return Ok(Some(best));
            }
        }
    }

    /// For each plan that these `values` of the columns tell, adds the best switches from it that gain more than `noise`, or
    /// come within the margin of that. Says whether any was new.
    pub(super) fn separate<S: Real>(
        &mut self,
        payoffs: &[Vec<S>],
        values: &[S],
        noise: &S,
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        let (cells, before, wanted) =
            (self.cells, self.switches.len(), S::from_rational(&self.margin()));
        let prob = self.classes.spread(values);
        for (player, payoffs) in payoffs.iter().enumerate() {
            let mut by_plan: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
            for (plan, told) in self.told.iter().flat_map(|told| told[player].iter().enumerate()) {
                if !told.is_zero() {
                    by_plan.insert(Some(plan), Vec::new());
                }
            }
            for cell in (0..cells.count).filter(|&cell| prob[cell].is_positive()) {
                let heard = (!cells.is_coarse).then(|| cells.plan_in(cell, player));
                by_plan.entry(heard).or_default().push(cell);
            }
            let each = 1 + (NEW_ROWS + before / 4) / by_plan.len().max(1);
            for (heard, played_in) in by_plan {
                cancel.check()?;
                let mut margin = S::zero();
                if let Some((told, plan)) = self.told.as_ref().zip(heard) {
                    let here = S::total(played_in.iter().map(|&cell| &prob[cell]));
                    margin = wanted.times(&here.plus(&S::from_rational(&told[player][plan])));
                }
                let mut gains = Vec::new();
                for switch in cells.switches(player, heard).filter(|own| !self.known.contains(own))
                {
                    let (played, mut gain) = (switch.played, margin.minus(noise));
                    for &cell in &played_in {
                        let more = payoffs[cells.moved(cell, player, played)].minus(&payoffs[cell]);
                        gain.add_product(&prob[cell], &more);
                    }
                    gains.extend(gain.is_positive().then(|| (gain.log2(), switch)));
                }
                gains.sort_by(|a, b| b.0.total_cmp(&a.0));
                for (_, switch) in gains.into_iter().take(each) {
                    self.add_switch(switch);
                }
            }
        }
        let has_grown = self.switches.len() > before;
        if has_grown {
            self.complete_if_most_matter();
        }
        Ok(has_grown)
    }

    /// Adds all switches once a good share has mattered. Each further round would take as long as one
    /// solve of the whole.
    fn complete_if_most_matter(&mut self) {
        let Cells { plans, is_coarse, .. } = self.cells;
        let count: usize = plans.iter().map(|own| own.len().saturating_mul(own.len() - 1)).sum();
        if *is_coarse || self.switches.len() < MANY_ROWS || self.known.len() < count / 4 {
            return;
        }
        for (player, own) in plans.iter().enumerate() {
            for heard in 0..own.len() {
                self.cells.switches(player, Some(heard)).for_each(|switch| self.add_switch(switch));
            }
        }
    }

    fn margin(&self) -> Rational {
        &self.cells.range * Rational::new(MARGIN.0, MARGIN.1)
    }

    /// Adds the row that `switch` gains nothing and, if advice is to be strict, the row
    /// loss + shortfall ≥ margin · (the plan's probabilities here + its probabilities in the best device).
    fn add_switch(&mut self, switch: Switch) {
        if self.known.contains(&switch) {
            return;
        }
        let losses = self.cells.losses(&switch);
        let row = self.add_row(Rational::ZERO, self.classes.summed(losses.iter().cloned()));
        self.known.extend(self.classes.like(&switch));
        self.switches.push((switch, row));
        if let Some((told, plan)) = self.told.as_ref().zip(switch.heard) {
            let alike = Rational::from(self.classes.like(&switch).len());
            let (margin, penalty) = (self.margin(), -Rational::new(MARGIN.1, MARGIN.0) * alike);
            let least = &margin * &told[switch.player][plan];
            self.rounded.add_column(penalty.to_f64());
            let shortfall = (self.lp.add_column(penalty), Rational::ONE);
            let entries = losses.into_iter().map(|(cell, loss)| (cell, loss - &margin));
            self.add_row(least, [self.classes.summed(entries), vec![shortfall]].concat());
        }
    }

    fn add_row(&mut self, least: Rational, entries: Vec<(usize, Rational)>) -> usize {
        self.rounded.add_row(Relation::AtLeast, least.to_f64());
        let row = self.lp.add_row(Relation::AtLeast, least);
        for (column, entry) in entries {
            self.rounded.add_entry(row, column, entry.to_f64());
            self.lp.add_entry(row, column, entry);
        }
        row
    }

    /// The certificate that these prices of the rows give.
    pub(super) fn certificate(&self, duals: &[Rational]) -> Certificate {
        let (pieces, demands) = self.criterion.multipliers(duals);
        let priced = self.switches.iter().filter(|(_, row)| !duals[*row].is_zero());
        let mut incentives: Vec<Incentive> = Vec::new();
        for (switch, row) in priced {
            let alike = self.classes.like(switch);
            let share = -&duals[*row] / Rational::from(alike.len());
            incentives.extend(alike.iter().map(|own| self.cells.incentive(own, share.clone())));
        }
        let pricing = Pricing::Exhaustive;
        Certificate { pieces, demands, incentives, pricing, ..Certificate::default() }
    }
}

/// Goes on in long floats. The best device of a large table often has a chain of ever smaller probabilities, each
/// propping up the last, which floats take for 0.
struct Polish<'t, 'a, 'e> {
    lazy: &'t mut Lazy<'a>,
    engine: &'t mut Engine<'e>,
}

impl Task for Polish<'_, '_, '_> {
    type Output = ();

    fn run<F: Real>(&mut self) -> Result<(), Setback> {
        let Self { lazy, engine } = self;
        let long = |own: &Vec<Rational>| own.iter().map(F::from_rational).collect();
        let payoffs: Vec<Vec<F>> = lazy.cells.payoffs.iter().map(long).collect();
        loop {
            let best = engine.refine(&lazy.lp.map(F::from_rational), &mut lazy.basis)?;
            if best.verdict != Verdict::Optimal
                || !lazy.separate(&payoffs, &best.values, &F::zero(), engine.cancel())?
            {
                return Ok(());
            }
        }
    }
}
