//! Outcomes as text, CSV, LaTeX and JSON.

use std::collections::HashMap;

use efpce_game::{Game, printable};
use efpce_num::Rational;
use serde::{Serialize, Serializer};

use super::{Outcome, Outcomes};
use crate::csv::{cell, line};
use crate::names::{history, player_name};
use crate::number::{BRIEF, COARSE, FINE, column, readable};
use crate::table::{clipped, figures, fits, paragraph};
use crate::{json, tex};

#[derive(Serialize)]
struct OutcomesJson<'a> {
    given: &'a [String],
    given_probability: String,
    outcomes: Vec<OutcomeJson<'a>>,
    payoffs: Vec<String>,
}

#[derive(Serialize)]
struct OutcomeJson<'a> {
    #[serde(serialize_with = "spelled_out")]
    moves: (&'a Game, usize),
    payoffs: Vec<String>,
    probability: String,
}

/// The moves to a leaf, which are made only as they are written: all plays together may have very many.
fn spelled_out<S: Serializer>(&(game, leaf): &(&Game, usize), out: S) -> Result<S::Ok, S::Error> {
    game.history(leaf).serialize(out)
}

/// For each of `plays`, its probability to `digits` and then its payoffs, each column in one style.
pub(crate) fn numbers(game: &Game, plays: &[Outcome], digits: usize) -> Vec<Vec<String>> {
    let probabilities = column(plays.iter().map(|play| &play.probability), digits);
    let mut rows: Vec<Vec<String>> = probabilities.into_iter().map(|p| vec![p]).collect();
    for player in 0..game.players().len() {
        let paid = column(plays.iter().map(|play| &play.payoffs(game)[player]), BRIEF);
        rows.iter_mut().zip(paid).for_each(|(row, paid)| row.push(paid));
    }
    rows
}

/// The rows of [`numbers`] under their headings.
fn headed(game: &Game, plays: &[Outcome], digits: usize) -> Vec<Vec<String>> {
    let players = (0..game.players().len()).map(|player| clipped(&player_name(game, player), 24));
    let heads = std::iter::once("Probability".into()).chain(players).collect();
    std::iter::once(heads).chain(numbers(game, plays, digits)).collect()
}

fn prepend_moves(rows: &mut [Vec<String>], moves: impl Iterator<Item = String>) {
    let column = std::iter::once("Moves".into()).chain(moves);
    rows.iter_mut().zip(column).for_each(|(row, moves)| row.insert(0, moves));
}

/// A row for each of `plays`. The moves come first, unless that would push numbers off the page.
pub(crate) fn plays_text(game: &Game, plays: &[Outcome], digits: usize) -> String {
    let mut rows = headed(game, plays, digits);
    prepend_moves(&mut rows, plays.iter().map(|play| clipped(&history(game, play.node), 400)));
    let text = figures(&rows, 2, |column| column > 0);
    if fits(&text) {
        return text;
    }
    rows.iter_mut().for_each(|row| row.rotate_left(1));
    figures(&rows, 2, |column| column <= game.players().len())
}

impl Outcomes {
    /// The outcomes for a terminal, with long fractions rounded; then the probability of each list of
    /// payoffs, and what the players expect. `game` must be the game played.
    pub fn text(&self, game: &Game) -> String {
        let mut text = self.condition().map_or(String::new(), |line| paragraph(&line, 0) + "\n");
        text += &format!("Outcomes\n{}", plays_text(game, &self.outcomes, FINE - 1));
        let alike = self.by_payoffs(game);
        if alike.len() < self.outcomes.len() {
            text +=
                &format!("\nBy payoffs\n{}", figures(&headed(game, &alike, FINE - 1), 2, |_| true));
        }
        let expected = column(&self.payoffs(game), FINE).into_iter().enumerate();
        let rows: Vec<_> =
            expected.map(|(player, paid)| vec![player_name(game, player), paid]).collect();
        text + "\nExpected payoffs\n" + &figures(&rows, 2, |column| column > 0)
    }

    /// One outcome for all those that pay the same, from the likeliest.
    fn by_payoffs(&self, game: &Game) -> Vec<Outcome> {
        let (mut places, mut alike) = (HashMap::<&[Rational], usize>::new(), Vec::<Outcome>::new());
        for outcome in &self.outcomes {
            let place = *places.entry(outcome.payoffs(game)).or_insert(alike.len());
            match alike.get_mut(place) {
                Some(same) => same.probability += &outcome.probability,
                None => alike.push(outcome.clone()),
            }
        }
        alike.sort_by(|a, b| b.probability.cmp(&a.probability));
        alike
    }

    /// A line for each outcome: its `moves`, its exact `probability`, the nearest double as
    /// `decimal`, and each player's exact payoff. `game` must be the game played.
    pub fn csv(&self, game: &Game) -> String {
        let payoff = |player| cell(&format!("payoff of {}", player_name(game, player)));
        let heads = ["moves", "probability", "decimal"].map(String::from).into_iter();
        let row = |outcome: &Outcome| {
            let (moves, p) = (game.history(outcome.node).join(" > "), &outcome.probability);
            let first = [cell(&moves), p.to_string(), p.to_f64().to_string()];
            line(first.into_iter().chain(json::exact(outcome.payoffs(game))))
        };
        let heads = line(heads.chain((0..game.players().len()).map(payoff)));
        std::iter::once(heads).chain(self.outcomes.iter().map(row)).collect()
    }

    /// A `tabular` that needs no package, with long fractions rounded. `game` must be the game played.
    pub fn latex(&self, game: &Game) -> String {
        let mut rows = headed(game, &self.outcomes, COARSE + 1);
        prepend_moves(&mut rows, self.outcomes.iter().map(|outcome| history(game, outcome.node)));
        let columns = format!("l{}", "r".repeat(game.players().len() + 1));
        tex::tabular(&columns, self.condition().as_slice(), &rows, &[])
    }

    /// The moves that all is conditional on, if any.
    fn condition(&self) -> Option<String> {
        let (moves, p) = (self.given.join(" and "), readable(&self.given_probability));
        (!self.given.is_empty())
            .then(|| format!("Given {}, which has probability {p}:", printable(&moves)))
    }

    /// The JSON of `efpce outcomes`, in which all numbers are exact; `game` must be the game played.
    pub fn json(&self, game: &Game) -> String {
        let outcome = |outcome: &Outcome| OutcomeJson {
            moves: (game, outcome.node),
            payoffs: json::exact(outcome.payoffs(game)),
            probability: outcome.probability.to_string(),
        };
        json::pretty(&OutcomesJson {
            given: &self.given,
            given_probability: self.given_probability.to_string(),
            outcomes: self.outcomes.iter().map(outcome).collect(),
            payoffs: json::exact(&self.payoffs(game)),
        })
    }
}
