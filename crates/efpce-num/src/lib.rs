//! Exact numbers, and the arithmetic that the other crates are generic over.
//!
//! This crate knows nothing of games or linear programs.

mod cancel;
mod dual;
mod fingerprint;
mod host;
mod interpolate;
mod lifting;
mod lu;
mod modular;
mod poly;
mod prime;
mod random;
mod rational;
mod rough;
mod scalar;
mod series;
mod stationary;
pub mod vertices;
mod wide;

pub use cancel::{Cancel, Cancelled};
pub use dual::{Dual, Jacobian, columns, independent};
pub use host::Instant;
pub use interpolate::interpolate;
pub use lifting::{Lifting, Shares, common_denominator};
pub use lu::{Lu, LuError, Step as LuStep};
pub use modular::{Image, Residue};
pub use poly::{Poly, whole};
pub use random::Random;
pub use rational::{ParseRationalError, Rational, leading_digits};
pub use rough::{Real, Rough};
pub use scalar::{Field, Scalar, dot};
pub use series::{Series, TooManyTerms, with_enough_terms};
pub use stationary::stationary_distribution;
pub use wide::Wide;
