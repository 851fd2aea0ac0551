//! Writes a matrix game of two players as CSV.

use std::fmt::{self, Write};

use efpce_game::Game;

use super::cell::numbers_in;

/// A label as a quoted cell. An apostrophe keeps a spreadsheet from computing it, and us from
/// taking it for payoffs or for an empty cell.
fn cell(label: &str) -> String {
    let is_safe = label.starts_with(char::is_alphanumeric) && numbers_in(label).len() < 2;
    format!("\"{}{}\"", if is_safe { "" } else { "'" }, label.replace('"', "\"\""))
}

/// What an .nfg holds and a CSV table does not, if `game` has any.
pub(crate) fn lost_in_csv(game: &Game) -> Option<&'static str> {
    let mut outcomes = (0..game.node_count()).filter_map(|node| game.outcome(node));
    outcomes.any(|(_, label, _)| !label.is_empty()).then_some("the labels of outcomes")
}

pub(crate) fn write_csv(game: &Game, out: &mut String) -> fmt::Result {
    if !game.title().is_empty() || !game.comment().is_empty() {
        writeln!(out, "{}", cell(game.title()))?;
    }
    if !game.comment().is_empty() {
        writeln!(out, "{}", cell(game.comment()))?;
    }
    let [rows, columns] = [0, 1].map(|player| game.infosets()[player].actions());
    write!(out, ",,{}\n,", cell(&game.players()[1]))?;
    for label in columns {
        write!(out, ",{}", cell(label))?;
    }
    let mut leaves = game.leaves();
    for (index, label) in rows.iter().enumerate() {
        let player = if index == 0 { cell(&game.players()[0]) } else { String::new() };
        write!(out, "\n{player},{}", cell(label))?;
        for payoffs in leaves.by_ref().take(columns.len()) {
            write!(out, ",\"({}, {})\"", payoffs[0], payoffs[1])?;
        }
    }
    out.write_char('\n')
}
