//! Checks that a device's play is what its goal says.

use efpce_game::proof::misfit;
use efpce_game::{Component, Device, Game, Goal, Guarantee, Question, Score, Status};
use efpce_num::Rational;

use crate::endings::leaf_odds;
use crate::verdict::VerifyError;

/// The first demand of `question` that `components`, which pay `payoffs`, do not meet, in words.
pub fn unmet_demand(
    game: &Game,
    question: &Question,
    components: &[Component],
    payoffs: &[Rational],
) -> Option<String> {
    let short = question.at_least.iter().find(|(player, least)| payoffs[*player] < *least);
    let over = question.at_most.iter().find(|(player, most)| payoffs[*player] > *most);
    for (missed, side) in [(short, "less"), (over, "more")] {
        if let Some((player, demand)) = missed {
            let (name, payoff) = (game.player_name(*player), &payoffs[*player]);
            return Some(format!("{name} gets {payoff}, which is {side} than {demand}"));
        }
    }
    let differs = question.play.as_ref().is_some_and(|play| *play != leaf_odds(game, components));
    differs.then(|| "play does not reach the leaves with the odds prescribed".into())
}

/// Checks `goal` against `device`, which pays `payoffs`. Its bound is not proved again.
pub(crate) fn check(
    game: &Game,
    device: &Device,
    goal: &Goal,
    payoffs: &[Rational],
) -> Result<(), VerifyError> {
    if let Some(fault) = misfit(&goal.question, game) {
        return Err(VerifyError::Malformed(format!("the goal {fault}")));
    }
    if let Some(fault) = unmet_demand(game, &goal.question, &device.components, payoffs) {
        return Err(VerifyError::refuted(fault));
    }
    let Some(Score { value, bound, status, tolerance, .. }) = &goal.score else { return Ok(()) };
    let earns = |other: Guarantee| device.guarantee.is_some_and(|own| own.implies(other));
    let tolerance = tolerance.clone().filter(|_| earns(Guarantee::Perfect)).unwrap_or_default();
    let actual = goal.question.value(payoffs);
    let fault = match status {
        _ if actual != *value => format!("the goal's value is {actual}, not {value} as claimed"),
        _ if tolerance.is_negative() => format!("the goal's tolerance, {tolerance}, is negative"),
        _ if earns(goal.over) && value > bound => {
            format!("the goal's value, {value}, exceeds its bound, {bound}")
        }
        Status::Optimal if value + tolerance < *bound => {
            format!("the status is `optimal`, but the value, {value}, does not reach {bound}")
        }
        Status::Optimal | Status::Feasible => return Ok(()),
        other => format!("a goal cannot have the status `{}`", other.name()),
    };
    Err(VerifyError::refuted(fault))
}
