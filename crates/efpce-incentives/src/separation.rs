//! The constraints of some conditions: those that a device violates, or all as a block of a program.

use efpce_game::Conditions;
use efpce_game::concept::{Described, Deviator};
use efpce_lp::Lp;
use efpce_num::{Poly, Scalar};

use crate::constraint::Constraint;
use crate::perturbed::{Evaluation, PerturbedGame};
use crate::{obedience, trigger};

fn listens_on(conditions: Conditions) -> bool {
    match conditions.description().deviator {
        Deviator::OneStep => true,
        Deviator::Trigger | Deviator::Arriving | Deviator::Deaf | Deviator::Told => false,
    }
}

/// For each recommendation that the weighted `components` can give and that is not obeyed, the constraint
/// of the best deviation. `None` if the numbers cannot tell.
pub fn violated_constraints<S: Scalar>(
    conditions: Conditions,
    perturbed: &PerturbedGame<S>,
    components: &[(S, &Evaluation<S>)],
) -> Option<Vec<Constraint>> {
    let separate = if listens_on(conditions) { obedience::violated } else { trigger::violated };
    separate(perturbed, components)
}

/// Adds to `lp`, whose first columns are the weights of `columns`, all that those weights must meet.
/// Returns the rows that compare obeying with deviating.
pub fn add_block(
    conditions: Conditions,
    lp: &mut Lp<Poly>,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Evaluation<Poly>],
) -> Vec<usize> {
    let add = if listens_on(conditions) { obedience::add_block } else { trigger::add_block };
    add(lp, perturbed, columns)
}
