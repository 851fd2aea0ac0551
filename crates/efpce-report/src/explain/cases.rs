//! From a posterior over components to beliefs, values and a margin.

use std::collections::HashMap;

use efpce_num::Rational;

use super::explanation::{Case, InfosetExplanation, Margin};
use super::posterior::{Candidate, Posterior, Posteriors};
use super::term::{Exact, Halt, Term};
use super::values::{Draw, TrembledPlay};
use crate::strict_part::StrictPart;

/// The most cases kept for one piece of advice.
const MOST_CASES: usize = 12;
/// Each case lists every action's value. Where one posterior's cases would list more values than
/// this, only the likeliest advice is explained.
const MOST_VALUES: usize = 100_000;

pub(super) fn explain_infoset<S: Exact>(
    play: &TrembledPlay<S>,
    infoset: usize,
    known: &Posteriors<S>,
    strict_part: &StrictPart,
) -> Result<InfosetExplanation, Halt> {
    let (posteriors, complete) = &known.by_infoset[infoset];
    let mut cases = Vec::new();
    let most_advice = (MOST_VALUES / play.game.infosets()[infoset].actions().len()).max(1);
    let mut complete = *complete;
    for before in posteriors {
        let mut heard = before.hear(play, infoset)?;
        if heard.len() > most_advice {
            heard.sort_by_cached_key(|(_, after, _)| after.likelihood().rarity());
            heard.truncate(most_advice);
            complete = false;
        }
        for (advice, after, _) in heard {
            play.cancel.check()?;
            if let Some(case) = case(play, infoset, advice, &after, strict_part)? {
                cases.push(Case { heard: known.heard(before), ..case });
            }
        }
    }
    let (mut kept, mut all) = (Vec::new(), complete);
    for alike in merged(cases).chunk_by_mut(|a, b| a.advice == b.advice) {
        if complete && let [only] = alike {
            only.heard.clear();
        }
        if alike.len() > MOST_CASES {
            // A reason to disobey must not be what is left out.
            let lead = |case: &Case| case.margin.as_ref().map(|m| m.lead.coefficient.is_negative());
            alike.sort_by_key(|case| lead(case) != Some(true));
            all = false;
        }
        kept.extend(alike.iter().take(MOST_CASES).cloned());
    }
    kept.sort_by_key(|case| case.vanishing);
    let nodes = play.nodes[infoset].clone();
    let (mut probability, mut without_strict_part) = (Term::default(), Term::default());
    for draw in &play.draws {
        let weight = draw.component.weight.lead()?;
        for arrival in nodes.iter().filter_map(|node| draw.arrivals.get(node)) {
            let reach = weight.times(&arrival.reach).times(&arrival.own);
            if !strict_part.holds(&weight.coefficient) {
                without_strict_part.add(reach.clone());
            }
            probability.add(reach);
        }
    }
    Ok(InfosetExplanation {
        infoset,
        nodes,
        probability,
        without_strict_part,
        cases: kept,
        complete: all,
    })
}

/// One case for each advice and set of numbers, by advice and then from the likeliest.
fn merged(mut cases: Vec<Case>) -> Vec<Case> {
    let rank = |case: &Case| (case.advice, case.probability.rarity());
    cases.sort_by_cached_key(rank);
    let (mut places, mut merged) = (HashMap::new(), Vec::<Case>::new());
    for case in cases {
        let margin = case.margin.as_ref().map(|margin| (margin.rival, margin.lead.clone()));
        let numbers = (case.advice, case.beliefs.clone(), case.worths.clone(), margin);
        let place = *places.entry(numbers).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(same) => {
                same.probability.add(case.probability);
                same.without_strict_part.add(case.without_strict_part);
                same.slips = same.slips.min(case.slips);
                same.is_played |= case.is_played;
                same.vanishing &= case.vanishing;
            }
            None => merged.push(case),
        }
    }
    merged.sort_by_cached_key(rank);
    merged
}

