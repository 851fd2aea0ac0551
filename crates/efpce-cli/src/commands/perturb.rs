//! `efpce perturb`.

use std::path::PathBuf;

use efpce::formats::{Reading, write_device};
use efpce::{Guarantee, Rational};

use super::judge;
use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::Destination;
use crate::{control, values};

/// Print the exact `perturbed` device that a witness gives at one ε
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce perturb game.efg device.json --epsilon 1/1000
  efpce perturb game.efg device.json --epsilon 1e-9 -o perturbed.json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// The ε, such as 1/1000 or 1e-9
    #[arg(long, value_name = "Q", value_parser = values::positive, allow_hyphen_values = true)]
    epsilon: Rational,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "DEVICE.json")]
    output: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out =
            Destination::new(self.output.as_deref(), &[Some(&self.game.game), Some(&self.device)])?;
        let game = self.game.load()?;
        let mut device = input::device(&self.device, &game, Reading::Claimed)?;
        if device.guarantee.is_none() {
            let judgement = judge::device(&game, &device)?;
            judge::ending(&judgement)?;
            device = judgement.device;
        }
        if let Some(guarantee) = device.guarantee.filter(|g| !g.implies(Guarantee::Trigger)) {
            let needed = "only a perfect, limit or trigger device has a witness for all small ε";
            return Err(Failure::input(format!("this device is `{guarantee}`, but {needed}")));
        }
        control::phase("evaluating the witness");
        let perturbed = efpce::perturb(&game, &device, &self.epsilon, &control::cancel())?;
        out.write(&write_device(&game, &perturbed))
    }
}
