//! Small pieces of markup that all parts of the page use. Labels are escaped here.

use efpce_game::{Game, printable};
use efpce_num::Rational;

use crate::draw::ink::Ink;
use crate::markup::escaped;
use crate::names::{address, player_name};
use crate::table::clipped;

/// A longer word is no number of ours, and may be broken at a comma.
const LONGEST_NUMBER: usize = 24;
/// A table of more rows scrolls.
const MOST_ROWS_IN_VIEW: usize = 24;

/// Whether a table of this many infosets is too long to be shown whole.
pub(super) fn is_long(rows: usize) -> bool {
    rows > MOST_ROWS_IN_VIEW
}

/// A `table` of this many infosets, in a box that scrolls if it must.
pub(super) fn boxed(table: &str, rows: usize) -> String {
    let class = if is_long(rows) { "\"scroll tall\"" } else { "scroll" };
    format!("<div class={class} tabindex=0>{table}</div>")
}

/// The search box of a card with a long table.
pub(super) const FILTER: &str = "<div class=filter hidden><input type=search autocomplete=off \
    placeholder=\"Filter by infoset or player\" aria-label=\"Filter by infoset or player\">\
    <p class=note role=status></p></div>";

/// `text`, escaped, with its numbers kept from breaking at a sign, a slash or an exponent.
pub(super) fn prose(text: &str) -> String {
    let word = |word: &str| {
        let is_number = word.contains(|c: char| c.is_ascii_digit()) && word.len() <= LONGEST_NUMBER;
        let comma = if word.len() > LONGEST_NUMBER { ",<wbr>" } else { "," };
        match is_number && word.contains(['-', '/', '≈']) {
            true => format!("<span class=whole>{}</span>", escaped(word)),
            false => escaped(word).replace('(', "<wbr>(").replace(',', comma),
        }
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// A paragraph of `class`, unless `text` is empty.
pub(super) fn note(class: &str, text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<p class={class}>{}</p>", prose(&printable(text)))
    }
}

/// A label, kept from reordering the text around it.
pub(super) fn label(text: &str) -> String {
    format!("<bdi>{}</bdi>", prose(&clipped(text, 400)))
}

/// A player's number, as in the tree.
fn badge(player: usize, text: &str) -> String {
    format!(
        "<span class=pill style=\"background:var(--{})\">{text}</span>",
        Ink::player(player).name()
    )
}

/// The owner of an infoset, and its number too where the tree has no label to show.
pub(super) fn infoset_badge(game: &Game, infoset: usize) -> String {
    let set = &game.infosets()[infoset];
    match set.label().trim().is_empty() {
        true => badge(set.player(), &address(game, infoset)),
        false => badge(set.player(), &(set.player() + 1).to_string()),
    }
}

/// The name of an infoset, which leads to its explanation.
pub(super) fn infoset_link(game: &Game, infoset: usize) -> String {
    let (badge, name) = (infoset_badge(game, infoset), label(&game.infoset_title(infoset)));
    format!("<a href=#infoset-{infoset}>{badge} {name}</a>")
}

/// A player's number and name.
pub(super) fn player(game: &Game, player: usize) -> String {
    format!("{} {}", badge(player, &(player + 1).to_string()), label(&player_name(game, player)))
}

/// A probability in whole per cent, for shading.
pub(super) fn percent(probability: &Rational) -> f64 {
    (probability.to_f64() * 100.0).round()
}
