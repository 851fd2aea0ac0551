//! Game trees with perfect recall, trembles and correlation devices.
//!
//! This crate knows nothing of files or linear programs.

mod builder;
mod component;
pub mod concept;
mod device;
mod error;
mod game;
mod goal;
mod infoset;
pub mod limits;
mod naming;

pub mod proof;
mod question;
pub mod regular;
mod states;
pub mod strategic;
mod subgames;
mod titles;
mod trembles;
mod witness;

pub use builder::{ChanceHandle, GameBuilder, InfosetHandle, OutcomeHandle};
pub use component::{Component, Lottery, in_play};
pub use concept::{Concept, Conditions, Guarantee};
pub use device::{Claims, Device, DeviceError, check_form};
pub use error::GameError;
pub use game::{Game, Node};
pub use goal::{Goal, Objective, Score, Status, Supremum};
pub use infoset::{ChanceSet, Infoset};
pub use naming::printable;
pub use proof::Proof;
pub use question::{Aim, Question};
pub use states::{Informed, State, in_every_state, state_weights, with_onlooker};
pub use subgames::{Stage, Stages};
pub use trembles::{TrembleError, Trembles};
pub use witness::{Basis, Family, Witness};
