//! A device with strict advice that comes near the best, and a bound near that, from floats alone.
//!
//! The best device of a large table has long fractions, and often a chain of ever smaller probabilities. One that may
//! fall short by a tolerance needs neither: all its advice beats each switch by some margin, and so can bear
//! rounding. Any prices at all give a bound.

use std::collections::HashSet;

use efpce_incentives::Criterion;
use efpce_lp::{Engine, Solution};
use efpce_num::{Cancelled, Rational};

use super::lazy::Lazy;
use super::{Cells, strict};
use crate::budget::{MAGNIFIED, MANY_ROWS, NOISE};
use crate::finding::{Bound, Mixture};
use crate::mixer::reduced_costs;

impl Cells<'_> {
    /// A bound on `criterion`, and a device that floats take to be strict and within `tolerance` of it.
    /// `None` if the best device is easy to find in fractions, or `criterion` is not linear.
    pub fn approach(
        &self,
        engine: &mut Engine,
        criterion: &Criterion,
        tolerance: &Rational,
    ) -> Result<Option<(Bound, Mixture)>, Cancelled> {
        if criterion.pieces.len() > 1 || !criterion.floors.is_empty() {
            return Ok(None);
        }
        let mut lazy =
            Lazy::new(self, criterion, &vec![true; self.form.empty()], None, engine.cancel())?;
        let Some(best) = lazy.estimate(engine)?.filter(|best| !is_easy(best)) else {
            return Ok(None);
        };
        let (bound, tolerance) = (bound(&lazy, &best.duals), tolerance.to_f64());
        // A margin costs about its size times the prices of the rows, and once more for each plan.
        let prices: f64 = lazy.switches.iter().map(|(_, row)| best.duals[*row].abs()).sum();
        let plans: usize = self.plans.iter().map(Vec::len).sum();
        let margin = tolerance / (3.0 * (prices + plans as f64));
        let choices =
            if lazy.switches.len() < MANY_ROWS { Vec::new() } else { cheapest(&lazy, &best) };
        if let Some(prob) =
            self.with_strict(engine, &mut lazy, bound.value.to_f64() - tolerance / 2.0)?
        {
            return Ok(Some((bound, self.mixture(&prob))));
        }
        let start = lazy.basis.clone();
        for kept in choices.iter().chain([&Vec::new()]) {
            let (mut told, mut margin) = (HashSet::new(), margin);
            lazy.basis.clone_from(&start);
            // The second margin is fitted to what the first has cost, and nearly always does.
            for _ in 0..4 {
                let Some(near) = self.with_margin(engine, &mut lazy, kept, margin, &mut told)?
                else {
                    break;
                };
                let cost = (bound.value.to_f64() - near.objective) / tolerance;
                tracing::debug!(rows = lazy.switches.len(), margin, cost, "made all advice strict");
                if cost < 0.8 {
                    let prob = self.decimals(&lazy.classes.spread(&near.values), margin);
                    return Ok(prob.map(|prob| (bound, self.mixture(&prob))));
                }
                margin /= 2.0 * cost;
            }
        }
        Ok(None)
    }

    /// The best device, with as much of a [strict] device as leaves it a value of `least`. `None` if that does not
    /// outweigh the errors of floats.
    fn with_strict(
        &self,
        engine: &mut Engine,
        lazy: &mut Lazy,
        least: f64,
    ) -> Result<Option<Vec<Rational>>, Cancelled> {
        lazy.rounded.set_rhs(0, MAGNIFIED);
        let Some(best) = lazy.estimate(engine)? else { return Ok(None) };
        let (value, own) =
            (best.objective / MAGNIFIED, lazy.classes.spread(&best.values).into_iter());
        let best: Vec<f64> =
            own.map(|x| if x < NOISE / 100.0 { 0.0 } else { x / MAGNIFIED }).collect();
        let Some(strict) = strict::find(self, &best, engine.cancel())? else { return Ok(None) };
        let columns = lazy.classes.spread(&lazy.rounded.columns().iter().collect::<Vec<_>>());
        let terms = strict.prob.iter().zip(columns);
        let other: f64 = terms.map(|(prob, column)| prob * column.cost / column.entries[0].1).sum();
        let (spare, loss) = (value - least, value - other);
        let share = spare / loss.max(2.0 * spare);
        let margin = share * strict.margin;
        tracing::debug!(rows = lazy.switches.len(), share, margin, "found a strict device");
        if spare <= 0.0 || margin < 3.0 * NOISE * self.range.to_f64() / MAGNIFIED {
            return Ok(None);
        }
        let mixed = best.iter().zip(&strict.prob).map(|(x, y)| (1.0 - share) * x + share * y);
        Ok(self.decimals(&mixed.collect::<Vec<_>>(), margin))
    }

    /// The best device in which each plan that is ever `told` beats each switch by `margin`. It leaves out the
    /// columns that `kept` says are not.
    fn with_margin(
        &self,
        engine: &mut Engine,
        lazy: &mut Lazy,
        kept: &[bool],
        margin: f64,
        told: &mut HashSet<(usize, Option<usize>)>,
    ) -> Result<Option<Solution<f64>>, Cancelled> {
        // The probabilities sum to so much that a back end can see the margin.
        let seen = 1000.0 * NOISE * self.range.to_f64();
        let total = seen / margin;
        lazy.rounded.set_rhs(0, total);
        for (_, row) in lazy.switches.iter().filter(|_| told.is_empty()) {
            lazy.rounded.set_rhs(*row, 0.0);
        }
        loop {
            for (switch, row) in &lazy.switches {
                let is_due = told.contains(&(switch.player, switch.heard));
                if is_due && lazy.rounded.rows()[*row].rhs == 0.0 && !self.is_idle(switch) {
                    lazy.rounded.set_rhs(*row, seen);
                }
            }
            let Some(mut near) = lazy.estimate_once(engine, kept)? else { return Ok(None) };
            let before = told.len();
            near.values.iter_mut().filter(|prob| **prob < NOISE).for_each(|prob| *prob = 0.0);
            for (cell, prob) in lazy.classes.spread(&near.values).into_iter().enumerate() {
                if prob > 0.0 {
                    told.extend((0..self.plans.len()).map(|p| (p, Some(self.plan_in(cell, p)))));
                }
            }
            // A tenth of the margin will do. If a switch has less, those that soon might are added too.
            let mut add_within =
                |loss: f64| lazy.separate(&self.rounded, &near.values, &-loss, engine.cancel());
            if add_within(seen / 10.0)? {
                add_within(2.0 * seen)?;
            } else if told.len() == before {
                near.values.iter_mut().for_each(|prob| *prob /= total);
                near.objective /= total;
                return Ok(Some(near));
            }
        }
    }

    /// `prob` in so many decimals that rounding leaves nearly all of `margin`. The heaviest makes up the sum.
    fn decimals(&self, prob: &[f64], margin: f64) -> Option<Vec<Rational>> {
        let unit = margin / (self.range.to_f64() * 1000.0);
        let parts = Rational::from(10).pow(-unit.log10().floor().max(-300.0) as i32);
        let nearest = |prob: &f64| Some((Rational::from_f64(*prob)? * &parts).floor() / &parts);
        let mut rounded: Vec<Rational> = prob.iter().map(nearest).collect::<Option<_>>()?;
        let missing = Rational::ONE - rounded.iter().sum::<Rational>();
        *rounded.iter_mut().max()? += missing;
        Some(rounded)
    }
}

