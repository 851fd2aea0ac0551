//! Exact numbers, and the arithmetic that the other crates are generic over.
//!
//! This crate knows nothing of games or linear programs.

mod cancel;
mod poly;
mod random;
mod rational;
mod scalar;

pub use cancel::{Cancel, Cancelled};
pub use poly::Poly;
pub use random::Random;
pub use rational::{ParseRationalError, Rational};
pub use scalar::{Field, Scalar};
