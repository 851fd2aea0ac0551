//! How high a certificate's sum can be at a pure profile.

use efpce_game::proof::{Branch, Link, Pricing};
use efpce_game::{Game, Informed, Node};
use efpce_num::{Cancel, Rational};

use super::lagrangian::{Lagrangian, Terms, key};
use crate::endings::{owner, reduced_plans, respond};
use crate::verdict::VerifyError;

/// The most reduced plans of one player that are tried one by one.
const MOST_PLANS: usize = 1_000_000;
/// The most profiles of those, unless the game has as many nodes.
const MOST_PROFILES: usize = 10_000_000;

/// A bound on the sum at every profile of `allowed` sequences; `None` if there is no such profile.
pub(super) fn highest(
    game: &Game,
    lagrangian: &Lagrangian,
    pricing: &Pricing,
    allowed: Vec<bool>,
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    match pricing {
        Pricing::Clairvoyant if !lagrangian.has_deviations => {
            Ok(Some(clairvoyant(game, lagrangian, &allowed)))
        }
        Pricing::Exhaustive => exhaustive(game, lagrangian, &allowed, cancel),
        Pricing::Branches(branches) if lagrangian.told.is_empty() => {
            by_cases(game, &lagrangian.terms, branches, allowed, cancel)
        }
        _ => Err(VerifyError::refuted("the proof's pricing does not cover its deviations")),
    }
}

/// What the players would get who saw everything, and all served the sum.
fn clairvoyant(game: &Game, lagrangian: &Lagrangian, allowed: &[bool]) -> Rational {
    // The values of the subtrees whose parents are yet to come, the first child on top.
    let mut stack: Vec<Rational> = Vec::new();
    for node in (0..game.node_count()).rev() {
        let children = stack.split_off(stack.len() - game.children(node).count());
        let children = children.into_iter().rev();
        stack.push(match game.node(node) {
            Node::Leaf(_) => lagrangian.at_leaves.get(&node).cloned().unwrap_or_default(),
            Node::Chance(set) => {
                children.zip(game.chance_sets()[set].odds()).map(|(x, p)| x * p).sum()
            }
            Node::Decision(infoset) if game.state_infoset() == Some(infoset) => {
                children.zip(game.states()).map(|(x, state)| x * &state.prior).sum()
            }
            Node::Decision(infoset) => {
                let actions = children.zip(game.infosets()[infoset].sequences());
                actions.filter(|(_, s)| allowed[*s]).map(|(x, _)| x).max().unwrap_or_default()
            }
        });
    }
    stack.pop().unwrap_or_default() + &lagrangian.constant
}

fn exhaustive(
    game: &Game,
    lagrangian: &Lagrangian,
    allowed: &[bool],
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    let too_many = || VerifyError::TooLarge("the proof would try too many profiles".into());
    let plans = |player: usize| reduced_plans(game, player, |s| allowed[s], MOST_PLANS);
    let plans: Option<Vec<_>> = (0..game.players().len()).map(plans).collect();
    let plans = plans.ok_or_else(too_many)?;
    let count = plans.iter().try_fold(1usize, |count, own| count.checked_mul(own.len()));
    let most = MOST_PROFILES.max(game.node_count());
    let terms = Trie::new(game, &lagrangian.terms);
    let told = |(player, own): (usize, &Vec<Vec<usize>>)| {
        let told = |plan: &Vec<usize>| lagrangian.told.get(&(player, plan.clone()));
        own.iter().map(|plan| told(plan).map(|terms| Trie::new(game, terms))).collect()
    };
    let told: Vec<Vec<Option<Trie>>> = plans.iter().enumerate().map(told).collect();
    let mut highest = None;
    for mut number in 0..count.filter(|&count| count <= most).ok_or_else(too_many)? {
        cancel.check()?;
        let (mut profile, mut parts) = (Vec::new(), vec![&terms]);
        for (own, told) in plans.iter().zip(&told) {
            profile.push(&own[number % own.len()][..]);
            parts.extend(&told[number % own.len()]);
            number /= own.len();
        }
        highest = highest.max(Some(parts.iter().map(|part| part.at(&profile)).sum()));
    }
    Ok(highest)
}

