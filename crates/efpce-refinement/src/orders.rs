//! Seeks trembles c·ε^m under which no constraint is negative at its leading order: first m, then c.
//!
//! A constraint holds if a positive term of its front outweighs the negative ones. Choosing that term makes
//! this a linear program in the orders. The duals of the search for a refutation say which to choose first, and
//! only a constraint that fails gets a choice. Terms that are left with equal orders are balanced by their
//! coefficients.

mod coefficients;

use std::collections::{BTreeMap, BTreeSet};

use coefficients::{Logs, TIGHT, balance, ratio};
use efpce_game::Game;
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancelled, Rational, common_denominator};
use efpce_verify::VerifyError;

use crate::budget::{HIGHEST_ORDER, MOST_CHOICES};
use crate::certificate::Ranks;

/// How far a coefficient may be moved to make it short, as a share of itself. The first that does is taken.
pub(crate) const ROUNDINGS: [f64; 3] = [0.04, 4e-4, 1e-7];

/// The coefficient of each product of trembles, by their sequences, that may lead a constraint.
pub(crate) type Front = BTreeMap<Vec<usize>, Rational>;

/// Trembles under which no constraint seems to fail.
pub(crate) struct Candidate {
    /// By sequence, for those that occur in a front.
    pub(crate) orders: BTreeMap<usize, usize>,
    logs: Logs,
    /// The terms of each front that have its lowest order.
    pub(crate) leads: Vec<Front>,
}

impl Candidate {
    pub(crate) fn order(&self, sequence: usize) -> usize {
        self.orders.get(&sequence).copied().unwrap_or(1)
    }

    /// By sequence, the shortest coefficients within this `share` of those found.
    pub(crate) fn coefficients(&self, game: &Game, share: f64) -> Vec<Rational> {
        let short = |sequence: usize| {
            let log = self.logs.get(&sequence).copied().unwrap_or(0.0);
            let [low, high] =
                [-share, share].map(|by| Rational::from_f64((log + by).exp()).unwrap_or_default());
            Rational::simplest_between(&low, &high)
        };
        (0..game.sequence_count()).map(short).collect()
    }

    /// The leads that are 0: whatever the coefficients if `is_always`, and else because those balance them.
    pub(crate) fn tight(&self, is_always: bool) -> Vec<usize> {
        let is_tight = |at: &usize| match ratio(&self.leads[*at], &self.logs).0 {
            ratio if ratio.is_nan() => is_always,
            ratio => !is_always && ratio < TIGHT,
        };
        (0..self.leads.len()).filter(is_tight).collect()
    }
}

/// Offers `accept` candidates until it takes one, or the choices or the budget are spent. They are added to `tried`.
pub(crate) fn search<T>(
    fronts: &[Front],
    ranks: &Ranks,
    tried: &mut usize,
    engine: &mut Engine,
    accept: impl Fn(&Candidate) -> Result<Option<T>, VerifyError>,
) -> Result<Option<T>, VerifyError> {
    // Powers of ε alone are the easiest to read, so they have the first tries.
    match descend(fronts, ranks, false, tried, engine, &accept)? {
        None => descend(fronts, ranks, true, tried, engine, &accept),
        found => Ok(found),
    }
}

/// The search, depth first. Unless the coefficients `may_differ` they are all 1, and it is brief.
fn descend<T>(
    fronts: &[Front],
    ranks: &Ranks,
    may_differ: bool,
    tried: &mut usize,
    engine: &mut Engine,
    accept: &impl Fn(&Candidate) -> Result<Option<T>, VerifyError>,
) -> Result<Option<T>, VerifyError> {
    let trembles: BTreeSet<usize> =
        fronts.iter().flat_map(Front::keys).flatten().copied().collect();
    let trembles = Vec::from_iter(trembles);
    // The choices yet to be tried, the next one last: for some fronts, the term that is to lead.
    let mut open = vec![Vec::<(usize, Vec<usize>)>::new()];
    for _ in 0..if may_differ { MOST_CHOICES } else { MOST_CHOICES / 16 } {
        let Some(chosen) = open.pop() else { break };
        *tried += 1;
        let Some(orders) = orders(fronts, &trembles, &chosen, engine)? else { continue };
        let order = |term: &[usize]| term.iter().map(|sequence| orders[sequence]).sum::<usize>();
        let leading = |front: &Front| -> Front {
            let lowest = front.keys().map(|term| order(term)).min();
            front.clone().into_iter().filter(|(term, _)| Some(order(term)) == lowest).collect()
        };
        let leads: Vec<Front> = fronts.iter().map(leading).collect();
        let (logs, mut failing) = balance(&leads, may_differ, engine.cancel())?;
        let candidate = Candidate { orders, logs, leads };
        if failing.is_empty()
            && let Some(accepted) = accept(&candidate)?
        {
            return Ok(Some(accepted));
        }
        // Any tie may be what keeps another constraint from holding, or a Jacobian from being regular.
        let is_tied = |at: &usize| !candidate.leads[*at].values().all(Rational::is_positive);
        failing.extend((0..fronts.len()).filter(is_tied));
        let is_free = |at: &usize| fronts[*at].len() > 1 && chosen.iter().all(|(own, _)| own != at);
        let Some(next) = failing.into_iter().find(is_free) else { continue };
        let mut terms: Vec<_> = fronts[next].iter().filter(|(_, c)| !c.is_negative()).collect();
        terms.sort_by_key(|(term, c)| {
            (c.is_zero(), ranks.get(*term).unwrap_or(&usize::MAX), term.len())
        });
        for (term, _) in terms.into_iter().rev() {
            open.push([&chosen[..], &[(next, term.clone())]].concat());
        }
    }
    Ok(None)
}

/// Low whole orders under which each `chosen` term is at least as large as the terms of its front that are not
/// positive, and larger than as many as can be.
fn orders(
    fronts: &[Front],
    trembles: &[usize],
    chosen: &[(usize, Vec<usize>)],
    engine: &mut Engine,
) -> Result<Option<BTreeMap<usize, usize>>, Cancelled> {
    // A column holds an order less 1.
    let (mut lp, price) =
        (Lp::new(), Rational::new(-1, (HIGHEST_ORDER * (trembles.len() + 1)) as i64));
    for _ in trembles {
        lp.add_column(price.clone());
    }
    for (front, leader) in chosen {
        for (term, _) in
            fronts[*front].iter().filter(|(term, c)| *term != leader && !c.is_positive())
        {
            let row = lp.add_row(
                Relation::AtLeast,
                Rational::from(leader.len() as i64 - term.len() as i64),
            );
            for (own, other, sign) in [(term, leader, 1), (leader, term, -1)] {
                for sequence in own.iter().filter(|sequence| !other.contains(sequence)) {
                    lp.add_entry(row, trembles.partition_point(|at| at < sequence), sign.into());
                }
            }
            let (margin, cap) =
                (lp.add_column(Rational::ONE), lp.add_row(Relation::AtMost, Rational::ONE));
            lp.add_entry(row, margin, -Rational::ONE);
            lp.add_entry(cap, margin, Rational::ONE);
        }
    }
    let best = engine.solve_exact(&lp, &mut Basis::default())?;
    let scale = common_denominator(&best.values[..trembles.len()]);
    let whole = |(&sequence, value): (&usize, &Rational)| {
        let order = ((value + Rational::ONE) * &scale).to_i64()? as usize;
        (order <= HIGHEST_ORDER).then_some((sequence, order))
    };
    let orders: Option<_> = trembles.iter().zip(&best.values).map(whole).collect();
    Ok(orders.filter(|_| best.verdict == Verdict::Optimal))
}
