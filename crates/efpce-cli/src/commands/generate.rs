//! `efpce gen`.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::output::{Destination, GameFormat};
use crate::{input, output};

/// Write a game of a built-in family, or list the families
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce gen                                   List the families and their parameters
  efpce gen figure1 -o figure1.ron
  efpce gen leduc players=3 -o leduc3.efg
  efpce solve gen:leduc,players=2             Any command takes gen:… in place of a file")]
pub(crate) struct Args {
    /// The family; without one, all are listed
    family: Option<String>,
    /// Its parameters
    #[arg(value_name = "NAME=VALUE")]
    parameters: Vec<String>,
    /// The .efg, .nfg or .ron file to write [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "family")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: GameFormat,
}

impl Args {
    pub(crate) fn run(mut self) -> Result<(), Failure> {
        let Some(family) = &self.family else { return list() };
        // Chance moves of a family share labels, which Gambit would refuse.
        self.format.plain_labels = true;
        let out = self.format.at(Destination::new(self.output.as_deref(), &[])?)?;
        let family = family.strip_prefix("gen:").unwrap_or(family);
        out.write(&input::generate(&format!("{family} {}", self.parameters.join(" ")))?)
    }
}

fn list() -> Result<(), Failure> {
    output::stream(|out| {
        for family in efpce::zoo::families() {
            writeln!(out, "{:<20} {}", family.name(), family.summary())?;
            for parameter in family.parameters() {
                let setting = format!("{}={}", parameter.name(), parameter.default());
                writeln!(out, "  {setting:<20} {} ({})", parameter.summary(), parameter.range())?;
            }
        }
        Ok(())
    })
}
