//! The cards at the top of the page: what is played, what is guaranteed, and what is advised.

use efpce_game::{Device, Game};

use super::tags::{FILTER, boxed, infoset_link, is_long, label, note, percent, player, prose};
use crate::draw::moves::ink;
use crate::flow::Flow;
use crate::glance::{Advised, Glance};
use crate::goal::goal_facts;
use crate::names::{last_moves, player_name};
use crate::number::{COARSE, counted};
use crate::outcomes::tables::numbers;
use crate::{Outcome, claims, trembles};

/// The most moves of a play that are shown, the last ones.
const MOVES_SHOWN: usize = 24;
/// The most infosets listed with their advice, and the most actions at one.
const INFOSETS_SHOWN: usize = 1_200;
const ACTIONS_SHOWN: usize = 12;

/// The likeliest plays, with their probabilities and payoffs.
pub(super) fn plays(heading: &str, flow: &Flow, glance: &Glance) -> String {
    let (plays, others) = glance.plays();
    format!(
        "<h2>{heading}</h2>{}{}{}",
        plays_table(flow.game, &plays),
        note("note", &others.unwrap_or_default()),
        note("note", &flow.strict_part.sentence().unwrap_or_default()),
    )
}

pub(super) fn plays_table(game: &Game, plays: &[Outcome]) -> String {
    let heads: String =
        (0..game.players().len()).map(|at| format!("<th scope=col>{}", player(game, at))).collect();
    let cells = |numbers: &[String]| {
        numbers.iter().map(|number| format!("<td>{number}")).collect::<String>()
    };
    let mut rows = String::new();
    for (play, numbers) in plays.iter().zip(numbers(game, plays, COARSE)) {
        let (share, moves) = (percent(&play.probability), moves(game, play.node));
        rows += &format!("<tr style=\"--share:{share}%\"><th scope=row>{moves}{}", cells(&numbers));
    }
    format!(
        "<div class=scroll tabindex=0><table class=plays>\
         <thead><tr><th scope=col>Moves<th scope=col>Probability{heads}<tbody>{rows}\
         </table></div>"
    )
}

/// The moves that lead to `leaf`, each in the colour of whoever makes it.
fn moves(game: &Game, leaf: usize) -> String {
    let movers = std::iter::successors(game.parent(leaf), |&(node, _)| game.parent(node));
    let coloured = |(name, (node, _)): (&String, (usize, usize))| {
        format!("<span style=\"color:var(--{})\">{}", ink(game, node).name(), label(name))
    };
    let mut moves: Vec<String> =
        last_moves(game, leaf, MOVES_SHOWN).iter().rev().zip(movers).map(coloured).collect();
    moves.reverse();
    // Each comma stays with the move before it.
    if moves.is_empty() { "no move".into() } else { moves.join(",</span> ") + "</span>" }
}

/// Where the device stands: each concept's name, the verdict on it, and why.
pub(super) fn ladder(rungs: &[[String; 3]]) -> String {
    let row = |[name, verdict, why]: &[String; 3]| {
        let mark = match verdict.as_str() {
            "holds" => "<strong>✓&nbsp;holds</strong>",
            "fails" => "✗&nbsp;fails",
            _ => "?&nbsp;undecided",
        };
        format!("<tr><th scope=row>{}<td>{mark}<td class=note>{}", prose(name), label(why))
    };
    match rungs.iter().map(row).collect::<String>() {
        rows if rows.is_empty() => rows,
        rows => {
            format!("<h2>Where it stands among the concepts</h2><table class=ladder>{rows}</table>")
        }
    }
}

/// The guarantee, and the `payoffs` that go with it.
pub(super) fn guarantee(
    game: &Game,
    device: &Device,
    caveat: Option<&str>,
    payoffs: &[String],
) -> String {
    let row = |(at, payoff): (usize, &String)| {
        format!("<tr><th scope=row>{}<td>{}", player(game, at), prose(payoff))
    };
    let caveat = caveat.map(|caveat| format!(" {caveat}")).unwrap_or_default();
    format!(
        "<h2>Guarantee <strong>{}</strong></h2><p>{}</p>{}<h3>Expected payoffs</h3><table class=facts>{}</table>",
        device.guarantee.map_or("none", |claim| claim.name()),
        prose(&(claims::guarantee_sentence(device) + &caveat)),
        note(
            "note",
            &claims::origin_sentence(game, device).replacen(" `", " “", 1).replace("` ", "” ")
        ),
        payoffs.iter().enumerate().map(row).collect::<String>(),
    )
}

