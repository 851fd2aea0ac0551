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

/// An infoset or a set of chance nodes.
struct Place {
    /// All that it may be called.
    names: Vec<String>,
    moves: Vec<String>,
}

/// The infosets, and then the sets of chance nodes.
fn places(game: &Game) -> Vec<Place> {
    let infosets = game.infosets().iter().enumerate().map(|(at, set)| {
        let player = set.player();
        let owners =
            [game.player_name(player), player_name(game, player), (player + 1).to_string()];
        let own = [game.infoset_title(at), game.infoset_name(at), (set.index() + 1).to_string()];
        let both =
            owners.iter().flat_map(|owner| own.iter().map(move |own| format!("{owner}:{own}")));
        let names = both.chain(owners.iter().chain(&own[..2]).cloned()).collect();
        let moves = (0..set.actions().len()).map(|action| game.action_name(at, action)).collect();
        Place { names, moves }
    });
    let chance = game.chance_sets().iter().map(|set| {
        let name = |(at, label): (usize, &String)| match label.trim() {
            "" => format!("#{}", at + 1),
            _ => printable(label).into_owned(),
        };
        let names = vec!["chance".into(), printable(set.label()).into_owned()];
        Place { names, moves: set.actions().iter().enumerate().map(name).collect() }
    });
    infosets.chain(chance).collect()
}

/// By node, whether a move called `name` was made on the way to it.
pub(super) fn after(game: &Game, name: &str) -> Result<Vec<bool>, ReportError> {
    let (places, name) = (places(game), &*printable(name));
    let narrowed =
        name.match_indices(':').map(|(at, _)| (Some(&name[..at]), name[at + 1..].trim_start()));
    let readings: Vec<(Option<&str>, &str)> = [(None, name)].into_iter().chain(narrowed).collect();
    let whole = readings.iter().map(|&(place, label)| (place, label, false));
    let begun =
        readings.iter().filter_map(|&(place, label)| Some((place, label.strip_suffix('*')?, true)));
    let meant = |(within, label, is_start): (Option<&str>, &str, bool)| -> Vec<Vec<bool>> {
        let fits = |own: &String| if is_start { own.starts_with(label) } else { own == label };
        let moves = |place: &Place| {
            let is_meant = within.is_none_or(|within| place.names.iter().any(|own| own == within));
            place.moves.iter().map(|own| is_meant && fits(own)).collect()
        };
        places.iter().map(moves).collect()
    };
    let Some(meant) = whole.chain(begun).map(meant).find(|all| all.iter().flatten().any(|&is| is))
    else {
        return Err(unknown(name, &places));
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

fn unknown(name: &str, places: &[Place]) -> ReportError {
    let mut known: Vec<String> = Vec::new();
    for own in places.iter().flat_map(|place| &place.moves) {
        let own = format!("\"{}\"", clipped(own, 40));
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
