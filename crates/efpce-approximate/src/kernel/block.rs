//! Some whole trees of one player's infosets, and the two passes over them.
//!
//! Infosets of the same depth and number of actions go side by side in a [`Bundle`], one in each lane,
//! and each action of a bundle has a [`Pack`]. So the passes read like those over single infosets. A
//! sequence's **slot** counts through the lanes of all packs. The first pack is the empty sequence's.

use std::ops::Range;

use super::pack::{LANES, Pack, lane, lane_mut, vectorised};
use super::sums::Sums;
use crate::float::Float;

/// Infosets of one depth and one number of actions. Idle lanes are never reached.
pub(super) struct Bundle<N> {
    /// One for each action.
    pub(super) packs: Range<usize>,
    /// The slot before each infoset.
    pub(super) parents: [u32; LANES],
    /// 1 − η(I).
    pub(super) room: Pack<N>,
}

/// What never changes about a block.
pub(crate) struct Block<N> {
    /// By rising depth.
    pub(super) bundles: Vec<Bundle<N>>,
    /// The infosets by their number in the game, each with its place among the lanes of all bundles.
    pub(super) infosets: Vec<(u32, u32)>,
    /// Their sequences in the same order, each with its slot.
    pub(super) sequences: Vec<(u32, u32)>,
    /// Where its slots start in the table of all plans.
    pub(super) first_entry: usize,
    /// η(I,a).
    pub(super) floors: Vec<Pack<N>>,
    /// Per slot, the payoffs of the leaves that it is the owner's last choice on the way to.
    pub(super) payoffs: Sums<N>,
    /// Per infoset, its nodes.
    pub(super) nodes: Sums<N>,
}

/// A block's advice and what follows from it.
#[derive(Clone)]
pub(crate) struct Sheet<N> {
    /// Per pack: ρ(I,a), the owner's trembled reach, and Q(I,a).
    pub(super) advice: Vec<Pack<N>>,
    pub(super) plan: Vec<Pack<N>>,
    pub(super) values: Vec<Pack<N>>,
    /// Per bundle, the reach of chance and the other players.
    pub(super) others_reach: Vec<Pack<N>>,
}

/// A bundle whose values are known. The slices are by action.
pub(crate) struct Visit<'a, N> {
    /// Its part of an array over packs.
    pub(crate) packs: Range<usize>,
    pub(crate) floors: &'a [Pack<N>],
    pub(crate) advice: &'a mut [Pack<N>],
    /// Q(I,a). The pass has no more use for them.
    pub(crate) values: &'a mut [Pack<N>],
    /// Σ ρ(I,a) Q(I,a).
    pub(crate) obeying: Pack<N>,
    /// As [`Block::find_others_reach`] last left it.
    pub(crate) others_reach: Pack<N>,
}

impl<N: Float> Block<N> {
    /// Uniform advice, per pack.
    pub(crate) fn uniform(&self) -> Vec<Pack<N>> {
        let mut advice = vec![Pack::ZERO; self.floors.len()];
        for bundle in &self.bundles {
            advice[bundle.packs.clone()].fill(Pack::all(N::of(1.0 / bundle.packs.len() as f64)));
        }
        advice
    }

    /// A sheet with uniform advice.
    pub(super) fn sheet(&self) -> Sheet<N> {
        let mut sheet = Sheet {
            advice: self.uniform(),
            plan: vec![Pack::all(N::ONE); self.floors.len()],
            values: vec![Pack::ZERO; self.floors.len()],
            others_reach: vec![Pack::ZERO; self.bundles.len()],
        };
        self.descend(&mut sheet, |_, _, _| {});
        sheet
    }

    /// Finds the owner's reach from the advice. First `visit` sees each bundle's packs, its advice,
    /// which it may change, and the owner's reach of its infosets.
    #[inline(always)]
    pub(crate) fn descend(
        &self,
        sheet: &mut Sheet<N>,
        mut visit: impl FnMut(Range<usize>, &mut [Pack<N>], Pack<N>),
    ) {
        let (all_advice, plans) = (&mut sheet.advice[..], &mut sheet.plan[..]);
        vectorised(
            #[inline(always)]
            move || {
                for Bundle { packs, parents, room } in &self.bundles {
                    let mut reach = Pack::ZERO;
                    for (reach, &parent) in reach.0.iter_mut().zip(parents) {
                        *reach = lane(plans, parent as usize);
                    }
                    let advice = &mut all_advice[packs.clone()];
                    visit(packs.clone(), advice, reach);
                    let prob = self.floors[packs.clone()].iter().zip(&*advice);
                    for (plan, (&floor, &advice)) in plans[packs.clone()].iter_mut().zip(prob) {
                        *plan = reach * (floor + *room * advice);
                    }
                }
            },
        );
    }

    /// Finds the reach of chance and the others from the `table` of their plans.
    pub(crate) fn find_others_reach(&self, table: &[N], sheet: &mut Sheet<N>) {
        self.nodes.evaluate(table, &mut sheet.others_reach);
    }

    /// Finds Q from the `table` of the others' plans, deepest bundle first. `visit` may change a
    /// bundle's advice; those above are valued by the old.
    #[inline(always)]
    pub(crate) fn ascend(
        &self,
        table: &[N],
        sheet: &mut Sheet<N>,
        mut visit: impl FnMut(Visit<N>),
    ) {
        self.payoffs.evaluate(table, &mut sheet.values);
        let (all_advice, all_values) = (&mut sheet.advice[..], &mut sheet.values[..]);
        let bundles = self.bundles.iter().zip(&sheet.others_reach).rev();
        vectorised(
            #[inline(always)]
            move || {
                for (Bundle { packs, parents, room }, &others_reach) in bundles {
                    let floors = &self.floors[packs.clone()];
                    let advice = &mut all_advice[packs.clone()];
                    let values = &mut all_values[packs.clone()];
                    let (mut obeying, mut trembling) = (Pack::ZERO, Pack::ZERO);
                    for ((&value, &advice), &floor) in values.iter().zip(&*advice).zip(floors) {
                        obeying += advice * value;
                        trembling += floor * value;
                    }
                    let packs = packs.clone();
                    visit(Visit { packs, floors, advice, values, obeying, others_reach });
                    for (&parent, expected) in parents.iter().zip((trembling + *room * obeying).0) {
                        let above = lane_mut(all_values, parent as usize);
                        *above = *above + expected;
                    }
                }
            },
        );
    }

    /// The largest conditional gain from the best action over the advice, at reachable infosets.
    pub(super) fn gain(&self, table: &[N], sheet: &mut Sheet<N>) -> f64 {
        let mut gains = Pack::ZERO;
        self.find_others_reach(table, sheet);
        self.ascend(
            table,
            sheet,
            #[inline(always)]
            |at| {
                let scale = at.others_reach.inverse_or_zero();
                for &value in &*at.values {
                    gains = gains.larger((value - at.obeying) * scale);
                }
            },
        );
        gains.0.into_iter().map(N::to_f64).fold(0.0, f64::max)
    }
}

/// Makes `advice` proportional to `weights`, which sum to `total`. Where that is 0, it stays.
#[inline(always)]
pub(crate) fn advise<N: Float>(advice: &mut [Pack<N>], weights: &[Pack<N>], total: Pack<N>) {
    let (scale, stays) = (total.inverse_or_zero(), total.vanishes());
    for (advice, &weight) in advice.iter_mut().zip(weights) {
        *advice = weight * scale + stays * *advice;
    }
}
