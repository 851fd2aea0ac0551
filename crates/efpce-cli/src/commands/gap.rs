//! `efpce gap`.

use std::path::PathBuf;

use efpce::{Game, GapOptions, Measurement, Rational};

use crate::failure::Failure;
use crate::flags::TimeLimit;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::{control, output, spelling, values};

/// Measure how far a device is from equilibrium
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce gap game.efg device.json --epsilon 1/1000
  efpce gap game.efg samples.jsonl --concept efce --json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// What to measure
    #[arg(long, value_enum, default_value = "efpce")]
    concept: Concept,
    /// The ε of the trembles [default for efpce: the device's, else 1/100 or less; for efce: none]
    #[arg(long, value_name = "Q", value_parser = values::positive, allow_hyphen_values = true)]
    epsilon: Option<Rational>,
    /// The bounds of the trembles [default: the device's, else ε for every action]
    #[arg(long, value_name = "FILE")]
    trembles: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limit: TimeLimit,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Concept {
    /// The gain of one-step deviations under trembles, given that the infoset is reached
    Efpce,
    /// The gain of trigger agents, which papers report as the EFCE gap
    Efce,
    /// The gain by leaving at an infoset before its advice
    Efcce,
    /// The gain by hearing no advice at all
    Nfcce,
    /// The gain by hearing the whole reduced plan at the start
    Nfce,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let mut options = GapOptions::default();
        options.concept = match self.concept {
            Concept::Efpce => efpce::Concept::Efpce,
            Concept::Efce => efpce::Concept::Efce,
            Concept::Efcce => efpce::Concept::Efcce,
            Concept::Nfcce => efpce::Concept::Nfcce,
            Concept::Nfce => efpce::Concept::Nfce,
        };
        options.epsilon = self.epsilon;
        // The trembles need the game. Until it is loaded, only their presence counts.
        options.trembles = self.trembles.as_ref().map(|_| Default::default());
        options.check()?;
        self.limit.start();
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, options.reading())?;
        options.trembles = input::trembles(self.trembles.as_deref(), &game)?;
        options.cancel = control::cancel();
        control::phase("measuring the gap");
        let measurement = efpce::measure_gap(&game, &device, &options)?;
        control::restart("");
        output::print(&if self.json { measurement.json(&game) } else { text(&game, &measurement) })
    }
}

/// The text of a gap that is not exact ends in a line, free of labels, that points to the JSON.
fn text(game: &Game, measurement: &Measurement) -> String {
    let text = measurement.text(game);
    match text.trim_end().rsplit_once('\n') {
        Some((gains, remark)) if !measurement.gap.is_exact() => {
            format!("{gains}\n{}", spelling::as_flags(remark))
        }
        _ => text,
    }
}
