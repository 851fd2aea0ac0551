//! The perturbed game in sequence form: counterfactual values, and the rows that a device must meet.
//!
//! Everything is generic over the numbers, so ε may be a float, a fraction or a symbol. This crate
//! knows nothing of linear programs.

mod histories;
mod perturbed;
mod row;
mod separate;
mod sequence_form;

pub use histories::obedience_rows;
pub use perturbed::{Advice, Evaluation, PerturbedGame};
pub use row::{Cut, Gate, Row};
pub use separate::{best, violated_rows};
pub use sequence_form::SequenceForm;
