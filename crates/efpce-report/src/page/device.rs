//! The device as tables: joint odds for a matrix game, and otherwise advice by component.

use efpce_game::{Device, Game, Node};

use super::tags::{infoset_badge, label, note, percent, player};
use crate::number::{counted, short};
use crate::play::{Flow, draws, lottery_text, on_path};

/// A matrix of more cells loses the actions that are never advised.
const WHOLE_MATRIX: usize = 150;
/// The most cells of joint odds, the most tables that they are split into, and the most columns.
const MOST_CELLS: usize = 2_500;
const MOST_TABLES: usize = 24;
const MOST_COLUMNS: usize = 12;
/// The most rows of advice by component.
const MOST_ROWS: usize = 1_200;

pub(super) fn section(game: &Game, device: &Device, flow: &Flow) -> String {
    if game.infosets().is_empty() {
        return note("note", "No player moves, so there is no advice.");
    }
    joint_odds(game, flow).unwrap_or_else(|| components(game, device))
}

/// A table of the first two players' actions for each choice of the others'.
fn joint_odds(game: &Game, flow: &Flow) -> Option<String> {
    if game.players().len() < 2 || !game.is_matrix() {
        return None;
    }
    let whole = game.leaves().count() <= WHOLE_MATRIX;
    let kept = |set: &efpce_game::Infoset| -> Vec<usize> {
        let advice = flow.advice[set.sequences()].iter().enumerate();
        advice.filter(|(_, odds)| whole || !odds.is_zero()).map(|(action, _)| action).collect()
    };
    let actions: Vec<Vec<usize>> = game.infosets().iter().map(kept).collect();
    let tables: usize = actions[2..].iter().map(Vec::len).product();
    if tables > MOST_TABLES || tables * actions[0].len() * actions[1].len() > MOST_CELLS {
        return None;
    }
    let mut markup = String::new();
    for mut index in 0..tables {
        let mut profile = vec![0; actions.len()];
        for other in (2..actions.len()).rev() {
            profile[other] = actions[other][index % actions[other].len()];
            index /= actions[other].len();
        }
        markup += &matrix(game, flow, &actions, profile);
    }
    let pruned = if whole { "" } else { " Actions that are never advised are left out." };
    let about = format!(
        "Each cell gives the probability that the mediator advises those actions together, with \
         the payoffs below it. Players hear only their own part.{pruned}"
    );
    Some(format!("{}<div class=matrices>{markup}</div>", note("note", &about)))
}

fn matrix(game: &Game, flow: &Flow, actions: &[Vec<usize>], mut profile: Vec<usize>) -> String {
    let name = |player: usize, action: usize| label(&game.action_name(player, action));
    let fixed = |other: usize| format!("{}: {}", player(game, other), name(other, profile[other]));
    let caption: Vec<String> = (2..profile.len()).map(fixed).collect();
    let heads: String =
        actions[1].iter().map(|&a| format!("<th scope=col>{}", name(1, a))).collect();
    let mut markup = format!(
        "<div class=scroll tabindex=0><table class=matrix><caption>{}</caption>\
         <tr><td><th colspan={}>{}<tr><th>{}{heads}",
        caption.join(" &ensp;"),
        actions[1].len(),
        player(game, 1),
        player(game, 0),
    );
    for &row in &actions[0] {
        markup += &format!("<tr><th scope=row>{}", name(0, row));
        for &column in &actions[1] {
            profile[0] = row;
            profile[1] = column;
            let leaf = profile.iter().try_fold(0, |node, &action| game.children(node).nth(action));
            let Some((leaf, Node::Leaf(paid))) = leaf.map(|leaf| (leaf, game.node(leaf))) else {
                continue;
            };
            let odds = &flow.reach(leaf);
            markup += &format!(
                "<td class={} style=\"--share:{}%\"><b>{}</b><small>{}</small>",
                if odds.is_zero() { "never" } else { "drawn" },
                percent(odds),
                short(odds),
                paid.iter().map(short).collect::<Vec<_>>().join(", "),
            );
        }
    }
    markup + "</table></div>"
}

/// A row for each infoset and a column for each component.
fn components(game: &Game, device: &Device) -> String {
    let mut draws = draws(device);
    let mut about = String::from(match draws.len() {
        1 => "The mediator draws each lottery independently.",
        _ => {
            "The mediator draws one column, with the probability at its head, then each lottery in it independently."
        }
    });
    about += " Players hear the advice for an infoset only when they reach it. A star marks \
        advice that is off the path.";
    if draws.len() > MOST_COLUMNS {
        draws.sort_by(|a, b| b.1.weight.cmp(&a.1.weight));
        let all = counted(draws.len(), "component");
        about += &format!(" Only the {MOST_COLUMNS} likeliest of the {all} are shown.");
        draws.truncate(MOST_COLUMNS);
    }
    if game.infosets().len() > MOST_ROWS {
        about += &format!(" Only the first {} are shown.", counted(MOST_ROWS, "infoset"));
    }
    let mut shown: Vec<usize> = (0..game.infosets().len().min(MOST_ROWS)).collect();
    shown.sort_by_key(|&at| game.infosets()[at].player());
    let reached: Vec<Vec<bool>> = draws.iter().map(|(_, part)| on_path(game, part)).collect();

    let mut markup = String::from("<thead><tr><th scope=col>Infoset");
    for (index, part) in &draws {
        let odds = short(&part.weight);
        markup += &match draws.len() {
            1 => "<th scope=col>Advice".into(),
            _ => format!("<th scope=col>#{}<small>{odds}</small>", index + 1),
        };
    }
    markup += "<tbody>";
    for at in shown {
        let tag = infoset_badge(game, at);
        let name = label(&game.infoset_title(at));
        markup += &format!("<tr><th scope=row><a href=#infoset-{at}>{tag} {name}</a>");
        for ((_, part), reached) in draws.iter().zip(&reached) {
            let advice = label(&lottery_text(game, at, &part.advice[at]));
            markup += &match reached[at] {
                true => format!("<td>{advice}"),
                false => {
                    format!("<td class=off>{advice}&nbsp;<abbr title=\"off the path\">*</abbr>")
                }
            };
        }
    }
    let table =
        format!("<div class=\"scroll tall\" tabindex=0><table class=advice>{markup}</table></div>");
    note("note", &about) + &table
}
