//! Regret matching with one row per infoset and action, in the perturbed game.
//!
//! The players learn in turn, by regret matching+ (Tammelin 2014) on the advice that the trembles
//! leave room for. There are two [`Rule`]s.

use crate::float::Float;
use crate::kernel::{Block, Kernel, Pack, Profile, Sheet, Visit, advise};

/// How an infoset turns values into regrets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Values are conditional on reaching the infoset, as the gain is. A pull towards the recent
    /// advice damps cycles, so that the iterates themselves usually converge. An action's step
    /// shrinks with its probability, because beliefs further on depend on ratios of small probabilities.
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

/// What a block remembers, per pack.
struct Memory<N> {
    habits: Vec<Habit<N>>,
    /// What the average advice is proportional to.
    sums: Vec<Pack<N>>,
}

#[derive(Clone, Copy)]
struct Habit<N> {
    regret: Pack<N>,
    anchor: Pack<N>,
}

/// All players, learning by one rule. It is always used with the kernel for which it was made.
pub(crate) struct Learner<N> {
    pub(crate) rule: Rule,
    memories: Vec<Vec<Memory<N>>>,
    pub(crate) latest: Profile<N>,
    pub(crate) iterations: usize,
}

impl<N: Float> Learner<N> {
    /// A learner that starts from uniform advice.
    pub(crate) fn new(kernel: &Kernel<N>, rule: Rule) -> Self {
        let memories = kernel.per_block(|block| {
            let habit = |anchor| Habit { regret: Pack::ZERO, anchor };
            let habits: Vec<_> = block.uniform().into_iter().map(habit).collect();
            Memory { sums: vec![Pack::ZERO; habits.len()], habits }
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
                match rule {
                    Rule::Anchored => anchored(block, table, sheet, &mut memory.habits),
                    Rule::Discounted => discounted(block, table, sheet, &mut memory.habits, keep),
                }
                record(block, sheet, &mut memory.sums, N::of(t * t));
            };
        for (player, memories) in self.memories.iter_mut().enumerate() {
            kernel.revise(player, &mut self.latest, memories, learn);
        }
    }

    /// Sets `profile` to the average advice. Iteration t counts t² times its player's own reach.
    pub(crate) fn average(&mut self, kernel: &Kernel<N>, profile: &mut Profile<N>) {
        for (player, memories) in self.memories.iter_mut().enumerate() {
            kernel.revise(player, profile, memories, |block, sheet, memory, _| {
                block.descend(sheet, |packs, advice, _| {
                    let sums = &memory.sums[packs];
                    advise(advice, sums, sums.iter().fold(Pack::ZERO, |total, &sum| total + sum));
                });
            });
        }
    }

    /// Leaves the iterations so far out of the average.
    pub(crate) fn restart_average(&mut self) {
        for memory in self.memories.iter_mut().flatten() {
            memory.sums.fill(Pack::ZERO);
        }
    }
}

/// One step of [`Rule::Anchored`] against the plans in `table`.
fn anchored<N: Float>(
    block: &Block<N>,
    table: &[N],
    sheet: &mut Sheet<N>,
    habits: &mut [Habit<N>],
) {
    block.find_others_reach(table, sheet);
    block.ascend(
        table,
        sheet,
        #[inline(always)]
        move |Visit { packs, floors, advice, values, obeying, others_reach }| {
            let all = |constant: f64| Pack::all(N::of(constant));
            let (habits, scale) = (&mut habits[packs], others_reach.inverse_or_zero());
            let (mut mean, mut total) = (Pack::ZERO, Pack::ZERO);
            for (habit, &advice) in habits.iter().zip(&*advice) {
                mean += advice * (habit.anchor - advice);
            }
            let prob = advice.iter().zip(floors);
            // Each value gives way to the weight of its action in the next advice.
            for ((habit, value), (&advice, &floor)) in habits.iter_mut().zip(&mut *values).zip(prob)
            {
                let (advantage, distance) = ((*value - obeying) * scale, habit.anchor - advice);
                let regret = (advice + floor).root() * (advantage + all(PULL) * (distance - mean));
                habit.anchor = habit.anchor - all(DRIFT) * distance + all(TINY);
                habit.regret = (habit.regret + regret).larger(Pack::ZERO);
                *value = (habit.regret + all(PREDICTION) * regret).larger(Pack::ZERO);
                total += *value;
            }
            advise(advice, values, total);
        },
    );
}

/// One step of [`Rule::Discounted`], which leaves the share `keep` of the regrets.
fn discounted<N: Float>(
    block: &Block<N>,
    table: &[N],
    sheet: &mut Sheet<N>,
    habits: &mut [Habit<N>],
    keep: N,
) {
    block.ascend(
        table,
        sheet,
        #[inline(always)]
        move |Visit { packs, advice, values, obeying, .. }| {
            let mut total = Pack::ZERO;
            for (habit, value) in habits[packs].iter_mut().zip(&mut *values) {
                habit.regret =
                    Pack::all(keep) * (habit.regret + (*value - obeying)).larger(Pack::ZERO);
                *value = habit.regret;
                total += *value;
            }
            advise(advice, values, total);
        },
    );
}

/// Finds the new plan, and adds the advice to `sums` with this `weight` times its owner's reach.
fn record<N: Float>(block: &Block<N>, sheet: &mut Sheet<N>, sums: &mut [Pack<N>], weight: N) {
    block.descend(
        sheet,
        #[inline(always)]
        move |packs, advice, reach| {
            let weight = Pack::all(weight) * reach;
            for (sum, &advice) in sums[packs].iter_mut().zip(&*advice) {
                *sum += weight * advice;
            }
        },
    );
}
