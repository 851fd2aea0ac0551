//! The LP of a constant-sum game in which only some actions are **open** to advice.
//!
//! A closed action is played only by trembling, and so is a move of chance. So is the only open action
//! of an infoset. What is left are the **choices**: the open actions of infosets with several. A sequence
//! is then played with a fixed `share` of the plan x of the last choice on its way, its **anchor**.
//!
//! The first player's plan is to hold the second's best response lowest. With p the anchor before an
//! infoset, and m the probabilities that are left for its choices, the rows are
//!
//! ```text
//! flow(I):     Σ_a x(Ia) = m(I) · x(p)
//! bound(I,a):  x(Ia) ≥ η(I,a) · x(p)
//! value(J,b):  v(J) − w(J,b) − Σ_{K after (J,b)} (m(K) v(K) − Σ_c η(K,c) w(K,c)) = direct(J,b)
//! ```
//!
//! The prices of the last are minus the second player's plan. A choice is *listed* if its bound is slack,
//! or its w is not basic.

use efpce_incentives::PerturbedGame;
use efpce_lp::{Basis, Lp, Relation, Solution};
use efpce_num::Scalar;

use super::program::Supports;

/// Where a choice stands in the program.
#[derive(Clone, Copy)]
enum Choice {
    First { x: usize, bound: usize },
    Second { w: usize, value_row: usize },
}

pub(super) struct Minimax<'a, S> {
    perturbed: &'a PerturbedGame<'a, S>,
    open: &'a Supports,
    pub(super) lp: Lp<S>,
    /// By sequence. The empty sequence has no anchor, nor has any before the first choice.
    anchors: Vec<Option<Choice>>,
    shares: Vec<S>,
}

impl<'a, S: Scalar> Minimax<'a, S> {
    /// The program with these `open` actions, of which each infoset has at least one.
    pub(super) fn new(perturbed: &'a PerturbedGame<'a, S>, open: &'a Supports) -> Self {
        let places = perturbed.form.empty() + 1;
        let (anchors, shares) = (vec![None; places], vec![S::one(); places]);
        let mut minimax = Self { perturbed, open, lp: Lp::new(), anchors, shares };
        for infoset in 0..open.len() {
            minimax.add_infoset(infoset);
        }
        minimax.add_payoffs();
        minimax
    }

    fn add_infoset(&mut self, infoset: usize) {
        let (perturbed, parent) = (self.perturbed, self.perturbed.form.parent(infoset));
        let set = &perturbed.game().infosets()[infoset];
        let (above, share) = (self.anchors[parent], self.shares[parent].clone());
        for sequence in set.sequences() {
            self.anchors[sequence] = above;
            self.shares[sequence] = share.times(&perturbed.eta[sequence]);
        }
        let open: Vec<usize> =
            self.open[infoset].iter().map(|a| set.sequences().start + a).collect();
        let left = perturbed.room[infoset].plus(&S::total(open.iter().map(|&s| &perturbed.eta[s])));
        if let [only] = open[..] {
            self.shares[only] = share.times(&left);
            return;
        }
        let is_first = set.player() == 0;
        let head = if is_first {
            self.add_row(Relation::Equal, above, &left)
        } else {
            let v = self.lp.add_free_column(S::zero());
            self.add_to_value(above, v, left.negated());
            v
        };
        for sequence in open {
            let eta = &perturbed.eta[sequence];
            let choice = if is_first {
                let x = self.lp.add_free_column(S::zero());
                let bound = self.add_row(Relation::AtLeast, above, eta);
                self.lp.add_entry(head, x, S::one());
                self.lp.add_entry(bound, x, S::one());
                Choice::First { x, bound }
            } else {
                let w = self.lp.add_column(S::zero());
                let value_row = self.lp.add_row(Relation::Equal, S::zero());
                self.lp.add_entry(value_row, head, S::one());
                self.lp.add_entry(value_row, w, S::one().negated());
                self.add_to_value(above, w, eta.clone());
                Choice::Second { w, value_row }
            };
            self.anchors[sequence] = Some(choice);
            self.shares[sequence] = share.clone();
        }
    }

