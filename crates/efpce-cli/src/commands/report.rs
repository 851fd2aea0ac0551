//! `efpce report`.

use std::path::PathBuf;

use super::judge::Verdict;
use super::solve::{Answer, answer};
use crate::control;
use crate::failure::Failure;
use crate::flags::SolveFlags;
use crate::input::GameArg;
use crate::output::Destination;

/// Write one HTML page that shows a game, its mediator and why the advice is obeyed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce report gen:figure1 -o report.html
  efpce report game.efg --maximize welfare -o best.html
  efpce report game.efg device.json -o report.html")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// The device to verify and show; without one, the game is solved
    device: Option<PathBuf>,
    /// The page to write; - for standard output
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    #[command(flatten)]
    flags: SolveFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        if self.device.is_some() && self.flags.shape_the_device() {
            return Err(Failure::input(
                "a DEVICE is given, so nothing is solved: drop it, or the flags that say what to solve for",
            ));
        }
        let inputs =
            [Some(&*self.game.game), self.device.as_deref(), self.flags.engine.trembles.as_deref()];
        let out = Destination::new(Some(&self.output), &inputs)?;
        let (game, setup) = self.flags.prepare(&self.game)?;
        let Answer { device, ending } = match &self.device {
            Some(path) => {
                let verdict = Verdict::of_file(&game, path)?;
                Answer { ending: verdict.ending(), device: verdict.device }
            }
            None => answer(&game, &self.game, &self.flags, &setup)?,
        };
        control::restart("writing the page");
        out.write(&efpce_report::html(&game, &device, &[], &control::cancel())?)?;
        setup.finish().and(ending)
    }
}
