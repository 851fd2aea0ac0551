//! The search for trembles and witnesses under which a given device is obeyed.
//!
//! This crate only proposes them. Each guarantee that it reports has been judged by `efpce-verify`.

mod bases;
mod budget;
mod choice;
mod obstacle;
mod search;
mod strongest;

pub use strongest::{Obstacle, Strongest, strongest};
