//! The perturbed game in sequence form: counterfactual values, the constraints that a device must meet, and
//! what it is worth.
//!
//! Everything is generic over the numbers, so ε may be a float, a fraction or a symbol. This crate
//! writes linear programs, and solves none.

mod columns;
mod criterion;

mod constraint;
mod histories;
mod obedience;
mod perturbed;
mod response;
mod separation;
mod sequence_form;
mod trigger;

pub use columns::{add_priors, all_profiles, certain, likeliest, mixtures, state_of, weighted};
pub use constraint::{Constraint, Cut, Gate};
pub use criterion::{Affine, Criterion, CriterionRows, Linear};
pub use histories::obedience_constraints;
pub use perturbed::{Advice, Evaluation, PerturbedGame};
pub use response::{ResponseDual, ResponseRow, best};
pub use separation::{add_block, violated_constraints};
pub use sequence_form::SequenceForm;
