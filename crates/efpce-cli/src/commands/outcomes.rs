//! `efpce outcomes`.

use std::path::PathBuf;

use efpce::formats::Reading;
use efpce::report::{OutcomeOptions, outcomes};

use crate::failure::Failure;
use crate::flags::TimeLimit;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::{control, output};

/// List the exact odds of each way that play can end
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce outcomes game.efg device.json
  efpce outcomes gen:jury device.json --given innocent
  efpce outcomes game.efg device.json --given Sheriff:inspect --format csv")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// Condition on this move: its label, after PLAYER:, INFOSET: or chance: if need be; a final * stands for any ending. May be repeated
    #[arg(long, value_name = "MOVE", allow_hyphen_values = true)]
    given: Vec<String>,
    /// Text, CSV or a LaTeX table
    #[arg(long, value_parser = ["text", "csv", "latex"], default_value = "text")]
    format: String,
    /// Print JSON
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        self.limit.start();
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, Reading::Reduced)?;
        control::phase("adding up the plays");
        let mut options = OutcomeOptions::default();
        options.given = self.given;
        options.cancel = control::cancel();
        let found = outcomes(&game, &device, &options)?;
        let text = match self.format.as_str() {
            _ if self.json => found.json(&game),
            "csv" => found.csv(&game),
            "latex" => found.latex(&game),
            _ => found.text(&game),
        };
        control::restart("");
        output::print(&text)
    }
}
