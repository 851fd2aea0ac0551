//! Seeks a combination of obedience constraints that is negative under all small trembles.
//!
//! Let N be the monomials that may be negative; at first, all. A monomial that is no proper multiple of one of N
//! must not be positive. A linear program makes as many of those negative as it can, and the ones that stay 0
//! leave N. If none does, the negative ones cover the rest. If no constraint can be used any more, there is no
//! such combination, and the rounds in which monomials left N say which must outweigh which.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use efpce_game::concept::Description;
use efpce_game::proof::Weighted;
use efpce_game::{Component, Game};
use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Cancelled, Rational, common_denominator};
use efpce_verify::VerifyError;
use efpce_verify::expansion::{Expansion, Polynomial, Truncation, is_proper_multiple};

use crate::budget::{MOST_MONOMIALS, MOST_THINNED};
use crate::risks::Risk;

/// For products of trembles, by their sequences, a rank: one of a lower rank should be the larger.
pub(crate) type Ranks = HashMap<Vec<usize>, usize>;

/// Offers `accept` combinations until it takes one. Otherwise the result is what the duals advise.
pub(crate) fn seek<T>(
    game: &Game,
    components: &[Component],
    concept: &Description,
    engine: &mut Engine,
    accept: impl Fn(Vec<Weighted>) -> Result<Option<T>, VerifyError>,
) -> Result<Result<T, Ranks>, VerifyError> {
    let mut expansion = Expansion::in_all_trembles(game, components, concept, engine.cancel());
    // A constraint whose front is positive holds under all trembles, and cannot help.
    let is_doubtful = |front: &Polynomial| front.0.values().any(Rational::is_negative);
    let risks = Risk::all(game, components, &mut expansion, false, is_doubtful)?;
    let degrees = risks.iter().flat_map(|risk| risk.front.0.keys().map(|(degree, _)| *degree));
    let (mut degree, mut ranks) = (degrees.max().unwrap_or(0), Ranks::new());
    // Where fronts cancel, terms of a higher degree decide.
    loop {
        let (mut truncation, mut all) = (Truncation::at(degree), Vec::new());
        for risk in &risks {
            all.push(expansion.lead(&risk.arrivals, risk.actions(game), &mut truncation)?);
        }
        if all.iter().map(|own| own.0.len()).sum::<usize>() > MOST_MONOMIALS {
            return Ok(Err(ranks));
        }
        let mut rounds = Vec::new();
        let found = combination(&all, Ties::Count, engine, &mut rounds)?;
        for (rank, variables) in rounds.iter().enumerate().rev() {
            let mut sequences: Vec<usize> =
                variables.iter().map(|&at| expansion.tremble(at)).collect();
            sequences.sort_unstable();
            ranks.insert(sequences, rank);
        }
        let is_open = found.is_some() || rounds.last().is_some_and(|own| own.len() >= degree);
        if let Some(multipliers) = found {
            let term = |(at, multiplier): (usize, Rational)| {
                let Risk { case, played, .. } = &risks[at];
                Weighted { heard: case.heard.clone(), played: *played, multiplier }
            };
            if let Some(accepted) = accept(multipliers.into_iter().map(term).collect())? {
                return Ok(Ok(accepted));
            }
        }
        match truncation.dropped.filter(|_| is_open) {
            Some(higher) => degree = higher,
            None => return Ok(Err(ranks)),
        }
    }
}

type Multipliers = BTreeMap<usize, Rational>;

/// Whether terms of a higher degree can refute where the lower ones cancel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ties {
    /// They can, as the constraints hold at every small ε.
    Count,
    /// They cannot, as the constraints hold only in the limit.
    Hold,
}

