//! Finds the rows that a device violates.

use efpce_game::Conditions;
use efpce_num::Scalar;

use crate::histories::{gate, histories};
use crate::{Evaluation, Gate, PerturbedGame, Row};

/// For each advice that the weighted `components` can give and that is not obeyed, the row of the best
/// deviation. `None` if the numbers cannot tell.
pub fn violated_rows<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    conditions: Conditions,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Row>> {
    if conditions == Conditions::Trigger {
        triggers(perturbed, components)
    } else {
        obedience(perturbed, components)
    }
}

/// The sequence of `all` that is worth most, or `first` if none is worth more; `None` if the numbers
/// cannot tell.
pub fn best<S: Scalar>(
    first: usize,
    mut all: std::ops::Range<usize>,
    worth: &[S],
) -> Option<usize> {
    all.try_fold(first, |best, s| {
        Some(if worth[s].minus(&worth[best]).sign()?.is_gt() { s } else { best })
    })
}

fn obedience<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Row>> {
    let game = perturbed.game();
    let rhos: Vec<&[S]> = components.iter().map(|(_, component)| &component.rho[..]).collect();
    let all = histories(game, &rhos);
    let (mut rows, mut worth) = (Vec::new(), vec![S::zero(); game.sequence_count()]);
    for (index, history) in all.iter().enumerate() {
        let sequences = game.infosets()[game.sequence(history.advice).0].sequences();
        worth[sequences.clone()].fill(S::zero());
        for (component, odds) in &history.odds {
            let (weight, values) = &components[*component];
            let mass = weight.times(odds);
            sequences.clone().for_each(|s| worth[s].add_product(&mass, &values.q[s]));
        }
        let better = best(history.advice, sequences, &worth)?;
        if better != history.advice {
            rows.push(Row { gate: gate(&all, index), plan: vec![better] });
        }
    }
    Some(rows)
}

fn triggers<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Row>> {
    let (game, form) = (perturbed.game(), perturbed.form);
    let (mut rows, mut worth) = (Vec::new(), vec![S::zero(); form.empty() + 1]);
    let mut aims = vec![0; game.infosets().len()];
    for advice in 0..game.sequence_count() {
        let (first, gate) = (game.sequence(advice).0, Gate::Trigger(advice));
        let masses =
            components.iter().map(|(w, c)| (w.times(&gate.odds(perturbed, &c.rho, &c.plan)), *c));
        let masses: Vec<_> = masses.filter(|(mass, _)| !mass.is_zero()).collect();
        if masses.is_empty() {
            continue;
        }
        let subtree = form.subtree(first);
        for s in subtree.iter().flat_map(|&infoset| game.infosets()[infoset].sequences()) {
            worth[s] = S::zero();
            masses
                .iter()
                .for_each(|(mass, component)| worth[s].add_product(mass, &component.direct[s]));
        }
        let mut value = S::zero();
        for &infoset in subtree.iter().rev() {
            let sequences = game.infosets()[infoset].sequences();
            aims[infoset] = best(sequences.start, sequences, &worth)?;
            value = perturbed.trembled(infoset, &worth, &worth[aims[infoset]]);
            worth[form.parent(infoset)].accumulate(&value);
        }
        for (mass, component) in &masses {
            value.sub_product(mass, &perturbed.trembled(first, &component.q, &component.q[advice]));
        }
        if value.sign()?.is_gt() {
            rows.push(Row { gate, plan: reached(perturbed, first, &aims) });
        }
    }
    Some(rows)
}

/// The `aims` at the infosets that they reach from `first`, with the help of trembles.
fn reached<S: Scalar>(perturbed: &PerturbedGame<S>, first: usize, aims: &[usize]) -> Vec<usize> {
    let (mut plan, mut open) = (Vec::new(), vec![first]);
    while let Some(infoset) = open.pop() {
        plan.push(aims[infoset]);
        let played = perturbed.game().infosets()[infoset].sequences();
        let played = played.filter(|&s| s == aims[infoset] || !perturbed.eta[s].is_zero());
        open.extend(played.flat_map(|s| perturbed.form.children(s)));
    }
    plan
}
