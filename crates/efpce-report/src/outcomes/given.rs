//! Finds the moves that a name stands for.
//!
//! A name is a move's label, wherever it is made and by whomever. A final `*` stands for any ending.
//! A player, an infoset, `PLAYER:INFOSET` or `chance`, then a colon, may come first to narrow that.

use efpce_game::{Game, Node, printable};

use crate::ReportError;
use crate::names::player_name;
use crate::table::clipped;

/// A message lists at most this many moves.
const LISTED: usize = 12;

/// The moves of each place: the infosets, and then the sets of chance nodes.
fn moves(game: &Game) -> impl Iterator<Item = Vec<String>> {
    let name = |(at, label): (usize, &String)| match label.trim() {
        "" => format!("#{}", at + 1),
        _ => printable(label).into_owned(),
    };
    let chance = game.chance_sets().iter().map(|set| set.actions());
    let places = game.infosets().iter().map(|set| set.actions()).chain(chance);
    places.map(move |labels| labels.iter().enumerate().map(name).collect())
}

/// Whether `name` may stand for the place at `at`.
fn is_called(game: &Game, at: usize, name: &str) -> bool {
    let Some(set) = game.infosets().get(at) else {
        let label = game.chance_sets()[at - game.infosets().len()].label();
        return name == "chance" || name == printable(label);
    };
    let is_titled = |name: &str| name == game.infoset_title(at) || name == game.infoset_name(at);
    let follows = |owner: &String| match name.strip_prefix(owner).map(|rest| rest.strip_prefix(':'))
    {
        Some(Some(own)) => own == (set.index() + 1).to_string() || is_titled(own),
        _ => name == owner,
    };
    let player = set.player();
    let owners = [game.player_name(player), player_name(game, player), (player + 1).to_string()];
    owners.iter().any(follows) || is_titled(name)
}

/// By node, whether a move called `name` was made on the way to it.
pub(super) fn after(game: &Game, name: &str) -> Result<Vec<bool>, ReportError> {
    let name = &*printable(name);
    let narrowed =
        name.match_indices(':').map(|(at, _)| (Some(&name[..at]), name[at + 1..].trim_start()));
    let readings: Vec<(Option<&str>, &str)> = [(None, name)].into_iter().chain(narrowed).collect();
    let whole = readings.iter().map(|&(place, label)| (place, label, false));
    let begun =
        readings.iter().filter_map(|&(place, label)| Some((place, label.strip_suffix('*')?, true)));
    let meant = |(within, label, is_start): (Option<&str>, &str, bool)| -> Vec<Vec<bool>> {
        let fits = |own: &String| if is_start { own.starts_with(label) } else { own == label };
        let marked = |(at, own): (usize, Vec<String>)| {
            let is_meant =
                own.iter().any(fits) && within.is_none_or(|name| is_called(game, at, name));
            own.iter().map(|own| is_meant && fits(own)).collect()
        };
        moves(game).enumerate().map(marked).collect()
    };
    let Some(meant) = whole.chain(begun).map(meant).find(|all| all.iter().flatten().any(|&is| is))
    else {
        return Err(unknown(game, name));
    };
    let mut follows = vec![false; game.node_count()];
    for node in 0..game.node_count() {
        let Some((parent, action)) = game.parent(node) else { continue };
        follows[node] = follows[parent]
            || match game.node(parent) {
                Node::Decision(infoset) => meant[infoset][action],
                Node::Chance(set) => meant[game.infosets().len() + set][action],
                Node::Leaf(_) => false,
            };
    }
    Ok(follows)
}

fn unknown(game: &Game, name: &str) -> ReportError {
    let mut known: Vec<String> = Vec::new();
    for own in moves(game).flatten() {
        let own = format!("\"{}\"", clipped(&own, 40));
        if known.len() == LISTED && !known.contains(&own) {
            known.push("…".into());
            break;
        } else if !known.contains(&own) {
            known.push(own);
        }
    }
    let choices = if known.is_empty() { "none".into() } else { known.join(", ") };
    ReportError::Condition(format!(
        "the game has no move \"{}\"; it has {choices}",
        clipped(name, 80)
    ))
}
