//! An explanation for a terminal.

use efpce_game::Game;

use super::explanation::{Case, Explanation, InfosetExplanation};
use super::words;
use crate::names::{address, player_name};
use crate::number::{BRIEF, Style};
use crate::table::{paragraph, table};
use crate::trembles_text;

impl Explanation {
    /// The explanation in words, by the labels of `game`, which must be the game explained.
    pub fn text(&self, game: &Game) -> String {
        let setting = format!("{} {}", words::setting(self), words::orders(self));
        let mut text = paragraph(setting.trim_end(), 0) + &trembles_text(game, &self.trembles);
        for found in &self.infosets {
            let at = found.infoset;
            let player = player_name(game, game.infosets()[at].player());
            text += &format!("\n{player} at {}  ({})\n", game.infoset_title(at), address(game, at));
            text += &paragraph(&words::reach(found), 2);
            for case in words::ranked(found) {
                text += &paragraph(&words::heading(game, at, case), 2);
                text += &paragraph(&words::arrival(found, case), 4);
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

/// The beliefs, unless there is only one node, and the values.
fn numbers(game: &Game, found: &InfosetExplanation, case: &Case) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let lead = |first: bool, name: &str| if first { name.into() } else { String::new() };
    if found.nodes.len() > 1 {
        let (shown, rest) = words::believed(game, found, case);
        let style = Style::of(shown.iter().map(|(_, belief)| *belief), BRIEF);
        for (node, belief) in shown {
            rows.push(vec![lead(rows.is_empty(), "Beliefs"), node, style.show(belief)]);
        }
        rows.extend(rest.map(|rest| vec![String::new(), rest]));
    }
    let style = Style::of(&case.worths, BRIEF);
    for (action, value) in case.worths.iter().enumerate() {
        let name = game.action_name(found.infoset, action);
        let mark = lead(action == case.advice, "(advised)");
        rows.push(vec![lead(action == 0, "Values"), name, style.show(value), mark]);
    }
    rows
}
