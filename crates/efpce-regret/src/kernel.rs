//! The perturbed game in sequence form, in flat arrays of floats.
//!
//! A player's counterfactual values are sums over leaves of a coefficient times the others' plans.
//! Leaves with the same last sequences share one term. With five or more players a term would be
//! long, so the others' reach is multiplied down the tree instead.
//!
//! Each player's infosets are cut into [`Block`]s by the game alone. Blocks are independent while
//! the other players stand still, so any number of threads gives the same bits.

mod block;
mod build;
mod order;
mod sums;

use efpce_num::Rational;
use rayon::prelude::*;

pub(crate) use block::{Block, Run, Sheet};

use crate::float::Float;

/// Below this much [`Kernel::work`], threads cost more than they save.
const SHARED_WORK: usize = 150_000;

/// What never changes about a perturbed game.
pub(crate) struct Kernel<N> {
    /// Each player's blocks.
    pub(crate) sides: Vec<Vec<Block<N>>>,
    /// One per node if there are many players, else none.
    links: Vec<Link>,
    sequence_count: usize,
    /// The cost of one pass for all players, in terms summed.
    pub(crate) work: usize,
    /// The payoff that counts as 1.
    pub(crate) unit: Rational,
}

/// The move into a node: its probability is the ratio of two entries of its player's plan.
struct Link {
    parent: u32,
    player: u32,
    before: u32,
    after: u32,
}

/// One lottery at every infoset, with room to evaluate it.
pub(crate) struct Profile<N> {
    sheets: Vec<Vec<Sheet<N>>>,
    /// A copy of all sheets' plans.
    table: Vec<N>,
    /// Per link, the reach of the players who stand still.
    linked: Vec<N>,
}

/// What a profile is worth.
pub(crate) struct Reading<N> {
    /// Per sequence, the value of its action given that its infoset is reached.
    pub(crate) values: Vec<f64>,
    /// Per infoset, the reach of chance and the other players, and that of everybody.
    pub(crate) others_reach: Vec<N>,
    pub(crate) reach: Vec<N>,
}

impl<N: Float> Kernel<N> {
    /// The profile of uniform lotteries.
    pub(crate) fn uniform(&self) -> Profile<N> {
        let mut profile = Profile {
            sheets: self.per_block(Block::sheet),
            table: vec![N::ONE; (self.sequence_count + 1).next_power_of_two()],
            linked: vec![N::ONE; self.links.len().next_power_of_two()],
        };
        for player in 0..self.sides.len() {
            self.publish(player, &mut profile);
        }
        profile
    }

    /// One `make(block)` for each block of each player.
    pub(crate) fn per_block<T>(&self, make: impl Fn(&Block<N>) -> T) -> Vec<Vec<T>> {
        self.sides.iter().map(|blocks| blocks.iter().map(&make).collect()).collect()
    }

    /// Whether passes use more than the calling thread.
    fn is_shared(&self) -> bool {
        self.work >= SHARED_WORK
    }

    /// Runs `passes` on a thread of the pool, if they will use it: a thread outside the pool would
    /// go to sleep at every fork.
    pub(crate) fn within_pool<T: Send>(&self, passes: impl FnOnce() -> T + Send) -> T {
        if self.is_shared() { rayon::scope(|_| passes()) } else { passes() }
    }

    /// Runs `task` on each block of `player` with its sheet, its item of `states` and the table
    /// that its terms read.
    fn each_block<T: Send>(
        &self,
        player: usize,
        profile: &mut Profile<N>,
        states: &mut [T],
        task: impl Fn(&Block<N>, &mut Sheet<N>, &mut T, &[N]) + Sync,
    ) {
        let Profile { sheets, table, linked } = profile;
        for (node, link) in self.links.iter().enumerate().skip(1) {
            let odds = table[link.after as usize] / table[link.before as usize];
            let above = linked[link.parent as usize];
            linked[node] = if link.player as usize == player { above } else { above * odds };
        }
        let table: &[N] = if self.links.is_empty() { table } else { linked };
        let (blocks, sheets) = (&self.sides[player], &mut sheets[player]);
        let run = |((block, sheet), state)| task(block, sheet, state, table);
        if self.is_shared() {
            blocks.par_iter().zip(sheets).zip(states).with_max_len(1).for_each(run);
        } else {
            blocks.iter().zip(sheets).zip(states).for_each(run);
        }
    }

