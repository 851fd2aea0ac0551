//! The lines of a sample, as JSON or CSV.

use efpce_game::Game;
use efpce_num::Rational;
use serde_json::Value;

use super::SampleFormat;
use crate::names::player_name;

/// One move of a play.
pub(super) struct Step {
    /// The infoset and its advice; none for chance.
    pub(super) advised: Option<(usize, usize)>,
    pub(super) action: usize,
    /// Where the move leads.
    pub(super) node: usize,
}

pub(super) struct Records<'a> {
    game: &'a Game,
    format: SampleFormat,
    /// The infosets, player by player.
    columns: Vec<usize>,
}

/// A CSV cell that a spreadsheet reads as text and never runs.
fn cell(text: &str) -> String {
    let runs = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let text = if runs { format!("'{text}") } else { text.into() };
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",") + "\n"
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

impl<'a> Records<'a> {
    pub(super) fn new(game: &'a Game, format: SampleFormat) -> Self {
        let columns = (0..game.players().len()).flat_map(|player| game.infosets_of(player));
        Self { game, format, columns: columns.copied().collect() }
    }

    pub(super) fn profile_header(&self, trembling: bool) -> String {
        if self.format != SampleFormat::Csv {
            return String::new();
        }
        let name = |at: usize, suffix: &str| {
            let player = player_name(self.game, self.game.infosets()[at].player());
            cell(&format!("{player} at {}{suffix}", self.game.infoset_name(at)))
        };
        let played = self.columns.iter().filter(|_| trembling).map(|&at| name(at, " (played)"));
        line(self.columns.iter().map(|&at| name(at, "")).chain(played))
    }

    pub(super) fn profile(&self, advice: &[usize], played: Option<&[usize]>) -> String {
        let game = self.game;
        if self.format == SampleFormat::Csv {
            return line(std::iter::once(advice).chain(played).flat_map(|actions| {
                self.columns.iter().map(move |&at| cell(&game.action_name(at, actions[at])))
            }));
        }
        let nested = |actions: &[usize]| {
            let own =
                |player| list(game.infosets_of(player).iter().map(|&at| actions[at].to_string()));
            list((0..game.players().len()).map(own))
        };
        let played = played.map(|actions| format!(",\"played\":{}", nested(actions)));
        format!("{{\"recommend\":{}{}}}\n", nested(advice), played.unwrap_or_default())
    }

    pub(super) fn play_header(&self) -> String {
        if self.format != SampleFormat::Csv {
            return String::new();
        }
        let payoff = |player| cell(&format!("payoff of {}", player_name(self.game, player)));
        let fixed = ["play", "moves", "advice", "slips"].map(String::from);
        line(fixed.into_iter().chain((0..self.game.players().len()).map(payoff)))
    }

    pub(super) fn play(&self, number: u64, steps: &[Step], payoffs: &[Rational]) -> String {
        if self.format != SampleFormat::Csv {
            let moves = list(steps.iter().map(|step| self.json_move(step)));
            let payoffs = list(payoffs.iter().map(|payoff| format!("\"{payoff}\"")));
            return format!("{{\"moves\":{moves},\"payoffs\":{payoffs}}}\n");
        }
        let moves: Vec<String> = steps.iter().filter_map(|s| self.game.move_name(s.node)).collect();
        let advised = steps.iter().filter_map(|step| step.advised);
        let advice: Vec<String> = advised.map(|(at, a)| self.game.action_name(at, a)).collect();
        let slipped = |step: &&Step| step.advised.is_some_and(|(_, advice)| advice != step.action);
        let fixed = [
            number.to_string(),
            cell(&moves.join(" > ")),
            cell(&advice.join(" > ")),
            steps.iter().filter(slipped).count().to_string(),
        ];
        // A spreadsheet would take 1/2 for a date, so payoffs are the nearest doubles.
        let payoff = |payoff: &Rational| payoff.to_f64().to_string();
        line(fixed.into_iter().chain(payoffs.iter().map(payoff)))
    }

    fn json_move(&self, step: &Step) -> String {
        let mover = step.advised.map_or("null".into(), |(at, advice)| {
            let set = &self.game.infosets()[at];
            format!("{},\"infoset\":{},\"advice\":{advice}", set.player(), set.index())
        });
        let label = Value::from(self.game.move_name(step.node));
        format!("{{\"player\":{mover},\"action\":{},\"label\":{label}}}", step.action)
    }
}
