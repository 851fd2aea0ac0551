//! `efpce draw`.

use std::path::PathBuf;

use efpce::formats::Reading;
use efpce::report;

use crate::control;
use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::Destination;

/// Draw the game tree, and a device's advice on it, as SVG or TikZ
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce draw game.efg -o tree.svg
  efpce draw game.efg device.json -o figure.tex")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: Option<PathBuf>,
    /// The file to write: .svg, or .tex for TikZ; - for SVG on standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out =
            Destination::new(Some(&self.output), &[Some(&self.game.game), self.device.as_deref()])?;
        let draw = if out.wants_tikz()? { report::tikz } else { report::svg };
        let game = self.game.load()?;
        let device =
            self.device.map(|path| input::device(&path, &game, Reading::Rounded)).transpose()?;
        control::phase("drawing");
        out.write_drawing(&draw(&game, device.as_ref())?)
    }
}
