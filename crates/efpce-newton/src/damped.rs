//! Damped Newton steps, which jump the turning points of many small cycles at once.
//!
//! Each infoset pays κ · d log β for a move, so a step is one of implicit Euler along the replicator
//! dynamics. Where κ is large the infoset drifts towards its best answer; where it is small the step
//! is Newton's, and converges to equilibria that those dynamics circle for ever.

use efpce_num::{Cancel, Cancelled, Random};

use crate::budget::STALLED;
use crate::system::System;
use crate::tree::{Set, Tree, Values};

/// The damping of the first step, in payoff ranges.
const FIRST_DAMPING: f64 = 0.1;
/// A step reverses if it takes back this share of the last.
const REVERSAL: f64 = 0.3;
/// The least that a move of 1 in log β is taken to change values by, when an action enters or leaves.
const SENSITIVITY: f64 = 0.03;
/// An action is settled if a change of 1 in its value would move log β by less than this.
const SETTLED: f64 = 0.1;
/// The homotopy's parameter is halved once no infoset gains more than this many times it.
const NEAR: f64 = 3.0;
/// Below this parameter, rounding errors outweigh it.
const LEAST_PARAMETER: f64 = 1e-16;

/// How boldly to step. No one temper suits every cycle, so a search that is stuck draws another.
/// That hardly disturbs the parts of the game that have converged.
#[derive(Clone, Copy)]
pub(crate) struct Temper {
    /// The most damping that reversals build up.
    damping: f64,
    /// The most that one step multiplies or divides any β by.
    factor: f64,
    /// For how many steps without progress it is kept.
    steps: usize,
}

impl Temper {
    pub(crate) const BOLD: Self = Self { damping: 0.005, factor: 1.7, steps: STALLED / 5 };
    pub(crate) const PATIENT: Self = Self { damping: 1.0, factor: 2.0, steps: 10 * STALLED };

    /// From the range in which steps converge soonest on Goofspiel and random games.
    fn draw(random: &mut Random) -> Self {
        Self {
            damping: 0.02 / 64f64.powf(random.unit()),
            factor: 1.2 + random.unit(),
            ..Self::BOLD
        }
    }
}

pub(crate) struct Damped {
    pub(crate) prob: Vec<f64>,
    weights: Vec<f64>,
    parameter: f64,
    temper: Temper,
    random: Random,
    /// Per infoset κ, and per action the last change of log β.
    damping: Vec<f64>,
    last: Vec<f64>,
    /// The steps since the homotopy's parameter last fell.
    pub(crate) idle: usize,
}

impl Damped {
    /// A search from positive `prob`.
    pub(crate) fn new(
        tree: &Tree,
        prob: Vec<f64>,
        parameter: f64,
        temper: Temper,
        mut random: Random,
    ) -> Self {
        // At a solution, each action but the best adds at most t·w to the gain. So with these weights
        // the homotopy's parameter need fall no lower than the target, and the higher it is, the fewer the turning points.
        let mut weights = Vec::with_capacity(prob.len());
        for set in &tree.sets {
            let others = (set.actions.len() - 1) as f64;
            weights.extend(set.actions.clone().map(|_| (0.7 + 0.2 * random.unit()) / others));
        }
        let (damping, last) = (vec![FIRST_DAMPING; tree.sets.len()], vec![0.0; prob.len()]);
        Self { prob, weights, parameter, temper, random, damping, last, idle: 0 }
    }

