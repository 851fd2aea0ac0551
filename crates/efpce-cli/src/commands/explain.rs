//! `efpce explain`.

use std::path::PathBuf;

use efpce::JudgeOptions;
use efpce::formats::{Names, Reading};
use efpce::report::{ExplainOptions, explain};

use super::judge;
use crate::failure::Failure;
use crate::flags::TimeLimit;
use crate::input::{self, DEVICE_HELP, GameArg};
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
    /// Judge and explain under these trembles [default: the device's, else any that are found]
    #[arg(long, value_name = "FILE")]
    trembles: Option<PathBuf>,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        self.limit.start();
        let game = self.game.load()?;
        let names = Names::new(&game);
        let chosen =
            self.infoset.iter().map(|name| names.infoset(name)).collect::<Result<Vec<_>, _>>()?;
        let trembles = input::trembles(self.trembles.as_deref(), &game)?;
        let mut judging = JudgeOptions::default();
        judging.trembles = trembles.clone();
        let device = input::device(&self.device, &game, Reading::Rounded)?;
        let judgement = judge::with(&game, &device, judging)?;
        control::phase("working out beliefs");
        let mut options = ExplainOptions::default();
        options.infosets = (!chosen.is_empty()).then_some(chosen);
        options.trembles = trembles;
        options.cancel = control::cancel();
        let explanation = explain(&game, &judgement.device, &options)?;
        control::restart("");
        output::print(&if self.json { explanation.json(&game) } else { explanation.text(&game) })?;
        judge::ending(&judgement)
    }
}
