//! Trembles whose every bound is a monomial c·ε^m.

use efpce_game::{Component, Game, Informed, Trembles};
use efpce_num::{Poly, Rational};

use crate::budget::HIGHEST_ORDER;

/// The order and coefficient of each sequence's bound.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Choice(Vec<(usize, Rational)>);

impl Choice {
    pub(crate) fn equal(game: &Game) -> Self {
        Self(vec![(1, Rational::ONE); game.sequence_count()])
    }

    /// Advised actions tremble as often as they are advised, which leaves their proportions as they
    /// are; the others are of the order `rest`.
    pub(crate) fn fitted(game: &Game, components: &[Component], rest: usize) -> Self {
        let bound = |sequence: usize| {
            let (infoset, action) = game.sequence(sequence);
            let prob = |c: &Component| &c.weight * c.advice[infoset].probability(action);
            let advised: Rational = components.iter().map(prob).sum();
            if advised.is_zero() { (rest, Rational::ONE) } else { (1, advised) }
        };
        Self((0..game.sequence_count()).map(bound).collect())
    }

    /// Each of a player's trembles is an order rarer than the one before it, or an order likelier.
    pub(crate) fn graded(game: &Game, later_rarer: bool) -> Self {
        let depth = |sequence: usize| game.infosets()[game.sequence(sequence).0].depth();
        let deepest = (0..game.sequence_count()).map(depth).max().unwrap_or(0);
        let order = |s: usize| if later_rarer { depth(s) } else { deepest - depth(s) };
        let bound = |s: usize| ((1 + order(s)).min(HIGHEST_ORDER), Rational::ONE);
        Self((0..game.sequence_count()).map(bound).collect())
    }

    pub(crate) fn trembles(&self, game: &Game) -> Trembles {
        let mut trembles = Trembles::default();
        for (sequence, (order, coefficient)) in
            self.0.iter().enumerate().take(game.real_sequences())
        {
            let (infoset, action) = game.sequence(sequence);
            trembles.set(infoset, action, Poly::monomial(coefficient.clone(), *order));
        }
        trembles
    }
}