    /// Takes one step from the probabilities, which `values` hold, and returns the work done.
    pub(crate) fn step(
        &mut self,
        tree: &Tree,
        values: &Values,
        system: &mut System,
        target: f64,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        self.adapt(values, target);
        let count = self.prob.len();
        // The shortfall v − c that the homotopy's parameter asks of each action at its present probabilities.
        let asked: Vec<f64> =
            (0..count).map(|a| self.parameter * self.weights[a] / self.prob[a]).collect();
        let push: Vec<f64> = values.expected.iter().zip(&asked).map(|(c, s)| c + s).collect();
        let (mut stiffness, mut settled) = (vec![0.0; count], vec![false; count]);
        for (set, damping) in tree.sets.iter().zip(&mut self.damping) {
            let level: f64 = set.actions.clone().map(|a| self.prob[a] * push[a]).sum();
            for a in set.actions.clone() {
                let residual = (push[a] - level).abs() * self.prob[a] / values.played[a];
                *damping = damping.max(residual).max(values.expected[a] - level);
            }
            for a in set.actions.clone() {
                stiffness[a] = asked[a] / self.prob[a] + *damping / values.played[a];
                settled[a] = stiffness[a] * values.played[a] * SETTLED > 1.0
                    && push[a] - level < asked[a] / 2.0;
            }
        }
        let work = system.factor(tree, values, stiffness, |action| settled[action], cancel)?;
        let mut goals = system.solve(tree, &push);
        for (index, set) in tree.sets.iter().enumerate() {
            let sensitivity = self.damping[index].max(SENSITIVITY);
            for a in set.actions.clone() {
                goals[a] = self.land(a, goals[a], sensitivity / values.played[a]);
            }
            let factor = if self.advance(set, values, &mut goals) { 2.0 } else { 0.5 };
            self.damping[index] = (self.damping[index] * factor).min(self.temper.damping);
        }
        Ok(work + tree.work() / 2)
    }

    /// Lowers the homotopy's parameter towards `target` if the probabilities are near its solution, or else may change temper.
    fn adapt(&mut self, values: &Values, target: f64) {
        let least = target.max(LEAST_PARAMETER);
        self.idle += 1;
        if self.parameter > least && values.gains.iter().all(|&gain| gain <= NEAR * self.parameter)
        {
            self.parameter = least.max(self.parameter / 2.0);
            self.idle = 0;
        } else if self.idle.is_multiple_of(self.temper.steps) {
            self.temper = Temper::draw(&mut self.random);
        }
    }

    /// The probabilities of `action` after a linear `change`, which may overshoot either ρ > 0 or s > 0 for its
    /// shortfall s. They go back to the curve ρ·s = t·w along the line on which `slope`·ρ − s is constant.
    fn land(&self, action: usize, change: f64, slope: f64) -> f64 {
        let (prob, product) = (self.prob[action], self.parameter * self.weights[action]);
        let line = slope * (prob + change) - product / prob * (1.0 - change / prob);
        let root = (line * line + 4.0 * slope * product).sqrt();
        if line > 0.0 { (line + root) / (2.0 * slope) } else { 2.0 * product / (root - line) }
    }

    /// Moves the probabilities at `set` towards `goals`, as far as one step may. Says whether that reverses the last.
    fn advance(&mut self, set: &Set, values: &Values, goals: &mut [f64]) -> bool {
        let total: f64 = goals[set.actions.clone()].iter().sum();
        if !total.is_normal() {
            return true;
        }
        let (mut excess, factor) = (1f64, self.temper.factor);
        for a in set.actions.clone() {
            goals[a] = (goals[a] / total).max(self.parameter * 1e-6);
            let change = (goals[a] - self.prob[a]) / values.played[a];
            excess = excess.max(change.max(-change * factor) / (factor - 1.0));
        }
        let (mut overlap, mut last_length) = (0.0, 0.0);
        for a in set.actions.clone() {
            let prob = goals[a] / excess + self.prob[a] * (1.0 - 1.0 / excess);
            let change = prob - self.prob[a];
            let log_change = change / (values.played[a] + set.room * change / 2.0);
            overlap += log_change * self.last[a];
            last_length += self.last[a] * self.last[a];
            self.last[a] = log_change;
            self.prob[a] = prob;
        }
        overlap < -REVERSAL * last_length
    }
}