/// The case of a player who holds `posterior`; `None` if chance never leads to `infoset`.
fn case<S: Exact>(
    play: &TrembledPlay<S>,
    infoset: usize,
    advice: usize,
    posterior: &Posterior<S>,
    strict_part: &StrictPart,
) -> Result<Option<Case>, Halt> {
    let sequence = play.game.infosets()[infoset].sequences().start + advice;
    let mut by_node = vec![Term::default(); play.nodes[infoset].len()];
    let (mut trembles, mut vanishing, mut is_played) = (usize::MAX, true, false);
    let mut without_strict_part = Term::default();
    for candidate in &posterior.candidates {
        let (draw, weight) = (&play.draws[candidate.draw], candidate.weight.lead()?);
        let prior = draw.component.weight.lead()?;
        vanishing &= !draw.advised[sequence] || prior.order > 0;
        let is_strict = strict_part.holds(&prior.coefficient);
        for (sum, node) in by_node.iter_mut().zip(&play.nodes[infoset]) {
            if let Some(arrival) = draw.arrivals.get(node) {
                sum.add(weight.times(&arrival.reach));
                if !is_strict {
                    without_strict_part.add(weight.times(&arrival.reach));
                }
                trembles = trembles.min(candidate.trembles + arrival.trembles);
                is_played |= candidate.trembles + arrival.trembles == 0 && !is_strict;
            }
        }
    }
    let mut reach = Term::default();
    by_node.iter().for_each(|term| reach.add(term.clone()));
    if reach.is_zero() {
        return Ok(None);
    }
    let values = values(play, infoset, advice, &posterior.candidates)?;
    let margin = |rival: usize| -> Result<Margin, Halt> {
        Ok(Margin { rival, lead: values[advice].minus(&values[rival]).lead()?.over(&reach) })
    };
    let expected: Result<Vec<Rational>, Halt> = values.iter().map(|v| v.share(&reach)).collect();
    Ok(Some(Case {
        advice,
        heard: Vec::new(),
        probability: reach.times(&posterior.mass),
        without_strict_part: without_strict_part.times(&posterior.mass),
        slips: trembles,
        vanishing,
        is_played,
        beliefs: by_node.iter().map(|p| p.over(&reach).limit()).collect(),
        worths: expected?,
        margin: S::best(&values, Some(advice))?.map(margin).transpose()?,
    }))
}

/// The counterfactual value of each action at `infoset`, weighted by `candidates`: Σₖ weight(k) · Qₖ(I,a).
fn values<S: Exact>(
    play: &TrembledPlay<S>,
    infoset: usize,
    advice: usize,
    candidates: &[Candidate<S>],
) -> Result<Vec<S>, Halt> {
    let weighted = |value: &dyn Fn(&Draw<S>) -> &S| {
        let mut sum = S::zero();
        for candidate in candidates {
            sum.add_product(&candidate.weight, value(&play.draws[candidate.draw]));
        }
        sum
    };
    let sequences = play.game.infosets()[infoset].sequences();
    let obeying: Vec<S> = sequences.clone().map(|at| weighted(&|draw| &draw.obeying[at])).collect();
    // A trigger agent hears no more advice, even if it trembles back into the advised action.
    let unadvised: Vec<S> = match play.obeys_again {
        true => return Ok(obeying),
        false if candidates.len() == 1 => {
            sequences.map(|at| weighted(&|draw| &draw.unadvised[&at])).collect()
        }
        false => {
            let later = play.perturbed.form.subtree(infoset);
            let best = play.unadvised(&later, |at| weighted(&|draw| &draw.direct[at]))?;
            sequences.map(|at| best[&at].clone()).collect()
        }
    };
    // Aiming at an action has the value Σ η(I,a) · Q(a), whatever the action, and (1 − η(I)) · Q(action).
    let trembling = play.perturbed.trembled_among(infoset, &unadvised, &S::zero());
    let aiming = |action: usize| match action == advice {
        true => play.perturbed.trembled_among(infoset, &obeying, &obeying[action]),
        false => trembling.plus(&play.perturbed.trembled_among(infoset, &[], &unadvised[action])),
    };
    Ok((0..obeying.len()).map(aiming).collect())
}
