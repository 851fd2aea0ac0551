//! The program over the cells, which gets its rows as they are violated.
//!
//! Floats find the rows that matter, and fractions come once, at the end.

use std::collections::{BTreeMap, HashSet};

use efpce_game::proof::{Certificate, Incentive, Pricing};
use efpce_incentives::{Criterion, CriterionRows, mixtures};
use efpce_lp::{Basis, Engine, Lp, Precision, Relation, Setback, Solution, Task, Verdict};
use efpce_num::{Cancel, Cancelled, Rational, Real};

use super::{Cells, Switch};
use crate::budget::{MANY_ROWS, MARGIN, NEW_ROWS, NOISE};

pub(super) struct Lazy<'a> {
    cells: &'a Cells<'a>,
    pub(super) lp: Lp<Rational>,
    pub(super) rounded: Lp<f64>,
    pub(super) basis: Basis,
    criterion: CriterionRows,
    /// The switches that have mattered so far, each with its row.
    pub(super) switches: Vec<(Switch, usize)>,
    known: HashSet<Switch>,
    /// If advice is to be strict, the probabilities with which the best device tells each player each plan.
    pub(super) told: Option<Vec<Vec<Rational>>>,
}

impl<'a> Lazy<'a> {
    /// The program for `criterion` over the cells that advise only `allowed` sequences.
    pub(super) fn new(
        cells: &'a Cells<'a>,
        criterion: &Criterion,
        allowed: &[bool],
    ) -> Result<Self, Cancelled> {
        let mut lp = mixtures(cells.count);
        let forbidden = lp.add_row(Relation::AtMost, Rational::ZERO);
        for cell in 0..cells.count {
            if cells.sequences_in(cell).any(|sequence| !allowed[sequence]) {
                lp.add_entry(forbidden, cell, Rational::ONE);
            }
        }
        let criterion = criterion.add_to(&mut lp, |function| {
            let entries = cells.by_cell(&function.terms).into_iter().enumerate();
            Ok(entries.filter(|(_, x)| !x.is_zero()).collect())
        })?;
        Ok(Self {
            cells,
            rounded: lp.map(Rational::to_f64),
            lp,
            basis: Basis::default(),
            criterion,
            switches: Vec::new(),
            known: HashSet::new(),
            told: None,
        })
    }

    /// The optimum in floats, at which no switch gains more than rounding.
    pub(super) fn estimate(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        let (cells, noise) = (self.cells, NOISE * self.cells.range.to_f64());
        loop {
            match self.estimate_once(engine)? {
                Some(best)
                    if self.separate(&cells.rounded, &best.values, &noise, engine.cancel())? => {}
                best => return Ok(best),
            }
        }
    }

    /// The optimum in floats under the rows so far.
    pub(super) fn estimate_once(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        let estimate = engine.estimate(&self.rounded, &mut self.basis)?;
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
                cells = cells.count,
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

    /// For each plan that `prob` tell, adds the best switches from it that gain more than `noise`, or
    /// come within the margin of that. Says whether any was new.
    pub(super) fn separate<S: Real>(
        &mut self,
        payoffs: &[Vec<S>],
        prob: &[S],
        noise: &S,
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        let (cells, before, wanted) =
            (self.cells, self.switches.len(), S::from_rational(&self.margin()));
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
                for played in 0..cells.plans[player].len() {
                    let switch = Switch { player, heard, played };
                    if Some(played) == heard || self.known.contains(&switch) {
                        continue;
                    }
                    let mut gain = margin.minus(noise);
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
        if *is_coarse || self.switches.len() < MANY_ROWS.max(count / 4) {
            return;
        }
        for (player, own) in plans.iter().enumerate() {
            for heard in 0..own.len() {
                for played in (0..own.len()).filter(|&played| played != heard) {
                    let switch = Switch { player, heard: Some(heard), played };
                    if !self.known.contains(&switch) {
                        self.add_switch(switch);
                    }
                }
            }
        }
    }

    fn margin(&self) -> Rational {
        &self.cells.range * Rational::new(MARGIN.0, MARGIN.1)
    }

    /// Adds the row that `switch` gains nothing and, if advice is to be strict, the row
    /// loss + shortfall ≥ margin · (the plan's probabilities here + its probabilities in the best device).
    fn add_switch(&mut self, switch: Switch) {
        let losses = self.cells.losses(&switch);
        let row = self.add_row(Rational::ZERO, losses.iter().cloned());
        self.known.insert(switch);
        self.switches.push((switch, row));
        if let Some((told, plan)) = self.told.as_ref().zip(switch.heard) {
            let (margin, penalty) = (self.margin(), -Rational::new(MARGIN.1, MARGIN.0));
            let least = &margin * &told[switch.player][plan];
            self.rounded.add_column(penalty.to_f64());
            let shortfall = (self.lp.add_column(penalty), Rational::ONE);
            let entries = losses.into_iter().map(|(cell, loss)| (cell, loss - &margin));
            self.add_row(least, entries.chain([shortfall]));
        }
    }

    fn add_row(
        &mut self,
        least: Rational,
        entries: impl Iterator<Item = (usize, Rational)>,
    ) -> usize {
        self.rounded.add_row(Relation::AtLeast, least.to_f64());
        let row = self.lp.add_row(Relation::AtLeast, least);
        for (column, entry) in entries.filter(|(_, entry)| !entry.is_zero()) {
            self.rounded.add_entry(row, column, entry.to_f64());
            self.lp.add_entry(row, column, entry);
        }
        row
    }

    /// The certificate that these prices of the rows give.
    pub(super) fn certificate(&self, duals: &[Rational]) -> Certificate {
        let (pieces, demands) = self.criterion.multipliers(duals);
        let priced = self.switches.iter().filter(|(_, row)| !duals[*row].is_zero());
        let incentives: Vec<Incentive> =
            priced.map(|(switch, row)| self.cells.incentive(switch, -&duals[*row])).collect();
        let (never_advised, pricing) = (Vec::new(), Pricing::Exhaustive);
        Certificate { pieces, demands, incentives, never_advised, pricing }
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
