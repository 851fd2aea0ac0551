//! The strict part of a best `perfect` device: a small weight on a strict equilibrium, to break ties.
//!
//! The best value is often a supremum, reached by mixing the best EFCE with very little of another.
//! A device does not record which components those are, so they are told by their weights.

use efpce_game::{Claims, Component, Device, Game, Guarantee};
use efpce_num::Rational;

use crate::number::{Style, counted};
use crate::play::draws;

/// A strict part weighs at most one part in this many.
const RARITY: i64 = 1000;
/// Every other component outweighs all of it at least this many times.
const GAP: i64 = 10;

/// The lightest components of a device; for most devices, none.
#[derive(Clone, Debug, Default)]
pub(crate) struct StrictPart {
    count: usize,
    total: Rational,
}

impl StrictPart {
    /// The components below the widest gap in the weights, if `device` was optimised to a tolerance.
    pub(crate) fn of(game: &Game, device: &Device) -> Self {
        let tolerance = device.goals().find_map(|goal| goal.score?.tolerance);
        let Some(tolerance) = tolerance.filter(|_| device.claims(Guarantee::Perfect)) else {
            return Self::default();
        };
        let mut weights: Vec<_> = draws(device).into_iter().map(|(_, part)| &part.weight).collect();
        weights.sort_unstable();
        let (range, mut total) = (game.payoff_range(), Rational::ZERO);
        let (mut best, mut widest) = (Self::default(), Rational::from(GAP));
        for (lighter, pair) in weights.windows(2).enumerate() {
            total += pair[0];
            if total > Rational::new(1, RARITY) {
                break;
            }
            let gap = pair[1] / &total;
            // A component that cannot move a payoff by the tolerance is no part of the play.
            if gap >= widest && pair[1] * &range > tolerance {
                best = Self { count: lighter + 1, total: total.clone() };
                widest = gap;
            }
        }
        best
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Whether a component of this positive `weight` belongs to it.
    pub(crate) fn holds(&self, weight: &Rational) -> bool {
        *weight <= self.total
    }

    /// The other components that can be drawn, with their positions in the device.
    pub(crate) fn rest<'a>(&self, device: &'a Device) -> Vec<(usize, &'a Component)> {
        draws(device).into_iter().filter(|(_, part)| !self.holds(&part.weight)).collect()
    }

    /// One line that sets it apart, if there is one.
    pub(crate) fn sentence(&self) -> Option<String> {
        let (count, total) =
            (counted(self.count, "component"), Style::of([&self.total], 2).show(&self.total));
        (!self.is_empty()).then(|| {
            format!("A small weight of {total} ({count}) on a strict equilibrium only breaks ties.")
        })
    }
}
