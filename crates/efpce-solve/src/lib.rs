//! The routes to an equilibrium. Every device that leaves this crate has passed the verifier.
//!
//! This crate knows nothing of files or printing.

mod backward;
mod best;
mod checked;
mod columns;
mod ellipsoid;
mod error;
mod family;
mod frontier;
mod limit;
mod master;
mod options;
mod perfect;
mod problem;
mod progress;
mod pure;
mod route;
mod seeds;
mod sequence_form;
mod slack;
mod solve;
mod trigger_lp;

pub use error::SolveError;
pub use frontier::{Corner, Frontier, Polygon, frontier};
pub use options::{Concept, Method, Options};
pub use progress::Progress;
pub use solve::{Solution, solve};
