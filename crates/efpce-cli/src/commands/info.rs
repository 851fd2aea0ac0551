//! `efpce info`.

use efpce::report::{InfoOptions, info_json, info_text};

use crate::failure::Failure;
use crate::input::GameArg;
use crate::output;

/// Describe a game
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce info game.efg
  efpce info gen:kuhn --infosets --json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// List each infoset with its number, its actions and one history that reaches it
    #[arg(long)]
    infosets: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let game = self.game.load()?;
        let mut options = InfoOptions::default();
        options.infosets = self.infosets;
        let describe = if self.json { info_json } else { info_text };
        output::print(&describe(&game, &options))
    }
}
