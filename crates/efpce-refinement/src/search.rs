//! A search for trembles under which a fixed device is obeyed.
//!
//! Each bound is a monomial c·ε^m. The search starts from equal and from fitted trembles, and goes
//! on from whichever choice has the fewest failing constraints, by changing only the trembles that bear on its
//! first failing constraint. It is not complete.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashSet};

use efpce_game::{Component, Game, Node, Trembles};
use efpce_num::{Cancel, Rational};
use efpce_verify::{VerifyError, failing_constraints};

use crate::budget::{MOST_COUNTED, affordable};
use crate::choice::Choice;
use efpce_verify::reachable_nodes;

/// Trembles under which no constraint fails, if any are found, and how many were tried.
pub(crate) fn search(
    game: &Game,
    components: &[Component],
    cancel: &Cancel,
) -> Result<(Option<Trembles>, usize), VerifyError> {
    let (budget, mut tried) = (affordable(game, components), HashSet::new());
    // The fewest failing constraints first; then the fewest changes; then the earliest tried.
    let mut frontier = BinaryHeap::new();
    let mut next = vec![
        Choice::equal(game),
        Choice::fitted(game, components, 2),
        Choice::fitted(game, components, 1),
        Choice::graded(game, true),
        Choice::graded(game, false),
    ];
    let mut steps = 0;
    loop {
        for choice in next {
            if tried.len() == budget {
                return Ok((None, budget));
            }
            if !tried.insert(choice.clone()) {
                continue;
            }
            let trembles = choice.trembles(game);
            let failing = failing_constraints(game, components, &trembles, MOST_COUNTED, cancel)?;
            let Some(first) = failing.first() else { return Ok((Some(trembles), tried.len())) };
            frontier.push(Reverse((failing.len(), steps, tried.len(), first.infoset, choice)));
        }
        let Some(Reverse((_, taken, _, infoset, choice))) = frontier.pop() else {
            return Ok((None, tried.len()));
        };
        next = changes(game, components, &choice, infoset, budget - tried.len());
        steps = taken + 1;
    }
}

/// At most `most` choices near `choice` that differ in the beliefs at `infoset` or in what follows.
fn changes(
    game: &Game,
    components: &[Component],
    choice: &Choice,
    infoset: usize,
    most: usize,
) -> Vec<Choice> {
    let player = game.infosets()[infoset].player();
    let tremble = |node: usize| {
        let (parent, action) = game.parent(node)?;
        let Node::Decision(set) = game.node(parent) else { return None };
        let sure = components.iter().all(|c| c.advice[set].probability(action).is_one());
        (!sure && set != infoset).then(|| game.infosets()[set].sequences().start + action)
    };
    let by_others = |s: &usize| game.infosets()[game.sequence(*s).0].player() != player;
    let path = |&node: &usize| -> BTreeSet<usize> {
        let above = std::iter::successors(Some(node), |&node| game.parent(node).map(|(up, _)| up));
        above.filter_map(tremble).filter(by_others).collect()
    };
    let nodes = reachable_nodes(game).swap_remove(infoset);
    let paths: Vec<BTreeSet<usize>> = nodes.iter().map(path).collect();
    let before: BTreeSet<usize> = paths.iter().flatten().copied().collect();
    let below = nodes.iter().flat_map(|&node| node + 1..game.subtree_end(node));
    let after: BTreeSet<usize> = below.filter_map(tremble).collect();
    let candidates: Vec<usize> = before.iter().chain(after.difference(&before)).copied().collect();
    // Make one node the likeliest; one tremble the likeliest, or rarer; then tune a tremble's size.
    let favour_node = paths.iter().map(|path| {
        let orders = path.iter().map(|&sequence| choice.order(sequence)).sum();
        choice.rarer(before.difference(path).copied(), orders)
    });
    let reorder = candidates.iter().flat_map(|&one| {
        let others = candidates.iter().copied().filter(move |&other| other != one);
        [choice.rarer(others, choice.order(one)), choice.rarer([one], 1)]
    });
    let factors = [(2, 1), (1, 2), (3, 1), (1, 3)].map(|(p, q)| Rational::new(p, q));
    let resize =
        candidates.iter().flat_map(|&one| factors.clone().map(|by| choice.scaled(one, by)));
    favour_node.chain(reorder).chain(resize).take(most + 1).collect()
}
