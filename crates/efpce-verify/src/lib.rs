//! The judge of a device: it checks a guarantee, or measures the gap.
//!
//! This crate knows nothing of linear programs or of how a device was found, and walks the tree
//! itself, so that a fault in a solver cannot hide behind the same fault here.
//!
//! ```
//! use efpce_game::{Component, Device, GameBuilder, Guarantee, Witness};
//! use efpce_num::Cancel;
//!
//! let mut tree = GameBuilder::new(["Entrant", "Incumbent"])?;
//! let entry = tree.infoset(0, "entry", ["out", "in"])?;
//! let reply = tree.infoset(1, "reply", ["fight", "share"])?;
//! tree.decision(entry)?.leaf([1, 5])?.decision(reply)?.leaf([0, 0])?.leaf([2, 2])?;
//! let game = tree.finish()?;
//!
//! let mut threat = Device::new(vec![Component::pure(1.into(), [0, 0])]);
//! threat.guarantee = Some(Guarantee::Perfect);
//! threat.witness = Some(Witness::default());
//! assert_eq!(
//!     efpce_verify::verify(&game, &threat, &Cancel::new()).unwrap_err().to_string(),
//!     "Incumbent, at infoset reply, advised fight, gains 2 by playing share",
//! );
//! # Ok::<(), efpce_game::GameError>(())
//! ```

pub mod assessment;
mod ball;
mod basis;
mod claims;
mod curve;
mod decimal;
mod dominance;
mod endings;
pub mod expansion;
mod family;
mod gain;
mod gap;
mod goal;
mod histories;
mod measure;

mod neighbours;
mod number;
mod obedience;
mod perturb;
mod play;
mod proof;
mod refutation;
pub mod regular;
mod seat;
mod series;
mod size;
mod states;
mod supremum;
mod trigger;
mod values;
mod verdict;
mod verify;

pub use basis::basis_device;
pub use claims::{approximate_payoffs, check_figures, payoffs};
pub use curve::Curve;
pub use dominance::{is_dominated, is_worse, reachable_nodes};
pub use endings::leaf_probabilities;
pub use gap::{certified_gain, gap};
pub use goal::unmet_constraint;
pub use measure::{Gap, Measure, PlayerGap};
pub use perturb::{check_epsilon, perturb, too_large};
pub use proof::{
    Arrival, Arrivals, Survivors, check_cover, claim_shows, verify_claim, verify_proof,
};
pub use refutation::{Refuted, Verdict, Witnessed};
pub use series::witness_family;
pub use states::fitting;
pub use supremum::check_approach;
pub use verdict::{Deviation, Refusal, Verified, VerifyError, refusal_of};
pub use verify::{failing_constraints, verify};
