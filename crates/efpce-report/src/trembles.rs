//! Trembles that are not all ε, in the game's words. The terminal and the page say the same.

use efpce_game::{Game, Trembles};
use efpce_num::Poly;

use crate::Term;
use crate::names::player_name;
use crate::number::counted;
use crate::table::{clipped, table};

/// The most lines of bounds.
const MOST_LINES: usize = 16;
/// The most terms of one bound.
const MOST_TERMS: usize = 3;

/// What the lines of [`lines`] mean.
pub(crate) const MEANING: &str = "the least probability of each move";

/// `ε²`, `2ε - ε³`.
fn bound_text(bound: &Poly) -> String {
    let terms = bound.coefficients().iter().enumerate().filter(|(_, factor)| !factor.is_zero());
    let terms = terms.map(|(order, factor)| Term::new(factor.clone(), order as i32).to_string());
    let mut terms: Vec<String> = terms.take(MOST_TERMS + 1).collect();
    if let Some(rest) = terms.get_mut(MOST_TERMS) {
        *rest = "…".into();
    }
    terms.join(" + ").replace("+ -", "- ")
}

/// Moves and their bounds, which must fit `game`; nothing if every bound is ε.
pub(crate) fn lines(game: &Game, trembles: &Trembles) -> Vec<[String; 2]> {
    if *trembles == Trembles::default() || trembles.check(game).is_err() {
        return Vec::new();
    }
    let mut own: Vec<(usize, usize, &Poly)> = trembles.overrides().collect();
    own.sort_by_key(|&(infoset, ..)| game.infosets()[infoset].player());
    let line = |&(infoset, action, bound): &(usize, usize, &Poly)| {
        let player = player_name(game, game.infosets()[infoset].player());
        let (place, action) = (game.infoset_title(infoset), game.action_name(infoset, action));
        let [player, place, action] = [player, place, action].map(|name| clipped(&name, 120));
        [format!("{player} at {place}: {action}"), bound_text(bound)]
    };
    let mut lines: Vec<[String; 2]> = own.iter().take(MOST_LINES).map(line).collect();
    if own.len() > MOST_LINES {
        let more = counted(own.len() - MOST_LINES, "more move");
        lines.push([format!("… and {more} with bounds of their own"), String::new()]);
    }
    if own.len() < game.sequence_count() {
        let others = if own.is_empty() { "Every move" } else { "Every other move" };
        lines.push([others.into(), bound_text(trembles.default_bound())]);
    }
    lines
}

/// A table of `trembles` under a heading, after an empty line; nothing if every bound is ε.
pub fn trembles_text(game: &Game, trembles: &Trembles) -> String {
    let rows: Vec<Vec<String>> = lines(game, trembles).into_iter().map(Vec::from).collect();
    if rows.is_empty() {
        String::new()
    } else {
        format!("\nTrembles: {MEANING}\n{}", table(&rows, 2))
    }
}
