//! Nash equilibria of a perturbed game, to many digits, by Newton's method.
//!
//! Let c(I,a) be the value of action a given that its infoset I is reached, and ρ(I,a) its probabilities.
//! For weights w > 0, the solutions of
//!
//! ```text
//! ρ(I,a) · (v(I) − c(I,a)) = t · w(I,a),    Σ_a ρ(I,a) = 1
//! ```
//!
//! tend to equilibria as the **homotopy's parameter** t falls to 0. Proper subgames are solved one by one, backward.
//! All is in floats, and nothing is guaranteed: the caller has the result verified.
//!
//! ```
//! use efpce_game::Trembles;
//! use efpce_num::Cancel;
//!
//! let game = efpce_zoo::generate("kuhn,players=3")?;
//! let mut newton = efpce_newton::Newton::new(&game, &Trembles::default(), 0.01);
//! assert!(newton.solve(1e-9, 1 << 30, &Cancel::new())? <= 1e-9);
//! newton.set_epsilon(0.001);
//! assert!(newton.solve(1e-9, 1 << 30, &Cancel::new())? <= 1e-9);
//! let mixed = newton.profile().support.iter().filter(|&&used| used).count() - game.infosets().len();
//! assert!(mixed > 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod damped;
mod error;
mod linear;
mod newton;
mod path;
mod search;
mod system;
mod tree;

pub use error::NewtonError;
pub use newton::{Newton, Profile};
