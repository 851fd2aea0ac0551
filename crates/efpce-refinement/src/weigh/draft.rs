//! From orders and rough coefficients to a witness: short coefficients, and an unknown for each tight constraint.

use std::collections::HashMap;

use efpce_game::Trembles;
use efpce_game::regular::{Equation, Unknown};
use efpce_num::{Cancel, Cancelled, Dual, Poly, Rational, Scalar, Wide, independent};
use efpce_verify::expansion::Polynomial;

use super::coefficients::{Logs, TIGHT, ratio};
use super::{Front, Weighing};
use crate::regular::Draft;

/// How far a coefficient may be moved to make it short, as a share of itself. The first that does is taken.
const ROUNDINGS: [f64; 3] = [0.04, 4e-4, 1e-7];

impl Weighing<'_> {
    /// Drafts with these `orders`, and with coefficients near those of `logs`, under which no lead is negative.
    pub(super) fn drafts(
        &self,
        orders: &HashMap<usize, usize>,
        logs: &Logs,
        leads: &[Front],
        cancel: &Cancel,
    ) -> Result<Vec<Draft>, Cancelled> {
        let (game, offset) = (self.game, self.unknowns.len());
        let short = |log: f64, share: f64| {
            let [low, high] =
                [-share, share].map(|by| Rational::from_f64((log + by).exp()).unwrap_or_default());
            Rational::simplest_between(&low, &high)
        };
        // A lead is 0 whatever the coefficients, or is balanced by them.
        let tight = |is_always: bool| {
            let is_tight = move |at: &usize| match ratio(&leads[*at], logs).0 {
                ratio if ratio.is_nan() => is_always,
                ratio => !is_always && ratio < TIGHT,
            };
            (0..leads.len()).filter(is_tight)
        };
        let mut drafts = Vec::new();
        for share in ROUNDINGS {
            let coefficient =
                |sequence: usize| short(logs.get(&sequence).copied().unwrap_or(0.0), share);
            let coefficients: Vec<Rational> = (0..game.sequence_count()).map(coefficient).collect();
            let mut trembles = Trembles::default();
            for (sequence, coefficient) in coefficients.iter().enumerate() {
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
                    Poly::monomial(coefficient, *orders.get(&sequence).unwrap_or(&1)),
                );
            }
            let mut draft = Draft {
                components: self.components.to_vec(),
                trembles,
                unknowns: Vec::new(),
                equations: Vec::new(),
            };
            drafts.push(draft.clone());
            let point =
                self.probabilities.iter().chain(&coefficients).map(Wide::<4>::from_rational);
            let point = Dual::variables(point);
            let trembles: Vec<usize> =
                self.trembles.iter().map(|sequence| offset + sequence).collect();
            for (is_always, variables) in [(true, (0..offset).collect()), (false, trembles)] {
                // Of a constraint and its reverse, the first stands for both.
                let mut tight: Vec<usize> = tight(is_always).collect();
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
        let mut earlier = self.risks[..at].iter().map(|risk| &risk.case);
        earlier.any(|own| {
            own.infoset == case.infoset
                && own.heard[0] != case.heard[0]
                && own.beliefs() == case.beliefs()
        })
    }
}
