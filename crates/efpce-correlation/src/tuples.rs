//! The relevant tuples of sequences, and the equations that make their probabilities a correlation plan.
//!
//! A tuple has at most one sequence of each player. The leaves' tuples are relevant, and so is any that
//! comes from a relevant one by taking a sibling or the parent in one place.

use std::collections::HashMap;

use efpce_game::Game;
use efpce_game::proof::Link;
use efpce_incentives::SequenceForm;
use efpce_lp::{Basis, Lp, Relation};
use efpce_num::{Rational, Scalar};

/// The number of the empty tuple, whose probabilities are 1.
pub(crate) const EMPTY: usize = 0;

/// All tuples that end at the same infosets.
pub(crate) struct Block {
    /// The number of the tuple of first actions.
    pub(crate) start: usize,
    pub(crate) size: usize,
    /// Each infoset, ascending, with how far apart the tuples of its actions are.
    pub(crate) places: Vec<(usize, usize)>,
}

/// Numbers the relevant tuples.
pub(crate) struct Tuples<'a> {
    pub(crate) form: &'a SequenceForm<'a>,
    pub(crate) blocks: Vec<Block>,
    by_infosets: HashMap<Vec<usize>, usize>,
    pub(crate) count: usize,
}

/// The equation Σ_a ξ[… Ia …] = ξ[… parent(I) …].
pub(crate) struct Equation {
    pub(crate) infoset: usize,
    pub(crate) others: Vec<usize>,
    pub(crate) parent: usize,
    /// The tuple of I's first action, how far apart those of its actions are, and how many.
    first: usize,
    stride: usize,
    actions: usize,
}

impl Equation {
    /// The tuple on the left for this action of I.
    pub(crate) fn tuple(&self, action: usize) -> usize {
        self.first + action * self.stride
    }

    /// All tuples on the left.
    pub(crate) fn tuples(&self) -> impl Iterator<Item = usize> {
        (0..self.actions).map(|action| self.tuple(action))
    }

    /// The infosets at which those end.
    fn infosets(&self, game: &Game) -> impl Iterator<Item = usize> {
        self.others.iter().map(|&sequence| game.sequence(sequence).0).chain([self.infoset])
    }

    /// The number of moves in each of those.
    pub(crate) fn moves(&self, game: &Game) -> usize {
        self.infosets(game).map(|at| game.infosets()[at].depth() + 1).sum()
    }

    /// Takes `price` times the equation from the `values` of the tuples. That changes the value of no plan.
    pub(crate) fn take_from<S: Scalar>(&self, values: &mut [S], price: &S) {
        values[self.parent].accumulate(price);
        self.tuples().for_each(|tuple| values[tuple] = values[tuple].minus(price));
    }
}

impl<'a> Tuples<'a> {
    /// The tuples of a game, unless there are more than `most`.
    pub(crate) fn new(form: &'a SequenceForm<'a>, most: usize) -> Option<Self> {
        let game = form.game();
        let mut tuples = Self { form, blocks: Vec::new(), by_infosets: HashMap::new(), count: 0 };
        let infoset =
            |&sequence: &usize| (sequence != form.empty()).then(|| game.sequence(sequence).0);
        let mut open: Vec<Vec<usize>> =
            form.terms().map(|(lasts, _)| lasts.iter().filter_map(infoset).collect()).collect();
        open.extend((0..game.infosets().len()).map(|alone| vec![alone]));
        open.push(Vec::new());
        while let Some(mut infosets) = open.pop() {
            infosets.sort_unstable();
            if tuples.by_infosets.contains_key(&infosets) {
                continue;
            }
            let mut block = Block { start: tuples.count, size: 1, places: Vec::new() };
            for &own in &infosets {
                block.places.push((own, block.size));
                block.size = block.size.checked_mul(game.infosets()[own].actions().len())?;
                let others = infosets.iter().copied().filter(|&other| other != own);
                open.push(others.chain(infoset(&form.parent(own))).collect());
            }
            tuples.count = tuples.count.checked_add(block.size).filter(|&count| count <= most)?;
            tuples.by_infosets.insert(infosets, tuples.blocks.len());
            tuples.blocks.push(block);
        }
        Some(tuples)
    }

    /// The number of the relevant tuple of these `sequences`, of which any may be empty.
    pub(crate) fn index(&self, sequences: impl IntoIterator<Item = usize>) -> usize {
        let sequences = sequences.into_iter().filter(|&sequence| sequence != self.form.empty());
        let mut moves: Vec<(usize, usize)> =
            sequences.map(|s| self.form.game().sequence(s)).collect();
        moves.sort_unstable();
        let infosets: Vec<usize> = moves.iter().map(|(infoset, _)| *infoset).collect();
        let block = &self.blocks[self.by_infosets[&infosets]];
        let offsets =
            moves.iter().zip(&block.places).map(|((_, action), (_, stride))| action * stride);
        block.start + offsets.sum::<usize>()
    }

    /// The sequences of the tuple at `offset` in `block`.
    pub(crate) fn sequences(&self, block: &Block, offset: usize) -> Vec<usize> {
        let sequence = |&(infoset, stride): &(usize, usize)| {
            let own = self.form.game().infosets()[infoset].sequences();
            own.start + offset / stride % own.len()
        };
        block.places.iter().map(sequence).collect()
    }

    /// Whether the player's own `actions` lead to each infoset.
    pub(crate) fn reached(&self, actions: &[usize]) -> Vec<bool> {
        let game = self.form.game();
        let mut reached: Vec<bool> = Vec::with_capacity(actions.len());
        for set in game.infosets() {
            let before = set.parent_sequence().map(|sequence| game.sequence(sequence));
            reached.push(before.is_none_or(|(at, action)| reached[at] && actions[at] == action));
        }
        reached
    }

