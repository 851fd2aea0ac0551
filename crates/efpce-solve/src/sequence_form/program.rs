//! The rows and columns of the sequence form with trembles.
//!
//! A player's **plan** has a free x for each sequence, with the rows
//!
//! ```text
//! flow(I):     Σ_a x(Ia) = x(parent)
//! bound(I,a):  x(Ia) ≥ η(I,a) · x(parent)
//! ```
//!
//! The dual of their **best response** has a free v for each infoset and a w ≥ 0 for each sequence, with
//!
//! ```text
//! v(I) − w(I,a) = direct(I,a) + Σ_{K after (I,a)} (v(K) − Σ_b η(K,b) w(K,b))
//! ```
//!
//! where `direct` is linear in the other's plan. An action is *listed* if its bound is slack, or its w
//! is not basic; at an equilibrium the two agree.

use efpce_game::Game;
use efpce_lp::{Basis, Lp, Relation};
use efpce_num::{Poly, Scalar};
use efpce_rows::PerturbedGame;

/// The listed actions of each infoset.
pub(super) type Supports = Vec<Vec<usize>>;

pub(super) struct Program<'a> {
    game: &'a Game,
    pub(super) lp: Lp<Poly>,
    /// By sequence, for the players who have a plan here.
    x: Vec<Option<usize>>,
    bound: Vec<Option<usize>>,
    /// By sequence, for the players who respond here.
    w: Vec<Option<usize>>,
}

impl<'a> Program<'a> {
    /// The first player's plan that holds the second's best response lowest.
    pub(super) fn minimax(perturbed: &PerturbedGame<'a, Poly>) -> Self {
        Self::new(perturbed, &[0], &[1])
    }

    /// Every player's plan and best response, without an objective.
    pub(super) fn equilibrium(perturbed: &PerturbedGame<'a, Poly>) -> Self {
        let players: Vec<usize> = (0..perturbed.game().players().len()).collect();
        let mut program = Self::new(perturbed, &players, &players);
        (0..program.lp.columns().len())
            .for_each(|column| program.lp.set_cost(column, Poly::zero()));
        program
    }

    fn new(perturbed: &PerturbedGame<'a, Poly>, planners: &[usize], responders: &[usize]) -> Self {
        let none = vec![None; perturbed.form.empty() + 1];
        let mut program = Self {
            game: perturbed.game(),
            lp: Lp::new(),
            x: none.clone(),
            bound: none.clone(),
            w: none,
        };
        planners.iter().for_each(|&player| program.add_plan(perturbed, player));
        responders.iter().for_each(|&player| program.add_response(perturbed, player));
        program
    }

    fn add_plan(&mut self, perturbed: &PerturbedGame<Poly>, player: usize) {
        for &infoset in self.game.infosets_of(player) {
            let parent = self.x[perturbed.form.parent(infoset)];
            // The parent's x goes to the left-hand side, unless it is the constant 1.
            let add_row = |lp: &mut Lp<Poly>, relation: Relation, share: &Poly| {
                let row = lp
                    .add_row(relation, if parent.is_some() { Poly::zero() } else { share.clone() });
                parent.into_iter().for_each(|parent| lp.add_entry(row, parent, share.negated()));
                row
            };
            let flow = add_row(&mut self.lp, Relation::Equal, &Poly::one());
            for sequence in self.game.infosets()[infoset].sequences() {
                let (x, bound) = (
                    self.lp.add_free_column(Poly::zero()),
                    add_row(&mut self.lp, Relation::AtLeast, &perturbed.eta[sequence]),
                );
                self.lp.add_entry(flow, x, Poly::one());
                self.lp.add_entry(bound, x, Poly::one());
                (self.x[sequence], self.bound[sequence]) = (Some(x), Some(bound));
            }
        }
    }

    fn add_response(&mut self, perturbed: &PerturbedGame<Poly>, player: usize) {
        let other =
            |sequences: &[usize]| sequences.get(1 - player).and_then(|&sequence| self.x[sequence]);
        let mut constants = vec![Poly::zero(); self.w.len()];
        for (sequences, payoffs) in
            perturbed.terms().filter(|(sequences, _)| other(sequences).is_none())
        {
            constants[sequences[player]].accumulate(&payoffs[player]);
        }
        // The empty sequence has no row: what would be subtracted there is the objective.
        let mut rows: Vec<Option<usize>> = vec![None; self.w.len()];
        let put = |lp: &mut Lp<Poly>, row: Option<usize>, column: usize, entry: Poly| match row {
            Some(row) => lp.add_entry(row, column, entry),
            None => lp.set_cost(column, entry),
        };
        for &infoset in self.game.infosets_of(player) {
            let (above, v) =
                (rows[perturbed.form.parent(infoset)], self.lp.add_free_column(Poly::zero()));
            put(&mut self.lp, above, v, Poly::one().negated());
            for sequence in self.game.infosets()[infoset].sequences() {
                let row =
                    self.lp.add_row(Relation::Equal, std::mem::take(&mut constants[sequence]));
                let w = self.lp.add_column(Poly::zero());
                self.lp.add_entry(row, v, Poly::one());
                self.lp.add_entry(row, w, Poly::one().negated());
                put(&mut self.lp, above, w, perturbed.eta[sequence].clone());
                (rows[sequence], self.w[sequence]) = (Some(row), Some(w));
            }
        }
        for (sequences, payoffs) in
            perturbed.terms().filter(|(_, payoffs)| !payoffs[player].is_zero())
        {
            if let Some(x) = other(sequences) {
                put(&mut self.lp, rows[sequences[player]], x, payoffs[player].negated());
            }
        }
    }

    /// Each w with the bound that must be tight if it is positive.
    pub(super) fn pairs(&self) -> Vec<(usize, usize)> {
        self.w.iter().zip(&self.bound).filter_map(|(w, bound)| w.zip(*bound)).collect()
    }

    /// For each infoset, the slacks of its bounds, to which its lottery is proportional.
    pub(super) fn weights(&self) -> Vec<Vec<usize>> {
        let slack = |row: &usize| self.lp.columns().len() + row;
        self.game
            .infosets()
            .iter()
            .map(|set| self.bound[set.sequences()].iter().flatten().map(slack).collect())
            .collect()
    }

    pub(super) fn basis(&self, supports: &Supports) -> Basis {
        let mut basis =
            Basis::new(vec![true; self.lp.columns().len()], vec![false; self.lp.rows().len()]);
        for (set, listed) in self.game.infosets().iter().zip(supports) {
            for sequence in listed.iter().map(|action| set.sequences().start + action) {
                self.bound[sequence].into_iter().for_each(|row| basis.rows[row] = true);
                self.w[sequence].into_iter().for_each(|column| basis.columns[column] = false);
            }
        }
        basis
    }

    pub(super) fn supports(&self, basis: &Basis) -> Supports {
        let is_listed = |sequence: usize| match self.bound[sequence] {
            Some(row) => basis.rows[row],
            None => self.w[sequence].is_some_and(|column| !basis.columns[column]),
        };
        let listed = |set: &efpce_game::Infoset| {
            set.sequences()
                .enumerate()
                .filter(|(_, s)| is_listed(*s))
                .map(|(action, _)| action)
                .collect()
        };
        self.game.infosets().iter().map(listed).collect()
    }
}
