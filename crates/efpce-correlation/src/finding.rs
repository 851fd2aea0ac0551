//! What the programs of this crate prove and find.

use efpce_game::proof::Certificate;
use efpce_num::Rational;

/// Pure profiles, as an action for every infoset, with their probabilities. Where a player's own advice
/// rules an infoset out, the action means nothing.
pub type Mixture = Vec<(Rational, Vec<usize>)>;

/// No device has a value of more than `value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// The bound.
    pub value: Rational,
    /// Its proof, but for the advice that was ruled out from the start.
    pub certificate: Certificate,
}
