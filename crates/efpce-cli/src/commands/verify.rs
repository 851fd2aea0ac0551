//! `efpce verify`.

use std::path::PathBuf;

use efpce::formats::{Reading, write_device};
use efpce::{Concept, Game, JudgeOptions, Proof};

use super::judge;
use crate::control;
use crate::failure::{Exit, Failure};
use crate::flags::{TimeLimit, named};
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::{self, Destination};

/// Check a device's guarantee, or find the strongest one if it claims none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce verify game.efg device.json
  efpce verify game.efg by_hand.ron -o certified.json
  efpce verify game.efg best.json --proof proof.json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP, required_unless_present = "proof")]
    device: Option<PathBuf>,
    /// Judge whether the device is of this concept, whatever it claims
    #[arg(long, requires = "device", value_parser = named(Concept::ALL, Concept::name))]
    concept: Option<Concept>,
    /// Check this proof too: of the device's bounds or, without a device, of all that it claims
    #[arg(long, value_name = "PROOF.json")]
    proof: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Unless it is refuted, write the device with its guarantee and witness
    #[arg(short, long, value_name = "DEVICE.json", requires = "device")]
    output: Option<PathBuf>,
    /// Judge under these trembles [default: the device's, else any that are found]
    #[arg(long, value_name = "FILE", requires = "device", conflicts_with = "proof")]
    trembles: Option<PathBuf>,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out = Destination::new(
            self.output.as_deref(),
            &[
                Some(&self.game.game),
                self.device.as_deref(),
                self.proof.as_deref(),
                self.trembles.as_deref(),
            ],
        )?;
        if self.output.is_some() && !out.is_file() {
            return Err(Failure::input(
                "-o needs a file here, as the verdict goes to standard output",
            ));
        }
        if self.trembles.is_some() && self.concept.is_some_and(|concept| !concept.has_trembles()) {
            return Err(Failure::input("a --concept without trembles takes no --trembles"));
        }
        self.limit.start();
        let game = self.game.load()?;
        let mut options = JudgeOptions::default();
        options.concept = self.concept;
        options.trembles = input::trembles(self.trembles.as_deref(), &game)?;
        options.proof = self.proof.as_deref().map(|path| input::proof(path, &game)).transpose()?;
        let Some(path) = &self.device else {
            return options.proof.map_or(Ok(()), |proof| self.proof_alone(&game, &proof));
        };
        let judgement =
            judge::with(&game, &input::device(path, &game, Reading::Claimed)?, options)?;
        control::restart("");
        let holds = judgement.verified.is_some();
        if out.is_file() && holds {
            out.write(&write_device(&game, &judgement.device))?;
        }
        output::print(&if self.json { judgement.json(&game) } else { judgement.text(&game) })?;
        if holds { Ok(()) } else { Err(Failure::new(Exit::Refuted, "")) }
    }

    fn proof_alone(&self, game: &Game, proof: &Proof) -> Result<(), Failure> {
        control::phase("verifying the proof");
        let judgement = efpce::judge_proof(game, proof, &control::cancel())?;
        output::print(&if self.json { judgement.json() } else { judgement.text() })?;
        if judgement.holds { Ok(()) } else { Err(Failure::new(Exit::Refuted, "")) }
    }
}
