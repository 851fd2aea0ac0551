//! Seeks the trembles c·ε^m under which a given device is obeyed: first their orders, then their coefficients.
//!
//! A constraint holds if a positive term of its front outweighs the negative ones. Choosing that term makes
//! this a linear program in the orders. The duals of the search for a refutation say which to choose first, and
//! only a constraint that fails gets a choice. Terms that are left with equal orders are balanced by their
//! coefficients. A constraint that is then tight becomes an equation of a regular witness.

mod coefficients;
mod draft;

use std::collections::{BTreeMap, HashMap};

use efpce_game::regular::Unknown;
use efpce_game::{Component, Game, Lottery, Trembles};
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancelled, Rational, common_denominator};
use efpce_verify::expansion::{Expansion, Polynomial, Variables};
use efpce_verify::{VerifyError, regular};

use crate::budget::{HIGHEST_ORDER, MOST_CHOICES};
use crate::certificate::Ranks;
use crate::regular::Draft;
use crate::risks::Risk;

/// The coefficient of each product of trembles in a front, at the device's own probabilities. One that is 0 there
/// can be given either sign by a small change of them.
type Front = BTreeMap<Vec<usize>, Rational>;

/// The search. Its variables are the unknown probabilities, and then a tremble for each sequence.
pub(crate) struct Weighing<'a> {
    game: &'a Game,
    components: &'a [Component],
    unknowns: Vec<Unknown>,
    probabilities: Vec<Rational>,
    risks: Vec<Risk>,
    fronts: Vec<Front>,
    /// The trembles that occur in the fronts, ascending.
    trembles: Vec<usize>,
    /// The choices yet to be tried, the next one last: for some fronts, the term that is to lead.
    open: Vec<Vec<(usize, Vec<usize>)>>,
    /// How many have been tried.
    pub(crate) tried: usize,
}

/// Whether all `components` have one lottery at `infoset`, which mixes.
pub(crate) fn is_shared(components: &[Component], infoset: usize) -> bool {
    let first = &components[0].advice[infoset];
    matches!(first, Lottery::Mixed(_)) && components.iter().all(|own| own.advice[infoset] == *first)
}

impl<'a> Weighing<'a> {
    /// If shared lotteries `may_vary`, their probabilities keep players indifferent. If not, trembles must.
    pub(crate) fn new(
        game: &'a Game,
        components: &'a [Component],
        may_vary: bool,
        engine: &Engine,
    ) -> Result<Self, VerifyError> {
        let (mut unknowns, mut is_idle) = (Vec::new(), vec![false; game.sequence_count()]);
        for (infoset, set) in game.infosets().iter().enumerate() {
            let first = &components[0].advice[infoset];
            let is_certain = components.iter().all(|own| own.advice[infoset] == *first)
                && first.support().count() == 1;
            if is_certain || (may_vary && is_shared(components, infoset)) {
                for (place, (action, _)) in first.support().enumerate() {
                    let sequence = set.sequences().start + action;
                    is_idle[sequence] = true;
                    unknowns.extend((place > 0).then_some(Unknown {
                        sequence,
                        is_tremble: false,
                        is_enclosed: false,
                    }));
                }
            }
        }
        let (mut variables, probabilities) =
            regular::variables(game, components, &Trembles::default(), &unknowns)?;
        // Trembles in the proportions of a shared lottery change nothing, so they need no variables.
        if let Variables::ByAction { trembles, .. } = &mut variables {
            for (sequence, tremble) in trembles.iter_mut().enumerate() {
                let coefficient = Rational::from(i32::from(!is_idle[sequence]));
                *tremble = Polynomial::term(coefficient, 1, Some(unknowns.len() + sequence));
            }
        }
        let at_device = |front: &Polynomial| {
            let mut terms = Front::new();
            for ((_, variables), coefficient) in &front.0 {
                let (own, trembles) =
                    variables.split_at(variables.partition_point(|&at| at < unknowns.len()));
                let value =
                    own.iter().fold(coefficient.clone(), |all, &at| all * &probabilities[at]);
                *terms
                    .entry(trembles.iter().map(|at| at - unknowns.len()).collect())
                    .or_default() += value;
            }
            terms
        };
        let mut expansion = Expansion::new(game, components, variables, engine.cancel());
        let is_doubtful =
            |front: &Polynomial| !at_device(front).values().all(Rational::is_positive);
        let risks = Risk::all(game, components, &mut expansion, true, is_doubtful)?;
        let fronts: Vec<Front> = risks.iter().map(|risk| at_device(&risk.front)).collect();
        let mut trembles: Vec<usize> =
            fronts.iter().flat_map(Front::keys).flatten().copied().collect();
        trembles.sort_unstable();
        trembles.dedup();
        let open = vec![Vec::new()];
        Ok(Self {
            game,
            components,
            unknowns,
            probabilities,
            risks,
            fronts,
            trembles,
            open,
            tried: 0,
        })
    }

