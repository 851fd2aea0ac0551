//! Completes an EFCE off the path of play, with advice that trembling players may want to follow.
//!
//! Where advice that no play reaches is not obeyed, it becomes the best reply to what the player has
//! heard. That changes no payoff, and tells the player nothing new. It may weaken a threat, so the
//! results are only columns to try.

use efpce_game::{Component, Conditions, Game, Lottery, Node};
use efpce_num::{Cancelled, Scalar, Wide};
use efpce_rows::{Gate, Model, violated_rows};
use rayon::prelude::*;

use crate::problem::Problem;

type Real = Wide<8>;

const MAX_SWEEPS: usize = 12;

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
    let model = problem.model(&Real::from_rational(&problem.first_epsilon(60)));
    let keep = match scope {
        Scope::AfterSlips => in_plan,
        Scope::OffPath => in_play,
    };
    let kept: Vec<_> = components.iter().map(|c| keep(problem.game, &c.advice)).collect();
    for sweep in 0..MAX_SWEEPS {
        let mut changes = 0;
        for player in 0..problem.game.players().len() {
            changes += mend(problem, &model, components, &kept, player)?;
        }
        tracing::debug!(components = components.len(), sweep, changes, "completing advice");
        if changes == 0 {
            break;
        }
    }
    Ok(())
}

/// Replaces the advice that `player` would not obey, unless it is `kept` in a component that gives it.
/// Returns the number of replacements.
fn mend(
    problem: &Problem,
    model: &Model<Real>,
    components: &mut [Component],
    kept: &[Vec<bool>],
    player: usize,
) -> Result<usize, Cancelled> {
    let game = problem.game;
    let evaluate = |component: &Component| {
        problem.cancel.check().map(|()| model.evaluate(model.spread(&component.advice)))
    };
    let values: Vec<_> =
        components.par_iter().with_min_len(8).map(evaluate).collect::<Result<_, _>>()?;
    let weights = components.iter().map(|component| Real::from_rational(&component.weight));
    let device: Vec<_> = weights.zip(&values).collect();
    let mut changes = 0;
    for row in violated_rows(model, Conditions::Obedience, &device).unwrap_or_default() {
        problem.cancel.check()?;
        let (Gate::History(heard), (infoset, better)) = (&row.gate, game.sequence(row.plan[0]))
        else {
            continue;
        };
        let gives = |k: &usize| heard.iter().all(|&s| !values[*k].rho[s].is_zero());
        let givers = || (0..components.len()).filter(gives);
        if game.infosets()[infoset].player() == player && !givers().any(|k| kept[k][infoset]) {
            for k in givers().collect::<Vec<_>>() {
                components[k].advice[infoset] = Lottery::Certain(better);
            }
            changes += 1;
        }
    }
    Ok(changes)
}
