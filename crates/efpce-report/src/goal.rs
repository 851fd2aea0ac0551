//! What a device was chosen for and what is proved of that, in plain words.

use efpce_game::proof::{Argument, Certificate, Claim, Departure, Incentive, claims};
use efpce_game::{Aim, Device, Game, Guarantee, Proof, Question, Status};
use efpce_num::Rational;

use crate::names::player_name;
use crate::number::{FINE, Style, ceiling, counted, readable, short};

/// What the devices that earn `guarantee` are called, in the singular.
fn kind(guarantee: Guarantee) -> String {
    match guarantee {
        Guarantee::Perfect => "EFPCE".into(),
        Guarantee::Limit => "EFPCE or `limit` device".into(),
        other => other.name().to_uppercase(),
    }
}

/// What is made as high as can be.
pub fn aim_name(game: &Game, aim: &Aim) -> String {
    let Aim::Maximize(weights) = aim else {
        return if *aim == Aim::Maximin { "the least payoff" } else { "any device" }.into();
    };
    let counted: Vec<usize> = (0..weights.len()).filter(|&i| !weights[i].is_zero()).collect();
    if weights.iter().all(|weight| weight.is_one()) {
        "welfare".into()
    } else if let [player] = counted[..]
        && weights[player].is_one()
        && player < game.players().len()
    {
        format!("the payoff of {}", player_name(game, player))
    } else {
        format!("payoffs weighted {}", weights.iter().map(short).collect::<Vec<_>>().join(", "))
    }
}

/// Each demand, as a clause.
fn demands(game: &Game, question: &Question) -> Vec<String> {
    let mut clauses = Vec::new();
    for (side, limits) in [("at least", &question.at_least), ("at most", &question.at_most)] {
        for (player, limit) in limits.iter().filter(|(player, _)| *player < game.players().len()) {
            clauses.push(format!("gives {} {side} {}", player_name(game, *player), short(limit)));
        }
    }
    clauses.extend(question.play.as_ref().map(|_| "plays as prescribed".into()));
    clauses
}

/// A heading, and the name, the value and the meaning of each fact about what `device` was chosen for.
pub(crate) fn goal_facts(game: &Game, device: &Device) -> Option<(String, Vec<[String; 3]>)> {
    let fact = |name: &str, value: String, meaning: &str| [name.into(), value, meaning.into()];
    let ending = |status: Status, tolerance: &Option<Rational>, is_settled: bool| {
        let within = if tolerance.is_some() { ", within the tolerance" } else { "" };
        let meaning = match status {
            Status::Optimal => format!("the value reaches the bound{within}"),
            _ if is_settled => format!("but no EFPCE does better{within}"),
            Status::OptimalForTrembles => {
                format!("no limit device does better under these trembles{within}")
            }
            _ => "a better device may exist".into(),
        };
        let tolerance = tolerance.iter().map(|slack| fact("Tolerance", short(slack), ""));
        tolerance.chain([fact("Status", status.name().into(), &meaning)]).collect::<Vec<_>>()
    };
    // The value and its bounds share a style, so that they can be compared.
    let figures = |figures: Vec<(&str, &Rational, &str)>| {
        let style = Style::discerning(&figures.iter().map(|own| own.1).collect::<Vec<_>>(), FINE);
        figures
            .into_iter()
            .map(|(name, x, meaning)| fact(name, style.show(x), meaning))
            .collect::<Vec<_>>()
    };
    if let Some(objective) = &device.objective {
        let all = [
            ("Value", Some(&objective.value), ""),
            ("Bound", Some(&objective.bound), "no EFCE, and so no EFPCE, has more"),
            (
                "EFPCE bound",
                objective.perfect_bound.as_ref(),
                "no EFPCE has more, under any trembles",
            ),
            (
                "Best limit",
                objective.best_limit.as_ref(),
                "the best limit device under these trembles",
            ),
        ];
        let mut facts = figures(
            all.into_iter().filter_map(|(name, x, meaning)| Some((name, x?, meaning))).collect(),
        );
        facts.extend(ending(objective.status, &objective.tolerance, distance(device).is_none()));
        let aim = Aim::Maximize(objective.weights.clone());
        return Some((format!("Objective: {}", aim_name(game, &aim)), facts));
    }
    let goal = device.goal.as_ref()?;
    let mut facts: Vec<_> =
        demands(game, &goal.question).into_iter().map(|met| fact("Met", met, "")).collect();
    if let Some(score) = &goal.score {
        let such = if goal.question.has_demands() { "such " } else { "" };
        let meaning = format!("no {such}{} has more", kind(goal.over));
        facts.extend(figures(vec![("Value", &score.value, ""), ("Bound", &score.bound, &meaning)]));
        facts.extend(ending(score.status, &score.tolerance, false));
    }
    Some((format!("Goal: {}", aim_name(game, &goal.question.aim)), facts))
}

