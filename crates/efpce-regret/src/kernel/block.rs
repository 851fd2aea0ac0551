//! Some whole trees of one player's infosets, and the two passes over them.
//!
//! A block numbers its sequences by **slot**; slot 0 is the empty sequence. Infosets of the same
//! depth and number of actions form a [`Run`], whose slots go action by action, so that a loop over
//! one action of all its infosets reads adjacent numbers and vectorises.

use super::sums::Sums;
use crate::float::Float;

/// Infosets of one depth and one number of actions.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub(super) first_infoset: usize,
    pub(super) first_slot: usize,
    pub(crate) count: usize,
    pub(super) actions: usize,
}

/// The slots of one action at all the infosets of a run.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    start: usize,
    count: usize,
}

impl Run {
    /// This run's part of an array over infosets.
    #[inline]
    pub(crate) fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.first_infoset..][..self.count]
    }

    #[inline]
    pub(crate) fn of_mut<T>(self, items: &mut [T]) -> &mut [T] {
        &mut items[self.first_infoset..][..self.count]
    }

    #[inline]
    pub(crate) fn columns(self) -> impl Iterator<Item = Column> {
        let Self { first_slot, count, .. } = self;
        (0..self.actions).map(move |action| Column { start: first_slot + action * count, count })
    }
}

impl Column {
    /// This column's part of an array over slots.
    #[inline]
    pub(crate) fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start..][..self.count]
    }

    #[inline]
    pub(crate) fn of_mut<T>(self, items: &mut [T]) -> &mut [T] {
        &mut items[self.start..][..self.count]
    }
}

/// What never changes about a block.
pub(crate) struct Block<N> {
    /// By rising depth.
    pub(crate) runs: Vec<Run>,
    /// Per infoset: its number in the game, the slot before it, and 1 − η(I).
    pub(super) infosets: Vec<u32>,
    pub(super) parents: Vec<u32>,
    pub(super) room: Vec<N>,
    /// Per slot: its sequence in the game, its entry in the table of all plans, and η(I,a).
    pub(super) sequences: Vec<u32>,
    pub(super) entries: Vec<u32>,
    pub(crate) floors: Vec<N>,
    /// Per slot, the payoffs of the leaves that it is the owner's last move to.
    pub(super) payoffs: Sums<N>,
    /// Per infoset, its nodes.
    pub(super) nodes: Sums<N>,
}

/// A block's advice and what follows from it.
#[derive(Clone)]
pub(crate) struct Sheet<N> {
    /// Per slot: ρ(I,a), the owner's trembled reach, and Q(I,a).
    pub(crate) advice: Vec<N>,
    pub(super) plan: Vec<N>,
    pub(crate) values: Vec<N>,
    /// Per infoset: the owner's reach, that of chance and the others, and Σ ρ(I,a) Q(I,a).
    pub(crate) own_reach: Vec<N>,
    pub(crate) others_reach: Vec<N>,
    pub(crate) obeying: Vec<N>,
    /// Per infoset, for any pass to use.
    pub(crate) scratch: Vec<N>,
}

impl<N: Float> Block<N> {
    pub(crate) fn slot_count(&self) -> usize {
        self.sequences.len()
    }

    /// Uniform advice, per slot.
    pub(crate) fn uniform(&self) -> Vec<N> {
        let mut advice = vec![N::ONE; self.slot_count()];
        for run in &self.runs {
            let share = N::of(1.0 / run.actions as f64);
            for column in run.columns() {
                column.of_mut(&mut advice).fill(share);
            }
        }
        advice
    }

    /// A sheet with uniform advice.
    pub(super) fn sheet(&self) -> Sheet<N> {
        let slots = vec![N::ONE; self.slot_count()];
        let infosets = vec![N::ZERO; self.infosets.len()];
        let mut sheet = Sheet {
            advice: self.uniform(),
            plan: slots.clone(),
            values: slots,
            own_reach: infosets.clone(),
            others_reach: infosets.clone(),
            obeying: infosets.clone(),
            scratch: infosets,
        };
        self.descend(&mut sheet);
        sheet
    }

