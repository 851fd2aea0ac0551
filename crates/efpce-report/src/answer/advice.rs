//! The advice of a device: first what all components share, then how they differ.

use efpce_game::{Component, Device, Game};

use crate::names::player_name;
use crate::number::{counted, short};
use crate::play::{draws, lottery_text, on_path};
use crate::table::{clipped, fits, paragraph, table};

/// The most infosets listed for what all components share.
const SHARED_SHOWN: usize = 40;
/// The most infosets listed for each component.
const OWN_SHOWN: usize = 12;
/// The most components listed as rows of one table.
const ROWS_SHOWN: usize = 24;
/// The most components listed one after another.
const BLOCKS_SHOWN: usize = 5;

struct Listing<'a> {
    game: &'a Game,
    text: String,
    /// Whether some advice was left out.
    partial: bool,
}

pub(super) fn text(game: &Game, device: &Device) -> String {
    if game.infosets().is_empty() {
        return "\nNo player moves, so there is no advice.\n".into();
    }
    let mut draws = draws(device);
    let mut reached = vec![false; game.infosets().len()];
    for (_, component) in &draws {
        for (any, here) in reached.iter_mut().zip(on_path(game, component)) {
            *any |= here;
        }
    }
    let first = draws[0].1;
    let by_player = (0..game.players().len()).flat_map(|player| game.infosets_of(player));
    let (shared, varying): (Vec<usize>, Vec<usize>) = by_player
        .partition(|&&at| draws.iter().all(|(_, other)| other.advice[at] == first.advice[at]));

    let mut listing = Listing { game, text: String::new(), partial: false };
    if !shared.is_empty() {
        let scope = if varying.is_empty() { "" } else { " in every component" };
        listing.text += &format!("\nAdvice{scope}\n");
        listing.list(first, &shared, &reached, SHARED_SHOWN);
    }
    if !varying.is_empty() {
        if draws.len() > BLOCKS_SHOWN {
            draws.sort_by(|a, b| b.1.weight.cmp(&a.1.weight));
        }
        listing.differences(&draws, &varying);
    }
    if listing.partial {
        let on = reached.iter().filter(|&&on| on).count();
        let note = format!(
            "This is a summary. Play reaches {on} of the {}; the device file has all the advice.",
            counted(reached.len(), "infoset")
        );
        listing.text += &format!("\n{}", paragraph(&note, 0));
    }
    listing.text
}

impl Listing<'_> {
    /// One line for each of `infosets`. If they are more than `most`, those on the path come first.
    fn list(&mut self, component: &Component, infosets: &[usize], reached: &[bool], most: usize) {
        let game = self.game;
        let mut shown = infosets.to_vec();
        if shown.len() > most {
            let sets = game.infosets();
            shown.sort_by_key(|&at| (!reached[at], sets[at].depth(), sets[at].index()));
            shown.truncate(most);
            shown.sort_by_key(|&at| (game.infosets()[at].player(), at));
        }
        let row = |&at: &usize| {
            let mark = if reached[at] { "" } else { "  (off the path)" };
            vec![
                clipped(&player_name(game, game.infosets()[at].player()), 40),
                format!("at {}:", clipped(&game.infoset_title(at), 200)),
                lottery_text(game, at, &component.advice[at]) + mark,
            ]
        };
        self.text += &table(&shown.iter().map(row).collect::<Vec<_>>(), 2);
        if let more @ 1.. = infosets.len() - shown.len() {
            self.text += &format!("  … and {}\n", counted(more, "more infoset"));
            self.partial = true;
        }
    }

    fn differences(&mut self, draws: &[(usize, &Component)], varying: &[usize]) {
        let shown = match self.grid(&draws[..draws.len().min(ROWS_SHOWN)], varying) {
            Some(grid) => {
                self.text += &format!("\nAdvice by component\n{grid}");
                ROWS_SHOWN
            }
            None => {
                for (index, component) in draws.iter().take(BLOCKS_SHOWN) {
                    let odds = short(&component.weight);
                    self.text += &format!("\nComponent {}, with probability {odds}\n", index + 1);
                    self.list(component, varying, &on_path(self.game, component), OWN_SHOWN);
                }
                BLOCKS_SHOWN
            }
        };
        if let Some(rest) = draws.get(shown..).filter(|rest| !rest.is_empty()) {
            let odds = short(&rest.iter().map(|(_, component)| &component.weight).sum());
            let more = counted(rest.len(), "more component");
            self.text += &format!("\n… and {more}, with probability {odds} in all\n");
            self.partial = true;
        }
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
        for (_, component) in draws {
            let reached = on_path(game, component);
            if varying.iter().any(|&at| !reached[at]) {
                legend = "  * off the path\n";
            }
            rows.push(line(short(&component.weight), &|at| {
                lottery_text(game, at, &component.advice[at]) + if reached[at] { "" } else { " *" }
            }));
        }
        Some(table(&rows, 2) + legend).filter(|text| fits(text))
    }
}
