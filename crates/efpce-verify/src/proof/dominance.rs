//! Advice that trembling players never obey.
//!
//! Trembles reach every node that chance can. From there on, play follows advice but for odds that
//! vanish. So an action that is worse than another at each node of its infoset, whatever advice that can
//! still be given follows, is never advised.

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Rational};

use crate::verdict::VerifyError;

/// Whether each sequence can still be advised, once each of `removals` has been shown worse in turn.
pub(super) fn survivors(
    game: &Game,
    removals: &[(usize, usize)],
    cancel: &Cancel,
) -> Result<Vec<bool>, VerifyError> {
    let mut allowed = vec![true; game.sequence_count()];
    let nodes = if removals.is_empty() { Vec::new() } else { reachable_nodes(game) };
    for &(worse, better) in removals {
        cancel.check()?;
        let infoset = |s: usize| (s < allowed.len()).then(|| game.sequence(s).0);
        let Some(at) = infoset(worse).filter(|&at| Some(at) == infoset(better)) else {
            return Err(VerifyError::malformed("the proof compares actions of different infosets"));
        };
        let actions = [worse, better].map(|sequence| game.sequence(sequence).1);
        if !is_worse(game, &nodes[at], actions, &allowed) {
            let [worse, better] = actions.map(|action| game.action_name(at, action));
            let infoset = game.infoset_title(at);
            let fault = format!("at infoset {infoset}, {worse} is not always worse than {better}");
            return Err(VerifyError::refuted(fault));
        }
        allowed[worse] = false;
    }
    Ok(allowed)
}

/// The nodes of each infoset that chance can reach.
pub fn reachable_nodes(game: &Game) -> Vec<Vec<usize>> {
    let (mut nodes, mut pending) = (vec![Vec::new(); game.infosets().len()], vec![0]);
    while let Some(node) = pending.pop() {
        match game.node(node) {
            Node::Chance(set) => {
                let branches = game.children(node).zip(game.chance_sets()[set].odds());
                pending
                    .extend(branches.filter(|(_, odds)| !odds.is_zero()).map(|(child, _)| child));
            }
            Node::Decision(infoset) => {
                nodes[infoset].push(node);
                pending.extend(game.children(node));
            }
            Node::Leaf(_) => {}
        }
    }
    nodes
}

/// Whether the first of `actions` is worse than the second at each of `nodes`, which are those of one
/// infoset, whatever `allowed` sequences follow.
pub fn is_worse(game: &Game, nodes: &[usize], actions: [usize; 2], allowed: &[bool]) -> bool {
    let loses = |&node: &usize| {
        let Node::Decision(infoset) = game.node(node) else { return false };
        let after = actions.map(|action| game.children(node).nth(action));
        most_gained(game, game.infosets()[infoset].player(), after, allowed).is_negative()
    };
    !nodes.is_empty() && nodes.iter().all(loses)
}

/// Two nodes whose payoffs are compared, the second counting against the first. Either may be missing.
type Pair = [Option<usize>; 2];

/// A pair, in the tree of pairs that [`most_gained`] walks.
struct Comparison {
    pair: Pair,
    above: usize,
    /// Its weight in the sum above; `None` if the most is taken there.
    share: Option<Rational>,
    value: Option<Rational>,
}

/// A bound on what `player` gets from the first node less what they get from the second. Two nodes of
/// one infoset hear the same advice, and go on together; others are bounded one by one.
fn most_gained(game: &Game, player: usize, start: Pair, allowed: &[bool]) -> Rational {
    let mut tree = vec![Comparison { pair: start, above: 0, share: None, value: None }];
    let mut next = 0;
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
                    if allowed[sequence] {
                        add(child(action), None);
                    }
                }
            }
            (Node::Chance(one), Node::Chance(other))
                if game.chance_sets()[one].odds() == game.chance_sets()[other].odds() =>
            {
                for (action, odds) in game.chance_sets()[one].odds().iter().enumerate() {
                    add(child(action), Some(odds.clone()));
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
        let Some(above) = tree.get_mut(above) else { return value };
        above.value = match share {
            Some(share) => Some(above.value.take().unwrap_or_default() + share * value),
            None => above.value.take().max(Some(value)),
        };
    }
    Rational::ZERO
}
