//! `efpce compare`.

use efpce::report::{comparison_csv, comparison_json, comparison_latex, comparison_text};
use efpce::{Options, Rational};

use crate::failure::Failure;
use crate::flags::{EngineFlags, SEARCH_TIME};
use crate::input::GameArg;
use crate::{control, output, terminal, values};

/// Set the worst and the best value of each concept side by side
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce compare gen:job_market
  efpce compare game.efg --maximize 1 --format latex")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// The value: `welfare`, a player's payoff (by label or number), or weights such as 2,1,-1
    #[arg(long, value_name = "WHAT", default_value = "welfare", allow_hyphen_values = true)]
    maximize: String,
    /// How near an EFPCE must come to its bound [default: payoff range / 1000000]
    #[arg(long, value_name = "T", value_parser = values::positive, allow_hyphen_values = true)]
    tolerance: Option<Rational>,
    /// Text, CSV or a LaTeX table
    #[arg(long, value_parser = ["text", "csv", "latex"], default_value = "text")]
    format: String,
    /// Print JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let (game, mut setup) =
            self.engine.prepare(Options::default(), &self.game, Some(SEARCH_TIME))?;
        setup.options.maximize = Some(efpce::objective_weights(&game, &self.maximize)?);
        setup.options.tolerance = self.tolerance;
        let comparison = efpce::compare(&game, &setup.options)?;
        let is_interrupted = setup.options.cancel.is_raised();
        let stopped = format!("{}; the values are those found so far", control::how_far());
        control::restart("");
        output::print(&match self.format.as_str() {
            _ if self.json => comparison_json(&comparison),
            "csv" => comparison_csv(&comparison),
            "latex" => comparison_latex(&comparison),
            _ => comparison_text(&game, &comparison),
        })?;
        setup.finish()?;
        let has_gaps =
            comparison.spans.iter().any(|span| span.best.is_none() || span.worst.is_none());
        if !comparison.complete && (is_interrupted || has_gaps) {
            return Err(Failure::not_reached(stopped));
        }
        if !comparison.complete {
            terminal::note("some searches ran out of time; a longer --time-limit could prove more");
        }
        Ok(())
    }
}
