//! The trigger constraints: an agent who obeys until advised a at I, and then ignores all advice, gains nothing.
//!
//! They come in two forms. Separation gives one constraint for each plan of the agent. The block is the
//! trembling LP of Marchesi and Gatti (2021): for each trigger (I,a), u is what following is worth, and
//! the [dual of the agent's best response](ResponseDual), in v and w, bounds what deviating is worth.
//!
//! ```text
//! u = Σ_k μ_k x_k(I) ρ_k(I,a) · [(1 − η(I)) Q_k(I,a) + Σ_b η(I,b) Q_k(I,b)]
//! u ≥ v(I) − Σ_b η(I,b) w(I,b),   with   direct(J,b) = Σ_k μ_k x_k(I) ρ_k(I,a) · direct_k(J,b)
//! ```
//!
//! Without trembles there is no w, and this is the LP of Huang and von Stengel (2008) for the EFCE.

use efpce_game::Informed;
use efpce_lp::{Lp, Relation};
use efpce_num::{Poly, Scalar};

use crate::constraint::{Constraint, Gate};
use crate::perturbed::{Evaluation, PerturbedGame};
use crate::response::{ResponseDual, best};

/// For each trigger whose agent gains, the constraint of its best plan.
pub(crate) fn violated<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Constraint>> {
    let (game, form) = (perturbed.game(), perturbed.form);
    let mut rows = Vec::new();
    let mut value = vec![S::zero(); form.empty() + 1];
    let mut choices = vec![0; game.infosets().len()];
    for advice in 0..game.real_sequences() {
        let (first, gate) = (game.sequence(advice).0, Gate::Trigger(advice));
        let masses = components
            .iter()
            .map(|(w, c)| (w.times(&gate.probability(perturbed, &c.rho, &c.plan)), *c));
        let masses: Vec<_> = masses.filter(|(mass, _)| !mass.is_zero()).collect();
        if masses.is_empty() {
            continue;
        }
        let subtree = form.subtree(first);
        for s in subtree.iter().flat_map(|&infoset| game.infosets()[infoset].sequences()) {
            value[s] = S::zero();
            for (mass, component) in &masses {
                value[s].add_product(mass, &component.direct[s]);
            }
        }
        // The agent's best response, from the last infosets back to the trigger's.
        let mut gain = S::zero();
        for &infoset in subtree.iter().rev() {
            let sequences = game.infosets()[infoset].sequences();
            choices[infoset] = best(sequences.start, sequences, &value)?;
            gain = perturbed.trembled(infoset, &value, &value[choices[infoset]]);
            value[form.parent(infoset)].accumulate(&gain);
        }
        for (mass, component) in &masses {
            gain.sub_product(mass, &perturbed.trembled(first, &component.q, &component.q[advice]));
        }
        if gain.sign()?.is_gt() {
            rows.push(Constraint { gate, plan: reached(perturbed, first, &choices) });
        }
    }
    Some(rows)
}

/// The `choices` at the infosets that they reach from `first`, with the help of trembles.
fn reached<S: Scalar>(perturbed: &PerturbedGame<S>, first: usize, choices: &[usize]) -> Vec<usize> {
    let (mut plan, mut open) = (Vec::new(), vec![first]);
    while let Some(infoset) = open.pop() {
        plan.push(choices[infoset]);
        let played = perturbed.game().infosets()[infoset].sequences();
        let played = played.filter(|&s| s == choices[infoset] || !perturbed.eta[s].is_zero());
        open.extend(played.flat_map(|s| perturbed.form.children(s)));
    }
    plan
}

/// Adds u, v and w for every trigger that `columns` can pull.
pub(crate) fn add_block(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
) -> Vec<usize> {
    let mut incentives = Vec::new();
    for advice in 0..perturbed.game().real_sequences() {
        let prob =
            columns.iter().map(|c| Gate::Trigger(advice).probability(perturbed, &c.rho, &c.plan));
        let pulling: Vec<(usize, Poly)> = prob.enumerate().filter(|(_, p)| !p.is_zero()).collect();
        if !pulling.is_empty() {
            incentives.push(add_trigger(lp, perturbed, columns, advice, &pulling));
        }
    }
    incentives
}

/// Adds one trigger, which each column in `pulling` gives with some probability, and returns its row u ≥ ….
fn add_trigger(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
    advice: usize,
    pulling: &[(usize, Poly)],
) -> usize {
    let first = perturbed.game().sequence(advice).0;
    let subtract = |lp: &mut Lp<Poly>, row: usize, value: &dyn Fn(&Evaluation<Poly>) -> Poly| {
        for (k, prob) in pulling {
            let entry = prob.times(&value(&columns[*k]));
            if !entry.is_zero() {
                lp.add_entry(row, *k, entry.negated());
            }
        }
    };
    let u = lp.add_free_column(Poly::zero());
    let following = lp.add_row(Relation::Equal, Poly::zero());
    lp.add_entry(following, u, Poly::one());
    subtract(lp, following, &|column| perturbed.trembled(first, &column.q, &column.q[advice]));
    let incentive = lp.add_row(Relation::AtLeast, Poly::zero());
    lp.add_entry(incentive, u, Poly::one());

    let dual = ResponseDual {
        form: perturbed.form,
        eta: &perturbed.eta,
        relation: Relation::AtLeast,
        above: Some(incentive),
        without: None,
    };
    for place in dual.add_to(lp, &perturbed.form.subtree(first), |_| Poly::zero()) {
        subtract(lp, place.row, &|column| column.direct[place.sequence].clone());
    }
    incentive
}
