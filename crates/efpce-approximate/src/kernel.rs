//! The perturbed game in sequence form, in flat arrays of floats.
//!
//! A player's counterfactual values are sums over leaves of a coefficient times the others' plans.
//! Leaves with the same last sequences share one term. With five or more players a term would be
//! long, so the others' reach is multiplied down the tree instead. Infosets of one action are left out.
//!
//! Each player's infosets are cut into [`Block`]s by the game alone. Blocks are independent while
//! the other players stand still, so any number of threads gives the same bits.

mod block;
mod build;
mod order;
mod pack;
mod sums;

use efpce_num::Rational;
use rayon::prelude::*;

pub(crate) use block::{Block, Sheet, Visit, advise};
pub(crate) use pack::Pack;
use pack::{LANES, lane, lane_mut};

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
    infoset_count: usize,
    /// The length of the table of all plans.
    entry_count: usize,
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

/// The expected payoffs of a profile.
pub(crate) struct Reading<N> {
    /// Per sequence, the value of its action given that its infoset is reached.
    pub(crate) values: Vec<f64>,
    /// Per infoset, the reach of chance and the other players, and that of everybody. Both are 0 where
    /// there is only one action.
    pub(crate) others_reach: Vec<N>,
    pub(crate) reach: Vec<N>,
}

impl<N: Float> Kernel<N> {
    /// The profile of uniform lotteries.
    pub(crate) fn uniform(&self) -> Profile<N> {
        let mut profile = Profile {
            sheets: self.per_block(Block::sheet),
            table: vec![N::ONE; self.entry_count.next_power_of_two()],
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
            let prob = table[link.after as usize] / table[link.before as usize];
            let above = linked[link.parent as usize];
            linked[node] = if link.player as usize == player { above } else { above * prob };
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
            let entries = profile.table[block.first_entry..].as_chunks_mut().0;
            for (entries, plan) in entries.iter_mut().zip(&sheet.plan) {
                *entries = plan.0;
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
        let mut advice = vec![1.0; self.sequence_count];
        for (block, sheet) in self.with_sheets(profile) {
            for &(sequence, slot) in &block.sequences {
                advice[sequence as usize] = lane(&sheet.advice, slot as usize).to_f64();
            }
        }
        advice
    }

    /// Sets `profile` to `advice`, given per sequence of the game.
    pub(crate) fn load(&self, advice: &[f64], profile: &mut Profile<N>) {
        for (player, blocks) in self.sides.iter().enumerate() {
            self.revise(player, profile, &mut vec![(); blocks.len()], |block, sheet, (), _| {
                for &(sequence, slot) in &block.sequences {
                    *lane_mut(&mut sheet.advice, slot as usize) = N::of(advice[sequence as usize]);
                }
                block.descend(sheet, |_, _, _| {});
            });
        }
    }

    /// Evaluates `profile` in the game's own numbering.
    pub(crate) fn read(&self, profile: &mut Profile<N>) -> Reading<N> {
        self.gain(profile);
        let (values, none) = (vec![0.0; self.sequence_count], vec![N::ZERO; self.infoset_count]);
        let mut reading = Reading { values, others_reach: none.clone(), reach: none };
        for (block, sheet) in self.with_sheets(profile) {
            let mut sequences = block.sequences.iter();
            for &(infoset, place) in &block.infosets {
                let (infoset, place) = (infoset as usize, place as usize);
                let (bundle, reach) =
                    (&block.bundles[place / LANES], lane(&sheet.others_reach, place));
                let own_reach = lane(&sheet.plan, bundle.parents[place % LANES] as usize);
                reading.others_reach[infoset] = reach;
                reading.reach[infoset] = reach * own_reach;
                for &(sequence, slot) in sequences.by_ref().take(bundle.packs.len()) {
                    let value = lane(&sheet.values, slot as usize);
                    let value = if reach > N::ZERO { value / reach } else { N::ZERO };
                    reading.values[sequence as usize] = value.to_f64();
                }
            }
        }
        reading
    }
}
