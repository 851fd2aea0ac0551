//! `efpce frontier`.

use efpce::formats::Names;
use efpce::report::{frontier_json, frontier_text};
use efpce::{Game, Options};

use crate::failure::Failure;
use crate::flags::{EngineFlags, SEARCH_TIME};
use crate::input::GameArg;
use crate::{control, output};

/// List the corners of the payoffs that mediators can give two players
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce frontier gen:correlation_helps
  efpce frontier gen:kuhn,players=3 --players 1,3
  efpce frontier game.efg --json --time-limit 10")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// The two players whose payoffs count, by label or number [default: the game's two]
    #[arg(long, value_name = "A,B")]
    players: Option<String>,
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
        let frontier = match &self.players {
            Some(pair) => efpce::frontier_between(&game, players(&game, pair)?, &setup.options)?,
            None => efpce::frontier(&game, &setup.options)?,
        };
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

/// The two players in `pair`. A label may hold a comma, so each comma is tried as the one between them.
fn players(game: &Game, pair: &str) -> Result<[usize; 2], Failure> {
    let (names, mut fault) = (Names::new(game), "there is no comma".to_owned());
    for (at, _) in pair.match_indices(',') {
        match [&pair[..at], &pair[at + 1..]].map(|name| names.player(name.trim())) {
            [Ok(first), Ok(second)] => return Ok([first, second]),
            [Err(error), _] | [_, Err(error)] => fault = error.to_string(),
        }
    }
    Err(Failure::input(format!("--players takes two players as A,B, but {fault}")))
}
