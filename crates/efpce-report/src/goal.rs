//! What a device was chosen for and what is proved of that, in plain words.

use efpce_game::concept::Described;
use efpce_game::proof::{Argument, Certificate, Claim, Departure, Incentive, Step, claims};
use efpce_game::{Aim, Claims, Device, Game, Guarantee, Informed, Proof, Question, Score, Status};
use efpce_num::Rational;

use crate::names::player_name;
use crate::number::{FINE, Style, ceiling, counted, exact, short};

/// Whether an objective can be told to be a least sum: files and the solver only maximise, so they
/// hold such a sum with its weights negated.
pub fn is_minimised(objective: &Aim) -> bool {
    matches!(objective, Aim::Maximize(weights)
        if weights.iter().any(Rational::is_negative) && weights.iter().all(|w| *w <= Rational::ZERO))
}

/// A stored weight, value or bound, for the sum that was asked for.
pub fn as_asked(minimises: bool, number: &Rational) -> Rational {
    if minimises { -number } else { number.clone() }
}

/// The payoffs summed with these `weights`. Without the `game`, a player goes by their number.
pub fn sum_name(game: Option<&Game>, weights: &[Rational]) -> String {
    let counted: Vec<usize> = (0..weights.len()).filter(|&i| !weights[i].is_zero()).collect();
    match counted[..] {
        _ if weights.iter().all(Rational::is_one) => "welfare".into(),
        [player] if weights[player].is_one() => match game {
            Some(game) if player < game.players().len() => {
                format!("the payoff of {}", player_name(game, player))
            }
            _ => format!("the payoff of Player {}", player + 1),
        },
        _ => {
            format!("payoffs weighted {}", weights.iter().map(short).collect::<Vec<_>>().join(", "))
        }
    }
}

pub(crate) fn objective_name(game: &Game, objective: &Aim, minimises: bool) -> String {
    let Aim::Maximize(weights) = objective else {
        return if *objective == Aim::Maximin { "the least payoff" } else { "any device" }.into();
    };
    sum_name(Some(game), &weights.iter().map(|w| as_asked(minimises, w)).collect::<Vec<_>>())
}

/// Each constraint on payoffs or play, as a clause.
fn constraints(game: &Game, question: &Question) -> Vec<String> {
    let mut clauses = Vec::new();
    for (side, limits) in [("at least", &question.at_least), ("at most", &question.at_most)] {
        for (player, limit) in limits.iter().filter(|(player, _)| *player < game.players().len()) {
            clauses.push(format!("gives {} {side} {}", player_name(game, *player), short(limit)));
        }
    }
    let is_prescribed =
        question.play.is_some() || !question.reach.is_empty() || !question.onward.is_empty();
    clauses.extend(is_prescribed.then(|| "plays as prescribed".into()));
    clauses
}

