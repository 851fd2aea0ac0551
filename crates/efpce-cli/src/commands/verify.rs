//! `efpce verify`.

use std::path::PathBuf;

use efpce::formats::{Reading, write_device};

use super::judge;
use crate::failure::{Exit, Failure};
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::{self, Destination};

/// Check a device's guarantee, or find the strongest one if it claims none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce verify game.efg device.json
  efpce verify game.efg by_hand.ron -o certified.json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Unless it is refuted, write the device with its guarantee and witness
    #[arg(short, long, value_name = "DEVICE.json")]
    output: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out =
            Destination::new(self.output.as_deref(), &[Some(&self.game.game), Some(&self.device)])?;
        if self.output.is_some() && !out.is_file() {
            return Err(Failure::input(
                "-o needs a file here, as the verdict goes to standard output",
            ));
        }
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, Reading::Claimed)?;
        let judgement = judge::device(&game, &device)?;
        let holds = judgement.verified.is_some();
        if out.is_file() && holds {
            out.write(&write_device(&game, &judgement.device))?;
        }
        output::print(&if self.json { judgement.json(&game) } else { judgement.text(&game) })?;
        if holds { Ok(()) } else { Err(Failure::new(Exit::Refuted, "")) }
    }
}
