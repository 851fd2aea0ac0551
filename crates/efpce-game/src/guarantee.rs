//! The kinds of equilibrium that a device can earn.

use std::fmt;

/// What a device is claimed to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// An extensive-form perfect correlated equilibrium.
    Perfect,
    /// The limit of devices that are obeyed under all small trembles.
    Limit,
    /// The limit of devices that meet the trigger conditions under all small trembles.
    Trigger,
    /// Obeyed at one ε.
    Perturbed,
    /// At one ε, no one-step deviation gains more than a stated number.
    Approximate,
    /// An extensive-form correlated equilibrium, without trembles.
    Efce,
    /// An extensive-form coarse correlated equilibrium: nobody gains by leaving at an infoset before
    /// hearing its advice.
    Efcce,
    /// A normal-form coarse correlated equilibrium: nobody gains by hearing no advice at all.
    Nfcce,
    /// A normal-form correlated equilibrium: nobody gains who hears their whole reduced plan at the start.
    Nfce,
}

impl Guarantee {
    /// Every guarantee.
    pub const ALL: &[Self] = &[
        Self::Perfect,
        Self::Limit,
        Self::Trigger,
        Self::Perturbed,
        Self::Approximate,
        Self::Efce,
        Self::Efcce,
        Self::Nfcce,
        Self::Nfce,
    ];

    /// The name in device files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Perfect => "perfect",
            Self::Limit => "limit",
            Self::Trigger => "trigger",
            Self::Perturbed => "perturbed",
            Self::Approximate => "approximate",
            Self::Efce => "efce",
            Self::Efcce => "efcce",
            Self::Nfcce => "nfcce",
            Self::Nfce => "nfce",
        }
    }

    /// Whether a device that earns this guarantee also earns `other`.
    pub fn implies(self, other: Self) -> bool {
        let next_weaker = |guarantee: &Self| match guarantee {
            Self::Perfect => Some(Self::Limit),
            Self::Limit => Some(Self::Trigger),
            Self::Trigger | Self::Nfce => Some(Self::Efce),
            Self::Efce => Some(Self::Efcce),
            Self::Efcce => Some(Self::Nfcce),
            Self::Nfcce | Self::Perturbed | Self::Approximate => None,
        };
        std::iter::successors(Some(self), next_weaker).any(|weaker| weaker == other)
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
