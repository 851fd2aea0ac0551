//! The device as tables: joint probabilities for a matrix game, and otherwise advice by component.

use efpce_game::{Game, Node};
use efpce_num::Rational;

use super::tags::{FILTER, boxed, infoset_link, is_long, label, note, percent, player};
use crate::flow::Flow;
use crate::number::{BRIEF, COARSE, Style, column, counted};
use crate::play::{lottery_text, on_path, possible};

/// A matrix of more cells loses the actions that are never advised.
const WHOLE_MATRIX: usize = 150;
/// The most cells of joint probabilities, the most tables that they are split into, and the most columns.
const MOST_CELLS: usize = 2_500;
const MOST_TABLES: usize = 24;
const MOST_COLUMNS: usize = 12;
/// The most rows of advice by component.
const MOST_ROWS: usize = 1_200;

/// The card's content; nothing if all components agree, as the probabilities of the advice then say it all.
pub(super) fn section(flow: &Flow) -> String {
    joint_probabilities(flow.game, flow).unwrap_or_else(|| components(flow))
}

/// A table of the first two players' actions for each choice of the others'.
fn joint_probabilities(game: &Game, flow: &Flow) -> Option<String> {
    if game.players().len() < 2 || !game.is_matrix() {
        return None;
    }
    let whole = game.leaves().count() <= WHOLE_MATRIX;
    let draws = flow.strict_part.rest(flow.device);
    let kept = |infoset: usize| -> Vec<usize> {
        let is_advised = |action: usize| {
            draws.iter().any(|(_, part)| !part.advice[infoset].probability(action).is_zero())
        };
        (0..game.infosets()[infoset].actions().len())
            .filter(|&action| whole || is_advised(action))
            .collect()
    };
    let actions: Vec<Vec<usize>> = (0..game.infosets().len()).map(kept).collect();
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
    Some(format!(
        "<h2>The joint probabilities</h2>{}<div class=matrices>{markup}</div>",
        note("note", &about)
    ))
}

fn matrix(game: &Game, flow: &Flow, actions: &[Vec<usize>], mut profile: Vec<usize>) -> String {
    let name = |player: usize, action: usize| label(&game.action_name(player, action));
    let fixed = |other: usize| format!("{}: {}", player(game, other), name(other, profile[other]));
    let caption: Vec<String> = (2..profile.len()).map(fixed).collect();
    let heads: String =
        actions[1].iter().map(|&a| format!("<th scope=col>{}", name(1, a))).collect();
    let mut markup = format!(
        "<div class=scroll tabindex=0><table class=matrix><caption>{}</caption>\
         <tr><td><th colspan={}>{}<tr><th scope=row>{}{heads}",
        caption.join(" &ensp;"),
        actions[1].len(),
        player(game, 1),
        player(game, 0),
    );
    let mut cells: Vec<(Rational, &[Rational])> = Vec::new();
    for (&row, &column) in
        actions[0].iter().flat_map(|row| actions[1].iter().map(move |column| (row, column)))
    {
        profile[..2].copy_from_slice(&[row, column]);
        let leaf = profile.iter().try_fold(0, |node, &action| game.children(node).nth(action));
        if let Some((leaf, Node::Leaf(paid))) = leaf.map(|leaf| (leaf, game.node(leaf))) {
            cells
                .push((if flow.is_played(leaf) { flow.reach(leaf) } else { Rational::ZERO }, paid));
        }
    }
    let of_chances = Style::of(cells.iter().map(|(p, _)| p), COARSE);
    let of_payoffs = Style::of(cells.iter().flat_map(|(_, paid)| *paid), BRIEF);
    for (&row, cells) in actions[0].iter().zip(cells.chunks(actions[1].len())) {
        markup += &format!("<tr><th scope=row>{}", name(0, row));
        for (p, paid) in cells {
            markup += &format!(
                "<td class={} style=\"--share:{}%\"><b>{}</b><small>{}</small>",
                if p.is_zero() { "never" } else { "drawn" },
                percent(p),
                of_chances.show(p),
                paid.iter().map(|paid| of_payoffs.show(paid)).collect::<Vec<_>>().join(", "),
            );
        }
    }
    markup + "</table></div>"
}

/// A column for each component, and a row for each infoset at which they differ.
fn components(flow: &Flow) -> String {
    let (game, (mut draws, mut varying)) = (flow.game, flow.differences());
    if varying.is_empty() {
        return String::new();
    }
    let mut about = String::from(
        "The mediator draws one column, with the probability at its head, then each lottery in it \
         independently. Players hear the advice for an infoset only when they reach it. A star \
         marks advice that is off the path.",
    );
    if flow.device.is_informed(game) {
        about += " It sees the state, and draws among the columns of that state.";
    }
    if varying.len() < game.infosets().len() {
        about += " Infosets at which all columns agree are left out.";
    }
    if draws.len() > MOST_COLUMNS {
        let all = counted(draws.len(), "component");
        about += &format!(" Only the {MOST_COLUMNS} likeliest of the {all} are shown.");
        draws.truncate(MOST_COLUMNS);
    }
    if varying.len() > MOST_ROWS {
        about += &format!(" Only the first {} are shown.", counted(MOST_ROWS, "infoset"));
        varying.sort_unstable();
        varying.truncate(MOST_ROWS);
    }
    varying.sort_by_key(|&at| (game.infosets()[at].player(), game.infosets()[at].depth()));
    let reached: Vec<_> =
        draws.iter().map(|(_, part)| (on_path(game, part), possible(game, part))).collect();

    let mut markup = String::from("<thead><tr><th scope=col>Infoset");
    let weights = column(draws.iter().map(|(_, part)| &part.weight), COARSE);
    for ((index, part), p) in draws.iter().zip(weights) {
        let state = part.state(game).map(|own| format!(" {}", label(&game.state_name(own))));
        markup +=
            &format!("<th scope=col>{p}<small>#{}{}</small>", index + 1, state.unwrap_or_default());
    }
    markup += "<tbody>";
    for &at in &varying {
        markup += &format!("<tr><th scope=row>{}", infoset_link(game, at));
        for ((_, part), (reached, met)) in draws.iter().zip(&reached) {
            let advice = label(&lottery_text(game, at, &part.advice[at]));
            markup += &match reached[at] {
                _ if !met[at] => "<td>–".into(),
                true => format!("<td>{advice}"),
                false => {
                    format!("<td class=off>{advice}&nbsp;<abbr title=\"off the path\">*</abbr>")
                }
            };
        }
    }
    format!(
        "<h2>The components</h2>{}{}{}",
        note("note", &about),
        if is_long(varying.len()) { FILTER } else { "" },
        boxed(&format!("<table class=\"advice components\">{markup}</table>"), varying.len()),
    )
}