    /// Finds the owner's reach from the advice.
    pub(crate) fn descend(&self, sheet: &mut Sheet<N>) {
        for run in &self.runs {
            let reach = run.of_mut(&mut sheet.own_reach);
            for (reach, &parent) in reach.iter_mut().zip(run.of(&self.parents)) {
                *reach = sheet.plan[parent as usize];
            }
            let room = run.of(&self.room);
            for column in run.columns() {
                let (floors, advice) = (column.of(&self.floors), column.of(&sheet.advice));
                let plan = column.of_mut(&mut sheet.plan);
                for k in 0..run.count {
                    plan[k] = reach[k] * (floors[k] + room[k] * advice[k]);
                }
            }
        }
    }

    /// Finds the reach of chance and the others from the `table` of their plans.
    pub(crate) fn find_others_reach(&self, table: &[N], sheet: &mut Sheet<N>) {
        self.nodes.evaluate(table, &mut sheet.others_reach);
    }

    /// Finds Q from the `table` of the others' plans, deepest run first. `visit` sees each run once
    /// its values are known. It may change the run's advice; the runs above are valued by the old.
    pub(crate) fn ascend(
        &self,
        table: &[N],
        sheet: &mut Sheet<N>,
        mut visit: impl FnMut(Run, &mut Sheet<N>),
    ) {
        self.payoffs.evaluate(table, &mut sheet.values);
        for &run in self.runs.iter().rev() {
            weigh(run, &sheet.advice, &sheet.values, &mut sheet.obeying);
            visit(run, sheet);
            weigh(run, &self.floors, &sheet.values, &mut sheet.scratch);
            let (slips, obeying) = (run.of(&sheet.scratch), run.of(&sheet.obeying));
            let (parents, room) = (run.of(&self.parents), run.of(&self.room));
            for k in 0..run.count {
                let above = &mut sheet.values[parents[k] as usize];
                *above = *above + slips[k] + room[k] * obeying[k];
            }
        }
    }

    /// The largest conditional gain from the best action over the advice, at reachable infosets.
    pub(super) fn gain(&self, table: &[N], sheet: &mut Sheet<N>) -> f64 {
        let mut gain = 0f64;
        self.find_others_reach(table, sheet);
        self.ascend(table, sheet, |run, sheet| {
            let (obeying, reach) = (run.of(&sheet.obeying), run.of(&sheet.others_reach));
            for column in run.columns() {
                for ((&value, &obeying), &reach) in
                    column.of(&sheet.values).iter().zip(obeying).zip(reach)
                {
                    if reach > N::ZERO {
                        gain = gain.max(((value - obeying) / reach).to_f64());
                    }
                }
            }
        });
        gain
    }
}

/// Sets `totals` at each infoset of `run` to the sum of `weights · values` over its actions.
#[inline]
fn weigh<N: Float>(run: Run, weights: &[N], values: &[N], totals: &mut [N]) {
    let totals = run.of_mut(totals);
    totals.fill(N::ZERO);
    for column in run.columns() {
        let terms = column.of(weights).iter().zip(column.of(values));
        for (total, (&weight, &value)) in totals.iter_mut().zip(terms) {
            *total = *total + weight * value;
        }
    }
}

impl<N: Float> Sheet<N> {
    /// Makes the advice in `run` proportional to `weights`. Where all are 0, it stays.
    #[inline]
    pub(crate) fn advise(&mut self, run: Run, weights: &[N]) {
        let totals = run.of_mut(&mut self.scratch);
        totals.fill(N::ZERO);
        for column in run.columns() {
            for (total, &weight) in totals.iter_mut().zip(column.of(weights)) {
                *total = *total + weight;
            }
        }
        for column in run.columns() {
            let shares = column.of(weights).iter().zip(&*totals);
            for (advice, (&weight, &total)) in
                column.of_mut(&mut self.advice).iter_mut().zip(shares)
            {
                let share = weight / total;
                *advice = if total > N::ZERO { share } else { *advice };
            }
        }
    }
}