/// Ever larger sets of the columns that cost least at the prices of `best`, each with all that cost nothing. A part
/// mostly suffices for a margin, and a step of the interior point method takes the cube of their number.
fn cheapest(lazy: &Lazy, best: &Solution<f64>) -> Vec<Vec<bool>> {
    let reduced = reduced_costs(&lazy.rounded, best.values.len(), &best.duals);
    let mut sorted = reduced.clone();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let nothing = sorted[sorted.len() - 1] * 1000.0 * NOISE;
    let set = |eighths: usize| {
        let least = sorted[sorted.len() * eighths / 8].min(nothing);
        reduced.iter().map(|&cost| cost >= least).collect()
    };
    (2..6).map(set).collect()
}

fn is_easy(best: &Solution<f64>) -> bool {
    best.basis.columns.iter().filter(|&&is_basic| is_basic).count() <= MANY_ROWS / 10
        && best.values.iter().all(|&prob| prob <= (10.0 * NOISE).powi(2) || prob >= 10.0 * NOISE)
}

/// The bound that the prices of the switches in `duals` give.
fn bound(lazy: &Lazy, duals: &[f64]) -> Bound {
    let mut prices = vec![Rational::ZERO; duals.len()];
    for (_, row) in &lazy.switches {
        prices[*row] = Rational::from_f64(duals[*row].min(0.0)).unwrap_or_default();
    }
    // A column's first entry is the size of its class.
    let columns = lazy.lp.columns();
    let reduced = reduced_costs(&lazy.lp, columns.len(), &prices).into_iter().zip(columns);
    let highest = reduced.map(|(sum, column)| sum / &column.entries[0].1).max();
    Bound { value: highest.unwrap_or_default(), certificate: lazy.certificate(&prices) }
}