/// A heading, and the name, the value and the meaning of each fact about what `device` was chosen for.
pub(crate) fn goal_facts(
    game: &Game,
    device: &Device,
    minimises: bool,
) -> Option<(String, Vec<[String; 3]>)> {
    let fact = |name: &str, value: String, meaning: &str| [name.into(), value, meaning.into()];
    let goal = device.goals().next()?;
    let (objective, met) = (&goal.question.aim, constraints(game, &goal.question));
    let minimises = minimises || is_minimised(objective);
    let informed = if device.is_informed(game) { "informed " } else { "" };
    let such = format!("{}{informed}", if met.is_empty() { "" } else { "such " });
    let mut facts: Vec<_> = met.into_iter().map(|met| fact("Met", met, "")).collect();
    let name = objective_name(game, objective, minimises);
    let Some(score) = &goal.score else { return Some((format!("Goal: {name}"), facts)) };

    let (sense, every, has) = match minimises {
        true => (", minimised", "every", "has at least this"),
        false => ("", "no", "has more"),
    };
    let perfect = format!("{every} {such}EFPCE");
    let hence =
        if goal.over == Guarantee::Efce { format!(", and so {perfect},") } else { String::new() };
    let noun = goal.over.description().noun;
    let within = if score.tolerance.is_some() { ", within the tolerance" } else { "" };
    if let Some(is_proved) = score.proved {
        // The widest concept whose bound the value reaches.
        let reach = &score.value + score.tolerance.clone().unwrap_or_default();
        let concepts = [goal.over, Guarantee::Limit, Guarantee::Perfect];
        let beaten = concepts.into_iter().find(|own| *score.bound_on(*own) <= reach);
        let [answer, meaning] = match beaten.filter(|_| is_proved) {
            Some(own) if own == goal.over => {
                ["yes".into(), format!("no {such}{noun} does better{within}")]
            }
            Some(Guarantee::Limit) => {
                ["yes".into(), format!("no {such}EFPCE or limit device does better{within}")]
            }
            Some(_) => ["yes".into(), format!("no {such}EFPCE does better{within}")],
            None => ["no".into(), "a better device may exist".to_owned()],
        };
        facts.insert(0, fact("Proved best", answer, &meaning));
    }
    let figures = [
        ("Value", Some(&score.value), String::new()),
        ("Bound", Some(&score.bound), format!("{every} {such}{noun}{hence} {has}")),
        (
            if score.efpce_bound.is_some() { "Limit bound" } else { "EFPCE bound" },
            score.perfect_bound.as_ref(),
            format!("{perfect} or limit device {has}, under any trembles"),
        ),
        ("EFPCE bound", score.efpce_bound.as_ref(), format!("{perfect} {has}, under any trembles")),
        (
            "Best limit",
            score.best_limit.as_ref(),
            "the best limit device under these trembles".into(),
        ),
    ];
    // The value and its bounds share a style, so that they can be compared.
    let style =
        Style::discerning(&figures.iter().filter_map(|own| own.1).collect::<Vec<_>>(), FINE);
    for (name, number, meaning) in figures {
        facts.extend(number.map(|x| fact(name, style.show(&as_asked(minimises, x)), &meaning)));
    }

    let is_settled = *own_bound(device, score) < score.bound && distance(device).is_none();
    let meaning = match score.status {
        Status::Optimal => format!("the value reaches the bound{within}"),
        _ if is_settled && score.proved.is_some() => {
            format!("this looks only at the bound on {noun}s")
        }
        _ if is_settled => format!("but no EFPCE does better{within}"),
        Status::OptimalForTrembles => {
            format!("no limit device does better under these trembles{within}")
        }
        _ => "a better device may exist".into(),
    };
    facts.extend(score.tolerance.iter().map(|slack| fact("Tolerance", short(slack), "")));
    facts.push(fact("Status", score.status.name().into(), &meaning));
    Some((format!("Objective: {name}{sense}"), facts))
}

/// The tightest bound of `score` on devices with the guarantee of `device`.
fn own_bound<'a>(device: &Device, score: &'a Score) -> &'a Rational {
    device.guarantee.map_or(&score.bound, |own| score.bound_on(own))
}

/// How far the value of `device` is from its tightest bound, unless that is within its tolerance.
fn distance(device: &Device) -> Option<Rational> {
    let score = device.goals().next()?.score?;
    let distance = own_bound(device, &score) - &score.value;
    (distance > score.tolerance.unwrap_or_default()).then_some(distance)
}

/// If a better device may exist, how much better, and whether more time could help a search that
/// `was_cut_short` or was not, or else why it `gave_up`.
pub fn outlook(
    device: &Device,
    was_cut_short: Option<bool>,
    gave_up: Option<&str>,
) -> Option<String> {
    let time = match (was_cut_short, gave_up) {
        (_, Some(reason)) => &format!(" The search gave up, as {reason}."),
        (Some(true), _) => " The search was stopped early, so more time could help.",
        (Some(false), _) => " The search ended by itself, so more time would not help.",
        (None, _) => "",
    };
    let distance = ceiling(&distance(device)?);
    Some(format!(
        "It is NOT proved to be the best: another may be better by up to {distance}.{time}"
    ))
}

/// What `proof` claims, a sentence to a line. It does not check that.
pub fn proof_text(game: &Game, proof: &Proof) -> String {
    let game = game.informed().filter(|_| proof.is_informed()).unwrap_or(game);
    let lines = |claim: &Claim| match (&claim.bound, &claim.argument) {
        (None, Argument::Steady(own)) => {
            claim_sentence(game, proof, claim) + "\n" + &reason(game, own)
        }
        _ => claim_sentence(game, proof, claim) + "\n",
    };
    claims(proof).iter().map(lines).collect()
}

