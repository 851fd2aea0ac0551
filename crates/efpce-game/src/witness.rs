//! What lets anybody check a device's guarantee.

use efpce_num::{Poly, Rational};

use crate::regular::Regular;
use crate::{Component, Conditions, Trembles};

/// The trembles and the family of devices under which advice is obeyed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The lower bounds on each action.
    pub trembles: Trembles,
    /// The devices μ(ε) whose limit is the device.
    pub family: Family,
    /// The ε of a `perturbed` or `approximate` device.
    pub epsilon: Option<Rational>,
    /// The conditions that a `perturbed` device meets.
    pub conditions: Conditions,
}

impl Witness {
    /// A witness for all small ε.
    pub fn new(trembles: Trembles, family: Family) -> Self {
        Self { trembles, family, ..Self::default() }
    }

    /// A witness for one ε.
    pub fn at(trembles: Trembles, epsilon: Rational, conditions: Conditions) -> Self {
        Self { trembles, family: Family::Constant, epsilon: Some(epsilon), conditions }
    }
}

/// A device that depends on ε.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The device itself, at every ε.
    #[default]
    Constant,
    /// Components whose weights, and whose lotteries, are divided by their sums.
    Polynomials(Vec<Component<Poly>>),
    /// One component of a two-player game, given by the equations that it solves.
    Basis(Basis),
    /// The solutions of some equations near the device and its trembles, at which their Jacobian is regular.
    Regular(Regular),
}

/// Names a linear system whose one solution is a two-player family ρ(ε).
///
/// The **unknowns** of a player are, for each listed action, the weight
/// s(I,a) = x(I) · (1 − η(I)) · ρ(I,a), where x(I) is their own trembled reach of I; the actions not
/// listed are never advised. The **equations** say that the weights at each of their infosets sum to
/// x(I) · (1 − η(I)), and that at each infoset of the *other* player all listed actions have the same
/// counterfactual value, the other player going on with listed actions and trembles. A listed
/// action's weight may come out as 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// For each of [`Game::infosets`](crate::Game::infosets), its listed actions, ascending.
    pub supports: Vec<Vec<usize>>,
}

impl Basis {
    /// The system with these listed actions.
    pub fn new(supports: Vec<Vec<usize>>) -> Self {
        Self { supports }
    }
}