    /// Offers `accept` drafts until it takes one, or the choices or the budget are spent.
    pub(crate) fn search<T>(
        &mut self,
        ranks: &Ranks,
        engine: &mut Engine,
        accept: impl Fn(Draft) -> Result<Option<T>, VerifyError>,
    ) -> Result<Option<T>, VerifyError> {
        // Powers of ε alone are the easiest to read, so they have the first tries.
        self.open.push(Vec::new());
        let mut may_differ = false;
        while self.tried < MOST_CHOICES {
            if !may_differ && (self.open.len() == 1 || self.tried == MOST_CHOICES / 16) {
                self.open.truncate(1);
                may_differ = true;
            }
            let Some(chosen) = self.open.pop() else { break };
            self.tried += 1;
            let Some(orders) = self.orders(&chosen, engine)? else { continue };
            let order =
                |term: &[usize]| term.iter().map(|sequence| orders[sequence]).sum::<usize>();
            let leading = |front: &Front| -> Front {
                let lowest = front.keys().map(|term| order(term)).min();
                front.clone().into_iter().filter(|(term, _)| Some(order(term)) == lowest).collect()
            };
            let leads: Vec<Front> = self.fronts.iter().map(leading).collect();
            let (coefficients, mut failing) =
                coefficients::balance(&leads, may_differ, engine.cancel())?;
            if failing.is_empty() {
                for draft in self.drafts(&orders, &coefficients, &leads, engine.cancel())? {
                    if let Some(accepted) = accept(draft)? {
                        return Ok(Some(accepted));
                    }
                }
            }
            // Any tie may be what keeps another constraint from holding, or a Jacobian from being regular.
            let is_tied = |at: &usize| !leads[*at].values().all(Rational::is_positive);
            failing.extend((0..leads.len()).filter(is_tied));
            let is_free =
                |at: &usize| self.fronts[*at].len() > 1 && chosen.iter().all(|(own, _)| own != at);
            let Some(next) = failing.into_iter().find(is_free) else { continue };
            let mut terms: Vec<_> =
                self.fronts[next].iter().filter(|(_, c)| !c.is_negative()).collect();
            terms.sort_by_key(|(term, c)| {
                (c.is_zero(), ranks.get(*term).unwrap_or(&usize::MAX), term.len())
            });
            for (term, _) in terms.into_iter().rev() {
                self.open.push([&chosen[..], &[(next, term.clone())]].concat());
            }
        }
        Ok(None)
    }

    /// Low whole orders under which each `chosen` term is at least as large as the terms of its front that are not
    /// positive, and larger than as many as can be.
    fn orders(
        &self,
        chosen: &[(usize, Vec<usize>)],
        engine: &mut Engine,
    ) -> Result<Option<HashMap<usize, usize>>, Cancelled> {
        // A column holds an order less 1.
        let (mut lp, price) =
            (Lp::new(), Rational::new(-1, (HIGHEST_ORDER * (self.trembles.len() + 1)) as i64));
        for _ in &self.trembles {
            lp.add_column(price.clone());
        }
        for (front, leader) in chosen {
            for (term, _) in
                self.fronts[*front].iter().filter(|(term, c)| *term != leader && !c.is_positive())
            {
                let row = lp.add_row(
                    Relation::AtLeast,
                    Rational::from(leader.len() as i64 - term.len() as i64),
                );
                for (own, other, sign) in [(term, leader, 1), (leader, term, -1)] {
                    for sequence in own.iter().filter(|sequence| !other.contains(sequence)) {
                        lp.add_entry(
                            row,
                            self.trembles.partition_point(|at| at < sequence),
                            sign.into(),
                        );
                    }
                }
                let (margin, cap) =
                    (lp.add_column(Rational::ONE), lp.add_row(Relation::AtMost, Rational::ONE));
                lp.add_entry(row, margin, -Rational::ONE);
                lp.add_entry(cap, margin, Rational::ONE);
            }
        }
        let best = engine.solve_exact(&lp, &mut Basis::default())?;
        let scale = common_denominator(&best.values[..self.trembles.len()]);
        let whole = |(&sequence, value): (&usize, &Rational)| {
            let order = ((value + Rational::ONE) * &scale).to_i64()? as usize;
            (order <= HIGHEST_ORDER).then_some((sequence, order))
        };
        let orders: Option<_> = self.trembles.iter().zip(&best.values).map(whole).collect();
        Ok(orders.filter(|_| best.verdict == Verdict::Optimal))
    }
}
