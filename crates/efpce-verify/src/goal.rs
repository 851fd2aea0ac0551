//! Checks that a device's play is what its goal says.

use efpce_game::proof::misfit;
use efpce_game::{Aim, Claims, Component, Device, Game, Goal, Guarantee, Question, Score, Status};
use efpce_num::Rational;

use crate::endings::leaf_probabilities;
use crate::verdict::VerifyError;

/// The first constraint of `question` that `components`, which pay `payoffs`, do not meet, in words.
pub fn unmet_constraint(
    game: &Game,
    question: &Question,
    components: &[Component],
    payoffs: &[Rational],
) -> Option<String> {
    let short = question.at_least.iter().find(|(player, least)| payoffs[*player] < *least);
    let over = question.at_most.iter().find(|(player, most)| payoffs[*player] > *most);
    for (missed, side) in [(short, "less"), (over, "more")] {
        if let Some((player, limit)) = missed {
            let (name, payoff) = (game.player_name(*player), &payoffs[*player]);
            return Some(format!("{name} gets {payoff}, which is {side} than {limit}"));
        }
    }
    if question.play.is_none() && question.reach.is_empty() && question.onward.is_empty() {
        return None;
    }
    let leaves = leaf_probabilities(game, components);
    if question.play.as_ref().is_some_and(|play| *play != leaves) {
        return Some("play does not reach the leaves with the probabilities prescribed".into());
    }
    let reach = |node: usize| -> Rational {
        let [from, to] =
            [node, game.subtree_end(node)].map(|at| leaves.partition_point(|leaf| leaf.0 < at));
        leaves[from..to].iter().map(|(_, probability)| probability).sum()
    };
    let before = |node: usize| game.parent(node).map_or(Rational::ONE, |(parent, _)| reach(parent));
    let falls_short = question.reach.iter().any(|(node, least)| reach(*node) < *least)
        || question.onward.iter().any(|(node, least)| reach(*node) < least * before(*node));
    falls_short.then(|| "play does not make the moves prescribed with their probabilities".into())
}

/// Checks `goal` against `device`, whose payoffs are within `error` of `payoffs`. Its bounds are not
/// proved again.
pub(crate) fn check(
    game: &Game,
    device: &Device,
    goal: &Goal,
    payoffs: &[Rational],
    error: &Rational,
) -> Result<(), VerifyError> {
    if let Some(fault) = misfit(&goal.question, game) {
        return Err(VerifyError::Malformed(format!("the objective {fault}")));
    }
    if let Some(fault) = unmet_constraint(game, &goal.question, &device.components, payoffs) {
        return Err(VerifyError::refuted(fault));
    }
    let Some(score) = &goal.score else { return Ok(()) };
    let scale = match &goal.question.aim {
        Aim::Maximize(weights) => weights.iter().map(Rational::abs).sum(),
        _ => Rational::ONE,
    };
    let actual = goal.question.value(payoffs);
    if (&actual - &score.value).abs() > error * scale {
        let fault = format!("the objective is {actual}, not {} as claimed", score.value);
        return Err(VerifyError::refuted(fault));
    }
    if let Some(supremum) = &score.supremum {
        crate::supremum::check_figures(game, device, goal, score, supremum)?;
    }
    disagreement(device, goal.over, score).map_or(Ok(()), |fault| Err(VerifyError::refuted(fault)))
}

/// How the value, the bounds and the status contradict each other or the guarantee, if they do.
fn disagreement(device: &Device, over: Guarantee, score: &Score) -> Option<String> {
    let Score { value, bound, status, best_limit, perfect_bound, efpce_bound, .. } = score;
    let (tolerance, name) = (score.tolerance.clone().unwrap_or_default(), status.name());
    if tolerance.is_negative() {
        return Some(format!("the objective's tolerance, {tolerance}, is negative"));
    }
    let is_proved = score.proved == Some(true);
    if let Some(own) = device.guarantee.filter(|own| !own.implies(over))
        && (*status != Status::Feasible || is_proved || value > bound)
    {
        let above = if value > bound {
            format!(", with a value, {value}, above its bound, {bound}")
        } else {
            String::new()
        };
        return Some(format!("its goal is over `{over}` devices, and it is only `{own}`{above}"));
    }
    let if_limit = Some(value).filter(|_| device.claims(Guarantee::Limit));
    let if_perfect = Some(value).filter(|_| device.claims(Guarantee::Perfect));
    let orders = [
        ("objective's value", Some(value), "its bound", Some(bound)),
        ("best `limit` value", best_limit.as_ref(), "the bound", Some(bound)),
        ("best `limit` value", best_limit.as_ref(), "the bound on EFPCEs", perfect_bound.as_ref()),
        ("value of this `limit` device", if_limit, "the best `limit` value", best_limit.as_ref()),
        ("objective's value", if_limit, "its bound on EFPCEs", perfect_bound.as_ref()),
        ("objective's value", if_perfect, "its bound on EFPCEs alone", efpce_bound.as_ref()),
    ];
    for (lower, low, upper, high) in orders {
        if let Some((low, high)) = low.zip(high).filter(|(low, high)| low > high) {
            return Some(format!("the {lower}, {low}, exceeds {upper}, {high}"));
        }
    }
    let is_open = if_perfect.is_some() || device.claims(Guarantee::QuasiPerfect);
    let reached = if is_open { value + tolerance } else { value.clone() };
    let own_bound = device.guarantee.map_or(bound, |own| score.bound_on(own));
    if is_proved && reached < *own_bound {
        return Some(format!(
            "it is said to be proved best, but the value, {value}, does not reach {own_bound}"
        ));
    }
    let target = match status {
        Status::Optimal => bound,
        Status::OptimalForTrembles => best_limit.as_ref()?,
        Status::Feasible => return None,
        _ => return Some(format!("the status `{name}` cannot be checked")),
    };
    (reached < *target)
        .then(|| format!("the status is `{name}`, but the value, {value}, does not reach {target}"))
}