/// How often each action is advised.
pub(super) fn advice(game: &Game, glance: &Glance) -> String {
    if game.infosets().is_empty() {
        return String::new();
    }
    let (mut advice, style) = glance.advice(INFOSETS_SHOWN);
    let owner = |at: &Advised| game.infosets()[at.infoset].player();
    advice.sort_by_key(|at| (owner(at), game.infosets()[at.infoset].depth()));
    let row = |at: &Advised| {
        let entry = |(action, probability): &(usize, _)| {
            let number = if at.lottery.len() > 1 {
                format!("&nbsp;<b>{}</b>", style.show(probability))
            } else {
                String::new()
            };
            let name = label(&game.action_name(at.infoset, *action));
            format!(
                "<span class=share style=\"--share:{}%\">{name}{number}</span> ",
                percent(probability)
            )
        };
        let mut entries: String = at.lottery.iter().take(ACTIONS_SHOWN).map(entry).collect();
        if at.lottery.len() > ACTIONS_SHOWN {
            entries += &format!("and {} more ", at.lottery.len() - ACTIONS_SHOWN);
        }
        let (class, mark) =
            if at.is_played { ("", "") } else { (" class=off", "<small>off the path</small>") };
        format!("<tr><th scope=row>{}<td{class}>{entries}{mark}", infoset_link(game, at.infoset))
    };
    let mut about =
        String::from("The probabilities of the advice at each infoset, given that it is reached.");
    if advice.len() < game.infosets().len() {
        about += &format!(" Only the likeliest {} are listed.", counted(advice.len(), "infoset"));
    }
    let table = |own: &[Advised]| {
        let rows: String = own.iter().map(row).collect();
        format!(
            "<div><h3>{} <small>{}</small></h3>{}</div>",
            label(&player_name(game, owner(&own[0]))),
            counted(own.len(), "infoset"),
            boxed(&format!("<table class=advice>{rows}</table>"), own.len()),
        )
    };
    let by_player = || advice.chunk_by(|a, b| owner(a) == owner(b));
    let filter = if by_player().any(|own| is_long(own.len())) { FILTER } else { "" };
    let tables: String = by_player().map(table).collect();
    format!(
        "<h2>What is advised</h2>{}{filter}<div class=players>{tables}</div>",
        note("note", &about)
    )
}

pub(super) fn objective(game: &Game, device: &Device, minimises: bool) -> String {
    let Some((heading, facts)) = goal_facts(game, device, minimises) else { return String::new() };
    let row = |[name, value, meaning]: [String; 3]| {
        let meaning = meaning.replace('`', "");
        format!("<tr><th scope=row>{name}<td>{}<td><small>{meaning}</small>", prose(&value))
    };
    let rows: String = facts.into_iter().map(row).collect();
    format!("<h2>{}</h2><table class=facts>{rows}</table>", label(&heading))
}

/// The trembles, unless every bound is ε.
pub(super) fn trembles(game: &Game, device: &Device) -> String {
    match tremble_bounds(game, device) {
        bounds if bounds.is_empty() => bounds,
        bounds => format!("<h2>Trembles</h2>{bounds}"),
    }
}

/// The same without a heading.
pub(super) fn tremble_bounds(game: &Game, device: &Device) -> String {
    let lines = device.witness.iter().flat_map(|witness| trembles::lines(game, &witness.trembles));
    let rows: String = lines
        .map(|[moves, bound]| format!("<tr><th scope=row>{}<td>{bound}", label(&moves)))
        .collect();
    if rows.is_empty() {
        return rows;
    }
    let about =
        format!("The guarantee rests on these trembles: {}, for a small ε.", trembles::MEANING);
    format!("{}<table class=trembles>{rows}</table>", note("note", &about))
}
