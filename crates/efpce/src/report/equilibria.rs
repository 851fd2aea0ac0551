//! A list of equilibria as text, CSV, LaTeX and JSON.

use efpce_game::concept::described;
use efpce_report::{
    Card, assessment, assessment_text, cards_html, csv_table, json, outcome_line, outcome_text,
    paragraph, readable, tabular,
};
use serde_json::{Value, json};

use super::ladder::device_json;
use crate::{Equilibria, Equilibrium, Game, Node, Rational, Rejected};

/// The most profiles of one outcome that the text shows.
const PROFILES_SHOWN: usize = 4;
/// The most outcomes that a page draws on the tree.
const OUTCOMES_DRAWN: usize = 12;

fn paying(game: &Game, payoffs: &[Rational]) -> String {
    let one = |(player, payoff)| format!("{} gets {}", game.player_name(player), readable(payoff));
    Vec::from_iter(payoffs.iter().enumerate().map(one)).join("; ")
}

/// What was searched, and what that proves.
fn extent(found: &Equilibria) -> String {
    let proved = if found.complete {
        "The list is complete."
    } else {
        "The list is not proved to be complete."
    };
    format!("Searched: {}. {proved}", found.searched)
}

fn headline(found: &Equilibria) -> String {
    let (count, noun) = (found.equilibria.len(), described(found.concept, 1).noun);
    format!("{count} outcome{} of a {noun}", if count == 1 { "" } else { "s" })
}

/// The verdict on a Nash outcome that is not in the list, and the reason for it.
fn rejection(game: &Game, rejected: &Rejected) -> [String; 2] {
    let Rejected { payoffs, proved, tried, reason, .. } = rejected;
    let (verdict, searched) = match proved {
        true => ("Not supported", String::new()),
        false => ("Undecided", format!("None of the {tried} profiles tried holds. ")),
    };
    let reason = reason.as_ref().map(|own| format!("In one of its profiles, {own}."));
    [
        format!("{verdict}: the Nash outcome in which {}", paying(game, payoffs)),
        (searched + &reason.unwrap_or_default()).trim().into(),
    ]
}

/// Each outcome with its strategies and beliefs, then the Nash outcomes that fail; `game` must be the game searched.
pub fn equilibria_text(game: &Game, found: &Equilibria) -> String {
    let mut text = headline(found) + "\n";
    for (number, Equilibrium { payoffs, outcome, devices, .. }) in (1..).zip(&found.equilibria) {
        text += &format!(
            "\nOutcome {number}: {}\n{}",
            paying(game, payoffs),
            outcome_text(game, outcome)
        );
        for (number, device) in (1..).zip(devices).take(PROFILES_SHOWN) {
            text += &format!(
                "  Profile {number} of {}\n{}",
                devices.len(),
                assessment_text(game, device, 4)
            );
        }
    }
    for rejected in &found.rejected {
        let ([verdict, reason], plays) = (rejection(game, rejected), &rejected.outcome);
        text += &format!("\n{verdict}\n{}{}", outcome_text(game, plays), paragraph(&reason, 2));
    }
    text + "\n" + &paragraph(&extent(found), 0)
}

/// All that [`equilibria_text`] says, as a page that draws the first profile of each outcome.
pub(crate) fn equilibria_html(game: &Game, found: &Equilibria) -> String {
    let mut cards = vec![Card::new(game, &headline(found)).note(&extent(found))];
    for (number, Equilibrium { payoffs, outcome, devices, .. }) in (1..).zip(&found.equilibria) {
        let heading = format!("Outcome {number}: {}", paying(game, payoffs));
        let mut card = Card::new(game, &heading).plays(outcome);
        for (profile, device) in (1..).zip(devices).take(PROFILES_SHOWN) {
            card = card.part(&format!("Profile {profile} of {}", devices.len())).assessment(device);
            if profile == 1 && number <= OUTCOMES_DRAWN {
                card = card.tree(device);
            }
        }
        cards.push(card);
    }
    cards.extend(found.rejected.iter().map(|rejected| {
        let [verdict, reason] = rejection(game, rejected);
        Card::new(game, &verdict).plays(&rejected.outcome).note(&reason)
    }));
    cards_html(game, cards)
}

/// Under a heading, a row for each outcome, with its payoffs written by `number` and the first of its profiles.
fn rows(game: &Game, found: &Equilibria, number: fn(&Rational) -> String) -> Vec<Vec<String>> {
    let players =
        (0..game.players().len()).map(|player| format!("payoff of {}", game.player_name(player)));
    let row = |own: &Equilibrium| {
        let all = assessment(game, &own.devices[0]);
        let column = |at: usize| {
            let given = all.iter().filter(|row| !row[at].is_empty());
            Vec::from_iter(given.map(|row| format!("{} at {}: {}.", row[0], row[1], row[at])))
                .join(" ")
        };
        own.payoffs
            .iter()
            .map(number)
            .chain([outcome_line(game, &own.outcome), column(2), column(3)])
            .collect()
    };
    let heading = players.chain(["outcome", "strategies", "beliefs"].map(String::from)).collect();
    [heading].into_iter().chain(found.equilibria.iter().map(row)).collect()
}

/// A line for each outcome: the exact payoffs, the plays, and the strategies and beliefs of one profile.
pub fn equilibria_csv(game: &Game, found: &Equilibria) -> String {
    csv_table(&rows(game, found, Rational::to_string))
}

/// The same as a `tabular` that needs no package.
pub fn equilibria_latex(game: &Game, found: &Equilibria) -> String {
    let columns = "r".repeat(game.players().len()) + &"p{9em}".repeat(3);
    let title = format!("The outcomes of a {}", described(found.concept, 1).noun);
    tabular(&columns, &[title], &rows(game, found, readable), &[extent(found)])
}

/// The JSON of `efpce equilibria`; `game` must be the game searched.
pub fn equilibria_json(game: &Game, found: &Equilibria) -> String {
    let play = |(node, probability): &(usize, Rational)| {
        let payoffs = if let Node::Leaf(payoffs) = game.node(*node) { payoffs } else { &[] };
        json!({"moves": game.history(*node), "probability": probability.to_string(), "payoffs": json::exact(payoffs)})
    };
    let plays = |outcome: &[(usize, Rational)]| Value::from_iter(outcome.iter().map(play));
    let supported = |own: &Equilibrium| {
        let devices: Vec<Value> =
            own.devices.iter().map(|device| device_json(game, device)).collect();
        let (payoffs, outcome) = (json::exact(&own.payoffs), plays(&own.outcome));
        json!({"payoffs": payoffs, "outcome": outcome, "device": devices[0], "beliefs": devices[0]["beliefs"], "others": devices[1..]})
    };
    let rejected = |own: &Rejected| {
        let (payoffs, outcome) = (json::exact(&own.payoffs), plays(&own.outcome));
        json!({"payoffs": payoffs, "outcome": outcome, "proved": own.proved, "tried": own.tried, "reason": own.reason})
    };
    json::pretty(&json!({
        "concept": found.concept.name(),
        "complete": found.complete,
        "searched": found.searched,
        "equilibria": Value::from_iter(found.equilibria.iter().map(supported)),
        "rejected": Value::from_iter(found.rejected.iter().map(rejected)),
    }))
}