    /// A row that compares its sum with `prob` times the first player's plan at `anchor`.
    fn add_row(&mut self, relation: Relation, anchor: Option<Choice>, prob: &S) -> usize {
        let Some(Choice::First { x, .. }) = anchor else {
            return self.lp.add_row(relation, prob.clone());
        };
        let row = self.lp.add_row(relation, S::zero());
        self.lp.add_entry(row, x, prob.negated());
        row
    }

    /// Puts `entry` in the row of the second player's `anchor`. Without one, that is the objective.
    fn add_to_value(&mut self, anchor: Option<Choice>, column: usize, entry: S) {
        match anchor {
            Some(Choice::Second { value_row, .. }) => self.lp.add_entry(value_row, column, entry),
            _ => self.lp.set_cost(column, entry),
        }
    }

    /// The second player's payoffs, summed for each pair of anchors.
    fn add_payoffs(&mut self) {
        let line = |sequence: usize| match self.anchors[sequence] {
            Some(Choice::First { x: line, .. } | Choice::Second { value_row: line, .. }) => {
                Some(line)
            }
            None => None,
        };
        let terms = self.perturbed.terms().filter(|(_, payoffs)| !payoffs[1].is_zero());
        let mut terms: Vec<_> =
            terms.map(|(own, payoffs)| ((line(own[0]), line(own[1])), own, &payoffs[1])).collect();
        terms.sort_by_key(|(place, ..)| *place);
        for alike in terms.chunk_by(|a, b| a.0 == b.0) {
            let mut sum = S::zero();
            for (_, own, payoff) in alike {
                sum.add_product(&self.shares[own[0]].times(&self.shares[own[1]]), payoff);
            }
            match alike[0] {
                _ if sum.is_zero() => {}
                ((Some(x), _), own, _) => self.add_to_value(self.anchors[own[1]], x, sum.negated()),
                ((None, Some(value_row)), ..) => self.lp.set_rhs(value_row, sum),
                ((None, None), ..) => {}
            }
        }
    }

    /// The choices at `infoset`, each with its action.
    fn choices(&self, infoset: usize) -> impl Iterator<Item = (usize, Choice)> {
        let first = self.perturbed.game().infosets()[infoset].sequences().start;
        let open = &self.open[infoset];
        let open = open.iter().filter(move |_| open.len() > 1);
        open.filter_map(move |&action| Some((action, self.anchors[first + action]?)))
    }

    pub(super) fn basis(&self, supports: &Supports) -> Basis {
        let mut basis =
            Basis::new(vec![true; self.lp.columns().len()], vec![false; self.lp.rows().len()]);
        for (infoset, listed) in supports.iter().enumerate() {
            for (_, choice) in self.choices(infoset).filter(|(action, _)| listed.contains(action)) {
                match choice {
                    Choice::First { bound, .. } => basis.rows[bound] = true,
                    Choice::Second { w, .. } => basis.columns[w] = false,
                }
            }
        }
        basis
    }

    /// The listed actions. An infoset that lists none gets its first open one.
    pub(super) fn supports(&self, basis: &Basis) -> Supports {
        let is_listed = |(_, choice): &(usize, Choice)| match *choice {
            Choice::First { bound, .. } => basis.rows[bound],
            Choice::Second { w, .. } => !basis.columns[w],
        };
        let support = |(infoset, open): (usize, &Vec<usize>)| {
            let listed: Vec<usize> = self.choices(infoset).filter(is_listed).map(|c| c.0).collect();
            if listed.is_empty() { vec![open[0]] } else { listed }
        };
        self.open.iter().enumerate().map(support).collect()
    }

    /// Each player's own reach of each sequence, at an optimum.
    pub(super) fn plan(&self, solution: &Solution<S>) -> Vec<S> {
        let reach = |(anchor, share): (&Option<Choice>, &S)| match *anchor {
            None => share.clone(),
            Some(Choice::First { x, .. }) => share.times(&solution.values[x]),
            Some(Choice::Second { value_row, .. }) => {
                share.times(&solution.duals[value_row]).negated()
            }
        };
        self.anchors.iter().zip(&self.shares).map(reach).collect()
    }
}
