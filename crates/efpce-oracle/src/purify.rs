//! Turns lotteries into certain advice without losing value, and improves it further.
//!
//! No play passes two infosets at which one player has made equally many moves. So the function is
//! linear in such a *layer* as a whole, and one gradient fixes all of it.

use std::collections::BTreeMap;

use efpce_game::Game;
use efpce_num::{Cancel, Cancelled, Scalar};

use crate::lagrangian::{Focus, Lagrangian};

/// The infosets with a choice, by player and by depth from the deepest.
fn layers(game: &Game) -> Vec<(usize, Vec<usize>)> {
    let mut layers: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (infoset, set) in
        game.infosets().iter().enumerate().filter(|(_, set)| set.actions().len() > 1)
    {
        layers.entry((set.depth(), set.player())).or_default().push(infoset);
    }
    layers.into_iter().rev().map(|((_, player), layer)| (player, layer)).collect()
}

/// Fixes the lotteries of `layer` to their best actions among the sequences that are `allowed`. A tie
/// keeps the action in `profile`. Returns whether an action changed.
fn fix<S: Scalar>(
    function: &Lagrangian<S>,
    focus: &Focus<S>,
    (player, layer): &(usize, Vec<usize>),
    rho: &mut [S],
    profile: &mut [usize],
    allowed: &[bool],
) -> bool {
    let infosets = function.perturbed.game().infosets();
    let has_choice =
        |&infoset: &usize| infosets[infoset].sequences().filter(|&s| allowed[s]).count() > 1;
    if !layer.iter().any(has_choice) {
        return false;
    }
    let gradient = function.gradient_in(focus, rho, *player);
    let mut changed = false;
    for &infoset in layer {
        let own = infosets[infoset].sequences();
        let kept = own.start + profile[infoset];
        let best = own.clone().filter(|&s| allowed[s]).fold(kept, |best, s| {
            if gradient[s].minus(&gradient[best]).is_positive() { s } else { best }
        });
        changed |= best != kept;
        profile[infoset] = best - own.start;
        rho[own].fill(S::zero());
        rho[best] = S::one();
    }
    changed
}

/// A pure profile in the support of `rho` that has at least its value, and as near to `anchor` as
/// ties allow.
pub fn purify<S: Scalar>(
    function: &Lagrangian<S>,
    mut rho: Vec<S>,
    anchor: &[usize],
    cancel: &Cancel,
) -> Result<Vec<usize>, Cancelled> {
    let game = function.perturbed.game();
    let start = |(set, &action): (&efpce_game::Infoset, &usize)| {
        let own = &rho[set.sequences()];
        if own[action].is_zero() {
            own.iter().position(|p| !p.is_zero()).unwrap_or(action)
        } else {
            action
        }
    };
    let mut profile: Vec<usize> = game.infosets().iter().zip(anchor).map(start).collect();
    let focus = function.focus();
    let supports: Vec<bool> = rho.iter().map(|prob| !prob.is_zero()).collect();
    for layer in layers(game) {
        cancel.check()?;
        fix(function, &focus, &layer, &mut rho, &mut profile, &supports);
    }
    Ok(profile)
}

/// `profile` improved layer by layer, until no layer can gain or after `sweeps` passes over them all.
pub fn climb<S: Scalar>(
    function: &Lagrangian<S>,
    profile: Vec<usize>,
    sweeps: usize,
    cancel: &Cancel,
) -> Result<Vec<usize>, Cancelled> {
    let all = vec![true; function.perturbed.game().sequence_count()];
    climb_within(function, profile, &all, sweeps, cancel)
}

/// As [`climb`], switching only to the sequences that are `allowed`.
pub fn climb_within<S: Scalar>(
    function: &Lagrangian<S>,
    mut profile: Vec<usize>,
    allowed: &[bool],
    sweeps: usize,
    cancel: &Cancel,
) -> Result<Vec<usize>, Cancelled> {
    let game = function.perturbed.game();
    let mut rho = function.perturbed.certain(&profile);
    let (layers, focus, mut settled) = (layers(game), function.focus(), 0);
    for layer in layers.iter().cycle().take(sweeps * layers.len()) {
        cancel.check()?;
        settled = if fix(function, &focus, layer, &mut rho, &mut profile, allowed) {
            1
        } else {
            settled + 1
        };
        if settled == layers.len() {
            break;
        }
    }
    Ok(profile)
}
