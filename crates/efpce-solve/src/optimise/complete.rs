//! Completes an EFCE off the path of play, with advice that trembling players may want to follow.
//!
//! Where advice that no play reaches is not obeyed, it becomes the best reply to what the player has
//! heard. That changes no payoff, and tells the player nothing new. It may weaken a threat, so the
//! results are only columns to try.

use efpce_game::{Component, Conditions, Game, Lottery, in_play};
use efpce_incentives::{Constraint, Evaluation, Gate, PerturbedGame};
use efpce_num::{Cancelled, Scalar, Wide};
use rayon::prelude::*;

use crate::pose::budget::Smallness;
use crate::pose::problem::Problem;

/// Long enough for several powers of a tiny ε.
type Long = Wide<8>;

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
pub(crate) enum Scope {
    /// Only after a player's own slip, and only where it matters without trembles, which is quick.
    Steady,
    /// Only after a player's own slip, which keeps all threats.
    AfterSlips,
    /// Wherever play does not go.
    OffPath,
}

/// Completes `components` within `scope`.
pub(crate) fn complete(
    problem: &Problem,
    components: &mut [Component],
    scope: Scope,
) -> Result<(), Cancelled> {
    if problem.game.is_matrix() {
        // All advice is on the path.
        return Ok(());
    }
    let perturbed = match scope {
        Scope::Steady => PerturbedGame::steady(problem.form),
        Scope::AfterSlips | Scope::OffPath => {
            problem.perturbed(&Long::from_rational(&problem.epsilon(Smallness::COMPLETION)))
        }
    };
    let evaluate = |(value, component): (&mut Option<Evaluation<Long>>, &Component)| {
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
    let weights: Vec<Long> = components.iter().map(|c| Long::from_rational(&c.weight)).collect();
    let mut values = vec![None; components.len()];
    let mut counts: Vec<usize> = Vec::new();
    loop {
        let mut changes = 0;
        for player in 0..problem.game.players().len() {
            values.par_iter_mut().zip(&*components).with_min_len(8).try_for_each(evaluate)?;
            let device: Vec<_> = weights.iter().copied().zip(values.iter().flatten()).collect();
            let rows =
                efpce_incentives::violated_constraints(Conditions::Obedience, &perturbed, &device)
                    .unwrap_or_default();
            for (k, infoset, better) in replies(problem, &rows, &device, &kept, player)? {
                components[k].advice[infoset] = Lottery::Certain(better);
                values[k] = None;
                changes += 1;
            }
        }
        tracing::debug!(components = components.len(), changes, "completing advice");
        // Best replies may chase each other for ever, so it also stops when a sweep changes no less
        // than the one before the last.
        let is_stuck = counts.len() >= 2 && changes >= counts[counts.len() - 2];
        if changes == 0 || is_stuck {
            return Ok(());
        }
        counts.push(changes);
    }
}

/// The component, infoset and better action for each advice to `player` that violates one of `rows`,
/// unless it is `kept` in a component that gives it.
fn replies(
    problem: &Problem,
    rows: &[Constraint],
    device: &[(Long, &Evaluation<Long>)],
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
