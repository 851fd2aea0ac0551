//! The rows and columns of the sequence form with trembles.
//!
//! A player's **plan** has a free x for each sequence, with the rows
//!
//! ```text
//! flow(I):     Σ_a x(Ia) = x(parent)
//! bound(I,a):  x(Ia) ≥ η(I,a) · x(parent)
//! ```
//!
//! The [dual of their **best response**](ResponseDual) has a price w for each bound, and its rows are
//! equations, linear in the other's plan. An action is *listed* if its bound is slack, or its w is not
//! basic; at an equilibrium the two agree.

use efpce_game::Game;
use efpce_incentives::{PerturbedGame, ResponseDual};
use efpce_lp::fold::{Folded, fold};
use efpce_lp::{Basis, Lp, Relation};
use efpce_num::{Cancel, Cancelled, Poly, Scalar};

/// The listed actions of each infoset.
pub(super) type Supports = Vec<Vec<usize>>;

pub(super) struct Program<'a> {
    game: &'a Game,
    pub(super) lp: Lp<Poly>,
    /// By sequence.
    x: Vec<Option<usize>>,
    bound: Vec<Option<usize>>,
    w: Vec<Option<usize>>,
}

impl<'a> Program<'a> {
    /// Every player's plan and best response, without an objective.
    pub(super) fn new(perturbed: &PerturbedGame<'a, Poly>) -> Self {
        Self::of_subgame(perturbed, 0)
    }

    /// The same in the subgame that starts at the node `root`.
    pub(super) fn of_subgame(perturbed: &PerturbedGame<'a, Poly>, root: usize) -> Self {
        let none = vec![None; perturbed.form.empty() + 1];
        let game = perturbed.game();
        let mut program =
            Self { game, lp: Lp::new(), x: none.clone(), bound: none.clone(), w: none };
        let nodes = root..game.subtree_end(root);
        let is_inside = |at: &usize| nodes.contains(&game.infosets()[*at].first_node());
        let inside = |player| game.infosets_of(player).iter().copied().filter(is_inside).collect();
        let infosets: Vec<Vec<usize>> = (0..game.players().len()).map(inside).collect();
        for own in &infosets {
            program.add_plan(perturbed, own);
        }
        for (player, own) in infosets.iter().enumerate() {
            program.add_response(perturbed, player, own);
        }
        for column in 0..program.lp.columns().len() {
            program.lp.set_cost(column, Poly::zero());
        }
        program
    }

    /// The program of the equilibria that treat alike all that a symmetry of the game exchanges, if that halves it.
    /// There is such an equilibrium (Nash 1951). The players are never exchanged.
    pub(super) fn folded(&self, cancel: &Cancel) -> Result<Option<Self>, Cancelled> {
        let owner = |s: usize| self.game.infosets()[self.game.sequence(s).0].player();
        let tie = |s: usize| Some((self.bound[s]?, self.w[s]?, owner(s)));
        let ties: Vec<_> = (0..self.w.len()).filter_map(tie).collect();
        let Some(Folded { lp, variables, rows }) = fold(&self.lp, &ties, cancel)? else {
            return Ok(None);
        };
        let class = |own: &[Option<usize>], classes: &[usize]| {
            own.iter().map(|place| place.map(|place| classes[place])).collect()
        };
        let (x, w) = (class(&self.x, &variables), class(&self.w, &variables));
        Ok(Some(Self { game: self.game, lp, x, bound: class(&self.bound, &rows), w }))
    }

    fn add_plan(&mut self, perturbed: &PerturbedGame<Poly>, infosets: &[usize]) {
        for &infoset in infosets {
            let parent = self.x[perturbed.form.parent(infoset)];
            // The parent's x goes to the left-hand side, unless it is the constant 1.
            let add_row = |lp: &mut Lp<Poly>, relation: Relation, share: &Poly| {
                let row = lp
                    .add_row(relation, if parent.is_some() { Poly::zero() } else { share.clone() });
                if let Some(parent) = parent {
                    lp.add_entry(row, parent, share.negated());
                }
                row
            };
            let flow = add_row(&mut self.lp, Relation::Equal, &Poly::one());
            for sequence in self.game.infosets()[infoset].sequences() {
                let x = self.lp.add_free_column(Poly::zero());
                let bound = add_row(&mut self.lp, Relation::AtLeast, &perturbed.eta[sequence]);
                self.lp.add_entry(flow, x, Poly::one());
                self.lp.add_entry(bound, x, Poly::one());
                self.x[sequence] = Some(x);
                self.bound[sequence] = Some(bound);
            }
        }
    }

    fn add_response(&mut self, perturbed: &PerturbedGame<Poly>, player: usize, infosets: &[usize]) {
        let other =
            |sequences: &[usize]| sequences.get(1 - player).and_then(|&sequence| self.x[sequence]);
        let mut constants = vec![Poly::zero(); self.w.len()];
        for (sequences, payoffs) in
            perturbed.terms().filter(|(sequences, _)| other(sequences).is_none())
        {
            constants[sequences[player]].accumulate(&payoffs[player]);
        }
        let dual = ResponseDual {
            form: perturbed.form,
            eta: &perturbed.eta,
            relation: Relation::Equal,
            above: None,
            without: None,
        };
        let constant = |sequence: usize| std::mem::take(&mut constants[sequence]);
        let mut rows: Vec<Option<usize>> = vec![None; self.w.len()];
        for place in dual.add_to(&mut self.lp, infosets, constant) {
            rows[place.sequence] = Some(place.row);
            self.w[place.sequence] = place.price;
        }
        for (sequences, payoffs) in perturbed.terms() {
            let Some(x) = other(sequences).filter(|_| !payoffs[player].is_zero()) else { continue };
            if let Some(row) = rows[sequences[player]] {
                self.lp.add_entry(row, x, payoffs[player].negated());
            }
        }
    }

    /// Each w of these `infosets` with the bound that must be tight if it is positive.
    pub(super) fn pairs(&self, infosets: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
        let sequences = infosets.flat_map(|at| self.game.infosets()[at].sequences());
        sequences.filter_map(|s| self.w[s].zip(self.bound[s])).collect()
    }

    /// At each infoset the action that `prob`, by sequence, make likeliest, with those that are folded into it.
    pub(super) fn likeliest(&self, prob: &[f64]) -> Supports {
        // A class is known by its row, and judged by its first member.
        let mut by_row = vec![0.0; self.lp.rows().len()];
        for (row, prob) in self.bound.iter().zip(prob).rev() {
            row.iter().for_each(|&row| by_row[row] = *prob);
        }
        let support = |set: &efpce_game::Infoset| {
            let rows = &self.bound[set.sequences()];
            let better =
                |a: &&usize, b: &&usize| by_row[**a].total_cmp(&by_row[**b]).then(b.cmp(a));
            let best = rows.iter().flatten().max_by(better);
            (0..rows.len()).filter(|&action| rows[action].as_ref() == best).collect()
        };
        self.game.infosets().iter().map(support).collect()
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
                if let Some(row) = self.bound[sequence] {
                    basis.rows[row] = true;
                }
                if let Some(column) = self.w[sequence] {
                    basis.columns[column] = false;
                }
            }
        }
        basis
    }

    pub(super) fn supports(&self, basis: &Basis) -> Supports {
        let is_listed = |sequence: usize| self.bound[sequence].is_some_and(|row| basis.rows[row]);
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
