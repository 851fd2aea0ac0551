//! The description of a game: its sizes, its kind and its infosets.

use efpce_game::{Game, Node, printable};
use serde::Serialize;

use crate::names::{address, last_moves};
use crate::play::by_player;
use crate::{json, readable};

/// A history shows at most this many moves, the last ones, so that a deep tree's list stays linear.
const MOVES_SHOWN: usize = 100;

/// What a description of a game holds. Start from [`InfoOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InfoOptions {
    /// List each infoset with its number, its actions and one history that reaches it.
    pub infosets: bool,
}

#[derive(Serialize)]
struct GameJson<'a> {
    actions: usize,
    chance_nodes: usize,
    comment: &'a str,
    constant_sum: bool,
    depth: u32,
    fingerprint: &'a str,
    infoset_counts: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    infosets: Option<Vec<InfosetJson<'a>>>,
    leaves: usize,
    matrix: bool,
    nodes: usize,
    payoff_range: String,
    perfect_information: bool,
    players: &'a [String],
    states: usize,
    title: &'a str,
}

#[derive(Serialize)]
struct InfosetJson<'a> {
    actions: &'a [String],
    history: Vec<String>,
    index: usize,
    label: &'a str,
    name: String,
    player: usize,
}

/// The sizes and the kind of `game`, in words: what `efpce info` prints.
pub fn info_text(game: &Game, options: &InfoOptions) -> String {
    let mut text = summary(game);
    if options.infosets {
        for player in 0..game.players().len() {
            text += &format!("\nInfosets of {}\n", game.player_name(player));
            for &infoset in game.infosets_of(player) {
                text += &infoset_line(game, infoset);
            }
        }
    }
    text
}

/// The facts of [`info_text`] as JSON, with the `fingerprint` that device files hold.
pub fn info_json(game: &Game, fingerprint: &str, options: &InfoOptions) -> String {
    let players = || 0..game.players().len();
    let describe = |infoset: usize| {
        let set = &game.infosets()[infoset];
        InfosetJson {
            actions: set.actions(),
            history: last_moves(game, set.first_node(), MOVES_SHOWN),
            index: set.index(),
            label: set.label(),
            name: game.infoset_name(infoset),
            player: set.player(),
        }
    };
    json::pretty(&GameJson {
        actions: game.sequence_count(),
        chance_nodes: chance_nodes(game),
        comment: game.comment(),
        constant_sum: game.is_constant_sum(),
        depth: depth(game),
        fingerprint,
        infoset_counts: players().map(|player| game.infosets_of(player).len()).collect(),
        infosets: options.infosets.then(|| by_player(game).map(describe).collect()),
        leaves: game.leaves().count(),
        matrix: game.is_matrix(),
        nodes: game.node_count(),
        payoff_range: game.payoff_range().to_string(),
        perfect_information: game.has_perfect_information(),
        players: game.players(),
        states: game.states().len(),
        title: game.title(),
    })
}

fn depth(game: &Game) -> u32 {
    let mut depths = vec![0; game.node_count()];
    for node in 0..game.node_count() {
        depths[node] = game.parent(node).map_or(0, |(parent, _)| depths[parent] + 1);
    }
    depths.into_iter().max().unwrap_or(0)
}

fn chance_nodes(game: &Game) -> usize {
    (0..game.node_count()).filter(|&node| matches!(game.node(node), Node::Chance(_))).count()
}

fn summary(game: &Game) -> String {
    let yes_no = |fact| if fact { "yes" } else { "no" }.to_string();
    let players = 0..game.players().len();
    let names: Vec<String> = players.clone().map(|player| game.player_name(player)).collect();
    let count = |player: usize| format!("{} ({})", names[player], game.infosets_of(player).len());
    let counts: Vec<String> = players.map(count).collect();
    let facts = [
        ("Title", printable(game.title()).into_owned()),
        ("Players", names.join(", ")),
        ("Nodes", game.node_count().to_string()),
        ("Leaves", game.leaves().count().to_string()),
        ("Chance nodes", chance_nodes(game).to_string()),
        (
            "States",
            Some(game.states().len()).filter(|&n| n > 0).map(|n| n.to_string()).unwrap_or_default(),
        ),
        ("Depth", depth(game).to_string()),
        ("Infosets", format!("{}: {}", game.infosets().len(), counts.join(", "))),
        ("Actions", game.sequence_count().to_string()),
        ("Payoff range", readable(&game.payoff_range())),
        ("Constant-sum", yes_no(game.is_constant_sum())),
        ("Perfect information", yes_no(game.has_perfect_information())),
        ("Matrix game", yes_no(game.is_matrix())),
    ];
    let stated = facts.iter().filter(|(_, fact)| !fact.is_empty());
    stated.map(|(name, fact)| format!("{name:<20} {fact}\n")).collect()
}

fn infoset_line(game: &Game, infoset: usize) -> String {
    let set = &game.infosets()[infoset];
    let actions: Vec<_> = (0..set.actions().len()).map(|a| game.action_name(infoset, a)).collect();
    let moves = last_moves(game, set.first_node(), MOVES_SHOWN);
    let reached = if set.label().trim().is_empty() {
        // Its name is its history already.
        String::new()
    } else if moves.is_empty() {
        "  (at the start)".into()
    } else {
        format!("  (after {})", moves.join(", "))
    };
    let (number, name) = (address(game, infoset), game.infoset_title(infoset));
    format!("  {number:<6} {name}: {}{reached}\n", actions.join(" | "))
}
