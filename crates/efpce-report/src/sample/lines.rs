//! The lines of a sample, as JSON or CSV.

use efpce_game::Game;
use efpce_num::Rational;
use serde::Serialize;

use crate::csv::{cell, line};
use crate::names::player_name;
use crate::{json, play};

/// How samples are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// One JSON object a line. Indices count from 0, as in device files.
    #[default]
    JsonLines,
    /// A header, then rows by label. Text that a spreadsheet would run starts with an apostrophe.
    Csv,
}

/// One move of a play.
pub(super) struct SampledMove {
    /// The infoset and its advice; none for chance.
    pub(super) advised: Option<(usize, usize)>,
    pub(super) action: usize,
    /// Where the move leads.
    pub(super) node: usize,
}

pub(super) struct SampleLines<'a> {
    game: &'a Game,
    format: SampleFormat,
    /// The infosets, player by player.
    columns: Vec<usize>,
}

#[derive(Serialize)]
struct ProfileJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Vec<usize>>,
    recommend: Vec<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    played: Option<Vec<Vec<usize>>>,
}

#[derive(Serialize)]
struct PlayJson {
    moves: Vec<MoveJson>,
    payoffs: Vec<String>,
}

/// A move of chance has a null player, and no infoset or advice.
#[derive(Serialize)]
struct MoveJson {
    player: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    infoset: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    advice: Option<usize>,
    action: usize,
    label: Option<String>,
}

impl<'a> SampleLines<'a> {
    pub(super) fn new(game: &'a Game, format: SampleFormat) -> Self {
        Self { game, format, columns: play::by_player(game).collect() }
    }

    pub(super) fn profile_header(&self, is_informed: bool, trembling: bool) -> String {
        if self.format != SampleFormat::Csv {
            return String::new();
        }
        let name = |at: usize, suffix: &str| {
            let player = player_name(self.game, self.game.infosets()[at].player());
            cell(&format!("{player} at {}{suffix}", self.game.infoset_name(at)))
        };
        let played = self.columns.iter().filter(|_| trembling).map(|&at| name(at, " (played)"));
        let state = is_informed.then(|| "state".into());
        line(state.into_iter().chain(self.columns.iter().map(|&at| name(at, ""))).chain(played))
    }

    pub(super) fn profile(&self, advice: &[usize], played: Option<&[usize]>) -> String {
        let (game, state) = (self.game, advice.get(self.game.infosets().len()).copied());
        if self.format == SampleFormat::Csv {
            let moves = std::iter::once(advice).chain(played).flat_map(|actions| {
                self.columns.iter().map(move |&at| cell(&game.action_name(at, actions[at])))
            });
            return line(state.map(|own| cell(&game.state_name(own))).into_iter().chain(moves));
        }
        let by_player = |actions: &[usize]| {
            let own = |player| game.infosets_of(player).iter().map(|&at| actions[at]).collect();
            (0..game.players().len()).map(own).collect()
        };
        let state = state.map(|own| game.state_moves(own));
        json::compact(&ProfileJson {
            state,
            recommend: by_player(advice),
            played: played.map(by_player),
        }) + "\n"
    }

    pub(super) fn play_header(&self) -> String {
        if self.format != SampleFormat::Csv {
            return String::new();
        }
        let payoff = |player| cell(&format!("payoff of {}", player_name(self.game, player)));
        let fixed = ["play", "moves", "advice", "slips"].map(String::from);
        line(fixed.into_iter().chain((0..self.game.players().len()).map(payoff)))
    }

    pub(super) fn play(&self, number: u64, steps: &[SampledMove], payoffs: &[Rational]) -> String {
        if self.format != SampleFormat::Csv {
            let moves = steps.iter().map(|step| self.json_move(step)).collect();
            return json::compact(&PlayJson { moves, payoffs: json::exact(payoffs) }) + "\n";
        }
        let moves: Vec<String> = steps.iter().filter_map(|s| self.game.move_name(s.node)).collect();
        let advised = steps.iter().filter_map(|step| step.advised);
        let advice: Vec<String> = advised.map(|(at, a)| self.game.action_name(at, a)).collect();
        let trembled =
            |step: &&SampledMove| step.advised.is_some_and(|(_, advice)| advice != step.action);
        let fixed = [
            number.to_string(),
            cell(&moves.join(" > ")),
            cell(&advice.join(" > ")),
            steps.iter().filter(trembled).count().to_string(),
        ];
        // A spreadsheet would take 1/2 for a date, so payoffs are the nearest doubles.
        let payoff = |payoff: &Rational| payoff.to_f64().to_string();
        line(fixed.into_iter().chain(payoffs.iter().map(payoff)))
    }

    fn json_move(&self, step: &SampledMove) -> MoveJson {
        let set = step.advised.map(|(at, _)| &self.game.infosets()[at]);
        MoveJson {
            player: set.map(|set| set.player()),
            infoset: set.map(|set| set.index()),
            advice: step.advised.map(|(_, advice)| advice),
            action: step.action,
            label: self.game.move_name(step.node),
        }
    }
}
