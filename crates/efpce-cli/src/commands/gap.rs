//! `efpce gap`.

use std::path::PathBuf;

use efpce::formats::Reading;
use efpce::{Game, Gap, Measure, PlayerGap, Rational};
use serde_json::{Value, json};

use super::judge::deviation_json;
use crate::failure::Failure;
use crate::input::{self, DEVICE_HELP, GameArg};
use crate::values::{self, readable};
use crate::{control, output};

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
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Concept {
    /// The gain of one-step deviations under trembles, given that the infoset is reached
    Efpce,
    /// The gain of trigger agents, which papers report as the EFCE gap
    Efce,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let steady = self.concept == Concept::Efce && self.epsilon.is_none();
        if steady && self.trembles.is_some() {
            return Err(Failure::input(
                "with --concept efce nobody trembles, so --trembles needs --epsilon",
            ));
        }
        let game = self.game.load()?;
        let device = input::device(
            &self.device,
            &game,
            if steady { Reading::Reduced } else { Reading::Rounded },
        )?;
        let trembles = input::trembles(self.trembles.as_deref(), &game, Some(&device))?;
        let stated = || self.epsilon.clone().or_else(|| device.witness.as_ref()?.epsilon.clone());
        let epsilon =
            (!steady).then(|| stated().unwrap_or_else(|| efpce::default_epsilon(&game, &trembles)));
        epsilon.iter().try_for_each(|epsilon| trembles.check_at(&game, epsilon))?;
        let measure = match (&epsilon, self.concept) {
            (None, _) => Measure::Efce,
            (Some(epsilon), Concept::Efce) => Measure::Trigger(&trembles, epsilon),
            (Some(epsilon), Concept::Efpce) => Measure::OneStep(&trembles, epsilon),
        };
        control::phase("measuring the gap");
        let gap = efpce::gap(&game, &device, measure, &control::cancel())?;
        match self.json {
            true => output::print_json(&as_json(&game, &gap, self.concept, epsilon)),
            false => output::print(&as_text(&game, &gap, self.concept, epsilon)),
        }
    }
}

fn as_text(game: &Game, gap: &Gap, concept: Concept, epsilon: Option<Rational>) -> String {
    let what = match concept {
        Concept::Efpce => "Largest conditional one-step gain",
        Concept::Efce => "EFCE gap, the largest gain of a trigger agent",
    };
    let at = epsilon.map(|epsilon| format!(", at ε = {epsilon}")).unwrap_or_default();
    let mut text = format!("{what}{at}: {}\n", readable(&gap.gain()));
    for (player, PlayerGap { gain, worst, .. }) in gap.players.iter().enumerate() {
        text += &format!("  {}: {}", game.player_name(player), readable(gain));
        if let Some(worst) = worst {
            let action = |action| game.action_name(worst.infoset, action);
            let (infoset, advised) = (game.infoset_name(worst.infoset), action(worst.advised));
            let change = if worst.better == worst.advised {
                "deviating later".into()
            } else {
                format!("playing {}", action(worst.better))
            };
            text += &format!(", at infoset {infoset}, by {change} when advised {advised}");
        }
        text.push('\n');
    }
    if !gap.is_exact() {
        text += "These are upper bounds, proved in interval arithmetic; --json has the lower ones too.\n";
    }
    text
}

fn as_json(game: &Game, gap: &Gap, concept: Concept, epsilon: Option<Rational>) -> Value {
    let player = |gap: &PlayerGap| {
        json!({
            "gain": gap.gain.to_string(),
            "at_least": gap.at_least.to_string(),
            "decimal": gap.gain.to_f64(),
            "worst": gap.worst.as_ref().map(|worst| deviation_json(game, worst)),
        })
    };
    json!({
        "concept": if concept == Concept::Efce { "efce" } else { "efpce" },
        "epsilon": epsilon.map(|epsilon| epsilon.to_string()),
        "gain": gap.gain().to_string(),
        "decimal": gap.gain().to_f64(),
        "exact": gap.is_exact(),
        "players": gap.players.iter().map(player).collect::<Value>(),
    })
}
