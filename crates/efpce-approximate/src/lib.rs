//! Approximate perfect correlated equilibria of large games, by regret matching and Newton's method.
//!
//! At one ε, the **gain** of a device at an infoset is what its player can expect to win, given
//! that it is reached, by hearing the advice and then playing the best action once. [`solve`] seeks
//! a device whose largest gain is below a target. Floats find it; the verifier supplies the gain
//! that is written.
//!
//! ```
//! use efpce_num::{Cancel, Rational};
//!
//! let game = efpce_zoo::generate("kuhn")?;
//! let outcome = efpce_approximate::solve(&game, &Default::default(), &Cancel::new(), &|_, _| {})?;
//! assert!(outcome.reached && outcome.device.gain <= Some(Rational::new(4, 1000)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Large games use the current rayon pool. The result does not depend on its size.

mod budget;
mod draft;
mod float;
mod guess;
mod kernel;
mod learner;
mod mixture;
mod race;
mod settings;
mod solve;

pub use guess::Guesser;
pub use settings::{Methods, Settings};
pub use solve::{Outcome, RegretError, solve};
