//! The search for trembles and witnesses under which a given device is obeyed, and for rational
//! families with given supports.
//!
//! This crate only proposes them. Each guarantee that it reports has been judged by `efpce-verify`.

mod balance;
mod bases;
mod budget;
mod choice;
mod families;
mod mixing;
mod obstacle;
mod search;
mod strongest;

pub use bases::bases;
pub use mixing::{Fine, Flaw, Mixing};
pub use strongest::{Obstacle, Strongest, strongest};
