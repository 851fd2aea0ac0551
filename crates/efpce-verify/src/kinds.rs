//! The guarantees and conditions that this verifier knows.
//!
//! A device's own enums may grow, so they cannot be matched exhaustively here. They are converted
//! once, and a kind without a counterpart is refused: it is never checked against another's rows.

use efpce_game::{Conditions, Guarantee};

use crate::neighbours::Deviator;

/// A family of deviations that the verifier has a walk for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rows {
    Obedience,
    Trigger,
}

impl Rows {
    pub(crate) fn of(conditions: Conditions) -> Option<Self> {
        match conditions {
            Conditions::Obedience => Some(Self::Obedience),
            Conditions::Trigger => Some(Self::Trigger),
            _ => None,
        }
    }

    pub(crate) fn conditions(self) -> Conditions {
        match self {
            Self::Obedience => Conditions::Obedience,
            Self::Trigger => Conditions::Trigger,
        }
    }
}

/// What a guarantee asks to be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// The trigger rows, without trembles.
    Untrembled,
    /// That this kind of deviator gains nothing, without trembles.
    Neighbouring(Deviator),
    /// The witness's rows, at its ε.
    AtEpsilon,
    /// A bound on the one-step gain, at the witness's ε.
    BoundedGain,
    /// These rows, by a family that tends to the device, for all small ε.
    Family(Rows),
    /// The obedience rows for all small ε, by the device itself, or by a family that varies only in
    /// lotteries that all components share.
    Perfection,
}

impl Demand {
    pub(crate) fn of(guarantee: Guarantee) -> Option<Self> {
        match guarantee {
            Guarantee::Efce => Some(Self::Untrembled),
            Guarantee::Efcce => Some(Self::Neighbouring(Deviator::Arriving)),
            Guarantee::Nfcce => Some(Self::Neighbouring(Deviator::Deaf)),
            Guarantee::Nfce => Some(Self::Neighbouring(Deviator::Told)),
            Guarantee::Perturbed => Some(Self::AtEpsilon),
            Guarantee::Approximate => Some(Self::BoundedGain),
            Guarantee::Trigger => Some(Self::Family(Rows::Trigger)),
            Guarantee::Limit => Some(Self::Family(Rows::Obedience)),
            Guarantee::Perfect => Some(Self::Perfection),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_guarantee_has_a_check_of_its_own() {
        let mut seen = Vec::new();
        for &guarantee in Guarantee::ALL {
            let demand = Demand::of(guarantee).unwrap();
            assert!(!seen.contains(&demand), "{guarantee}");
            seen.push(demand);
        }
    }
}
