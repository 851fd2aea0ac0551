//! `efpce extend`.

use std::path::PathBuf;

use efpce::Rational;
use efpce::formats::Reading;

use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::{Destination, GameFormat};
use crate::{control, values};

/// Write the extended game, in which chance draws the advice and the players hear it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce extend game.efg device.json -o extended.efg
  efpce extend game.efg device.json --epsilon 1/100 -o perturbed.efg")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// Follow each choice by a move of chance that trembles with this ε
    #[arg(long, value_name = "Q", value_parser = values::positive, allow_hyphen_values = true)]
    epsilon: Option<Rational>,
    /// The bounds of the trembles [default: the device's, else ε for every action]
    #[arg(long, value_name = "FILE", requires = "epsilon")]
    trembles: Option<PathBuf>,
    /// The .efg or .ron file to write [default: standard output]
    #[arg(short, long, value_name = "OUT.efg")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: GameFormat,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let inputs = [Some(&*self.game.game), Some(&self.device), self.trembles.as_deref()];
        let out = self.format.at(Destination::new(self.output.as_deref(), &inputs)?)?;
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, Reading::Rounded)?;
        let given = input::trembles(self.trembles.as_deref(), &game)?;
        let trembles =
            given.or_else(|| Some(device.witness.as_ref()?.trembles.clone())).unwrap_or_default();
        control::phase("building the extended game");
        out.write(&efpce::extend(
            &game,
            &device,
            self.epsilon.as_ref().map(|epsilon| (&trembles, epsilon)),
        )?)
    }
}
