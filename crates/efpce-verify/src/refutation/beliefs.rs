//! Refutations of the concepts that rest on beliefs.

use efpce_game::proof::Weighted;
use efpce_game::{Component, Device, Game, Lottery};
use efpce_num::Cancel;

use super::words::clause;
use crate::assessment::Profile;
use crate::expansion::{Case, Polynomial, is_proper_multiple};
use crate::verdict::{Refusal, VerifyError};

/// Checks that `strategy`, which differs from the profile only in the moves of the player of `infoset`, pays them more
/// from each of its nodes. No beliefs then make the profile a best reply.
pub(super) fn better_everywhere(
    game: &Game,
    components: &[Component],
    infoset: usize,
    strategy: &Component,
    cancel: &Cancel,
) -> Result<Refusal, VerifyError> {
    let changed = Device::new(vec![strategy.clone()]);
    changed.check(game).map_err(VerifyError::malformed)?;
    let set = game
        .infosets()
        .get(infoset)
        .ok_or_else(|| VerifyError::malformed("there is no such infoset"))?;
    let (own, other) =
        (Profile::new(game, components, cancel)?, Profile::new(game, &changed.components, cancel)?);
    let drawn = components.iter().find(|own| own.weight.is_positive()).unwrap_or(strategy);
    let differs = |at: &usize| drawn.advice[*at] != strategy.advice[*at];
    let changes: Vec<usize> = (0..game.infosets().len()).filter(differs).collect();
    let possible =
        own.nodes[infoset].iter().zip(own.ways(infoset)).filter(|(_, way)| way.1.is_positive());
    let gains: Vec<bool> = possible
        .map(|(&node, _)| other.value(node, set.player()) > own.value(node, set.player()))
        .collect();
    if gains.is_empty()
        || gains.contains(&false)
        || changes.iter().any(|&at| game.infosets()[at].player() != set.player())
    {
        return Err(VerifyError::refuted("the deviation does not pay at every node"));
    }
    let moves = changes.iter().map(|&at| {
        let names = strategy.advice[at].support().map(|(action, _)| game.action_name(at, action));
        let mix = if matches!(strategy.advice[at], Lottery::Mixed(_)) { "a mix of " } else { "" };
        format!("{mix}{} at {}", names.collect::<Vec<_>>().join(" and "), game.infoset_title(at))
    });
    Ok(Refusal::new(format!(
        "whatever {} believes at infoset {}, they gain by playing {}",
        game.player_name(set.player()),
        game.infoset_title(infoset),
        moves.take(6).collect::<Vec<_>>().join(", ")
    )))
}

/// Checks that no consistent beliefs meet all the constraints of `terms`. Each need hold only at the order of its
/// infoset's reach, so every node's monomial must be negative in their sum, or a multiple of one that is.
pub(super) fn combination(
    game: &Game,
    components: &[Component],
    terms: &[Weighted],
    cancel: &Cancel,
) -> Result<Refusal, VerifyError> {
    let (profile, mut sum, mut clauses) =
        (Profile::new(game, components, cancel)?, Polynomial::default(), Vec::new());
    for Weighted { heard, played, multiplier } in terms {
        let (case, actions) = Case::against(game, components, heard, *played)?;
        if multiplier.is_negative() {
            return Err(VerifyError::refuted("a multiplier of the refutation is negative"));
        }
        let lead = profile.lead(case.infoset, actions);
        clauses.push(clause(game, |sequence| sequence, [heard[0], *played], &lead));
        for (monomial, coefficient) in lead.0 {
            *sum.0.entry(monomial).or_default() += multiplier * coefficient;
        }
    }
    let (negative, others): (Vec<_>, Vec<_>) =
        sum.0.into_iter().partition(|(_, own)| own.is_negative());
    let is_covered =
        |trembles: &[usize]| negative.iter().any(|((_, own), _)| is_proper_multiple(trembles, own));
    if negative.is_empty() || !others.iter().all(|((_, trembles), _)| is_covered(trembles)) {
        return Err(VerifyError::refuted("a monomial of the refutation is not covered"));
    }
    Ok(super::words::together(&clauses, true))
}
