//! `efpce convert`.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::GameArg;
use crate::output::{Destination, GameFormat};

/// Write a game in another format, with the same tree, labels and exact numbers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce convert game.efg game.ron
  efpce convert sheet.csv game.nfg
  efpce convert table.nfg - --format efg")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// The .efg, .nfg, .ron or .csv file to write; - for standard output
    out: PathBuf,
    #[command(flatten)]
    format: GameFormat,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out = self.format.at(Destination::new(Some(&self.out), &[Some(&self.game.game)])?)?;
        out.write(&self.game.load()?)
    }
}
