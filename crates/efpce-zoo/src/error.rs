//! Why no game was generated.

use efpce_game::{GameError, printable};

/// The largest tree that is generated. It takes about a gigabyte.
pub(crate) const MAX_NODES: usize = 50_000_000;
/// The most nodes times players in a random tree, whose leaves each store their own payoffs.
pub(crate) const MAX_RANDOM_SIZE: usize = 100_000_000;

/// Why [`generate`](crate::generate) refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum ZooError {
    #[error("there is no family of games called \"{}\"; {hint}", printable(name))]
    UnknownFamily { name: String, hint: String },
    #[error("{family} has no parameter \"{}\"; {hint}", printable(name))]
    UnknownParameter { family: &'static str, name: String, hint: String },
    #[error("write a parameter as name=value, not \"{}\"", printable(.0))]
    NotAPair(String),
    #[error("the parameter {0} is given twice")]
    Repeated(&'static str),
    #[error("{name} must be {range}, not \"{}\"", printable(value))]
    BadValue { name: &'static str, value: String, range: String },
    #[error("these parameters do not go together: {0}")]
    Conflict(String),
    #[error("the game would have more than {} million nodes; choose smaller parameters", MAX_NODES / 1_000_000)]
    TooLarge,
    #[error(transparent)]
    Game(#[from] GameError),
    #[error("nodes times players would exceed the limit of {} million; choose smaller parameters", MAX_RANDOM_SIZE / 1_000_000)]
    TooManyPayoffs,
}
