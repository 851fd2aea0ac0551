//! The methods to an equilibrium. Every device that leaves this crate has passed the verifier.
//!
//! A solve goes through the modules in this order:
//!
//! 1. `pose` turns options into a problem, with its budgets and its judge.
//! 2. `methods` picks a way to an equilibrium.
//! 3. `master` weighs the profiles that a method has met, at one ε.
//! 4. `limit` lets ε fall to 0.
//! 5. `perfect` tries to make that limit an EFPCE.
//! 6. `optimise` goes on from there, if there is a goal.
//!
//! `quasi` puts those together for quasi-perfection. `compare` runs one solve for each concept, and `equilibria` lists
//! those without a mediator.
//!
//! This crate knows nothing of files or printing.

mod compare;
mod equilibria;
mod limit;
mod master;
mod methods;
mod optimise;
mod perfect;
mod perturbed;
mod pose;
mod quasi;
mod solve;

pub use compare::{Comparison, Extreme, Span, compare};
pub use equilibria::{Equilibria, EquilibriaOptions, Equilibrium, Rejected, equilibria};
pub use optimise::frontier::{Corner, Frontier, Polygon, frontier, frontier_between};
pub use perturbed::perturbed_near;
pub use pose::error::SolveError;
pub use pose::options::{Method, Options};
pub use pose::progress::Progress;
pub use pose::solution::Solution;
pub use solve::solve;
