//! The linear system of one Newton step.
//!
//! Given a stiffness D and a push f for each action, it finds the changes dρ of the probabilities with
//!
//! ```text
//! D(I,a) dρ(I,a) − dc(I,a) + dv(I) = f(I,a),    Σ_a dρ(I,a) = 0,
//! ```
//!
//! where dc is the change in values that dρ causes. Each infoset's least stiff action is its
//! **anchor**: its equation is taken from the others, which removes dv, and its probabilities take up the
//! rest. An action that is **settled** is left out: it neither hears dc nor causes any. Two infosets
//! meet in the matrix only if some play passes both.

use std::collections::HashMap;

use efpce_num::{Cancel, Cancelled};

use crate::budget::MAX_FILL;
use crate::error::NewtonError;
use crate::linear::{Factors, Matrix, Order};
use crate::tree::{Fork, NONE, Tree, Values};

/// The role of an action that has no unknown. The role of any other is its unknown's place in its block.
const ANCHOR: u32 = u32::MAX;
const SETTLED: u32 = u32::MAX - 1;

pub(crate) struct System {
    matrix: Matrix,
    order: Order,
    factors: Factors,
    /// For each fork of a player, and each such fork above it, the block with the lower one's rows.
    meetings: Vec<u32>,
    first_meeting: Vec<usize>,
    /// Per infoset, its anchor; per unknown, its action; per action, its role and stiffness.
    anchors: Vec<usize>,
    actions: Vec<usize>,
    roles: Vec<u32>,
    stiffness: Vec<f64>,
}

/// The forks above `fork`, upwards, each with the place of the probabilities of its move towards `fork`.
fn ancestors<'a>(tree: &'a Tree, fork: &Fork) -> impl Iterator<Item = (usize, usize)> + 'a {
    let up =
        |fork: &Fork| (fork.parent != NONE).then_some((fork.parent as usize, fork.prob as usize));
    std::iter::successors(up(fork), move |&(above, _)| up(&tree.forks[above]))
}

impl System {
    pub(crate) fn new(tree: &Tree, cancel: &Cancel) -> Result<Self, NewtonError> {
        let (mut links, mut numbers) = (Vec::new(), HashMap::new());
        let (mut meetings, mut first_meeting, mut cost) = (Vec::new(), Vec::new(), 0);
        let width = |set: u32| tree.sets.get(set as usize).map_or(1, |set| set.actions.len() - 1);
        for fork in &tree.forks {
            first_meeting.push(meetings.len());
            if fork.set == NONE {
                continue;
            }
            cancel.check()?;
            for other in ancestors(tree, fork).map(|(above, _)| tree.forks[above].set) {
                cost += width(fork.set).max(width(other));
                if other != NONE {
                    let pair = [fork.set.min(other), fork.set.max(other)];
                    let link = *numbers.entry(pair).or_insert(links.len() as u32);
                    if link as usize == links.len() {
                        links.push(pair);
                    }
                    meetings.push(2 * link + u32::from(fork.set > other));
                }
            }
            if cost > 2 * MAX_FILL {
                return Err(NewtonError::TooLarge);
            }
        }
        let sizes: Vec<usize> = (0..tree.sets.len() as u32).map(width).collect();
        let matrix = Matrix::new(links);
        Ok(Self {
            order: Order::new(&sizes, &matrix, cancel)?,
            matrix,
            factors: Factors::default(),
            meetings,
            first_meeting,
            anchors: Vec::new(),
            actions: Vec::new(),
            roles: vec![SETTLED; tree.sequences.len()],
            stiffness: Vec::new(),
        })
    }

    /// Sets the system up at the profile of `values`, and returns the work done.
    pub(crate) fn factor(
        &mut self,
        tree: &Tree,
        values: &Values,
        stiffness: Vec<f64>,
        is_settled: impl Fn(usize) -> bool,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        self.stiffness = stiffness;
        self.choose_unknowns(tree, is_settled);
        for (index, &anchor) in self.anchors.iter().enumerate() {
            let actions = &self.actions[self.matrix.unknowns(index)];
            let block = self.matrix.diagonal_mut(index);
            block[..actions.len().pow(2)].fill(self.stiffness[anchor]);
            for (k, &action) in actions.iter().enumerate() {
                block[k * actions.len() + k] += self.stiffness[action];
            }
        }
        let mut work = tree.work() / 2 + 2 * self.matrix.link_count();
        for (index, fork) in tree.forks.iter().enumerate() {
            if fork.set != NONE && self.matrix.size(fork.set as usize) > 0 {
                work += 12 * self.couple(tree, values, index);
            }
        }
        Ok(work + self.factors.factor(&self.matrix, &self.order, self.actions.len(), cancel)?)
    }

