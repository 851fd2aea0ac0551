//! `efpce sample`.

use std::path::PathBuf;

use efpce::Rational;
use efpce::formats::Reading;
use efpce::report::{SampleFormat, Sampler};

use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::{output, values};

/// Draw profiles of advice, or whole plays, from a device
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce sample game.efg device.json -n 1000 > profiles.jsonl
  efpce sample game.efg device.json --play --epsilon 1/20 --seed 7 --format csv")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// How many to draw
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// The seed, which fixes every draw
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Let the players slip, by the device's trembles at this ε
    #[arg(long, value_name = "Q", value_parser = values::positive, allow_hyphen_values = true)]
    epsilon: Option<Rational>,
    /// Draw whole plays, from the root to a leaf
    #[arg(long)]
    play: bool,
    /// JSON Lines or CSV
    #[arg(long, value_parser = ["jsonl", "csv"], default_value = "jsonl")]
    format: String,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, Reading::Rounded)?;
        let mut sampler = Sampler::new(&game, &device, self.seed)?;
        if let Some(epsilon) = &self.epsilon {
            sampler = sampler.trembling(epsilon)?;
        }
        let format = if self.format == "csv" { SampleFormat::Csv } else { SampleFormat::JsonLines };
        output::stream(|out| match self.play {
            true => sampler.write_plays(self.count, format, out),
            false => sampler.write_profiles(self.count, format, out),
        })
    }
}
