//! The families of deviations that a device may have to withstand.

use efpce_game::Conditions;
use efpce_lp::Lp;
use efpce_num::{Poly, Scalar};

use crate::perturbed::{Evaluation, PerturbedGame};
use crate::row::Row;
use crate::{obedience, trigger};

/// A family of deviations, with its rows, their separation and their block of a linear program.
///
/// Unlike [`Conditions`] it is exhaustive, so a new family does not compile until every use knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deviations {
    /// One step, after any history of advice.
    Obedience,
    /// The trigger agents of Marchesi and Gatti.
    Trigger,
}

impl Deviations {
    /// The family that `conditions` name, if it is one of these.
    pub fn of(conditions: Conditions) -> Option<Self> {
        match conditions {
            Conditions::Obedience => Some(Self::Obedience),
            Conditions::Trigger => Some(Self::Trigger),
            _ => None,
        }
    }

    /// Its name in a witness.
    pub fn conditions(self) -> Conditions {
        match self {
            Self::Obedience => Conditions::Obedience,
            Self::Trigger => Conditions::Trigger,
        }
    }

    /// For each advice that the weighted `components` can give and that is not obeyed, the row of the
    /// best deviation. `None` if the numbers cannot tell.
    pub fn violated_rows<S: Scalar>(
        self,
        perturbed: &PerturbedGame<S>,
        components: &[(S, &Evaluation<S>)],
    ) -> Option<Vec<Row>> {
        match self {
            Self::Obedience => obedience::violated_rows(perturbed, components),
            Self::Trigger => trigger::violated_rows(perturbed, components),
        }
    }

    /// Adds to `lp`, whose first columns are the weights of `columns`, all that those weights must meet.
    /// Returns the rows that compare obeying with deviating.
    pub fn add_block(
        self,
        lp: &mut Lp<Poly>,
        perturbed: &PerturbedGame<Poly>,
        columns: &[Evaluation<Poly>],
    ) -> Vec<usize> {
        match self {
            Self::Obedience => obedience::add_block(lp, perturbed, columns),
            Self::Trigger => trigger::add_block(lp, perturbed, columns),
        }
    }
}
