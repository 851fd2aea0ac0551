//! The obedience constraints: after the history r of advice, ending at I, no action b is better.
//!
//! ```text
//! G(I,r,b) = Σ_k w_k · Π_j ρ_k(I_j, r_j) · [Q_k(I, r_d) − Q_k(I, b)] ≥ 0
//! ```

use efpce_lp::{Lp, Relation};
use efpce_num::{Poly, Scalar};

use crate::constraint::Constraint;
use crate::histories::{gate, histories, obedience_constraints};
use crate::perturbed::{Evaluation, PerturbedGame};
use crate::response::best;

/// For each history after which the advice is not obeyed, the constraint of the best action.
pub(crate) fn violated<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Constraint>> {
    let game = perturbed.game();
    let rhos: Vec<&[S]> = components.iter().map(|(_, component)| &component.rho[..]).collect();
    let all = histories(game, &rhos);
    let mut rows = Vec::new();
    let mut value = vec![S::zero(); game.sequence_count()];
    for (index, history) in all.iter().enumerate() {
        let sequences = game.infosets()[game.sequence(history.advice).0].sequences();
        value[sequences.clone()].fill(S::zero());
        for (component, prob) in &history.probs {
            let (weight, values) = &components[*component];
            let mass = weight.times(prob);
            for s in sequences.clone() {
                value[s].add_product(&mass, &values.q[s]);
            }
        }
        let better = best(history.advice, sequences, &value)?;
        if better != history.advice {
            rows.push(Constraint { gate: gate(&all, index), plan: vec![better] });
        }
    }
    Some(rows)
}

/// Adds the constraints that some weights on `columns` could violate.
pub(crate) fn add_block(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
) -> Vec<usize> {
    let rhos: Vec<&[Poly]> = columns.iter().map(|column| &column.rho[..]).collect();
    let mut added = Vec::new();
    for row in obedience_constraints(perturbed.game(), &rhos) {
        let cut = row.cut(perturbed);
        let entries: Vec<Poly> = columns.iter().map(|c| cut.entry(perturbed, c)).collect();
        if entries.iter().any(Poly::is_negative) {
            let row = lp.add_row(Relation::AtLeast, Poly::zero());
            for (column, entry) in entries.into_iter().enumerate().filter(|(_, x)| !x.is_zero()) {
                lp.add_entry(row, column, entry);
            }
            added.push(row);
        }
    }
    added
}
