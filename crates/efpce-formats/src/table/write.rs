//! Writes a matrix game as CSV: a matrix of pairs, or one row to a profile.

use std::collections::HashSet;
use std::fmt::{self, Write};

use efpce_game::Game;

use super::cell::figures;

/// A label as a quoted cell. An apostrophe keeps a spreadsheet from computing it, and us from
/// taking it for payoffs or for an empty cell.
fn cell(label: &str) -> String {
    quoted(label, label.starts_with(char::is_alphanumeric) && figures(label).len() < 2)
}

/// The same where a number would be taken for a payoff.
fn word(label: &str) -> String {
    quoted(label, label.starts_with(char::is_alphabetic))
}

fn quoted(label: &str, is_safe: bool) -> String {
    format!("\"{}{}\"", if is_safe { "" } else { "'" }, label.replace('"', "\"\""))
}

/// A label that one player has twice, so that rows could not tell the profiles apart.
pub(crate) fn repeated_label(game: &Game) -> Option<&String> {
    game.infosets().iter().find_map(|set| {
        let mut seen = HashSet::new();
        set.actions().iter().find(|label| !seen.insert(label.trim()))
    })
}

/// What an .nfg holds and a CSV table does not, if `game` has any.
pub(crate) fn lost_in_csv(game: &Game) -> Option<&'static str> {
    let mut outcomes = (0..game.node_count()).filter_map(|node| game.outcome(node));
    outcomes.any(|(_, label, _)| !label.is_empty()).then_some("the labels of outcomes")
}

fn write_title(game: &Game, out: &mut String) -> fmt::Result {
    if !game.title().is_empty() || !game.comment().is_empty() {
        writeln!(out, "{}", word(game.title()))?;
    }
    if !game.comment().is_empty() {
        writeln!(out, "{}", word(game.comment()))?;
    }
    Ok(())
}

pub(crate) fn write_profiles(game: &Game, out: &mut String) -> fmt::Result {
    write_title(game, out)?;
    let paid = game.players().iter().map(|name| word(&format!("payoff of {name}")));
    let heads: Vec<_> = game.players().iter().map(|name| word(name)).chain(paid).collect();
    writeln!(out, "{}", heads.join(","))?;
    // Numbers can be told from payoffs where each of them comes again.
    let sets = game.infosets();
    let recur = sets.len() > 1 && sets.iter().all(|set| set.actions().len() > 1);
    let label =
        |own: &String| if recur && own.parse::<u32>().is_ok() { cell(own) } else { word(own) };
    let labels: Vec<Vec<_>> =
        sets.iter().map(|set| set.actions().iter().map(label).collect()).collect();
    let profiles: usize = labels.iter().map(Vec::len).product();
    for (profile, payoffs) in game.leaves().enumerate() {
        let mut below = profiles;
        for own in &labels {
            below /= own.len();
            write!(out, "{},", own[profile / below % own.len()])?;
        }
        writeln!(out, "{}", payoffs.iter().map(|x| x.to_string()).collect::<Vec<_>>().join(","))?;
    }
    Ok(())
}

pub(crate) fn write_csv(game: &Game, out: &mut String) -> fmt::Result {
    write_title(game, out)?;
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
