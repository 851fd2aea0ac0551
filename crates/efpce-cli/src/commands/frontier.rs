//! `efpce frontier`.

use efpce::Options;
use efpce::report::{frontier_json, frontier_text};

use crate::failure::Failure;
use crate::flags::{EngineFlags, SEARCH_TIME};
use crate::input::GameArg;
use crate::{control, output};

/// List the corners of the payoffs that mediators can give two players
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce frontier gen:correlation_helps
  efpce frontier game.efg --json --time-limit 10")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (game, setup) =
            self.engine.prepare(Options::default(), &self.game, Some(SEARCH_TIME))?;
        let frontier = efpce::frontier(&game, &setup.options)?;
        let stopped = format!("{}; the corners are those found so far", control::how_far());
        control::restart("");
        output::print(&if self.json {
            frontier_json(&frontier)
        } else {
            frontier_text(&game, &frontier)
        })?;
        setup.finish()?;
        if frontier.complete { Ok(()) } else { Err(Failure::not_reached(stopped)) }
    }
}
