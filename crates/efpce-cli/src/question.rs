//! The flags that give an aim or a demand.

use std::path::PathBuf;

use efpce::formats::{Names, Reading};
use efpce::{Device, Game, Options, Rational};

use crate::failure::Failure;
use crate::input;

#[derive(clap::Args)]
#[command(next_help_heading = "Aims and demands")]
pub(crate) struct QuestionFlags {
    /// Find the best device for `welfare`, for a player (by label or number), or for weights such as 2,1,-1
    #[arg(long, value_name = "WHAT", allow_hyphen_values = true)]
    maximize: Option<String>,
    /// Find the worst device, for the same
    #[arg(long, value_name = "WHAT", allow_hyphen_values = true, conflicts_with_all = ["maximize", "maximin"])]
    minimize: Option<String>,
    /// Find the device with the highest least payoff
    #[arg(long)]
    maximin: bool,
    /// Give this player at least Q; may be repeated
    #[arg(long, value_name = "PLAYER=Q")]
    at_least: Vec<String>,
    /// Give this player at most Q; may be repeated
    #[arg(long, value_name = "PLAYER=Q")]
    at_most: Vec<String>,
    /// Reach each leaf as often as this device does; it need advise only where its own play goes
    #[arg(long, value_name = "FILE")]
    pub(crate) implement: Option<PathBuf>,
}

impl QuestionFlags {
    /// Sets the options that are given to stand-ins, so that they can be checked before the game is read.
    pub(crate) fn sketch(&self, options: &mut Options) {
        options.maximize = self.maximize.as_ref().or(self.minimize.as_ref()).map(|_| Vec::new());
        options.maximin = self.maximin;
        options.at_least = vec![Default::default(); self.at_least.len()];
        options.at_most = vec![Default::default(); self.at_most.len()];
        options.implement = self.implement.as_ref().map(|_| Device::new(Vec::new()));
    }

    /// Sets them to what they say of `game`.
    pub(crate) fn fill(&self, options: &mut Options, game: &Game) -> Result<(), Failure> {
        if let Some(what) = &self.maximize {
            options.maximize = Some(efpce::objective_weights(game, what)?);
        }
        if let Some(what) = &self.minimize {
            let weights = efpce::objective_weights(game, what)
                .map_err(|error| self.reworded(error.into()))?;
            options.maximize = Some(weights.iter().map(|weight| -weight).collect());
        }
        options.at_least = demands("--at-least", &self.at_least, game)?;
        options.at_most = demands("--at-most", &self.at_most, game)?;
        if let Some(path) = &self.implement {
            options.implement = Some(input::device(path, game, Reading::Played)?);
        }
        Ok(())
    }

    /// The library knows only `maximize`, so under `--minimize` its messages start with the wrong flag.
    pub(crate) fn reworded(&self, mut failure: Failure) -> Failure {
        if let Some(rest) =
            failure.message.strip_prefix("--maximize").filter(|_| self.minimize.is_some())
        {
            failure.message = format!("--minimize{rest}");
        }
        failure
    }
}

fn demands(flag: &str, given: &[String], game: &Game) -> Result<Vec<(usize, Rational)>, Failure> {
    let wrong = |fault: &dyn std::fmt::Display| {
        Failure::input(format!("{flag} takes PLAYER=Q, but {fault}"))
    };
    let demand = |text: &String| {
        let (player, number) = text.rsplit_once('=').ok_or_else(|| wrong(&"there is no ="))?;
        let player = Names::new(game).player(player.trim()).map_err(|error| wrong(&error))?;
        Ok((player, number.trim().parse().map_err(|error| wrong(&error))?))
    };
    given.iter().map(demand).collect()
}
