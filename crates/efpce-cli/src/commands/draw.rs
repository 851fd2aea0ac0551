//! `efpce draw`.

use std::path::PathBuf;

use efpce::formats::Reading;
use efpce::report;

use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::Destination;
use crate::{control, terminal};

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
        let draw = match out.extension().as_deref() {
            Some("tex") => report::tikz,
            extension if extension == Some("svg") || !out.is_file() => report::svg,
            _ => return Err(Failure::input("end the file's name in .svg, or in .tex for TikZ")),
        };
        let game = self.game.load()?;
        let device =
            self.device.map(|path| input::device(&path, &game, Reading::Rounded)).transpose()?;
        control::phase("drawing");
        let drawing = draw(&game, device.as_ref())?;
        for notice in &drawing.notices {
            terminal::note(notice);
        }
        out.write(&drawing.source)
    }
}