    fn choose_unknowns(&mut self, tree: &Tree, is_settled: impl Fn(usize) -> bool) {
        self.anchors.clear();
        self.actions.clear();
        let mut sizes = Vec::with_capacity(tree.sets.len());
        for set in &tree.sets {
            let stiffer = |a: &usize, b: &usize| self.stiffness[*a].total_cmp(&self.stiffness[*b]);
            let anchor = set.actions.clone().min_by(stiffer).unwrap_or(set.actions.start);
            let first = self.actions.len();
            for action in set.actions.clone() {
                if action == anchor {
                    self.roles[action] = ANCHOR;
                } else if is_settled(action) {
                    self.roles[action] = SETTLED;
                } else {
                    self.roles[action] = (self.actions.len() - first) as u32;
                    self.actions.push(action);
                }
            }
            self.anchors.push(anchor);
            sizes.push(self.actions.len() - first);
        }
        self.matrix.clear(sizes.into_iter());
    }

    /// Adds −dc/dρ between the node h of infoset I and each node g above it, of infoset J, whose
    /// action b leads to h. With beliefs μ and expected payoffs U,
    ///
    /// ```text
    /// dc(J,b)/dβ(I,a) = μ(g) P(gb → h) U(ha),    dc(I,a)/dβ(J,b) = μ(h) (U(ha) − c(I,a)) / β(J,b).
    /// ```
    ///
    /// The second sums to 0 over I if J is the same player's. Returns the number of nodes above.
    fn couple(&mut self, tree: &Tree, values: &Values, index: usize) -> usize {
        let fork = &tree.forks[index];
        let (set, anchor) = (&tree.sets[fork.set as usize], self.anchors[fork.set as usize]);
        let actions = &self.actions[self.matrix.unknowns(fork.set as usize)];
        let payoffs = &values.payoffs[fork.first_edge as usize * tree.players..];
        let payoff = |a: usize, player| payoffs[(a - set.actions.start) * tree.players + player];
        let lead = |action, player| payoff(action, player) - payoff(anchor, player);
        let (mut meeting, mut between, mut count) = (self.first_meeting[index], 1.0, 0);
        for (above, played) in ancestors(tree, fork) {
            let (other, reach) = (tree.forks[above].set as usize, between);
            between *= values.played[played];
            count += 1;
            let Some(upper) = tree.sets.get(other) else { continue };
            let block = self.meetings[meeting] as usize;
            meeting += 1;
            let size = self.matrix.size(other);
            let (places, sign) = match self.roles[played] {
                SETTLED => continue,
                ANCHOR if size == 0 => continue,
                ANCHOR => (0..size, 1.0),
                place => (place as usize..place as usize + 1, -1.0),
            };
            let weight = sign * values.beliefs[above] * reach * set.room;
            let entries = self.matrix.block_mut(block ^ 1);
            for (k, &action) in actions.iter().enumerate() {
                let entry = weight * lead(action, upper.player);
                for place in places.clone() {
                    entries[place * actions.len() + k] += entry;
                }
            }
            if upper.player != set.player {
                let weight = sign * values.beliefs[index] * upper.room / values.played[played];
                let entries = self.matrix.block_mut(block);
                for (k, &action) in actions.iter().enumerate() {
                    let mean = values.expected[action] - values.expected[anchor];
                    let entry = weight * (lead(action, set.player) - mean);
                    for place in places.clone() {
                        entries[k * size + place] += entry;
                    }
                }
            }
        }
        count
    }

    /// Whether the determinant is negative. Its sign does not depend on the anchors.
    pub(crate) fn is_reversed(&self) -> bool {
        self.factors.negative
    }

    /// The changes of the probabilities under `push`.
    pub(crate) fn solve(&self, tree: &Tree, push: &[f64]) -> Vec<f64> {
        let mut vector = Vec::with_capacity(self.actions.len());
        for (index, &anchor) in self.anchors.iter().enumerate() {
            let actions = &self.actions[self.matrix.unknowns(index)];
            vector.extend(actions.iter().map(|&action| push[action] - push[anchor]));
        }
        self.factors.solve(&mut vector);
        let mut changes = vec![0.0; push.len()];
        for (index, (set, &anchor)) in tree.sets.iter().zip(&self.anchors).enumerate() {
            for action in set.actions.clone() {
                changes[action] = match self.roles[action] {
                    ANCHOR => continue,
                    SETTLED => (push[action] - push[anchor]) / self.stiffness[action],
                    place => vector[self.matrix.unknowns(index).start + place as usize],
                };
                changes[anchor] -= changes[action];
            }
        }
        changes
    }
}
