//! The regular witness. Its layout is no part of the stable interface.

use efpce_num::Rational;

/// Equations whose solutions u(ε) are a family, by the implicit function theorem.
///
/// The device and its trembles hold the point u* to which they tend.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Regular {
    /// The numbers that vary with ε.
    pub unknowns: Vec<Unknown>,
    /// As many equations.
    pub equations: Vec<Equation>,
    /// How far each enclosed unknown of u* may be from the number written for it.
    pub radius: Rational,
}

/// A number of a device or of its trembles that varies with ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unknown {
    /// Whose number it is.
    pub sequence: usize,
    /// Whether it is the coefficient c of a tremble c·ε^m. If not, it is a probability in a lottery that all
    /// components share; that lottery's first other action of positive probability takes up the change.
    pub is_tremble: bool,
    /// Whether its limit is only known within the radius.
    pub is_enclosed: bool,
}

/// Two actions that have the same expected payoff, after one history of recommendations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    /// The sequences recommended at an infoset and at its player's infosets before it, from the last.
    pub heard: Vec<usize>,
    /// The sequence that is as good as the last recommendation.
    pub other: usize,
}
