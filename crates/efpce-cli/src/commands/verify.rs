//! `efpce verify`.

use std::path::PathBuf;

use efpce::formats::{Reading, write_device};
use efpce::{Game, Guarantee};
use serde_json::{Value, json};

use super::judge::{Verdict, deviation_json};
use crate::failure::{Exit, Failure};
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::output::{self, Destination};
use crate::values::readable;

/// Check a device's guarantee, or find the strongest one if it claims none
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce verify game.efg device.json
  efpce verify game.efg by_hand.ron -o certified.json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    #[arg(help = DEVICE_HELP)]
    device: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Unless it is refuted, write the device with its guarantee and witness
    #[arg(short, long, value_name = "DEVICE.json")]
    output: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let out =
            Destination::new(self.output.as_deref(), &[Some(&self.game.game), Some(&self.device)])?;
        if self.output.is_some() && !out.is_file() {
            return Err(Failure::input(
                "-o needs a file here, as the verdict goes to standard output",
            ));
        }
        let game = self.game.load()?;
        let device = input::device(&self.device, &game, Reading::Claimed)?;
        let claimed = device.guarantee;
        let verdict = Verdict::on(&game, device)?;
        if out.is_file() && verdict.verified.is_some() {
            out.write(&write_device(&game, &verdict.device))?;
        }
        match self.json {
            true => output::print_json(&as_json(&game, claimed, &verdict))?,
            false => output::print(&as_text(&game, claimed, &verdict))?,
        }
        verdict.verified.map(drop).ok_or(Failure::new(Exit::Refuted, ""))
    }
}

fn as_text(game: &Game, claimed: Option<Guarantee>, verdict: &Verdict) -> String {
    let (device, reason) = (&verdict.device, verdict.reason.as_deref().unwrap_or_default());
    let reason = reason.trim_end_matches('.');
    let Some(verified) = &verdict.verified else {
        return match claimed {
            Some(claim) => format!("Refuted: the claim `{claim}` does not hold.\n{reason}."),
            None => format!("Refuted: no guarantee holds.\n{reason}."),
        };
    };
    let mut lines =
        vec![format!("Verified: {}", verified.guarantee), efpce_report::guarantee_sentence(device)];
    if let Some(payoffs) = &device.payoffs {
        let payoff =
            |(player, payoff)| format!("{} gets {}", game.player_name(player), readable(payoff));
        lines.push(payoffs.iter().enumerate().map(payoff).collect::<Vec<_>>().join("; ") + ".");
    }
    if !reason.is_empty() {
        lines.push(format!("Why not perfect: {reason}."));
    }
    if verified.fingerprinted {
        lines.push(
            "Some identities were tested at random points; the chance of an error is below 2⁻¹⁰⁰."
                .into(),
        );
    }
    if device.objective.is_some() {
        lines.push("The objective's value was checked; its bound was not proved again.".into());
    }
    lines.join("\n")
}

fn as_json(game: &Game, claimed: Option<Guarantee>, verdict: &Verdict) -> Value {
    let payoffs = verdict.device.payoffs.as_ref();
    json!({
        "holds": verdict.verified.is_some(),
        "claimed": claimed.map(Guarantee::name),
        "guarantee": verdict.verified.as_ref().map(|verified| verified.guarantee.name()),
        "fingerprinted": verdict.verified.as_ref().is_some_and(|verified| verified.fingerprinted),
        "payoffs": payoffs.map(|payoffs| payoffs.iter().map(ToString::to_string).collect::<Value>()),
        "reason": verdict.reason,
        "deviation": verdict.deviation.as_ref().map(|deviation| deviation_json(game, deviation)),
        "conclusive": verdict.conclusive,
    })
}
