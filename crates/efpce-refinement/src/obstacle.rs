//! Proofs that a deviation pays under all trembles, so that a device is not `perfect`.
//!
//! Trembles change only small probabilities. So a deviation pays under all of them, and under any
//! single component that tends to the device, if either
//! - the others reach the infoset without trembling, and it pays there without trembles; or
//! - it never loses at any node of the infoset, whatever trembles follow, and gains at one.

use efpce_game::{Component, Game, Node};
use efpce_num::{Cancel, Cancelled, Rational};
use efpce_verify::Deviation;

/// Whether some action is proved to beat the advice of `deviation` under all trembles.
pub(crate) fn is_always_beaten(
    game: &Game,
    components: &[Component],
    deviation: &Deviation,
    cancel: &Cancel,
) -> Result<bool, Cancelled> {
    let Deviation { player, infoset, advised, .. } = *deviation;
    let nodes = possible_nodes(game, infoset);
    let actions = game.infosets()[infoset].actions().len();
    // Without trembles: each action's gain, and whether it is strict at a node for all components.
    let mut gains = vec![Rational::ZERO; actions];
    let mut strict = vec![vec![true; actions]; nodes.len()];
    for component in components {
        let advice = deviation.heard.iter().copied().chain([(infoset, advised)]);
        let likelihood = advice.map(|(set, action)| component.advice[set].probability(action));
        let weight = likelihood.fold(component.weight.clone(), |weight, odds| weight * odds);
        if weight.is_zero() {
            continue;
        }
        let values = untrembled_values(game, component, player, cancel)?;
        for (&node, strict) in nodes.iter().zip(&mut strict) {
            cancel.check()?;
            let reach = &weight * others_reach(game, component, player, node);
            let worths: Vec<&Rational> = game.children(node).map(|child| &values[child]).collect();
            for action in 0..actions {
                gains[action] += &reach * (worths[action] - worths[advised]);
                strict[action] &= worths[action] > worths[advised];
            }
        }
    }
    let ranges = payoff_ranges(game, player);
    let dominates = |action: usize| {
        let at = |(&node, strict): (&usize, &Vec<bool>)| {
            if strict[action] {
                return Some(true);
            }
            let child = |action: usize| game.children(node).nth(action);
            never_worse(game, &ranges, child(action)?, child(advised)?)
        };
        let verdicts: Option<Vec<bool>> = nodes.iter().zip(&strict).map(at).collect();
        verdicts.is_some_and(|strictly| strictly.contains(&true))
    };
    let mut others = (0..actions).filter(|&b| b != advised);
    Ok(others.any(|action| gains[action].is_positive() || dominates(action)))
}

/// The children of `node` that chance does not rule out.
fn possible_children(game: &Game, node: usize) -> impl Iterator<Item = usize> {
    let possible = move |action: usize| match game.node(node) {
        Node::Chance(set) => !game.chance_sets()[set].odds()[action].is_zero(),
        _ => true,
    };
    game.children(node).enumerate().filter(move |(a, _)| possible(*a)).map(|(_, child)| child)
}

/// The nodes of `infoset` that chance does not rule out.
pub(crate) fn possible_nodes(game: &Game, infoset: usize) -> Vec<usize> {
    let (mut nodes, mut pending) = (Vec::new(), vec![0]);
    while let Some(node) = pending.pop() {
        if game.node(node) == Node::Decision(infoset) {
            nodes.push(node);
        } else {
            pending.extend(possible_children(game, node));
        }
    }
    nodes.reverse();
    nodes
}

/// The probability of `action` at `node` without trembles.
fn odds(game: &Game, component: &Component, node: usize, action: usize) -> Rational {
    match game.node(node) {
        Node::Decision(infoset) => component.advice[infoset].probability(action),
        Node::Chance(set) => game.chance_sets()[set].odds()[action].clone(),
        Node::Leaf(_) => Rational::ZERO,
    }
}

fn others_reach(game: &Game, component: &Component, player: usize, node: usize) -> Rational {
    let own = |node| matches!(game.node(node), Node::Decision(i) if game.infosets()[i].player() == player);
    let moves = std::iter::successors(game.parent(node), |&(parent, _)| game.parent(parent));
    let others = moves.filter(|&(parent, _)| !own(parent));
    others.fold(Rational::ONE, |reach, (node, action)| reach * odds(game, component, node, action))
}

fn untrembled_values(
    game: &Game,
    component: &Component,
    player: usize,
    cancel: &Cancel,
) -> Result<Vec<Rational>, Cancelled> {
    let mut values = vec![Rational::ZERO; game.node_count()];
    for node in (0..game.node_count()).rev() {
        cancel.check()?;
        if let Node::Leaf(payoffs) = game.node(node) {
            values[node] = payoffs[player].clone();
        }
        if let Some((parent, action)) = game.parent(node) {
            let share = odds(game, component, parent, action) * &values[node];
            values[parent] += share;
        }
    }
    Ok(values)
}

/// The lowest and highest payoff that can follow each node.
fn payoff_ranges(game: &Game, player: usize) -> Vec<(Rational, Rational)> {
    let mut ranges = vec![(Rational::ZERO, Rational::ZERO); game.node_count()];
    for node in (0..game.node_count()).rev() {
        ranges[node] = match game.node(node) {
            Node::Leaf(payoffs) => (payoffs[player].clone(), payoffs[player].clone()),
            _ => possible_children(game, node)
                .map(|child| ranges[child].clone())
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
                .unwrap_or_default(),
        };
    }
    ranges
}

/// `Some` if node `better` is worth at least as much as `worse` under any fully mixed play, and
/// `Some(true)` if it is always worth more. Nodes where the same lottery is played are compared
/// branch by branch.
fn never_worse(
    game: &Game,
    ranges: &[(Rational, Rational)],
    better: usize,
    worse: usize,
) -> Option<bool> {
    let (mut strictly, mut pending) = (false, vec![(better, worse)]);
    while let Some((better, worse)) = pending.pop() {
        let alike = match (game.node(better), game.node(worse)) {
            (Node::Decision(a), Node::Decision(b)) => a == b,
            (Node::Chance(a), Node::Chance(b)) => {
                game.chance_sets()[a].odds() == game.chance_sets()[b].odds()
            }
            _ => false,
        };
        if alike {
            pending.extend(possible_children(game, better).zip(possible_children(game, worse)));
        } else if ranges[better].0 < ranges[worse].1 {
            return None;
        } else {
            strictly |= ranges[better].1 > ranges[worse].0;
        }
    }
    Some(strictly)
}
