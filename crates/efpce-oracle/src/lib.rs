//! The separation oracle: for multipliers y on the constraints, a pure profile π with y·G(π) ≥ 0.
//!
//! Stationary lotteries make y·G vanish (Papadimitriou and Roughgarden 2008; Huang and von Stengel
//! 2008). y·G is linear in each lottery, so fixing them in turn to their best actions keeps it at 0 or
//! above (Jiang and Leyton-Brown 2015). This crate knows nothing of linear programs.

mod lagrangian;
mod purify;
mod stationary;

pub use lagrangian::Lagrangian;
pub use purify::{climb, climb_within, purify};
pub use stationary::stationary;