    /// Lets `task` change the advice of `player` and descend, then shows the others the new plan.
    pub(crate) fn revise<T: Send>(
        &self,
        player: usize,
        profile: &mut Profile<N>,
        states: &mut [T],
        task: impl Fn(&Block<N>, &mut Sheet<N>, &mut T, &[N]) + Sync,
    ) {
        self.each_block(player, profile, states, task);
        self.publish(player, profile);
    }

    fn publish(&self, player: usize, profile: &mut Profile<N>) {
        for (block, sheet) in self.sides[player].iter().zip(&profile.sheets[player]) {
            for (&entry, &reach) in block.entries.iter().zip(&sheet.plan).skip(1) {
                profile.table[entry as usize] = reach;
            }
        }
    }

    /// Evaluates `profile`, and returns its gain as a device of one component, in [`Self::unit`]s.
    pub(crate) fn gain(&self, profile: &mut Profile<N>) -> f64 {
        let mut gains = self.per_block(|_| 0.0);
        for (player, gains) in gains.iter_mut().enumerate() {
            self.each_block(player, profile, gains, |block, sheet, gain, table| {
                *gain = block.gain(table, sheet);
            });
        }
        gains.into_iter().flatten().fold(0.0, f64::max)
    }

    fn with_sheets<'a>(
        &'a self,
        profile: &'a Profile<N>,
    ) -> impl Iterator<Item = (&'a Block<N>, &'a Sheet<N>)> {
        self.sides.iter().flatten().zip(profile.sheets.iter().flatten())
    }

    /// The advice of `profile`, per sequence of the game.
    pub(crate) fn advice(&self, profile: &Profile<N>) -> Vec<f64> {
        let mut advice = vec![0.0; self.sequence_count];
        for (block, sheet) in self.with_sheets(profile) {
            for (&sequence, odds) in block.sequences.iter().zip(&sheet.advice).skip(1) {
                advice[sequence as usize] = odds.to_f64();
            }
        }
        advice
    }

    /// Sets `profile` to `advice`, given per sequence of the game.
    pub(crate) fn load(&self, advice: &[f64], profile: &mut Profile<N>) {
        for (player, blocks) in self.sides.iter().enumerate() {
            self.revise(player, profile, &mut vec![(); blocks.len()], |block, sheet, (), _| {
                for (odds, &sequence) in sheet.advice.iter_mut().zip(&block.sequences) {
                    *odds = N::of(advice[sequence as usize]);
                }
                block.descend(sheet);
            });
        }
    }

    /// Evaluates `profile` in the game's own numbering.
    pub(crate) fn read(&self, profile: &mut Profile<N>) -> Reading<N> {
        self.gain(profile);
        let none = vec![N::ZERO; self.sides.iter().flatten().map(|b| b.infosets.len()).sum()];
        let values = vec![0.0; self.sequence_count];
        let mut reading = Reading { values, others_reach: none.clone(), reach: none };
        for (block, sheet) in self.with_sheets(profile) {
            for (k, &infoset) in block.infosets.iter().enumerate() {
                reading.others_reach[infoset as usize] = sheet.others_reach[k];
                reading.reach[infoset as usize] = sheet.others_reach[k] * sheet.own_reach[k];
            }
            for run in &block.runs {
                for column in run.columns() {
                    let values = column.of(&sheet.values).iter().zip(run.of(&sheet.others_reach));
                    for (&sequence, (&value, &reach)) in
                        column.of(&block.sequences).iter().zip(values)
                    {
                        let value = if reach > N::ZERO { value / reach } else { N::ZERO };
                        reading.values[sequence as usize] = value.to_f64();
                    }
                }
            }
        }
        reading
    }
}
