//! `efpce explain`.

use std::path::PathBuf;

use efpce::formats::Names;
use efpce::report::{ExplainOptions, explain};

use super::judge;
use crate::failure::Failure;
use crate::input::{DEVICE_HELP, GameArg};
use crate::{control, output};

/// Show why each piece of advice is obeyed: beliefs, slips and margins
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce explain game.efg device.json
  efpce explain game.efg device.json --infoset Y
  efpce explain game.efg device.json --infoset 2:1 --json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// Only this infoset: its label, or PLAYER:INFOSET by labels or numbers from 1. May be repeated
    #[arg(long, value_name = "X")]
    infoset: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let game = self.game.load()?;
        let names = Names::new(&game);
        let chosen =
            self.infoset.iter().map(|name| names.infoset(name)).collect::<Result<Vec<_>, _>>()?;
        let judgement = judge::file(&game, &self.device)?;
        control::phase("working out beliefs");
        let mut options = ExplainOptions::default();
        options.infosets = (!chosen.is_empty()).then_some(chosen);
        options.cancel = control::cancel();
        let explanation = explain(&game, &judgement.device, &options)?;
        output::print(&if self.json { explanation.json(&game) } else { explanation.text(&game) })?;
        judge::ending(&judgement)
    }
}
