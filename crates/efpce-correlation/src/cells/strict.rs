//! A device whose advice is all strict, and includes some given plans. It need not be good: a little of it
//! makes strict the advice of a best device.
//!
//! Cells are drawn one at a time. Each switch from a plan that is told weighs exp(−η · what it has lost so
//! far). The plan with the heaviest switch gets, of its cells, the one that leaves the least weight in all.

use std::collections::BTreeMap;

use efpce_num::{Cancel, Cancelled};

use super::{Cells, Switch};
use crate::budget::{DRAW_LEAD, DRAW_RATE, DRAW_WORK, DRAWS};

/// A player, and one of their plans.
type Plan = (usize, usize);

pub(super) struct StrictDevice {
    /// By cell.
    pub(super) prob: Vec<f64>,
    /// Each switch that changes a payoff loses at least this much.
    pub(super) margin: f64,
}

struct Draws<'a> {
    cells: &'a Cells<'a>,
    /// exp(η · payoff), by player, then by cell.
    powers: Vec<Vec<f64>>,
    /// For each plan that is told, the weight of the switch to each other plan.
    weights: BTreeMap<Plan, Vec<f64>>,
}

/// A strict device that tells all plans of the cells with positive `prob`. `None` if the draws find none: where
/// strict devices are few, it takes a program.
pub(super) fn find(
    cells: &Cells,
    prob: &[f64],
    cancel: &Cancel,
) -> Result<Option<StrictDevice>, Cancelled> {
    let mut draws = Draws::new(cells);
    for cell in (0..cells.count).filter(|&cell| prob[cell] > 0.0) {
        draws.tell(cell);
    }
    let plans: usize = cells.plans.iter().map(Vec::len).sum();
    let (mut counts, mut work) = (vec![0.0; cells.count], 0);
    for drawn in 0..DRAWS * plans {
        cancel.check()?;
        let Some(((player, plan), weight)) = draws.neediest() else { break };
        let lead = -weight.ln() / DRAW_RATE;
        if lead >= DRAW_LEAD && drawn > 0 {
            let prob = counts.iter().map(|count| count / drawn as f64).collect();
            let margin = lead.min(1.0) * cells.range.to_f64() / drawn as f64;
            return Ok(Some(StrictDevice { prob, margin }));
        }
        work += cells.count / cells.plans[player].len() * plans;
        if work > DRAW_WORK || weight.is_infinite() {
            break;
        }
        let growths =
            cells.with_plan(player, plan..plan + 1).map(|cell| (cell, draws.growth(cell)));
        let Some((cell, _)) = growths.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        draws.draw(cell);
        counts[cell] += 1.0;
    }
    Ok(None)
}

impl<'a> Draws<'a> {
    fn new(cells: &'a Cells<'a>) -> Self {
        let rate = DRAW_RATE / cells.range.to_f64();
        let powers = |own: &Vec<f64>| own.iter().map(|x| (rate * (x - own[0])).exp()).collect();
        Self { cells, powers: cells.rounded.iter().map(powers).collect(), weights: BTreeMap::new() }
    }

    /// Gives weight to the switches from the plans of `cell`, unless they have it or never change a payoff.
    fn tell(&mut self, cell: usize) {
        let cells = self.cells;
        for (player, own) in cells.plans.iter().enumerate() {
            let plan = cells.plan_in(cell, player);
            let weight =
                |played| f64::from(!cells.is_idle(&Switch { player, heard: Some(plan), played }));
            self.weights
                .entry((player, plan))
                .or_insert_with(|| (0..own.len()).map(weight).collect());
        }
    }

    /// The plan with the heaviest switch, and that weight.
    fn neediest(&self) -> Option<(Plan, f64)> {
        let heaviest = |weights: &[f64]| weights.iter().copied().fold(0.0, f64::max);
        let plans = self.weights.iter().map(|(&plan, weights)| (plan, heaviest(weights)));
        plans.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// What a draw of `cell` multiplies the weight of each of `player`'s switches by.
    fn factors(&self, cell: usize, player: usize) -> impl Iterator<Item = f64> {
        let (cells, powers) = (self.cells, &self.powers[player]);
        let others = powers[cells.moved(cell, player, 0)..].iter().step_by(cells.strides[player]);
        let inverse = 1.0 / powers[cell];
        others.take(cells.plans[player].len()).map(move |power| power * inverse)
    }

    /// What a draw of `cell` adds to the sum of all weights.
    fn growth(&self, cell: usize) -> f64 {
        let of = |player: usize| -> f64 {
            let factors = self.factors(cell, player);
            match self.weights.get(&(player, self.cells.plan_in(cell, player))) {
                Some(weights) => factors.zip(weights).map(|(by, weight)| (by - 1.0) * weight).sum(),
                None => factors.sum(),
            }
        };
        (0..self.cells.plans.len()).map(of).sum()
    }

    fn draw(&mut self, cell: usize) {
        self.tell(cell);
        for player in 0..self.cells.plans.len() {
            let factors: Vec<f64> = self.factors(cell, player).collect();
            let weights = self.weights.entry((player, self.cells.plan_in(cell, player)));
            for (weight, by) in weights.or_default().iter_mut().zip(factors) {
                *weight *= by;
            }
        }
    }
}
