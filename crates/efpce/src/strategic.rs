//! The reduced strategic form of a tree.

use efpce_game::strategic::{MAX_PROFILES, Strategic, StrategicError};

use crate::{Cancel, Game, SolveError};

/// The reduced strategic form of `game`. A strategy is named by its moves, with `*` at each infoset that its own
/// earlier moves avoid. More than 250,000 profiles are a [`SolveError::Usage`].
///
/// ```
/// let game = efpce::zoo::generate("kuhn")?;
/// let table = efpce::strategic(&game, &efpce::Cancel::new())?;
/// assert_eq!(table.leaves().count(), 27 * 64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn strategic(game: &Game, cancel: &Cancel) -> Result<Game, SolveError> {
    match Strategic::new(game, MAX_PROFILES, cancel) {
        Ok(form) => form.table().map_err(|error| SolveError::Usage(error.to_string())),
        Err(StrategicError::Cancelled(cancelled)) => Err(cancelled.into()),
        Err(error) => Err(SolveError::Usage(error.to_string())),
    }
}
