//! Turns a correlation plan back into a device.
//!
//! It takes a pure profile all of whose pairs have odds left, subtracts as much of it as it can, and
//! repeats. The profile is chosen along its own play first, since the infosets need have no order in
//! time. Without chance, the other player's choices that are connected with an infoset then lie on that
//! one path, and some action has odds beside the last of them, the *reference sequence*. So only with
//! chance can the choice fail.

use std::collections::VecDeque;

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Rational};

use crate::pairs::{Pairs, ordered};

/// Pure profiles with their probabilities.
pub(crate) type Mixture = Vec<(Rational, Vec<usize>)>;

/// Asks `choose` for the action at each infoset on the paths that its answers play, then at all others.
fn choose_in_order(game: &Game, mut choose: impl FnMut(usize) -> Option<usize>) {
    let mut played = VecDeque::from([0]);
    while let Some(node) = played.pop_front() {
        match game.node(node) {
            Node::Decision(infoset) => {
                played.extend(choose(infoset).and_then(|action| game.children(node).nth(action)));
            }
            _ => played.extend(game.children(node)),
        }
    }
    for infoset in 0..game.infosets().len() {
        choose(infoset);
    }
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
    let (whole, mut mixture) = (pairs.index([form.empty(); 2]), Vec::new());
    while plan[whole].is_positive() {
        cancel.check()?;
        let mut chosen: Vec<Option<usize>> = vec![None; game.infosets().len()];
        let (mut weight, mut used) = (plan[whole].clone(), vec![whole]);
        choose_in_order(game, |infoset| {
            let set = &game.infosets()[infoset];
            let ruled_out = |s: usize| chosen[game.sequence(s).0] != Some(s);
            if chosen[infoset].is_none() && !set.parent_sequence().is_some_and(ruled_out) {
                let others = || connected[infoset].iter().filter_map(|&other| chosen[other]);
                let beside = |own: usize| {
                    let others = others().chain([form.empty()]);
                    others.map(move |other| pairs.index(ordered(set.player(), own, other)))
                };
                let room = |own: usize| Some((beside(own).map(|pair| &plan[pair]).min()?, own));
                let (room, own) = set.sequences().filter_map(room).max()?;
                weight = room.min(&weight).clone();
                used.extend(beside(own));
                chosen[infoset] = Some(own);
            }
            chosen[infoset].map(|own| game.sequence(own).1)
        });
        if weight.is_zero() {
            return Ok(None);
        }
        for pair in used {
            plan[pair] -= &weight;
        }
        let actions = chosen.into_iter().map(|own| own.map_or(0, |own| game.sequence(own).1));
        mixture.push((weight, actions.collect()));
    }
    Ok(plan.iter().all(Rational::is_zero).then_some(mixture))
}
