//! An objective given in words.

use crate::formats::Names;
use crate::{Game, Rational, SolveError};

/// The weights for [`Options::maximize`](crate::Options::maximize) that `what` stands for:
/// `welfare`, a player by label or by number from 1, or one weight per player, as in `2,1,-1`.
///
/// ```
/// let game = efpce::zoo::generate("correlation_helps")?;
/// assert_eq!(efpce::objective_weights(&game, "welfare")?, [1.into(), 1.into()]);
/// assert_eq!(efpce::objective_weights(&game, "2")?, [0.into(), 1.into()]);
/// assert!(efpce::objective_weights(&game, "1,2,3").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn objective_weights(game: &Game, what: &str) -> Result<Vec<Rational>, SolveError> {
    let players = game.players().len();
    if what == "welfare" {
        return Ok(vec![Rational::ONE; players]);
    }
    let no_player = match Names::new(game).player(what) {
        Ok(chosen) => {
            return Ok((0..players).map(|player| i32::from(player == chosen).into()).collect());
        }
        Err(error) => error,
    };
    let listed: Result<Vec<Rational>, _> =
        what.split(',').map(|weight| weight.trim().parse()).collect();
    let fault = match listed {
        Ok(weights) if weights.len() == players => return Ok(weights),
        Ok(weights) if weights.len() > 1 => {
            format!("has {} weights, but the game has {players} players", weights.len())
        }
        _ => format!("takes welfare, a player or one weight per player, but {no_player}"),
    };
    Err(SolveError::Usage(format!("`maximize` {fault}")))
}
