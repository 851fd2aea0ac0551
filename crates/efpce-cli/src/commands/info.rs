//! `efpce info`.

use std::io::{self, Write};

use efpce::formats::fingerprint;
use efpce::{Game, Node, printable};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input::GameArg;
use crate::output;

/// A history shows at most this many moves, the last ones, so that a deep tree's list stays linear.
const MOVES_SHOWN: usize = 100;

/// Describe a game
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce info game.efg
  efpce info gen:kuhn --infosets --json")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// List each infoset with its number, its actions and one history that reaches it
    #[arg(long)]
    infosets: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let game = self.game.load()?;
        if self.json {
            return output::print_json(&as_json(&game, self.infosets));
        }
        output::stream(|out| {
            summary(&game, out)?;
            let players = if self.infosets { game.players().len() } else { 0 };
            (0..players).try_for_each(|player| list(&game, player, out))
        })
    }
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

fn history(game: &Game, infoset: usize) -> Vec<String> {
    let first = game.infosets()[infoset].first_node();
    let nodes = std::iter::successors(Some(first), |&node| Some(game.parent(node)?.0));
    let mut moves: Vec<_> =
        nodes.filter_map(|node| game.move_name(node)).take(MOVES_SHOWN + 1).collect();
    if let Some(earlier) = moves.get_mut(MOVES_SHOWN) {
        *earlier = "…".into();
    }
    moves.reverse();
    moves
}

fn summary(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    let yes_no = |fact| if fact { "yes" } else { "no" }.to_string();
    let player =
        |player| format!("{} ({})", game.player_name(player), game.infosets_of(player).len());
    let players = || 0..game.players().len();
    let facts = [
        ("Title", printable(game.title()).into_owned()),
        (
            "Players",
            players().map(|player| game.player_name(player)).collect::<Vec<_>>().join(", "),
        ),
        ("Nodes", game.node_count().to_string()),
        ("Leaves", game.leaves().count().to_string()),
        ("Chance nodes", chance_nodes(game).to_string()),
        ("Depth", depth(game).to_string()),
        (
            "Infosets",
            format!(
                "{}: {}",
                game.infosets().len(),
                players().map(player).collect::<Vec<_>>().join(", ")
            ),
        ),
        ("Actions", game.sequence_count().to_string()),
        ("Payoff range", game.payoff_range().to_string()),
        ("Constant-sum", yes_no(game.is_constant_sum())),
        ("Perfect information", yes_no(game.has_perfect_information())),
        ("Matrix game", yes_no(game.is_matrix())),
    ];
    let mut stated = facts.iter().filter(|(_, fact)| !fact.is_empty());
    stated.try_for_each(|(name, fact)| writeln!(out, "{name:<20} {fact}"))
}

fn list(game: &Game, player: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "\nInfosets of {}", game.player_name(player))?;
    for (index, &infoset) in game.infosets_of(player).iter().enumerate() {
        let set = &game.infosets()[infoset];
        let actions: Vec<_> =
            (0..set.actions().len()).map(|a| game.action_name(infoset, a)).collect();
        let reached = match history(game, infoset) {
            _ if set.label().trim().is_empty() => String::new(),
            moves if moves.is_empty() => "  (at the start)".into(),
            moves => format!("  (after {})", moves.join(", ")),
        };
        let (number, name) = (format!("{}:{}", player + 1, index + 1), game.infoset_name(infoset));
        writeln!(out, "  {number:<6} {name}: {}{reached}", actions.join(" | "))?;
    }
    Ok(())
}

fn as_json(game: &Game, with_infosets: bool) -> Value {
    let players = 0..game.players().len();
    let mut info = json!({
        "title": game.title(),
        "comment": game.comment(),
        "players": game.players(),
        "nodes": game.node_count(),
        "leaves": game.leaves().count(),
        "chance_nodes": chance_nodes(game),
        "depth": depth(game),
        "infoset_counts": players.clone().map(|p| game.infosets_of(p).len()).collect::<Value>(),
        "actions": game.sequence_count(),
        "payoff_range": game.payoff_range().to_string(),
        "constant_sum": game.is_constant_sum(),
        "perfect_information": game.has_perfect_information(),
        "matrix": game.is_matrix(),
        "fingerprint": fingerprint(game),
    });
    if with_infosets {
        let describe = |&infoset: &usize| {
            let set = &game.infosets()[infoset];
            json!({
                "player": set.player(),
                "index": set.index(),
                "label": set.label(),
                "name": game.infoset_name(infoset),
                "actions": set.actions(),
                "history": history(game, infoset),
            })
        };
        info["infosets"] =
            players.flat_map(|player| game.infosets_of(player)).map(describe).collect();
    }
    info
}
