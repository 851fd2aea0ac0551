//! The search for a witness that a given device is of a concept, or for a refutation; and for rational
//! families with given supports.
//!
//! This crate only proposes them. Each verdict that it reports was made by `efpce-verify`.

mod balance;
mod bases;
mod beliefs;
mod budget;
mod certificate;
mod choice;
mod consistency;
mod decide;
mod eliminate;
mod families;
mod ladder;
mod mixing;
mod orders;
mod refute;
mod regular;
mod risks;
mod strongest;
mod weigh;

pub use decide::Inquiry;
pub use eliminate::Elimination;
pub use ladder::{Ladder, Rung, Standing, classify};
pub use mixing::{Fine, Flaw, Mixing};
pub use regular::{Draft, MOST_DIGITS, follow, sample};
pub use strongest::{Obstacle, Strongest, strongest};
