//! The perturbed game in sequence form: counterfactual values, and the rows that a device must meet.
//!
//! Everything is generic over the numbers, so ε may be a float, a fraction or a symbol. This crate
//! knows nothing of linear programs.

mod form;
mod histories;
mod model;
mod row;
mod separate;

pub use form::SequenceForm;
pub use histories::obedience_rows;
pub use model::{Advice, Evaluation, Model};
pub use row::{Cut, Gate, Row};
pub use separate::{best, violated_rows};
