//! Dominated recommendations, which trembling players never obey.
//!
//! Trembles reach every node that chance can. From there on, play follows advice but for probabilities that
//! vanish. So a **strict** loss at a node need hold only against the recommendations that can still be given.
//! A tie does not survive so: a tremble into any action can break it. A **weak** loss must therefore hold
//! against all continuations. An action is dominated if it loses at each node of its infoset in one of these
//! ways, and can lose something at one. An informed mediator might give it only in a state where it cannot, so there it
//! must be able to lose in every state that leads to its infoset.

use std::collections::BTreeMap;

use efpce_game::{Game, Informed, Node};
use efpce_num::Rational;

use crate::states::possible_states;

/// The nodes of each infoset that chance can reach.
pub fn reachable_nodes(game: &Game) -> Vec<Vec<usize>> {
    let (mut nodes, mut pending) = (vec![Vec::new(); game.infosets().len()], vec![0]);
    while let Some(node) = pending.pop() {
        match game.node(node) {
            Node::Chance(set) => {
                let branches = game.children(node).zip(game.chance_sets()[set].odds());
                pending
                    .extend(branches.filter(|(_, prob)| !prob.is_zero()).map(|(child, _)| child));
            }
            Node::Decision(infoset) => {
                nodes[infoset].push(node);
                match possible_states(game, infoset) {
                    Some(states) => pending.extend(states),
                    None => pending.extend(game.children(node)),
                }
            }
            Node::Leaf(_) => {}
        }
    }
    nodes
}

/// Whether the first of `actions` loses strictly to the second at each of `nodes`, which are those of one
/// infoset, whatever `allowed` sequences follow.
pub fn is_worse(game: &Game, nodes: &[usize], actions: [usize; 2], allowed: &[bool]) -> bool {
    let loses = |&node: &usize| compare(game, node, actions, Some(allowed)).0.is_negative();
    !nodes.is_empty() && nodes.iter().all(loses)
}

/// Whether the first of two `sequences` is dominated by the second, strictly or weakly, where only `allowed`
/// ones are recommended. `nodes` are the [`reachable_nodes`].
pub fn is_dominated(
    game: &Game,
    nodes: &[Vec<usize>],
    sequences: [usize; 2],
    allowed: &[bool],
) -> bool {
    let places = sequences.map(|s| (s < allowed.len()).then(|| game.sequence(s)));
    let [Some((infoset, worse)), Some((other, better))] = places else { return false };
    let mut can_lose = BTreeMap::<Option<usize>, bool>::new();
    let never_gains = |&node: &usize| {
        let is_strict = is_worse(game, &[node], [worse, better], allowed);
        let (most, is_even) = match is_strict {
            true => (Rational::ZERO, false),
            false => compare(game, node, [worse, better], None),
        };
        *can_lose.entry(game.state_infoset().and_then(|_| game.state_of(node))).or_default() |=
            !is_even;
        !most.is_positive()
    };
    infoset == other
        && nodes[infoset].iter().all(never_gains)
        && !can_lose.is_empty()
        && can_lose.into_values().all(|can| can)
}

/// Two nodes whose payoffs are compared, the second counting against the first. Either may be missing.
type Pair = [Option<usize>; 2];

/// A pair, in the tree of pairs that [`compare`] walks.
struct Comparison {
    pair: Pair,
    above: usize,
    /// Its weight in the sum above; `None` if the most is taken there.
    share: Option<Rational>,
    value: Option<Rational>,
}

/// A bound on what the first of `actions` at `node` pays more than the second, while play keeps to the `allowed`
/// sequences, or to any. Two nodes of one infoset hear the same advice, and go on together; others are bounded
/// one by one. The flag says whether all play attains that bound, and it is 0.
fn compare(
    game: &Game,
    node: usize,
    actions: [usize; 2],
    allowed: Option<&[bool]>,
) -> (Rational, bool) {
    let Node::Decision(infoset) = game.node(node) else { return (Rational::ZERO, true) };
    let (player, start) =
        (game.infosets()[infoset].player(), actions.map(|a| game.children(node).nth(a)));
    let mut tree = vec![Comparison { pair: start, above: 0, share: None, value: None }];
    let (mut next, mut is_even) = (0, true);
    while let Some(&Comparison { pair, .. }) = tree.get(next) {
        let mut add = |pair: Pair, share: Option<Rational>| {
            tree.push(Comparison { pair, above: next, share, value: None });
        };
        let child = |action: usize| pair.map(|node| game.children(node?).nth(action));
        let (first, second) = match pair.map(|node| node.map(|node| game.node(node))) {
            [Some(first), Some(second)] => (first, second),
            [Some(only), None] | [None, Some(only)] => (only, only),
            [None, None] => break,
        };
        match (first, second) {
            (Node::Leaf(gained), Node::Leaf(lost)) => {
                let counted = |side: usize, payoffs: &[Rational]| {
                    pair[side].map_or(Rational::ZERO, |_| payoffs[player].clone())
                };
                tree[next].value = Some(counted(0, gained) - counted(1, lost));
            }
            (Node::Decision(one), Node::Decision(other)) if one == other => {
                for (action, sequence) in game.infosets()[one].sequences().enumerate() {
                    if allowed.is_none_or(|allowed| allowed[sequence]) {
                        add(child(action), None);
                    }
                }
            }
            (Node::Chance(one), Node::Chance(other))
                if game.chance_sets()[one].odds() == game.chance_sets()[other].odds() =>
            {
                for (action, prob) in game.chance_sets()[one].odds().iter().enumerate() {
                    if !prob.is_zero() {
                        add(child(action), Some(prob.clone()));
                    }
                }
            }
            _ => {
                add([pair[0], None], Some(Rational::ONE));
                add([None, pair[1]], Some(Rational::ONE));
            }
        }
        next += 1;
    }
    while let Some(Comparison { above, share, value, .. }) = tree.pop() {
        let value = value.unwrap_or_default();
        let Some(above) = tree.get_mut(above) else {
            return (value.clone(), is_even && value.is_zero());
        };
        is_even &= share.is_some() || above.value.as_ref().is_none_or(|other| *other == value);
        above.value = match share {
            Some(share) => Some(above.value.take().unwrap_or_default() + share * value),
            None => above.value.take().max(Some(value)),
        };
    }
    (Rational::ZERO, true)
}
