//! Proposes refutations that rest on one deviation.

use efpce_game::proof::{Objection, Refutation, Weighted};
use efpce_game::{Concept, Trembles};
use efpce_num::Rational;
use efpce_verify::{Deviation, Refuted, VerifyError};

use crate::budget::{MOST_COUNTED, affordable};
use crate::decide::Inquiry;

impl Inquiry<'_> {
    /// The refutation of `concept` by `objection`, if it is one.
    pub(crate) fn refuted(
        &self,
        concept: Concept,
        objection: Objection,
    ) -> Result<Option<Box<Refuted>>, VerifyError> {
        let refutation =
            Refutation { components: self.bare.components.clone(), concept, objection };
        Refuted::if_it_holds(self.game, refutation, self.cancel)
    }

    /// Deviations at no more than `most` infosets, each of which pays under all trembles, with the proof.
    pub(crate) fn refuted_alone(
        &self,
        concept: Concept,
        most: usize,
    ) -> Result<Vec<(Deviation, Box<Refuted>)>, VerifyError> {
        let (game, mut proved) = (self.game, Vec::<(Deviation, _)>::new());
        let sequence =
            |(at, action): (usize, usize)| game.infosets()[at].sequences().start + action;
        let failing = self.failing(concept, &Trembles::default(), MOST_COUNTED)?;
        for deviation in failing.into_iter().take(affordable(game, &self.bare.components)) {
            let Deviation { infoset, advised, better, .. } = deviation;
            if proved.len() == most || proved.iter().any(|(own, _)| own.infoset == infoset) {
                continue;
            }
            let advice = sequence((infoset, advised));
            let earlier = deviation.heard.iter().rev().copied().map(sequence);
            let heard: Vec<usize> = [advice].into_iter().chain(earlier).collect();
            let others = game.infosets()[infoset].sequences().filter(|&other| other != advice);
            let dominators =
                others.take(MOST_COUNTED).map(|other| Objection::Dominated([advice, other]));
            let alone =
                Weighted { heard, played: sequence((infoset, better)), multiplier: Rational::ONE };
            for objection in dominators.chain([Objection::Combination(vec![alone])]) {
                if let Some(refuted) = self.refuted(concept, objection)? {
                    proved.push((deviation, refuted));
                    break;
                }
            }
        }
        Ok(proved)
    }
}
