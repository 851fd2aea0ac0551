//! Benchmark games, generated from their rules.
//!
//! ```
//! let game = efpce_zoo::generate("kuhn,players=3")?;
//! assert_eq!(game.node_count(), 617);
//! # Ok::<(), efpce_zoo::ZooError>(())
//! ```
//!
//! This crate knows nothing of files or of solving.

mod battleship;
mod centipede;
mod error;
mod family;
mod goofspiel;
mod information;
mod kuhn;
mod leduc;
mod liars_dice;
mod position;
mod random;
mod rules;
mod script;
mod sheriff;
mod signalling;
mod size;
mod small;
mod textbook;

use std::sync::LazyLock;

use efpce_game::Game;

pub use error::ZooError;
pub use family::{Family, Parameter};

/// Every family of games, with its parameters.
pub fn families() -> &'static [Family] {
    static ALL: LazyLock<Vec<Family>> = LazyLock::new(|| [&small::FAMILIES, LARGER].concat());
    &ALL
}

const LARGER: &[Family] = &[
    textbook::BEER_QUICHE,
    textbook::SELTEN_HORSE,
    textbook::CHAIN_STORE,
    textbook::AUCTION,
    textbook::JURY,
    textbook::REPEATED,
    textbook::JOB_MARKET,
    information::PERSUASION,
    information::COMMON_VALUE,
    information::CHEAP_TALK,
    kuhn::FAMILY,
    leduc::FAMILY,
    goofspiel::FAMILY,
    liars_dice::FAMILY,
    sheriff::FAMILY,
    battleship::FAMILY,
    centipede::FAMILY,
    signalling::FAMILY,
    random::FAMILY,
];

/// The game that `spec` names: a family, then any `name=value` pairs, as in `leduc,players=3`.
///
/// Commas or spaces separate the parts. The same `spec` always gives the same game.
///
/// # Errors
/// If the family or a parameter is unknown, a value is out of range, or the tree would have more
/// than about 50 million nodes, or a random one more than 100 million nodes times players. All
/// of these are found before anything is built.
pub fn generate(spec: &str) -> Result<Game, ZooError> {
    let mut parts = spec.split(|c: char| c == ',' || c.is_whitespace()).filter(|p| !p.is_empty());
    family::named(parts.next().unwrap_or_default(), families())?.generate(parts)
}