/// Whole multipliers of some of `all` that refute, none of which can be left out. `left` is as for [`combine`].
pub(crate) fn combination(
    all: &[Polynomial],
    ties: Ties,
    engine: &mut Engine,
    left: &mut Vec<Vec<usize>>,
) -> Result<Option<Multipliers>, Cancelled> {
    let Some(mut found) = combine(all, (0..all.len()).collect(), ties, engine, left)? else {
        return Ok(None);
    };
    let used: Vec<usize> = found.keys().copied().collect();
    for spared in used.into_iter().rev().take(MOST_THINNED) {
        let others = found.keys().copied().filter(|&at| at != spared).collect();
        if found.contains_key(&spared) {
            found = combine(all, others, ties, engine, &mut Vec::new())?.unwrap_or(found);
        }
    }
    let scale = common_denominator(found.values());
    Ok(Some(found.into_iter().map(|(at, multiplier)| (at, multiplier * &scale)).collect()))
}

/// Multipliers of the `live` constraints that refute. `left` gets each monomial that leaves N:
/// round by round, and the dearest of a round first.
fn combine(
    all: &[Polynomial],
    mut live: Vec<usize>,
    ties: Ties,
    engine: &mut Engine,
    left: &mut Vec<Vec<usize>>,
) -> Result<Option<Multipliers>, Cancelled> {
    let mut gone: BTreeSet<&[usize]> = BTreeSet::new();
    while !live.is_empty() {
        let monomials: BTreeSet<_> = live.iter().flat_map(|&at| all[at].0.keys()).collect();
        // They come by degree, so each is met after all that it is a multiple of.
        let (mut least, mut bounded) = (Vec::<&[usize]>::new(), Vec::new());
        for monomial in monomials {
            if !least.iter().any(|factor| is_proper_multiple(&monomial.1, factor)) {
                least.extend((!gone.contains(&monomial.1[..])).then_some(&monomial.1[..]));
                bounded.push(monomial);
            }
        }
        // A multiplier is the sum of two columns, of which the one that is at most 1 is rewarded. So is each
        // monomial of N, down to −1. As all may be scaled up, whatever can be nonzero is.
        let mut lp = Lp::new();
        for _ in &bounded {
            lp.add_row(Relation::AtMost, Rational::ZERO);
        }
        let rewarded = |lp: &mut Lp<Rational>| {
            let (column, row) =
                (lp.add_column(Rational::ONE), lp.add_row(Relation::AtMost, Rational::ONE));
            lp.add_entry(row, column, Rational::ONE);
            column
        };
        for &at in &live {
            for column in [rewarded(&mut lp), lp.add_column(Rational::ZERO)] {
                for (row, monomial) in bounded.iter().enumerate() {
                    all[at]
                        .0
                        .get(*monomial)
                        .into_iter()
                        .for_each(|x| lp.add_entry(row, column, x.clone()));
                }
            }
        }
        let mut depths = Vec::new();
        for (row, (_, variables)) in
            bounded.iter().enumerate().filter(|(_, own)| !gone.contains(&own.1[..]))
        {
            let column = rewarded(&mut lp);
            lp.add_entry(row, column, Rational::ONE);
            depths.push((row, &variables[..], column));
        }
        let best = engine.solve_exact(&lp, &mut Basis::default())?;
        let multiplier = |(place, &at): (usize, &usize)| {
            (at, &best.values[2 * place] + &best.values[2 * place + 1])
        };
        let used: Multipliers =
            live.iter().enumerate().map(multiplier).filter(|(_, y)| y.is_positive()).collect();
        depths.retain(|(.., column)| best.values[*column].is_zero());
        if depths.is_empty() {
            return Ok((!least.is_empty()).then_some(used));
        }
        depths.sort_by_key(|(row, ..)| -&best.duals[*row]);
        left.extend(depths.iter().map(|(_, variables, _)| variables.to_vec()));
        gone.extend(depths.into_iter().map(|(_, variables, _)| variables));
        let is_free =
            |&at: &usize| all[at].0.keys().all(|(_, variables)| !gone.contains(&variables[..]));
        live = used.into_keys().filter(|at| ties == Ties::Count || is_free(at)).collect();
    }
    Ok(None)
}
