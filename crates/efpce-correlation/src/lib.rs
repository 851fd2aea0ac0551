//! The best device without trembles, for any number of players, with a proof.
//!
//! A *correlation plan* (von Stengel and Forges 2008) gives, for each relevant tuple of sequences, the
//! probability ξ that all of them are advised. Payoffs and incentives are linear in it, so the best plan
//! bounds every device. If that plan splits into pure profiles, it is the best device. If not, profiles
//! are generated one by one, and branch and bound proves that no better one is left.
//!
//! A table needs no plan: its program has one column for each cell.
//!
//! This crate knows nothing of trembles.

mod branch;
mod budget;
mod cells;
mod climb;
mod deviators;
mod finding;
mod mixer;
mod moments;
mod planner;
mod search;
mod split;
mod tuples;

pub use cells::{Cells, TooManyPlans};
pub use finding::{Bound, Mixture};
pub use planner::{Planner, Strict};
pub use search::{Finding, PlanSearch};
