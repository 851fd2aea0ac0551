//! The trembling LP of Marchesi and Gatti (2021) over some columns.
//!
//! For each trigger (I,a), u is what following is worth. The dual of the trigger agent's best response
//! bounds what deviating is worth, with a value v for each infoset J from I on, and a price w for each
//! lower bound η(J,b):
//!
//! ```text
//! u ≥ v[I] − Σ_b η(I,b) w[I,b]
//! v[J] − w[J,b] ≥ Σ_k μ_k x_k(I) ρ_k(I,a) · direct_k(J,b) + Σ_{K after (J,b)} (v[K] − Σ_c η(K,c) w[K,c])
//! ```
//!
//! Without trembles there is no w, and this is the LP of Huang and von Stengel (2008) for the EFCE.

use std::collections::HashMap;

use efpce_lp::{Lp, Relation};
use efpce_num::{Poly, Scalar};
use efpce_rows::{Evaluation, Gate, PerturbedGame};

/// Adds the block of every trigger that `columns`, the LP's first, can pull. Returns the rows that
/// compare following with deviating.
pub(crate) fn add_rows(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
) -> Vec<usize> {
    let block = |advice: usize| {
        let odds = columns
            .iter()
            .map(|column| Gate::Trigger(advice).odds(perturbed, &column.rho, &column.plan));
        let pulling: Vec<(usize, Poly)> =
            odds.enumerate().filter(|(_, odds)| !odds.is_zero()).collect();
        (!pulling.is_empty()).then(|| add_block(lp, perturbed, columns, advice, &pulling))
    };
    (0..perturbed.game().sequence_count()).filter_map(block).collect()
}

fn add_block(
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
    advice: usize,
    pulling: &[(usize, Poly)],
) -> usize {
    let (one, minus_one) = (Poly::one(), Poly::one().negated());
    let first = perturbed.game().sequence(advice).0;
    let subtract = |lp: &mut Lp<Poly>, row: usize, worth: &dyn Fn(&Evaluation<Poly>) -> Poly| {
        let entries =
            pulling.iter().map(|(k, odds)| (*k, odds.times(&worth(&columns[*k])).negated()));
        entries
            .filter(|(_, entry)| !entry.is_zero())
            .for_each(|(k, entry)| lp.add_entry(row, k, entry));
    };
    let u = lp.add_free_column(Poly::zero());
    let following = lp.add_row(Relation::Equal, Poly::zero());
    lp.add_entry(following, u, one.clone());
    subtract(lp, following, &|column| perturbed.trembled(first, &column.q, &column.q[advice]));
    let incentive = lp.add_row(Relation::AtLeast, Poly::zero());
    lp.add_entry(incentive, u, one.clone());

    let mut rows = HashMap::from([(perturbed.form.parent(first), incentive)]);
    for infoset in perturbed.form.subtree(first) {
        let (above, v) = (rows[&perturbed.form.parent(infoset)], lp.add_free_column(Poly::zero()));
        lp.add_entry(above, v, minus_one.clone());
        for sequence in perturbed.game().infosets()[infoset].sequences() {
            let row = lp.add_row(Relation::AtLeast, Poly::zero());
            rows.insert(sequence, row);
            lp.add_entry(row, v, one.clone());
            subtract(lp, row, &|column| column.direct[sequence].clone());
            if !perturbed.eta[sequence].is_zero() {
                let w = lp.add_column(Poly::zero());
                lp.add_entry(row, w, minus_one.clone());
                lp.add_entry(above, w, perturbed.eta[sequence].clone());
            }
        }
    }
    incentive
}
