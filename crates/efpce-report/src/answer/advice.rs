//! The advice of a device: first how often each action is advised, then how the components differ.

use efpce_game::{Component, Game};

use crate::flow::Flow;
use crate::glance::{Advised, Glance};
use crate::names::player_name;
use crate::number::{BRIEF, column, counted, short};
use crate::play::{advice_text, lottery_text, on_path, possible};
use crate::table::{clipped, fits, paragraph, table};

/// The most infosets listed with the probabilities of their advice.
const INFOSETS_SHOWN: usize = 48;
/// The most infosets listed for each component.
const OWN_SHOWN: usize = 12;
/// The most components listed as rows of one table.
const ROWS_SHOWN: usize = 24;
/// The most components listed one after another.
const BLOCKS_SHOWN: usize = 3;

struct Listing<'a> {
    game: &'a Game,
    text: String,
    /// Whether some advice was left out.
    partial: bool,
}

pub(super) fn text(flow: &Flow, glance: &Glance) -> String {
    let game = flow.game;
    if game.infosets().is_empty() {
        return "\nNo player moves, so there is no advice.\n".into();
    }
    let (draws, varying) = flow.differences();
    let (advice, style) = glance.advice(INFOSETS_SHOWN);
    let is_mixed = advice.iter().any(|at| at.lottery.len() > 1);
    let heading =
        if is_mixed { "\nAdvice, with its probabilities at each infoset\n" } else { "\nAdvice\n" };
    let mut listing = Listing { game, text: heading.into(), partial: false };
    let entry = |at: &Advised| {
        (at.infoset, advice_text(game, at.infoset, &at.lottery, style), at.is_played)
    };
    listing.list(advice.iter().map(entry), game.infosets().len());
    if !varying.is_empty() {
        listing.components(&draws, &varying);
    }
    if listing.partial {
        let note = format!(
            "This is a summary. Play reaches {} of the {}; the device file has all the advice.",
            glance.infosets().iter().flatten().count(),
            counted(game.infosets().len(), "infoset")
        );
        listing.text += &format!("\n{}", paragraph(&note, 0));
    }
    listing.text
}

impl Listing<'_> {
    /// A line for each infoset, with its advice and whether it is on the path, of `all` that there are.
    fn list(&mut self, entries: impl Iterator<Item = (usize, String, bool)>, all: usize) {
        let game = self.game;
        let row = |(at, advice, is_played): (usize, String, bool)| {
            vec![
                clipped(&player_name(game, game.infosets()[at].player()), 40),
                format!("at {}:", clipped(&game.infoset_title(at), 200)),
                advice + if is_played { "" } else { "  (off the path)" },
            ]
        };
        let rows: Vec<_> = entries.map(row).collect();
        self.text += &table(&rows, 2);
        if let more @ 1.. = all - rows.len() {
            self.text += &format!("  … and {}\n", counted(more, "more infoset"));
            self.partial = true;
        }
    }

    fn components(&mut self, draws: &[(usize, &Component)], varying: &[usize]) {
        let shown = match self.grid(&draws[..draws.len().min(ROWS_SHOWN)], varying) {
            Some(grid) => {
                self.text += &format!("\nAdvice by component\n{grid}");
                ROWS_SHOWN
            }
            None => {
                for (index, component) in draws.iter().take(BLOCKS_SHOWN) {
                    self.block(*index, component, varying);
                }
                BLOCKS_SHOWN
            }
        };
        if let Some(rest) = draws.get(shown..).filter(|rest| !rest.is_empty()) {
            let p = short(&rest.iter().map(|(_, component)| &component.weight).sum());
            let more = counted(rest.len(), "more component");
            self.text += &format!("\n… and {more}, with probability {p} in all\n");
            self.partial = true;
        }
    }

    /// The advice of one component. If there is much, that on its path comes first.
    fn block(&mut self, index: usize, component: &Component, varying: &[usize]) {
        let (game, sets) = (self.game, self.game.infosets());
        let (reached, met) = (on_path(game, component), possible(game, component));
        let mut shown: Vec<usize> = varying.iter().copied().filter(|&at| met[at]).collect();
        let all = shown.len();
        shown.sort_by_key(|&at| (!reached[at], sets[at].depth(), sets[at].index()));
        shown.truncate(OWN_SHOWN);
        shown.sort_by_key(|&at| (sets[at].player(), at));
        let p = short(&component.weight);
        let state = component
            .state(game)
            .map(|own| format!(", in the state {}", clipped(&game.state_name(own), 60)));
        self.text += &format!(
            "\nComponent {}{}, with probability {p}\n",
            index + 1,
            state.unwrap_or_default()
        );
        let entry = |at: usize| (at, lottery_text(game, at, &component.advice[at]), reached[at]);
        self.list(shown.into_iter().map(entry), all);
    }

    /// A row for each component and a column for each infoset, if that fits the page.
    fn grid(&self, draws: &[(usize, &Component)], varying: &[usize]) -> Option<String> {
        let game = self.game;
        if varying.len() > OWN_SHOWN {
            return None;
        }
        let line = |first: String, cell: &dyn Fn(usize) -> String| -> Vec<String> {
            std::iter::once(first).chain(varying.iter().map(|&at| cell(at))).collect()
        };
        let owner = |at: usize| player_name(game, game.infosets()[at].player());
        let mut rows = vec![line("Probability".into(), &owner)];
        if !game.is_matrix() {
            rows.push(line(String::new(), &|at| format!("at {}", game.infoset_title(at))));
        }
        let mut legend = "";
        let weights = column(draws.iter().map(|(_, component)| &component.weight), BRIEF);
        for ((_, component), weight) in draws.iter().zip(weights) {
            let (reached, met) = (on_path(game, component), possible(game, component));
            if varying.iter().any(|&at| met[at] && !reached[at]) {
                legend = "  * off the path\n";
            }
            rows.push(line(weight, &|at| match met[at] {
                true => {
                    lottery_text(game, at, &component.advice[at])
                        + if reached[at] { "" } else { " *" }
                }
                false => "–".into(),
            }));
        }
        let states = draws
            .iter()
            .filter_map(|(_, own)| Some(clipped(&game.state_name(own.state(game)?), 60)));
        if draws[0].1.state(game).is_some() {
            let column = ["State".into(), String::new()].into_iter().chain(states);
            rows.iter_mut().zip(column).for_each(|(row, state)| row.insert(0, state));
        }
        Some(table(&rows, 2) + legend).filter(|text| fits(text))
    }
}