    /// The tuples that the profile of these `actions` advises.
    pub(crate) fn advised(&self, actions: &[usize]) -> Vec<usize> {
        let reached = self.reached(actions);
        let blocks =
            self.blocks.iter().filter(|block| block.places.iter().all(|(at, _)| reached[*at]));
        blocks.map(|block| block.at(actions)).collect()
    }

    pub(crate) fn equations(&self) -> Vec<Equation> {
        let mut equations = Vec::new();
        for block in &self.blocks {
            for (place, &(infoset, stride)) in block.places.iter().enumerate() {
                let actions = self.form.game().infosets()[infoset].actions().len();
                for offset in
                    (0..block.size).filter(|offset| (offset / stride).is_multiple_of(actions))
                {
                    let mut others = self.sequences(block, offset);
                    others.remove(place);
                    let parent =
                        self.index(others.iter().copied().chain([self.form.parent(infoset)]));
                    let first = block.start + offset;
                    equations.push(Equation { infoset, others, parent, first, stride, actions });
                }
            }
        }
        equations
    }

    /// Adds the equations to `lp`, whose first columns are the tuples, and lists them in order.
    pub(crate) fn add_equations(&self, lp: &mut Lp<Rational>) -> Vec<Equation> {
        let equations = self.equations();
        for equation in &equations {
            let row = lp.add_row(Relation::Equal, Rational::ZERO);
            lp.add_entry(row, equation.parent, -Rational::ONE);
            equation.tuples().for_each(|tuple| lp.add_entry(row, tuple, Rational::ONE));
        }
        equations
    }

    /// A basis of `lp`, whose last rows are the `equations`, at which no tuple improves the objective, so that the dual simplex can start there.
    ///
    /// It is backward induction by a last mover who knows the whole tuple: each equation for the last
    /// infoset of its tuples has the best `live` one basic, and passes its value on to the parent.
    pub(crate) fn first_basis(
        &self,
        lp: &Lp<Rational>,
        equations: &[Equation],
        live: &[bool],
    ) -> Basis {
        let game = self.form.game();
        let ancestors = |node: usize| {
            std::iter::successors(game.parent(node), |(at, _)| game.parent(*at)).count()
        };
        let lateness: Vec<usize> =
            game.infosets().iter().map(|set| ancestors(set.first_node())).collect();
        let is_last = |equation: &Equation| {
            equation.infosets(game).max_by_key(|&at| (lateness[at], at)) == Some(equation.infoset)
        };
        let rows = (lp.rows().len() - equations.len()..).zip(equations);
        let mut used: Vec<_> = rows.filter(|(_, own)| live[own.parent] && is_last(own)).collect();
        used.sort_by_cached_key(|(_, equation)| equation.moves(game));
        let mut expected: Vec<f64> =
            lp.columns().iter().map(|column| column.cost.to_f64()).collect();
        let mut basis = Basis::new(vec![false; expected.len()], vec![true; lp.rows().len()]);
        basis.columns[EMPTY] = true;
        basis.rows[0] = false;
        for (row, equation) in used.into_iter().rev() {
            let best = equation
                .tuples()
                .filter(|&tuple| live[tuple])
                .max_by(|&a, &b| expected[a].total_cmp(&expected[b]));
            let Some(best) = best else { continue };
            expected[equation.parent] += expected[best];
            basis.columns[best] = true;
            basis.rows[row] = false;
        }
        basis
    }

    /// Whether each tuple can be advised, if only `allowed` sequences are.
    pub(crate) fn live(&self, allowed: &[bool]) -> Vec<bool> {
        let mut possible = allowed.to_vec();
        for set in self.form.game().infosets() {
            if set.parent_sequence().is_some_and(|parent| !possible[parent]) {
                possible[set.sequences()].fill(false);
            }
        }
        let tuples = self
            .blocks
            .iter()
            .flat_map(|block| (0..block.size).map(move |at| self.sequences(block, at)));
        tuples.map(|sequences| sequences.iter().all(|&s| possible[s])).collect()
    }
}

impl Block {
    /// The number of its tuple of these `actions`.
    pub(crate) fn at(&self, actions: &[usize]) -> usize {
        self.start + self.places.iter().map(|&(at, stride)| actions[at] * stride).sum::<usize>()
    }
}

/// `lp`, with nothing in the columns that are not `live`. That is far quicker than a row against them.
pub(crate) fn within<S: Scalar>(lp: &Lp<S>, live: &[bool]) -> Lp<S> {
    let mut narrower = Lp::new();
    for row in lp.rows() {
        narrower.add_row(row.relation, row.rhs.clone());
    }
    for (place, column) in lp.columns().iter().enumerate() {
        if live.get(place) == Some(&false) {
            narrower.add_column(S::zero());
            continue;
        }
        let cost = column.cost.clone();
        let own =
            if column.free { narrower.add_free_column(cost) } else { narrower.add_column(cost) };
        column.entries.iter().for_each(|(row, entry)| narrower.add_entry(*row, own, entry.clone()));
    }
    narrower
}

/// The `equations` that have a price, each with it.
pub(crate) fn links(equations: &[Equation], prices: &[Rational]) -> Vec<Link> {
    let priced = equations.iter().zip(prices).filter(|(_, price)| !price.is_zero());
    let link = |(equation, price): (&Equation, &Rational)| Link {
        infoset: equation.infoset,
        others: equation.others.clone(),
        multiplier: price.clone(),
    };
    priced.map(link).collect()
}
