//! The limit solver: a linear program whose entries are polynomials in ε, solved for all small ε.
//!
//! It solves at a rational ε, then asks whether that basis stays feasible and optimal as ε falls to
//! 0: the sign of each value and reduced cost is that of its first nonzero term (Farina, Gatti and
//! Sandholm 2018). If not, it squares ε and goes on from that basis. This crate knows no games.

mod expand;
mod follow;
mod solve;

pub use expand::expand;
pub use follow::{LimitError, Schedule, follow};
pub use solve::{Limit, Term, solve, solve_with};
