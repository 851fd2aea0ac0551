//! The leaves of a game as its players' sequences see them, for the checks that need no trembles.

use std::collections::BTreeMap;

use efpce_game::{Component, Game, Informed, Lottery, Node};
use efpce_num::Rational;

/// A sequence, or `None` for the empty one.
pub(crate) type Last = Option<usize>;

/// A leaf that chance can reach.
pub(crate) struct Ending<'a> {
    pub(crate) node: usize,
    /// The probability of chance's moves.
    pub(crate) chance: Rational,
    /// Each player's last sequence.
    pub(crate) lasts: Vec<Last>,
    pub(crate) payoffs: &'a [Rational],
}

/// The leaves that chance can reach, ascending.
pub(crate) fn endings(game: &Game) -> Vec<Ending<'_>> {
    let mut endings = Vec::new();
    let mut pending = vec![(0, Rational::ONE, vec![None; game.players().len()])];
    while let Some((node, chance, lasts)) = pending.pop() {
        match game.node(node) {
            Node::Leaf(payoffs) => endings.push(Ending { node, chance, lasts, payoffs }),
            Node::Chance(set) => {
                for (child, prob) in game.children(node).zip(game.chance_sets()[set].odds()) {
                    if !prob.is_zero() {
                        pending.push((child, &chance * prob, lasts.clone()));
                    }
                }
            }
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                for (child, sequence) in game.children(node).zip(set.sequences()) {
                    let mut lasts = lasts.clone();
                    lasts[set.player()] = Some(sequence);
                    pending.push((child, chance.clone(), lasts));
                }
            }
        }
    }
    endings.sort_by_key(|ending| ending.node);
    endings
}

/// The player whose sequence this is.
pub(crate) fn owner(game: &Game, sequence: usize) -> usize {
    game.infosets()[game.sequence(sequence).0].player()
}

/// How often `advice` contains each sequence, with all its player's sequences before it.
pub(crate) fn reaches(game: &Game, advice: &[Lottery]) -> Vec<Rational> {
    let mut reaches: Vec<Rational> = Vec::with_capacity(game.sequence_count());
    for (set, lottery) in game.infosets().iter().zip(advice) {
        let before = set.parent_sequence().map_or(Rational::ONE, |parent| reaches[parent].clone());
        reaches
            .extend((0..set.actions().len()).map(|action| &before * lottery.probability(action)));
    }
    reaches
}

/// Each leaf that obedient play without trembles reaches, as a node, with its probability.
///
/// # Panics
/// If the components do not fit the game.
pub fn leaf_probabilities(game: &Game, components: &[Component]) -> Vec<(usize, Rational)> {
    let (game, mut leaves) = (game.playing(components), BTreeMap::<usize, Rational>::new());
    for component in components {
        let mut pending = vec![(0, component.weight.clone())];
        while let Some((node, reach)) = pending.pop() {
            let prob = |action: usize| match game.node(node) {
                Node::Chance(set) => game.chance_sets()[set].odds()[action].clone(),
                Node::Decision(infoset) => component.advice[infoset].probability(action),
                Node::Leaf(_) => Rational::ZERO,
            };
            if reach.is_zero() {
                continue;
            }
            if let Node::Leaf(_) = game.node(node) {
                *leaves.entry(node).or_default() += &reach;
            }
            pending.extend(game.children(node).enumerate().map(|(a, to)| (to, &reach * prob(a))));
        }
    }
    leaves.into_iter().collect()
}

/// The reduced plans of `player` that use only `allowed` sequences, each as its sequences, ascending;
/// `None` if there are more than `most`.
pub(crate) fn reduced_plans(
    game: &Game,
    player: usize,
    allowed: impl Fn(usize) -> bool,
    most: usize,
) -> Option<Vec<Vec<usize>>> {
    let mut plans: Vec<Vec<usize>> = vec![Vec::new()];
    for &infoset in game.infosets_of(player) {
        let set = &game.infosets()[infoset];
        let mut longer = Vec::new();
        for plan in plans {
            if set.parent_sequence().is_some_and(|parent| plan.binary_search(&parent).is_err()) {
                longer.push(plan);
                continue;
            }
            let actions = set.sequences().filter(|&sequence| allowed(sequence));
            longer.extend(actions.map(|sequence| [&plan[..], &[sequence]].concat()));
            if longer.len() > most {
                return None;
            }
        }
        plans = longer;
    }
    Some(plans)
}

/// Adds to what each of `player`'s sequences pays at once the most that `allowed` sequences can get
/// after it. Returns what the first infosets are worth together.
pub(crate) fn respond(
    game: &Game,
    player: usize,
    q: &mut [Rational],
    allowed: impl Fn(usize) -> bool,
) -> Rational {
    let mut total = Rational::ZERO;
    for &infoset in game.infosets_of(player).iter().rev() {
        let set = &game.infosets()[infoset];
        let best = set.sequences().filter(|&s| allowed(s)).map(|s| &q[s]).max().cloned();
        match set.parent_sequence() {
            Some(parent) => q[parent] += best.unwrap_or_default(),
            None => total += best.unwrap_or_default(),
        }
    }
    total
}