/// How far the value of `device` is from its tightest bound, unless that is within its tolerance.
fn distance(device: &Device) -> Option<Rational> {
    let (value, bound, tolerance) = match (&device.objective, &device.goal) {
        (Some(own), _) => {
            let trembles = device.guarantee.is_some_and(|own| own.implies(Guarantee::Limit));
            let tighter = own.perfect_bound.as_ref().filter(|_| trembles);
            (&own.value, tighter.unwrap_or(&own.bound), &own.tolerance)
        }
        (None, goal) => {
            let score = goal.as_ref()?.score.as_ref()?;
            (&score.value, &score.bound, &score.tolerance)
        }
    };
    Some(bound - value).filter(|distance| *distance > tolerance.clone().unwrap_or_default())
}

/// If a better device may exist, how much better, and whether more time could help a search that
/// `was_cut_short` or was not.
pub fn outlook(device: &Device, was_cut_short: Option<bool>) -> Option<String> {
    let time = match was_cut_short {
        Some(true) => " The search was stopped early, so more time could help.",
        Some(false) => " The search ended by itself, so more time would not help.",
        None => "",
    };
    let distance = ceiling(&distance(device)?);
    Some(format!(
        "It is NOT proved to be the best: another may be worth up to {distance} more.{time}"
    ))
}

/// What `proof` claims, a sentence to a line. It does not check that.
pub fn proof_text(game: &Game, proof: &Proof) -> String {
    let demands = demands(game, proof.question()).join(" and ");
    let sentence = |claim: &Claim| {
        let (kind, aim) = (kind(claim.over), aim_name(game, &proof.question().aim));
        let that = if demands.is_empty() { String::new() } else { format!(" that {demands}") };
        match (&claim.bound, &claim.argument) {
            (Some(bound), Argument::Steady(_)) => {
                format!("No {kind}{that} makes {aim} more than {}.\n", readable(bound))
            }
            (Some(bound), Argument::Trembling { .. }) => {
                format!(
                    "Under the proof's trembles, no {kind} makes {aim} more than {}.\n",
                    readable(bound)
                )
            }
            (None, Argument::Steady(certificate)) => {
                format!("No {kind} {demands}.\n{}", reason(game, certificate))
            }
            (None, Argument::Trembling { .. }) => format!("No {kind} {demands}.\n"),
        }
    };
    claims(proof).iter().map(sentence).collect()
}

/// Why the demands cannot be met, by a certificate that fits the game.
fn reason(game: &Game, certificate: &Certificate) -> String {
    const SHOWN: usize = 3;
    let mut text = String::new();
    for &(worse, better) in certificate.never_advised.iter().take(SHOWN) {
        let ((infoset, worse), (_, better)) = (game.sequence(worse), game.sequence(better));
        text += &format!(
            "Under trembles, {} never obeys {} at infoset {}, where {} is better whatever follows.\n",
            player_name(game, game.infosets()[infoset].player()),
            game.action_name(infoset, worse),
            game.infoset_title(infoset),
            game.action_name(infoset, better),
        );
    }
    if certificate.never_advised.len() > SHOWN {
        text += &format!(
            "So it is for {}.\n",
            counted(certificate.never_advised.len() - SHOWN, "more action")
        );
    }
    text + &match &certificate.incentives[..] {
        [] => "No play that is left does so, even if everybody obeys.\n".into(),
        [only] => format!("In any device that does, {}.\n", deviation(game, only)),
        many => {
            format!("In any device that does, one of {} gains.\n", counted(many.len(), "deviation"))
        }
    }
}

fn deviation(game: &Game, incentive: &Incentive) -> String {
    let playing = |at: Option<usize>| {
        let moves = incentive.flow.iter().map(|(sequence, _)| game.sequence(*sequence));
        let first = at.or(moves.clone().map(|(infoset, _)| infoset).min());
        let names = moves
            .filter(|(infoset, _)| Some(*infoset) == first)
            .map(|(at, a)| game.action_name(at, a));
        names.collect::<Vec<_>>().join(" or ")
    };
    let place = |infoset: usize| {
        let player = player_name(game, game.infosets()[infoset].player());
        format!("{player}, at infoset {}", game.infoset_title(infoset))
    };
    match &incentive.departure {
        Departure::Advised(sequence) => {
            let (infoset, action) = game.sequence(*sequence);
            let advice = game.action_name(infoset, action);
            format!(
                "{}, advised {advice}, gains by playing {}",
                place(infoset),
                playing(Some(infoset))
            )
        }
        Departure::Arrived(infoset) => {
            format!(
                "{}, gains by hearing no more advice and playing {}",
                place(*infoset),
                playing(Some(*infoset))
            )
        }
        Departure::Start(player) => {
            format!(
                "{} gains by hearing no advice and starting with {}",
                player_name(game, *player),
                playing(None)
            )
        }
        Departure::Told(player, _) => {
            format!(
                "{}, told one of their plans, gains by another that starts with {}",
                player_name(game, *player),
                playing(None)
            )
        }
    }
}
