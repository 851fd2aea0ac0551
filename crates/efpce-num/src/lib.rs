//! Exact numbers, and the arithmetic that the other crates are generic over.
//!
//! This crate knows nothing of games or linear programs.

mod cancel;
mod germ;
mod lu;
mod poly;
mod prime;
mod random;
mod rational;
mod scalar;

pub use cancel::{Cancel, Cancelled};
pub use germ::Germ;
pub use lu::{Lu, LuError};
pub use poly::Poly;
pub use random::Random;
pub use rational::{ParseRationalError, Rational};
pub use scalar::{Field, Scalar};
