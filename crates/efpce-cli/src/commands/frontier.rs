//! `efpce frontier`.

use std::path::PathBuf;

use efpce::formats::Names;
use efpce::report::{frontier_json, frontier_svg, frontier_text, frontier_tikz};
use efpce::{Game, Options};

use crate::failure::Failure;
use crate::flags::{EngineFlags, SEARCH_TIME};
use crate::input::GameArg;
use crate::output::Destination;
use crate::{control, output};

/// List the corners of the payoffs that mediators can give two players
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce frontier gen:correlation_helps
  efpce frontier gen:kuhn,players=3 --players 1,3
  efpce frontier gen:sheriff -o sheriff.tex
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
    /// Also plot the polygons: .svg, or .tex for TikZ; - for SVG alone on standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let inputs = [Some(&*self.game.game), self.engine.trembles.as_deref()];
        let out = Destination::new(self.output.as_deref(), &inputs)?;
        let plot = if out.wants_tikz()? { frontier_tikz } else { frontier_svg };
        let stdout_is_free = self.output.is_none() || out.is_file();
        if self.json && !stdout_is_free {
            return Err(Failure::input(
                "-o needs a file here, as the JSON goes to standard output",
            ));
        }
        let (game, setup) =
            self.engine.prepare(Options::default(), &self.game, Some(SEARCH_TIME))?;
        let frontier = match &self.players {
            Some(pair) => efpce::frontier_between(&game, players(&game, pair)?, &setup.options)?,
            None => efpce::frontier(&game, &setup.options)?,
        };
        let stopped = format!("{}; the corners are those found so far", control::how_far());
        control::restart("");
        if self.output.is_some() {
            out.write_drawing(&plot(&game, &frontier))?;
        }
        if stdout_is_free {
            output::print(&if self.json {
                frontier_json(&frontier)
            } else {
                frontier_text(&game, &frontier)
            })?;
        }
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
