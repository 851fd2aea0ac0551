//! `efpce completions`.

use crate::failure::Failure;
use crate::output;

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
    pub(crate) fn run(self, mut whole: clap::Command) -> Result<(), Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "efpce", &mut script);
        output::stream(|out| out.write_all(&script))
    }
}
