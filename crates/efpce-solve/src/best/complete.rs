//! Completes an EFCE off the path of play, with advice that trembling players may want to follow.
//!
//! Where advice that no play reaches is not obeyed, it becomes the best reply to what the player has
//! heard. That changes no payoff, and tells the player nothing new. It may weaken a threat, so the
//! results are only columns to try.

use efpce_game::{Component, Conditions, Game, Lottery, Node};
use efpce_num::{Cancelled, Scalar, Wide};
use efpce_rows::{Evaluation, Gate, PerturbedGame, Row, violated_rows};
use rayon::prelude::*;

use crate::problem::Problem;

type Real = Wide<8>;

/// Whether play that follows `advice` can reach each infoset.
fn in_play(game: &Game, advice: &[Lottery]) -> Vec<bool> {
    let (mut reached, mut open) = (vec![false; advice.len()], vec![0]);
    while let Some(node) = open.pop() {
        if let Node::Decision(infoset) = game.node(node) {
            reached[infoset] = true;
            let actions = advice[infoset].support();
            open.extend(actions.filter_map(|(action, _)| game.children(node).nth(action)));
        } else {
            open.extend(game.children(node));
        }
    }
    reached
}

/// Whether the player's own `advice` leaves each infoset possible.
fn in_plan(game: &Game, advice: &[Lottery]) -> Vec<bool> {
    let mut reached: Vec<bool> = Vec::with_capacity(advice.len());
    for set in game.infosets() {
        let before = set.parent_sequence().map(|sequence| game.sequence(sequence));
        reached.push(before.is_none_or(|(infoset, action)| {
            reached[infoset] && !advice[infoset].probability(action).is_zero()
        }));
    }
    reached
}

/// Where advice may change.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    /// Only after a player's own slip, and only where it matters without trembles, which is quick.
    Steady,
    /// Only after a player's own slip, which keeps all threats.
    AfterSlips,
    /// Wherever play does not go.
    OffPath,
}

/// Completes `components` within `scope`.
pub(super) fn complete(
    problem: &Problem,
    components: &mut [Component],
    scope: Scope,
) -> Result<(), Cancelled> {
    let perturbed = match scope {
        Scope::Steady => PerturbedGame::steady(problem.form),
        _ => problem.perturbed(&Real::from_rational(&problem.first_epsilon(80))),
    };
    let evaluate = |(value, component): (&mut Option<Evaluation<Real>>, &Component)| {
        problem.cancel.check()?;
        // The obedience rows need only ρ and Q, and there may be thousands of components.
        value.get_or_insert_with(|| {
            let all = perturbed.evaluate(perturbed.spread(&component.advice));
            Evaluation { plan: Vec::new(), direct: Vec::new(), advised: Vec::new(), ..all }
        });
        Ok::<(), Cancelled>(())
    };
    let keep = match scope {
        Scope::Steady | Scope::AfterSlips => in_plan,
        Scope::OffPath => in_play,
    };
    let kept: Vec<_> = components.iter().map(|c| keep(problem.game, &c.advice)).collect();
    let weights: Vec<Real> = components.iter().map(|c| Real::from_rational(&c.weight)).collect();
    let (mut values, mut counts) = (vec![None; components.len()], Vec::new());
    // Best replies may chase each other for ever, so it stops once their number no longer falls.
    while !matches!(counts[..], [.., 0]) && !matches!(counts[..], [.., old, _, new] if old <= new) {
        let mut changes = 0;
        for player in 0..problem.game.players().len() {
            values.par_iter_mut().zip(&*components).with_min_len(8).try_for_each(evaluate)?;
            let device: Vec<_> = weights.iter().copied().zip(values.iter().flatten()).collect();
            let rows =
                violated_rows(&perturbed, Conditions::Obedience, &device).unwrap_or_default();
            for (k, infoset, better) in replies(problem, &rows, &device, &kept, player)? {
                (components[k].advice[infoset], values[k]) = (Lottery::Certain(better), None);
                changes += 1;
            }
        }
        tracing::debug!(components = components.len(), changes, "completing advice");
        counts.push(changes);
    }
    Ok(())
}

/// The component, infoset and better action for each advice to `player` that violates one of `rows`,
/// unless it is `kept` in a component that gives it.
fn replies(
    problem: &Problem,
    rows: &[Row],
    device: &[(Real, &Evaluation<Real>)],
    kept: &[Vec<bool>],
    player: usize,
) -> Result<Vec<(usize, usize, usize)>, Cancelled> {
    let mut found = Vec::new();
    for row in rows {
        problem.cancel.check()?;
        let (infoset, better) = problem.game.sequence(row.plan[0]);
        if let Gate::History(heard) = &row.gate
            && problem.game.infosets()[infoset].player() == player
        {
            let gives = |k: &usize| heard.iter().all(|&s| !device[*k].1.rho[s].is_zero());
            let givers: Vec<usize> = (0..device.len()).filter(gives).collect();
            if !givers.iter().any(|&k| kept[k][infoset]) {
                found.extend(givers.into_iter().map(|k| (k, infoset, better)));
            }
        }
    }
    Ok(found)
}
