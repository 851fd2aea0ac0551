//! The best EFCE of two players, by the correlation plan of von Stengel and Forges (2008).
//!
//! A plan gives, for each *relevant* pair of sequences, the probability that both are advised. Payoffs
//! and the trigger conditions are linear in it. Without chance every plan comes from a device, so the
//! best plan is the best EFCE. With chance some plans come from none, and the best is an upper bound.
//!
//! This crate knows nothing of trembles.

mod decompose;
mod fold;
mod pairs;
mod program;
mod triggers;

pub use program::{Optimum, Planner, Strict};
