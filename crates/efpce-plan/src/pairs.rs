//! The relevant pairs of sequences, and the equations that make their odds a correlation plan.
//!
//! Two infosets are *connected* if some play passes both. A pair of sequences is relevant if either is
//! empty or if they end at connected infosets.

use std::collections::BTreeMap;
use std::ops::Range;

use efpce_lp::{Lp, Relation};
use efpce_num::Rational;
use efpce_rows::SequenceForm;

/// An infoset, or `None` for the start of the game, whose one sequence is the empty one.
pub(crate) type Place = Option<usize>;

/// Numbers the relevant pairs. Those of two places form a block, in rows of the first player's actions.
pub(crate) struct Pairs<'a> {
    pub(crate) form: &'a SequenceForm<'a>,
    blocks: BTreeMap<[Place; 2], usize>,
    pub(crate) count: usize,
}

impl<'a> Pairs<'a> {
    /// The pairs of a two-player game, unless there are more than `most`.
    pub(crate) fn new(form: &'a SequenceForm<'a>, most: usize) -> Option<Self> {
        let mut pairs = Self { form, blocks: BTreeMap::new(), count: 0 };
        let infosets = form.game().infosets().iter().enumerate();
        let alone = infosets.map(|(infoset, set)| ordered(set.player(), Some(infoset), None));
        let ends = form.terms().map(|(last, _)| [pairs.place(last[0]), pairs.place(last[1])]);
        let mut open: Vec<[Place; 2]> = ends.chain(alone).chain([[None, None]]).collect();
        while let Some([first, second]) = open.pop() {
            if !pairs.blocks.contains_key(&[first, second]) {
                pairs.blocks.insert([first, second], pairs.count);
                pairs.count += pairs.sequences(first).len() * pairs.sequences(second).len();
                if pairs.count > most {
                    return None;
                }
                open.extend(first.map(|set| [pairs.place(form.parent(set)), second]));
                open.extend(second.map(|set| [first, pairs.place(form.parent(set))]));
            }
        }
        Some(pairs)
    }

    fn place(&self, sequence: usize) -> Place {
        (sequence != self.form.empty()).then(|| self.form.game().sequence(sequence).0)
    }

    fn sequences(&self, place: Place) -> Range<usize> {
        let empty = self.form.empty();
        place.map_or(empty..empty + 1, |infoset| self.form.game().infosets()[infoset].sequences())
    }

    /// Each two connected places.
    pub(crate) fn connected(&self) -> impl Iterator<Item = [Place; 2]> + '_ {
        self.blocks.keys().copied()
    }

    /// The number of a relevant pair.
    pub(crate) fn index(&self, [first, second]: [usize; 2]) -> usize {
        let places = [self.place(first), self.place(second)];
        let (rows, columns) = (self.sequences(places[0]), self.sequences(places[1]));
        self.blocks[&places] + (first - rows.start) * columns.len() + (second - columns.start)
    }

    /// A program with a column for each pair, in which the odds of a sequence's continuations sum to
    /// its own, beside any sequence of the other player. `total` compares the odds of the empty pair with 1.
    pub(crate) fn polytope(&self, total: Relation) -> Lp<Rational> {
        let mut lp = Lp::new();
        for _ in 0..self.count {
            lp.add_column(Rational::ZERO);
        }
        let whole = lp.add_row(total, Rational::ONE);
        lp.add_entry(whole, self.index([self.form.empty(); 2]), Rational::ONE);
        for places in self.connected() {
            for player in 0..2 {
                let Some(infoset) = places[player] else { continue };
                for other in self.sequences(places[1 - player]) {
                    let row = lp.add_row(Relation::Equal, Rational::ZERO);
                    let pair = |own| self.index(ordered(player, own, other));
                    lp.add_entry(row, pair(self.form.parent(infoset)), -Rational::ONE);
                    for own in self.sequences(Some(infoset)) {
                        lp.add_entry(row, pair(own), Rational::ONE);
                    }
                }
            }
        }
        lp
    }
}

/// What belongs to `player` and what to the other, in the players' order.
pub(crate) fn ordered<T>(player: usize, own: T, other: T) -> [T; 2] {
    if player == 0 { [own, other] } else { [other, own] }
}
