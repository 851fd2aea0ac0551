//! Turns a correlation plan back into a device.
//!
//! It takes a pure profile all of whose pairs have odds left, subtracts as much of it as it can, and
//! repeats. The profile is chosen infoset by infoset, in order of time. Without chance, the other
//! player's earlier choices that are connected with an infoset lie on one path, and some action has odds
//! beside the last of them, the *reference sequence*. So only with chance can the choice fail.

use std::collections::BTreeSet;

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Rational};

use crate::pairs::{Pairs, ordered};

/// Pure profiles with their probabilities.
pub(crate) type Mixture = Vec<(Rational, Vec<usize>)>;

/// The infosets, each after all that can precede it in play, as far as there is such an order.
fn in_time(game: &Game) -> Vec<usize> {
    let count = game.infosets().len();
    let (mut followers, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
    let mut latest: Vec<Option<usize>> = Vec::with_capacity(game.node_count());
    for node in 0..game.node_count() {
        let before = game.parent(node).and_then(|(parent, _)| latest[parent]);
        let here = if let Node::Decision(infoset) = game.node(node) { Some(infoset) } else { None };
        if let (Some(before), Some(here)) = (before, here) {
            followers[before].push(here);
            waiting[here] += 1;
        }
        latest.push(here.or(before));
    }
    let mut left: BTreeSet<usize> = (0..count).collect();
    let mut ready: Vec<usize> = (0..count).filter(|&infoset| waiting[infoset] == 0).collect();
    let mut order = Vec::with_capacity(count);
    while let Some(infoset) = ready.pop().or(left.first().copied()) {
        if left.remove(&infoset) {
            order.push(infoset);
            for &follower in &followers[infoset] {
                waiting[follower] -= 1;
                ready.extend((waiting[follower] == 0).then_some(follower));
            }
        }
    }
    order
}

/// A mixture with the correlation plan `plan`, if the greedy choice finds one. Where a player's own
/// advice rules an infoset out, a profile advises the first action.
pub(crate) fn decompose(
    pairs: &Pairs,
    mut plan: Vec<Rational>,
    cancel: &Cancel,
) -> Result<Option<Mixture>, Cancelled> {
    let (form, game) = (pairs.form, pairs.form.game());
    let mut connected = vec![Vec::new(); game.infosets().len()];
    for places in pairs.connected() {
        if let [Some(first), Some(second)] = places {
            connected[first].push(second);
            connected[second].push(first);
        }
    }
    let (order, whole, mut mixture) = (in_time(game), pairs.index([form.empty(); 2]), Vec::new());
    while plan[whole].is_positive() {
        cancel.check()?;
        let mut chosen: Vec<Option<usize>> = vec![None; game.infosets().len()];
        let (mut weight, mut used) = (plan[whole].clone(), vec![whole]);
        for &infoset in &order {
            let set = &game.infosets()[infoset];
            if set.parent_sequence().is_some_and(|s| chosen[game.sequence(s).0] != Some(s)) {
                continue;
            }
            let others = || connected[infoset].iter().filter_map(|&other| chosen[other]);
            let beside = |own: usize| {
                let others = others().chain([form.empty()]);
                others.map(move |other| pairs.index(ordered(set.player(), own, other)))
            };
            let room = |own: usize| Some((beside(own).map(|pair| &plan[pair]).min()?, own));
            let Some((room, own)) = set.sequences().filter_map(room).max() else { continue };
            weight = weight.min(room.clone());
            used.extend(beside(own));
            chosen[infoset] = Some(own);
        }
        if weight.is_zero() {
            return Ok(None);
        }
        used.into_iter().for_each(|pair| plan[pair] -= &weight);
        let actions = chosen.into_iter().map(|own| own.map_or(0, |own| game.sequence(own).1));
        mixture.push((weight, actions.collect()));
    }
    Ok(plan.iter().all(Rational::is_zero).then_some(mixture))
}
