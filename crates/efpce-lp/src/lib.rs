//! Linear programs: float back ends that propose, and a simplex that repairs and decides.
//!
//! This crate knows nothing of games or of ε.

mod backend;
pub mod conformance;
mod dump;
mod engine;
mod exact;
mod factor;
pub mod fold;
#[cfg(feature = "highs")]
mod highs;
mod lemke;
mod native;
mod plausible;
mod precision;
mod program;
mod scaling;
mod simplex;
mod tableau;

#[cfg(feature = "highs")]
pub use self::highs::Highs;
pub use backend::{Backend, BackendError, Proposal, Solver, default_backend};
pub use dump::Dump;
pub use engine::{Engine, Statistics};
pub use lemke::lemke;
pub use native::{Interior, Native};
pub use precision::{Precision, Setback, Task};
pub use program::{Basis, Column, Lp, Relation, Row, Verdict};
pub use tableau::{Solution, Tableau};
