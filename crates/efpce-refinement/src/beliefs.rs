//! Whether a profile is a weak perfect Bayesian equilibrium.
//!
//! Off the path, nature picks a node of the infoset and its player picks how to go on. In that zero-sum game, either
//! nature has beliefs against which no deviation gains, or the player has a deviation that gains at every node.

use std::collections::BTreeMap;

use efpce_game::proof::Objection;
use efpce_game::{Component, Concept, Lottery, Node};
use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Cancelled, Rational};
use efpce_verify::assessment::{Profile, shares};
use efpce_verify::{Verdict, VerifyError, Witnessed};

use crate::decide::Inquiry;

impl Inquiry<'_> {
    /// The beliefs that the device gives, if any, with those that it need not give filled in.
    pub(crate) fn given_beliefs(&self, profile: &Profile) -> Option<Vec<Vec<Rational>>> {
        let (mut beliefs, even) = (self.given.beliefs.clone()?, self.even_beliefs(profile));
        for ((infoset, own), even) in
            beliefs.iter_mut().enumerate().zip(even).filter(|((_, own), _)| own.is_empty())
        {
            let possible = profile.ways(infoset).iter().filter(|way| way.1.is_positive()).count();
            *own = profile.bayes(infoset).or((possible <= 1).then_some(even)).unwrap_or_default();
        }
        Some(beliefs)
    }

    /// The beliefs that equal trembles give.
    fn even_beliefs(&self, profile: &Profile) -> Vec<Vec<Rational>> {
        let count = self.game.sequence_count();
        profile.beliefs(&vec![1; count], &vec![Rational::ONE; count])
    }

    /// Whether some beliefs make the profile, which is a Nash equilibrium, a best reply everywhere.
    pub(crate) fn bayesian(
        &self,
        profile: &Profile,
        engine: &mut Engine,
    ) -> Result<Verdict, VerifyError> {
        let mut beliefs = self.even_beliefs(profile);
        if let holds @ Verdict::Holds(_) = self.believing(beliefs.clone())? {
            return Ok(holds);
        }
        for infoset in (0..beliefs.len()).rev().filter(|&infoset| profile.bayes(infoset).is_none())
        {
            match self.against_nature(profile, infoset, engine)? {
                Ok(found) => beliefs[infoset] = found.unwrap_or_else(|| beliefs[infoset].clone()),
                Err(better) => {
                    let refuted = self.refuted(
                        Concept::WeakPerfectBayesian,
                        Objection::Everywhere(infoset, better),
                    )?;
                    return Ok(refuted.map_or(Verdict::Undecided(1), Verdict::Fails));
                }
            }
        }
        Ok(match self.believing(beliefs)? {
            Verdict::Fails(_) => Verdict::Undecided(1),
            verdict => verdict,
        })
    }

    /// Whether the profile is a weak perfect Bayesian equilibrium with just these `beliefs`.
    pub(crate) fn believing(&self, beliefs: Vec<Vec<Rational>>) -> Result<Verdict, VerifyError> {
        let (mut device, concept) = (self.bare.clone(), Concept::WeakPerfectBayesian);
        device.beliefs = Some(beliefs.clone());
        Ok(match Witnessed::of_profile(self.game, device, self.described(concept), self.cancel)? {
            Some(found) => Verdict::Holds(found),
            None => self
                .refuted(concept, Objection::Beliefs(beliefs, Vec::new()))?
                .map_or(Verdict::Undecided(1), Verdict::Fails),
        })
    }

    /// Nature's beliefs at `infoset`, unless chance never leads there; or else the profile with the player's deviation.
    fn against_nature(
        &self,
        profile: &Profile,
        infoset: usize,
        engine: &mut Engine,
    ) -> Result<Result<Option<Vec<Rational>>, Component>, Cancelled> {
        let (game, player, mut lp) = (self.game, self.game.infosets()[infoset].player(), Lp::new());
        let (gain, mut rows) = (lp.add_column(Rational::ONE), Vec::new());
        // For each of the player's infosets that is met, the column of its first sequence in their plan.
        let mut firsts = BTreeMap::<usize, usize>::new();
        for (&start, way) in profile.nodes[infoset].iter().zip(profile.ways(infoset)) {
            let row = way
                .1
                .is_positive()
                .then(|| lp.add_row(Relation::AtMost, -profile.value(start, player)));
            rows.push(row);
            let Some(row) = row else { continue };
            let (mut paid, mut pending) =
                (BTreeMap::<usize, Rational>::new(), vec![(start, Rational::ONE, gain)]);
            while let Some((node, reach, last)) = pending.pop() {
                let children = game.children(node).enumerate().filter(|_| !reach.is_zero());
                match game.node(node) {
                    Node::Leaf(payoffs) => {
                        *paid.entry(last).or_default() -= &reach * &payoffs[player]
                    }
                    Node::Decision(own) if game.infosets()[own].player() == player => {
                        let first = *firsts.entry(own).or_insert_with(|| {
                            let flow =
                                lp.add_row(Relation::Equal, i32::from(own == infoset).into());
                            let columns: Vec<usize> = game
                                .children(node)
                                .map(|_| lp.add_column(Rational::ZERO))
                                .collect();
                            columns
                                .iter()
                                .for_each(|&column| lp.add_entry(flow, column, Rational::ONE));
                            if own != infoset {
                                lp.add_entry(flow, last, -Rational::ONE);
                            }
                            columns[0]
                        });
                        pending.extend(
                            children.map(|(action, child)| (child, reach.clone(), first + action)),
                        );
                    }
                    _ => pending
                        .extend(children.map(|(a, child)| {
                            (child, &reach * profile.probability(node, a), last)
                        })),
                }
            }
            paid.into_iter()
                .chain([(gain, Rational::ONE)])
                .for_each(|(column, entry)| lp.add_entry(row, column, entry));
        }
        if firsts.is_empty() {
            return Ok(Ok(None));
        }
        let best = engine.solve_exact(&lp, &mut Basis::default())?;
        if !best.values[gain].is_positive() {
            return Ok(Ok(shares(&Vec::from_iter(
                rows.iter().map(|row| row.map_or(Rational::ZERO, |row| best.duals[row].clone())),
            ))));
        }
        let mut better = Component::new(Rational::ONE, self.bare.components[0].advice.clone());
        for (own, first) in firsts {
            if let Some(probabilities) =
                shares(&best.values[first..][..game.infosets()[own].actions().len()])
            {
                better.advice[own] = Lottery::new(probabilities);
            }
        }
        Ok(Err(better))
    }
}
