//! The floats that the kernel computes in: `f64`, or [`Rough`] where reach would underflow it.

use std::ops::{Add, Div, Mul, Sub};

use efpce_game::{Game, Node};
use efpce_num::{Field, Rational, Rough};

/// Whether every node's reach is safely within `f64`, given log₂ of each sequence's tremble.
pub(crate) fn fits_f64(game: &Game, log_floors: &[f64]) -> bool {
    const LEAST_LOG: f64 = -800.0;
    let least = |prob: &[Rational]| {
        prob.iter().filter(|prob| prob.is_positive()).min().map_or(0.0, Field::log2)
    };
    // The open subtrees: where each ends, and the least reach of its root's children.
    let mut open = vec![(usize::MAX, 0.0)];
    for node in 0..game.node_count() {
        let step = match game.node(node) {
            Node::Leaf(_) => continue,
            Node::Chance(set) => least(game.chance_sets()[set].odds()),
            Node::Decision(infoset) => {
                log_floors[game.infosets()[infoset].sequences()].iter().copied().fold(0.0, f64::min)
            }
        };
        while open.pop_if(|(end, _)| *end <= node).is_some() {}
        let reach = open[open.len() - 1].1 + step;
        if reach <= LEAST_LOG {
            return false;
        }
        open.push((game.subtree_end(node), reach));
    }
    true
}

/// A floating-point number.
pub(crate) trait Float:
    Copy
    + Send
    + Sync
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    /// Every number above this has an inverse.
    const LEAST: Self;

    fn of(value: f64) -> Self;
    fn of_exact(value: &Rational) -> Self;
    fn to_f64(self) -> f64;
    /// The square root.
    fn root(self) -> Self;

    #[inline]
    fn larger(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
}

impl Float for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const LEAST: Self = f64::MIN_POSITIVE;

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    fn of_exact(value: &Rational) -> Self {
        value.to_f64()
    }

    #[inline]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline]
    fn root(self) -> Self {
        self.sqrt()
    }
}

impl Float for Rough {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;
    const LEAST: Self = Self::ZERO;

    #[inline]
    fn of(value: f64) -> Self {
        value.into()
    }

    fn of_exact(value: &Rational) -> Self {
        let float = value.to_f64();
        if float.is_normal() || value.is_zero() {
            return float.into();
        }
        let exponent = value.log2() as i32;
        Self::new((value * &Rational::new(2, 1).pow(-exponent)).to_f64(), exponent.into())
    }

    #[inline]
    fn to_f64(self) -> f64 {
        Self::to_f64(self)
    }

    #[inline]
    fn root(self) -> Self {
        self.sqrt()
    }
}
