//! Trembles as unknowns: the size of one tremble that makes a player indifferent.
//!
//! A player who is reached only by trembles believes what their sizes say. The difference of two actions'
//! values is linear in each bound, A + η · B, so η = −A / B. A witness holds that if it is a polynomial.

use std::collections::BTreeSet;

use efpce_game::{Game, Lottery, Node, Trembles};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Poly, Rational, Scalar};

use efpce_verify::reachable_nodes;

/// The sequences of other players that lead toward `infoset`, though `advice` never gives them.
pub(crate) fn trembles_before(game: &Game, advice: &[Lottery], infoset: usize) -> Vec<usize> {
    let mut candidates = BTreeSet::new();
    for node in reachable_nodes(game).swap_remove(infoset) {
        for (above, action) in std::iter::successors(game.parent(node), |&(up, _)| game.parent(up))
        {
            if let Node::Decision(set) = game.node(above)
                && game.infosets()[set].player() != game.infosets()[infoset].player()
                && advice[set].probability(action).is_zero()
            {
                candidates.insert(game.infosets()[set].sequences().start + action);
            }
        }
    }
    candidates.into_iter().collect()
}

/// Two actions of one infoset, by their sequences, that are to be worth the same under `advice`.
pub(crate) struct Balance<'a> {
    pub(crate) form: &'a SequenceForm<'a>,
    pub(crate) advice: &'a [Lottery],
    pub(crate) pair: [usize; 2],
}

impl Balance<'_> {
    /// Trembles that balance the pair by the size of `tremble`, which is one of `candidates`.
    pub(crate) fn by(
        &self,
        trembles: &Trembles,
        tremble: usize,
        candidates: &[usize],
    ) -> Option<Trembles> {
        let (game, mut changed) = (self.form.game(), trembles.clone());
        let [mut constant, mut slope] = self.line(trembles, tremble);
        if quotient(&constant, &slope).is_none() {
            // Where A is a multiple of the other trembles, B divides it once they are multiples of B.
            let (order, first) = slope.leading()?;
            let factor =
                Poly::new(slope.coefficients()[order..].iter().map(|c| c / first).collect());
            for (infoset, action) in candidates.iter().map(|&other| game.sequence(other)) {
                changed.set(infoset, action, trembles.bound(infoset, action).times(&factor));
            }
            [constant, slope] = self.line(&changed, tremble);
        }
        let (infoset, action) = game.sequence(tremble);
        changed.set(infoset, action, quotient(&constant.negated(), &slope)?);
        changed.check(game).is_ok().then_some(changed)
    }

    /// A and B, for the bound of `tremble`.
    fn line(&self, trembles: &Trembles, tremble: usize) -> [Poly; 2] {
        let [at_zero, at_one] = [Poly::zero(), Poly::one()].map(|bound| {
            let mut eta = trembles.at(self.form.game(), &Poly::epsilon());
            eta[tremble] = bound;
            let perturbed = PerturbedGame::new(self.form, eta);
            let q = perturbed.evaluate(perturbed.spread(self.advice)).q;
            q[self.pair[0]].minus(&q[self.pair[1]])
        });
        let slope = at_one.minus(&at_zero);
        [at_zero, slope]
    }
}

/// `top / bottom`, if that is a polynomial.
fn quotient(top: &Poly, bottom: &Poly) -> Option<Poly> {
    let (lowest, first) = bottom.leading()?;
    let (mut rest, mut quotient) = (top.clone(), Poly::zero());
    while let Some((order, coefficient)) = rest.leading() {
        let term: Rational = coefficient / first;
        let term = Poly::monomial(term, order.checked_sub(lowest)?);
        let product = term.times(bottom);
        if product.coefficients().len() > top.coefficients().len() {
            return None;
        }
        rest = rest.minus(&product);
        quotient = quotient.plus(&term);
    }
    Some(quotient)
}
