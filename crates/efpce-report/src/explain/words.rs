//! The sentences of an explanation. The terminal and the page say the same.

use efpce_game::Game;
use efpce_num::Rational;

use super::explanation::{Case, Explanation, InfosetExplanation};
use super::term::power;
use crate::names::contrasted;
use crate::number::{counted, short};

/// The most nodes listed in a belief, and the most earlier advice in a heading.
const SHOWN: usize = 24;

/// How the numbers are to be read.
pub(crate) fn setting(explanation: &Explanation) -> String {
    let mut text = match &explanation.epsilon {
        Some(epsilon) => format!("All numbers are for the trembles at ε = {}.", short(epsilon)),
        None => "Beliefs and values are limits as the trembles ε vanish; probabilities and \
            margins are given by their leading terms."
            .into(),
    };
    text += match super::obeys_again(explanation.conditions) {
        true => " An action's value is the player's expected payoff, obeying from then on.",
        false => {
            " An action against the advice is valued at the best that the player then expects, \
            hearing no more advice."
        }
    };
    if explanation.assumed_trembles {
        text += " The device states no trembles, so every action is taken to tremble by ε; it \
            promises nothing that depends on them.";
    }
    text
}

/// What the order of a margin means; nothing at a fixed ε, or if there are no margins.
pub(crate) fn orders(explanation: &Explanation) -> &'static str {
    if explanation.epsilon.is_some() || explanation.infosets.is_empty() {
        return "";
    }
    "A margin at order ε⁰ stays as the trembles ε vanish; one at order ε or ε² shrinks with them, \
     but still decides."
}

/// `Told c`, or `Told c, having heard a at I`.
pub(crate) fn heading(game: &Game, infoset: usize, case: &Case) -> String {
    let told = format!("Told {}", game.action_name(infoset, case.advice));
    let clue = |&(at, advice): &(usize, usize)| {
        format!("{} at {}", game.action_name(at, advice), game.infoset_title(at))
    };
    let skipped = case.heard.len().saturating_sub(SHOWN);
    let clues: Vec<String> = case.heard[skipped..].iter().map(clue).collect();
    let dots = if skipped > 0 { "…, " } else { "" };
    if clues.is_empty() { told } else { format!("{told}, having heard {dots}{}", clues.join(", ")) }
}

/// How likely the infoset is.
pub(crate) fn reach(found: &InfosetExplanation) -> String {
    if !takes_a_tremble(found) {
        return format!("Reached with probability {}.", found.probability);
    }
    format!(
        "Reached by trembling with probability {}, and by the small weight on a strict equilibrium \
         with {}.",
        found.without_strict_part, found.probability
    )
}

/// Whether the strict part hides that the other components take trembles to reach the infoset.
fn takes_a_tremble(found: &InfosetExplanation) -> bool {
    found.without_strict_part.order > found.probability.order
}

/// Whether `case` is one of those that the strict part would hide.
fn follows_the_tremble(found: &InfosetExplanation, case: &Case) -> bool {
    let rest = &case.without_strict_part;
    takes_a_tremble(found) && !rest.is_zero() && rest.order == case.probability.order
}

/// The cases, from the likeliest; but what follows a tremble comes before the strict part.
pub(crate) fn ranked(found: &InfosetExplanation) -> Vec<&Case> {
    let mut cases: Vec<&Case> = found.cases.iter().collect();
    cases.sort_by_cached_key(|case| (!follows_the_tremble(found, case), case.probability.rarity()));
    cases
}

/// How likely the case is, given its infoset, and what it takes to get there.
pub(crate) fn arrival(found: &InfosetExplanation, case: &Case) -> String {
    let trembles = counted(case.slips, "tremble");
    let way = match case.slips {
        0 if case.vanishing => "Advice that vanishes with ε".into(),
        _ if case.vanishing => format!("Advice that vanishes with ε, after {trembles}"),
        0 if case.probability.order > 0 => "Only in the witness".into(),
        0 if !case.is_played => "Only by the small weight on a strict equilibrium".into(),
        0 => "On the path".into(),
        _ => format!("Off the path, after {trembles}"),
    };
    if follows_the_tremble(found, case) {
        let probability = case.without_strict_part.over(&found.without_strict_part);
        return format!("{way}. Probability {probability}, once here by trembling.");
    }
    format!("{way}. Probability {}, once here.", case.probability.over(&found.probability))
}

/// How obeying compares with the next best action.
pub(crate) fn verdict(game: &Game, whole: &Explanation, infoset: usize, case: &Case) -> String {
    let Some(margin) = &case.margin else { return "There is no other action.".into() };
    let (rival, size) = (game.action_name(infoset, margin.rival), margin.lead.abs());
    let (order, always) = match whole.epsilon {
        Some(_) => (String::new(), ""),
        None => (format!(", at order {}", power(size.order)), ", at every small ε"),
    };
    if size.is_zero() {
        format!("Obeying ties with {rival}{always}.")
    } else if margin.lead.coefficient.is_negative() {
        format!("Disobeying pays: {rival} is better by {size}{order}.")
    } else {
        format!("Obeying beats {rival} by {size}{order}.")
    }
}

/// What the cases leave out, if anything.
pub(crate) fn caveat(found: &InfosetExplanation) -> Option<&'static str> {
    if found.cases.is_empty() {
        Some("Chance never leads here, so any advice will do.")
    } else if found.complete {
        None
    } else {
        Some(
            "There are too many histories or pieces of advice to list: some of the less likely are left out.",
        )
    }
}

/// The histories and beliefs that are worth listing, from the likeliest, and a remark on the rest.
pub(crate) fn believed<'a>(
    game: &Game,
    found: &InfosetExplanation,
    case: &'a Case,
) -> (Vec<(String, &'a Rational)>, Option<String>) {
    let beliefs = &case.beliefs;
    let (mut shown, mut remark) = (Vec::from_iter(0..beliefs.len()), None);
    shown.sort_by(|&a, &b| beliefs[b].cmp(&beliefs[a]));
    if shown.len() > SHOWN {
        shown.retain(|&at| !beliefs[at].is_zero());
        let rest = shown.split_off(shown.len().min(SHOWN));
        let p = short(&rest.iter().map(|&at| &beliefs[at]).sum());
        let others = counted(beliefs.len() - shown.len(), "other node");
        remark = Some(format!("{others}: {p} in all")).filter(|_| shown.len() < beliefs.len());
    }
    let nodes: Vec<usize> = shown.iter().map(|&at| found.nodes[at]).collect();
    let beliefs = shown.iter().map(|&at| &beliefs[at]);
    (contrasted(game, &nodes).into_iter().zip(beliefs).collect(), remark)
}
