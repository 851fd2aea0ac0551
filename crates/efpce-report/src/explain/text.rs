//! An explanation for a terminal.

use efpce_game::Game;

use super::explanation::{Case, Explanation, InfosetExplanation};
use super::words;
use crate::names::{address, player_name};
use crate::number::short;
use crate::table::{paragraph, table};

impl Explanation {
    /// The explanation in words, by the labels of `game`, which must be the game explained.
    pub fn text(&self, game: &Game) -> String {
        let mut text = paragraph(&words::setting(self), 0);
        for found in &self.infosets {
            let at = found.infoset;
            let player = player_name(game, game.infosets()[at].player());
            text += &format!("\n{player} at {}  ({})\n", game.infoset_title(at), address(game, at));
            for case in &found.cases {
                text += &paragraph(&words::heading(game, at, case), 2);
                text += &paragraph(&words::arrival(case), 4);
                text += &table(&numbers(game, found, case), 4);
                text += &paragraph(&words::verdict(game, self, at, case), 4);
            }
            if let Some(caveat) = words::caveat(found) {
                text += &paragraph(caveat, 2);
            }
        }
        text
    }
}

/// The beliefs, unless there is only one node, and the worths.
fn numbers(game: &Game, found: &InfosetExplanation, case: &Case) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let lead = |first: bool, name: &str| if first { name.into() } else { String::new() };
    if found.nodes.len() > 1 {
        let (shown, rest) = words::believed(game, found, case);
        for (node, belief) in shown {
            rows.push(vec![lead(rows.is_empty(), "Beliefs"), node, short(belief)]);
        }
        rows.extend(rest.map(|rest| vec![String::new(), rest]));
    }
    for (action, worth) in case.worths.iter().enumerate() {
        let name = game.action_name(found.infoset, action);
        let mark = lead(action == case.advice, "(advised)");
        rows.push(vec![lead(action == 0, "Worths"), name, short(worth), mark]);
    }
    rows
}
