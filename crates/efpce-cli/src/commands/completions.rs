//! `efpce completions`.

use clap::CommandFactory;

use crate::failure::Failure;
use crate::{Cli, output};

/// Print a script that lets a shell complete efpce's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce completions bash > ~/.local/share/bash-completion/completions/efpce
  efpce completions fish > ~/.config/fish/completions/efpce.fish")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "efpce", &mut script);
        output::stream(|out| out.write_all(&script))
    }
}