/// What one `claim` of `proof` says.
pub(crate) fn claim_sentence(game: &Game, proof: &Proof, claim: &Claim) -> String {
    let (objective, met) =
        (&proof.question().aim, constraints(game, proof.question()).join(" and "));
    let noun = format!(
        "{}{}",
        if proof.is_informed() { "informed " } else { "" },
        claim.over.description().noun
    );
    let Some(bound) = &claim.bound else { return format!("No {noun} {met}.") };
    let that = if met.is_empty() { String::new() } else { format!(" that {met}") };
    let minimises = is_minimised(objective);
    let (name, side) =
        (objective_name(game, objective, minimises), if minimises { "less" } else { "more" });
    let no = if matches!(claim.argument, Argument::Steady(_)) {
        "No"
    } else {
        "Under the proof's trembles, no"
    };
    format!("{no} {noun}{that} makes {name} {side} than {}.", exact(&as_asked(minimises, bound)))
}

fn steps(certificate: &Certificate) -> Vec<Step> {
    let dominated =
        certificate.never_advised.iter().map(|&(worse, better)| Step::Dominated(worse, better));
    dominated.chain(certificate.steps.iter().cloned()).collect()
}

/// A sentence on each step of a certificate that fits the game, up to so many as are `shown`; then one on the rest.
pub(crate) fn step_sentences(game: &Game, certificate: &Certificate, shown: usize) -> Vec<String> {
    let (steps, mut sentences) = (steps(certificate), Vec::new());
    let action = |sequence: usize| {
        let (infoset, action) = game.sequence(sequence);
        let player = player_name(game, game.infosets()[infoset].player());
        (
            player,
            format!(
                "{} at infoset {}",
                game.action_name(infoset, action),
                game.infoset_title(infoset)
            ),
        )
    };
    for step in steps.iter().take(shown) {
        sentences.push(match step {
            Step::Dominated(worse, better) => {
                let ((player, worse), (infoset, better)) = (action(*worse), game.sequence(*better));
                let better = game.action_name(infoset, better);
                format!(
                    "Under trembles, {player} never obeys {worse}, where {better} dominates it."
                )
            }
            Step::RuledOut(sequences, _) if sequences.len() == 1 => {
                let (player, advice) = action(sequences[0]);
                format!(
                    "Under trembles, {player} never obeys {advice}, whatever they believe there."
                )
            }
            Step::RuledOut(sequences, _) => {
                format!(
                    "Under trembles, {} are ruled out together.",
                    counted(sequences.len(), "recommendation")
                )
            }
            Step::OffPath(sequences, _) => {
                format!("Play would leave {} off its path.", counted(sequences.len(), "action"))
            }
        });
    }
    if steps.len() > shown {
        sentences.push(format!(
            "The proof has {} of the kind.",
            counted(steps.len() - shown, "more step")
        ));
    }
    sentences
}

/// Why the constraints cannot be met, by a certificate that fits the game.
fn reason(game: &Game, certificate: &Certificate) -> String {
    let text: String =
        step_sentences(game, certificate, 3).into_iter().map(|own| own + "\n").collect();
    let steps = steps(certificate);
    let is_left = |set: &efpce_game::Infoset| {
        let drops = |step: &Step, s: usize| match step {
            Step::Dominated(worse, _) => *worse == s,
            Step::RuledOut(sequences, _) => sequences.contains(&s),
            Step::OffPath(..) => false,
        };
        set.sequences().any(|s| !steps.iter().any(|step| drops(step, s)))
    };
    if let Some(at) = game.infosets().iter().position(|set| !is_left(set)) {
        return text
            + &format!("No recommendation is then left at infoset {}.\n", game.infoset_title(at));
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
        format!("{player}, at infoset {},", game.infoset_title(infoset))
    };
    let (who, how, infoset) = match incentive.departure {
        Departure::Advised(sequence) => {
            let (infoset, action) = game.sequence(sequence);
            let advice = game.action_name(infoset, action);
            (format!("{} advised {advice},", place(infoset)), "playing", Some(infoset))
        }
        Departure::Arrived(at) => (place(at), "hearing no more advice and playing", Some(at)),
        Departure::Start(player) => {
            (player_name(game, player), "hearing no advice and starting with", None)
        }
        Departure::Told(player, _) => {
            let who = format!("{}, told one of their plans,", player_name(game, player));
            (who, "another that starts with", None)
        }
    };
    format!("{who} gains by {how} {}", playing(infoset))
}