/// Terms, arranged so that a profile finds its own without trying the others.
struct Trie(Vec<TrieNode>);

/// A term's coefficient, and each longer term: a player, their sequence, and the node that it leads to.
type TrieNode = (Rational, Vec<(usize, usize, usize)>);

impl Trie {
    fn new(game: &Game, terms: &Terms) -> Self {
        let mut sorted: Vec<_> = terms.iter().filter(|(_, x)| !x.is_zero()).collect();
        sorted.sort_unstable();
        let mut nodes = vec![TrieNode::default()];
        for (key, coefficient) in sorted {
            let mut node = 0;
            for &sequence in key {
                if nodes[node].1.last().is_none_or(|last| last.1 != sequence) {
                    let next = nodes.len();
                    nodes[node].1.push((owner(game, sequence), sequence, next));
                    nodes.push(Default::default());
                }
                node = nodes[node].1[nodes[node].1.len() - 1].2;
            }
            nodes[node].0 = coefficient.clone();
        }
        Self(nodes)
    }

    /// The sum at the `profile` of these plans.
    fn at(&self, profile: &[&[usize]]) -> Rational {
        let (mut sum, mut pending) = (Rational::ZERO, vec![0]);
        while let Some(node) = pending.pop() {
            let (coefficient, onward) = &self.0[node];
            sum += coefficient;
            let advised = onward.iter().filter(|(player, s, _)| profile[*player].contains(s));
            pending.extend(advised.map(|(.., next)| next));
        }
        sum
    }
}

fn by_cases(
    game: &Game,
    terms: &Terms,
    branches: &[Branch],
    allowed: Vec<bool>,
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    // The cases that are still open, the next one last.
    let (mut open, mut highest) = (vec![allowed], None);
    for branch in branches {
        cancel.check()?;
        let allowed =
            open.pop().ok_or_else(|| VerifyError::refuted("the proof has a case too many"))?;
        match branch {
            Branch::Leaf(links) => highest = highest.max(Some(case(game, terms, links, allowed)?)),
            Branch::Split(infoset) => {
                let sequences = game.infosets().get(*infoset).ok_or_else(misplaced)?.sequences();
                for sequence in sequences.clone().rev().filter(|&sequence| allowed[sequence]) {
                    let mut narrower = allowed.clone();
                    narrower[sequences.clone()].fill(false);
                    narrower[sequence] = true;
                    open.push(narrower);
                }
            }
        }
    }
    if open.is_empty() {
        Ok(highest)
    } else {
        Err(VerifyError::refuted("the proof leaves out a case"))
    }
}

fn misplaced() -> VerifyError {
    VerifyError::malformed("the proof names a place that is not in the game")
}

/// Takes the `links`, which are 0 at every profile, from the terms. Each player then responds best to the
/// terms that are theirs alone, and each other term counts if it is positive and can be advised.
fn case(
    game: &Game,
    terms: &Terms,
    links: &[Link],
    mut allowed: Vec<bool>,
) -> Result<Rational, VerifyError> {
    let mut terms = terms.clone();
    for Link { infoset, others, multiplier } in links {
        let set = game.infosets().get(*infoset).ok_or_else(misplaced)?;
        if others.iter().any(|&s| s >= allowed.len()) {
            return Err(misplaced());
        }
        let with = |own: Option<usize>| key(others.iter().copied().chain(own));
        *terms.entry(with(set.parent_sequence())).or_default() += multiplier;
        for sequence in set.sequences() {
            *terms.entry(with(Some(sequence))).or_default() -= multiplier;
        }
    }
    for set in game.infosets() {
        if set.parent_sequence().is_some_and(|parent| !allowed[parent]) {
            allowed[set.sequences()].fill(false);
        }
    }
    let (mut highest, mut alone) = (Rational::ZERO, vec![Rational::ZERO; allowed.len()]);
    for (key, coefficient) in terms {
        match key[..] {
            [] => highest += coefficient,
            [only] => alone[only] = coefficient,
            _ if coefficient.is_positive() && key.iter().all(|&s| allowed[s]) => {
                highest += coefficient
            }
            _ => {}
        }
    }
    for player in 0..game.players().len() {
        highest += respond(game, player, &mut alone, |sequence| allowed[sequence]);
    }
    Ok(highest)
}
