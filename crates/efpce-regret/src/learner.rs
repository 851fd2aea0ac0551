//! Regret matching with one row per infoset and action, in the perturbed game.
//!
//! The players learn in turn, by regret matching+ (Tammelin 2014) on the advice that the trembles
//! leave room for. There are two [`Rule`]s.

use crate::float::Float;
use crate::kernel::{Block, Kernel, Profile, Run, Sheet};

/// How an infoset turns values into regrets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Values are conditional on reaching the infoset, as the gain is. A pull towards the recent
    /// advice damps cycles, so that the iterates themselves usually converge. An action's step
    /// shrinks with its probability, because beliefs further on depend on ratios of small odds.
    Anchored,
    /// CFR+ with discounted regrets (Brown and Sandholm 2019). It has no scale of its own, and its
    /// average converges in every two-player constant-sum game.
    Discounted,
}

/// The pull per unit of distance from the anchor, in payoff ranges.
const PULL: f64 = 0.01;
/// The share of that distance which the anchor covers in one iteration.
const DRIFT: f64 = 0.01;
/// The share of the latest regret that is expected to come again.
const PREDICTION: f64 = 0.25;
/// Keeps a decaying anchor out of the subnormal numbers, which are slow.
const TINY: f64 = 1e-100;

/// What a block remembers, per slot.
struct Memory<N> {
    regrets: Vec<N>,
    anchor: Vec<N>,
    /// What the next advice is proportional to.
    weights: Vec<N>,
    /// What the average advice is proportional to.
    sums: Vec<N>,
}

/// All players, learning by one rule. It is always used with the kernel for which it was made.
pub(crate) struct Learner<N> {
    rule: Rule,
    memories: Vec<Vec<Memory<N>>>,
    pub(crate) latest: Profile<N>,
    pub(crate) iterations: usize,
}

impl<N: Float> Learner<N> {
    /// A learner that starts from uniform advice.
    pub(crate) fn new(kernel: &Kernel<N>, rule: Rule) -> Self {
        let memories = kernel.per_block(|block| {
            let zeros = || vec![N::ZERO; block.slot_count()];
            Memory { regrets: zeros(), anchor: block.uniform(), weights: zeros(), sums: zeros() }
        });
        Self { rule, memories, latest: kernel.uniform(), iterations: 0 }
    }

    /// One iteration: each player in turn answers the others' latest advice.
    pub(crate) fn step(&mut self, kernel: &Kernel<N>) {
        self.iterations += 1;
        let (rule, t) = (self.rule, self.iterations as f64);
        let keep = N::of(1.0 - 1.0 / (t * t.sqrt() + 1.0));
        let learn =
            |block: &Block<N>, sheet: &mut Sheet<N>, memory: &mut Memory<N>, table: &[N]| {
                if rule == Rule::Anchored {
                    block.find_others_reach(table, sheet);
                    block.ascend(table, sheet, |run, sheet| memory.anchored(block, run, sheet));
                } else {
                    block.ascend(table, sheet, |run, sheet| memory.discounted(run, sheet, keep));
                }
                block.descend(sheet);
                for &run in &block.runs {
                    memory.record(run, sheet, N::of(t * t));
                }
            };
        for (player, memories) in self.memories.iter_mut().enumerate() {
            kernel.revise(player, &mut self.latest, memories, learn);
        }
    }

    /// Sets `profile` to the average advice. Iteration t counts t² times its player's own reach.
    pub(crate) fn average(&mut self, kernel: &Kernel<N>, profile: &mut Profile<N>) {
        for (player, memories) in self.memories.iter_mut().enumerate() {
            kernel.revise(player, profile, memories, |block, sheet, memory, _| {
                for &run in &block.runs {
                    sheet.advise(run, &memory.sums);
                }
                block.descend(sheet);
            });
        }
    }

    /// Leaves the iterations so far out of the average.
    pub(crate) fn restart_average(&mut self) {
        for memory in self.memories.iter_mut().flatten() {
            memory.sums.fill(N::ZERO);
        }
    }
}

impl<N: Float> Memory<N> {
    fn anchored(&mut self, block: &Block<N>, run: Run, sheet: &mut Sheet<N>) {
        let [pull, drift, prediction, tiny] = [PULL, DRIFT, PREDICTION, TINY].map(N::of);
        let count = run.count;
        let (obeying, reach) = (run.of(&sheet.obeying), run.of(&sheet.others_reach));
        let mean = run.of_mut(&mut sheet.scratch);
        mean.fill(N::ZERO);
        for column in run.columns() {
            let (advice, anchor) = (column.of(&sheet.advice), column.of(&self.anchor));
            for k in 0..count {
                mean[k] = mean[k] + advice[k] * (anchor[k] - advice[k]);
            }
        }
        for column in run.columns() {
            let (advice, values) = (column.of(&sheet.advice), column.of(&sheet.values));
            let (floors, anchor) = (column.of(&block.floors), column.of_mut(&mut self.anchor));
            let regrets = column.of_mut(&mut self.regrets);
            let weights = column.of_mut(&mut self.weights);
            for k in 0..count {
                let advantage = (values[k] - obeying[k]) / reach[k];
                let advantage = if reach[k] > N::ZERO { advantage } else { N::ZERO };
                let distance = anchor[k] - advice[k];
                let step = (advice[k] + floors[k]).root();
                let regret = step * (advantage + pull * (distance - mean[k]));
                anchor[k] = anchor[k] - drift * distance + tiny;
                regrets[k] = (regrets[k] + regret).larger(N::ZERO);
                weights[k] = (regrets[k] + prediction * regret).larger(N::ZERO);
            }
        }
        sheet.advise(run, &self.weights);
    }

    fn discounted(&mut self, run: Run, sheet: &mut Sheet<N>, keep: N) {
        for column in run.columns() {
            let terms = column.of(&sheet.values).iter().zip(run.of(&sheet.obeying));
            for (regret, (&value, &obeying)) in
                column.of_mut(&mut self.regrets).iter_mut().zip(terms)
            {
                *regret = keep * (*regret + (value - obeying)).larger(N::ZERO);
            }
        }
        sheet.advise(run, &self.regrets);
    }

    fn record(&mut self, run: Run, sheet: &Sheet<N>, weight: N) {
        for column in run.columns() {
            let terms = column.of(&sheet.advice).iter().zip(run.of(&sheet.own_reach));
            for (sum, (&advice, &reach)) in column.of_mut(&mut self.sums).iter_mut().zip(terms) {
                *sum = *sum + weight * reach * advice;
            }
        }
    }
}
