//! Game trees with perfect recall, trembles and correlation devices.
//!
//! This crate knows nothing of files or linear programs.

mod builder;
mod component;
mod device;
mod error;
mod game;
mod guarantee;
mod infoset;
pub mod limits;
mod naming;
mod objective;
pub mod proof;
mod question;
mod subgames;
mod titles;
mod trembles;
mod witness;

pub use builder::{ChanceHandle, GameBuilder, InfosetHandle, OutcomeHandle};
pub use component::{Component, Lottery, in_play};
pub use device::{Device, DeviceError};
pub use error::GameError;
pub use game::{Game, Node};
pub use guarantee::Guarantee;
pub use infoset::{ChanceSet, Infoset};
pub use naming::printable;
pub use objective::{Goal, Objective, Score, Status};
pub use proof::Proof;
pub use question::{Aim, Question};
pub use subgames::{Stage, Stages};
pub use trembles::{TrembleError, Trembles};
pub use witness::{Basis, Conditions, Family, Witness};
