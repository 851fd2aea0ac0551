//! A combination of obedience constraints that is negative under all small trembles.
//!
//! Each tremble η(I,r,a) is a variable. If some monomial is negative, and every positive one is a proper
//! multiple of a negative one, the positive ones are outweighed once all trembles are small.

use efpce_game::proof::Weighted;
use efpce_game::{Component, Concept, Game};
use efpce_num::Cancel;

use super::words::{CONSTRAINTS_SHOWN, clause, together};
use crate::expansion::{Case, Expansion, Polynomial, Truncation};
use crate::verdict::{Refusal, VerifyError};
use efpce_game::concept::described;

/// Checks that no trembles let `components` meet all the constraints of `terms`.
pub(super) fn check(
    game: &Game,
    components: &[Component],
    concept: Concept,
    terms: &[Weighted],
    cancel: &Cancel,
) -> Result<Refusal, VerifyError> {
    let mut expansion =
        Expansion::in_all_trembles(game, components, described(concept, components.len()), cancel);
    let mut constraints = Vec::new();
    for Weighted { heard, played, multiplier } in terms {
        let (case, actions) = Case::against(game, components, heard, *played)?;
        if multiplier.is_negative() {
            return Err(VerifyError::refuted("a multiplier of the refutation is negative"));
        }

        constraints.push((expansion.arrivals(&case)?, actions, multiplier));
    }
    // Degree by degree, without the multiples of the negative monomials so far.
    let mut truncation = Truncation::at(0);
    loop {
        let mut sum = Polynomial::default();
        for (arrivals, actions, multiplier) in &constraints {
            sum.add_scaled(multiplier, &expansion.lead(arrivals, *actions, &mut truncation)?);
        }
        if sum.0.values().any(|coefficient| coefficient.is_positive()) {
            return Err(VerifyError::refuted(
                "a positive monomial of the refutation is not covered",
            ));
        }
        truncation.covers = sum.0.into_keys().map(|(_, variables)| variables).collect();
        // The weights of a `limit` device may vary too, so only a loss without trembles is sure to stay.
        if concept == Concept::Limit && truncation.covers.is_empty() {
            return Err(VerifyError::refuted("the refutation is not negative without trembles"));
        }
        match truncation.dropped.take() {
            Some(order) => truncation.order = order,
            None if truncation.covers.is_empty() => {
                return Err(VerifyError::refuted("no monomial of the refutation is negative"));
            }
            None => break,
        }
    }
    if terms.len() > CONSTRAINTS_SHOWN {
        return Ok(together(&vec![String::new(); terms.len()], true));
    }
    let (mut clauses, mut is_in_front) = (Vec::new(), false);
    for (term, (arrivals, actions, _)) in terms.iter().zip(&constraints) {
        let front = expansion.front(arrivals, *actions)?;
        is_in_front |= front.0.keys().any(|(_, variables)| truncation.covers.contains(variables));
        clauses.push(clause(
            game,
            |variable| expansion.tremble(variable),
            [term.heard[0], term.played],
            &front,
        ));
    }
    Ok(together(&clauses, is_in_front))
}
