//! `efpce frontier`.

use efpce::{Corner, Frontier, Game, Options, Polygon};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::flags::{EngineFlags, SEARCH_TIME};
use crate::input::GameArg;
use crate::values::readable;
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
        match self.json {
            true => output::print_json(&as_json(&frontier))?,
            false => output::print(&as_text(&game, &frontier))?,
        }
        setup.finish()?;
        if frontier.complete { Ok(()) } else { Err(Failure::not_reached(stopped)) }
    }
}

fn as_text(game: &Game, frontier: &Frontier) -> String {
    let polygon = |kind: &str, polygon: &Polygon| {
        let extent = if polygon.proved { "proved to be all" } else { "more may be reachable" };
        let header = [game.player_name(0), game.player_name(1), "corner".into()];
        let row = |Corner { payoffs: [first, second], proved, .. }: &Corner| {
            [
                readable(first),
                readable(second),
                if *proved { "proved" } else { "not proved" }.into(),
            ]
        };
        let rows: Vec<_> = std::iter::once(header).chain(polygon.corners.iter().map(row)).collect();
        let [left, right] = [0, 1]
            .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
        let pad =
            |text: &str, width: usize| text.to_owned() + &" ".repeat(width - text.chars().count());
        let lines = rows
            .iter()
            .map(|[a, b, mark]| format!("  {}  {}  {mark}\n", pad(a, left), pad(b, right)));
        format!("Payoffs of {kind} ({extent})\n{}", lines.collect::<String>())
    };
    polygon("EFCEs", &frontier.efce) + "\n" + &polygon("limit devices", &frontier.limit)
}

fn as_json(frontier: &Frontier) -> Value {
    let corner = |corner: &Corner| json!({"payoffs": corner.payoffs.each_ref().map(ToString::to_string), "proved": corner.proved});
    let polygon = |polygon: &Polygon| json!({"corners": polygon.corners.iter().map(corner).collect::<Value>(), "proved": polygon.proved});
    json!({"efce": polygon(&frontier.efce), "limit": polygon(&frontier.limit), "complete": frontier.complete})
}
