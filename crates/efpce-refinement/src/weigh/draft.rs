//! From orders and rough coefficients to a witness: short coefficients, and an unknown for each tight constraint.

use efpce_game::regular::{Equation, Unknown};
use efpce_game::{Informed, Trembles};
use efpce_num::{Cancel, Cancelled, Dual, Poly, Scalar, Wide, independent};
use efpce_verify::expansion::Polynomial;

use super::Weighing;
use crate::orders::{Candidate, ROUNDINGS};
use crate::regular::Draft;

impl Weighing<'_> {
    /// Drafts with the orders of `candidate`, and with coefficients near its own.
    pub(super) fn drafts(
        &self,
        candidate: &Candidate,
        cancel: &Cancel,
    ) -> Result<Vec<Draft>, Cancelled> {
        let (game, offset, leads) = (self.game, self.unknowns.len(), &candidate.leads);
        let mut drafts = Vec::new();
        for share in ROUNDINGS {
            let coefficients = candidate.coefficients(game, share);
            let mut trembles = Trembles::default();
            for (sequence, coefficient) in
                coefficients.iter().enumerate().take(game.real_sequences())
            {
                let (infoset, action) = game.sequence(sequence);
                let lottery = &self.components[0].advice[infoset];
                let is_proportional =
                    self.unknowns.iter().any(|own| game.sequence(own.sequence).0 == infoset);
                let coefficient = Some(lottery.probability(action))
                    .filter(|p| is_proportional && p.is_positive())
                    .unwrap_or(coefficient.clone());
                trembles.set(
                    infoset,
                    action,
                    Poly::monomial(coefficient, candidate.order(sequence)),
                );
            }
            let mut draft = Draft {
                components: self.components.to_vec(),
                trembles,
                unknowns: Vec::new(),
                equations: Vec::new(),
                trembling: self.trembling,
            };
            drafts.push(draft.clone());
            let point =
                self.probabilities.iter().chain(&coefficients).map(Wide::<4>::from_rational);
            let point = Dual::variables(point);
            let trembles: Vec<usize> =
                candidate.orders.keys().map(|sequence| offset + sequence).collect();
            for (is_always, variables) in [(true, (0..offset).collect()), (false, trembles)] {
                // Of a constraint and its reverse, the first stands for both.
                let mut tight: Vec<usize> = candidate.tight(is_always);
                tight.retain(|&at| !self.is_reversed(at));
                let row = |&at: &usize| {
                    let is_leading = |variables: &[usize]| {
                        let trembles: Vec<usize> =
                            variables.iter().filter_map(|at| at.checked_sub(offset)).collect();
                        leads[at].contains_key(&trembles)
                    };
                    let terms = self.risks[at].front.0.clone().into_iter();
                    Polynomial(terms.filter(|((_, variables), _)| is_leading(variables)).collect())
                        .at(&point)
                };
                let [rows, columns] =
                    independent(&tight.iter().map(row).collect::<Vec<_>>(), &variables, cancel)?;
                for risk in rows.into_iter().map(|row| &self.risks[tight[row]]) {
                    draft
                        .equations
                        .push(Equation { heard: risk.case.heard.clone(), other: risk.played });
                }
                draft.unknowns.extend(columns.into_iter().map(|at| match at.checked_sub(offset) {
                    Some(sequence) => Unknown { sequence, is_tremble: true, is_enclosed: false },
                    None => self.unknowns[at],
                }));
            }
            drafts.extend((!draft.unknowns.is_empty()).then_some(draft));
        }
        drafts.dedup();
        Ok(drafts)
    }

    /// Whether a risk follows from those of an earlier recommendation under the same beliefs, if they are tight.
    fn is_reversed(&self, at: usize) -> bool {
        let case = &self.risks[at].case;
        let kinds = case.kinds(self.components);
        let mut earlier = self.risks[..at].iter().map(|risk| &risk.case);
        earlier.any(|own| {
            own.infoset == case.infoset
                && own.heard[0] != case.heard[0]
                && own.beliefs_about(&kinds) == case.beliefs_about(&kinds)
        })
    }
}
