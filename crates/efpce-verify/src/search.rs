//! A search for trembles under which a fixed device is obeyed.
//!
//! Each bound is a monomial c·ε^m. The search starts from equal and from fitted trembles, and goes
//! on from whichever choice has the fewest failing rows, by changing only the slips that bear on its
//! first failing row. It is not complete.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashSet};

use efpce_game::{Basis, Component, Game, Lottery, Node, Trembles};
use efpce_num::{Cancel, Poly, Rational};

use crate::number::with_series;
use crate::obedience::violations;
use crate::obstacle::possible_nodes;
use crate::play::{Hands, Play};
use crate::{Deviation, VerifyError};

/// Failing rows are counted up to this many.
const MOST_COUNTED: usize = 64;
/// The search gives up after this many choices, or sooner when its walks have met this many nodes.
const MOST_CHOICES: usize = 3000;
const MOST_NODES: usize = 3_000_000;
/// At most this many bases are proposed.
const MOST_BASES: usize = 200;
/// No slip is made rarer than this power of ε.
const HIGHEST_ORDER: usize = 64;

/// The order and coefficient of each sequence's bound.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Choice(Vec<(usize, Rational)>);

impl Choice {
    pub(crate) fn equal(game: &Game) -> Self {
        Self(vec![(1, Rational::ONE); game.sequence_count()])
    }

    /// Advised actions tremble as often as they are advised, which leaves their proportions as they
    /// are; the others are of the order `rest`.
    pub(crate) fn fitted(game: &Game, components: &[Component], rest: usize) -> Self {
        let bound = |sequence: usize| {
            let (infoset, action) = game.sequence(sequence);
            let odds = |c: &Component| &c.weight * c.advice[infoset].probability(action);
            let advised: Rational = components.iter().map(odds).sum();
            if advised.is_zero() { (rest, Rational::ONE) } else { (1, advised) }
        };
        Self((0..game.sequence_count()).map(bound).collect())
    }

    /// Each of a player's slips is an order rarer than the one before it, or an order likelier.
    fn graded(game: &Game, later_rarer: bool) -> Self {
        let depth = |sequence: usize| game.infosets()[game.sequence(sequence).0].depth();
        let deepest = (0..game.sequence_count()).map(depth).max().unwrap_or(0);
        let order = |s: usize| if later_rarer { depth(s) } else { deepest - depth(s) };
        let bound = |s: usize| ((1 + order(s)).min(HIGHEST_ORDER), Rational::ONE);
        Self((0..game.sequence_count()).map(bound).collect())
    }

    pub(crate) fn trembles(&self, game: &Game) -> Trembles {
        let mut trembles = Trembles::default();
        for (sequence, (order, coefficient)) in self.0.iter().enumerate() {
            let (infoset, action) = game.sequence(sequence);
            trembles.set(infoset, action, Poly::monomial(coefficient.clone(), *order));
        }
        trembles
    }

    fn rarer(&self, sequences: impl IntoIterator<Item = usize>, orders: usize) -> Self {
        let mut changed = self.clone();
        for sequence in sequences {
            changed.0[sequence].0 = (changed.0[sequence].0 + orders).min(HIGHEST_ORDER);
        }
        changed
    }

    fn scaled(&self, sequence: usize, factor: Rational) -> Self {
        let mut changed = self.clone();
        changed.0[sequence].1 *= factor;
        changed
    }
}

/// The rows that fail under `trembles`, up to a limit.
pub(crate) fn failures(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    cancel: &Cancel,
) -> Result<Vec<Deviation>, VerifyError> {
    with_series(4, |epsilon| {
        let play = Play::constant(game, components, Hands::new(game, trembles, epsilon));
        violations(&play, MOST_COUNTED, cancel)
    })
}

/// How many walks over the game with each component are affordable.
pub(crate) fn affordable(game: &Game, components: &[Component]) -> usize {
    let walk = game.node_count().saturating_mul(components.len() * game.players().len());
    (MOST_NODES / walk).clamp(3, MOST_CHOICES)
}

/// Trembles under which no row fails, if any are found, and how many were tried.
pub(crate) fn search(
    game: &Game,
    components: &[Component],
    cancel: &Cancel,
) -> Result<(Option<Trembles>, usize), VerifyError> {
    let (budget, mut tried) = (affordable(game, components), HashSet::new());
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
            } else if !tried.insert(choice.clone()) {
                continue;
            }
            let trembles = choice.trembles(game);
            let failing = failures(game, components, &trembles, cancel)?;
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
    let slip = |node: usize| {
        let (parent, action) = game.parent(node)?;
        let Node::Decision(set) = game.node(parent) else { return None };
        let sure = components.iter().all(|c| c.advice[set].probability(action).is_one());
        (!sure && set != infoset).then(|| game.infosets()[set].sequences().start + action)
    };
    let by_others = |s: &usize| game.infosets()[game.sequence(*s).0].player() != player;
    let path = |&node: &usize| -> BTreeSet<usize> {
        let above = std::iter::successors(Some(node), |&node| game.parent(node).map(|(up, _)| up));
        above.filter_map(slip).filter(by_others).collect()
    };
    let nodes = possible_nodes(game, infoset);
    let paths: Vec<BTreeSet<usize>> = nodes.iter().map(path).collect();
    let before: BTreeSet<usize> = paths.iter().flatten().copied().collect();
    let below = nodes.iter().flat_map(|&node| node + 1..game.subtree_end(node));
    let after: BTreeSet<usize> = below.filter_map(slip).collect();
    let slips: Vec<usize> = before.iter().chain(after.difference(&before)).copied().collect();
    // Make one node the likeliest; one slip the likeliest, or rarer; then tune a slip's size.
    let favour_node = paths.iter().map(|path| {
        let orders = path.iter().map(|&sequence| choice.0[sequence].0).sum();
        choice.rarer(before.difference(path).copied(), orders)
    });
    let reorder = slips.iter().flat_map(|&one| {
        let others = slips.iter().copied().filter(move |&other| other != one);
        [choice.rarer(others, choice.0[one].0), choice.rarer([one], 1)]
    });
    let factors = [(2, 1), (1, 2), (3, 1), (1, 3)].map(|(p, q)| Rational::new(p, q));
    let resize = slips.iter().flat_map(|&one| factors.clone().map(|by| choice.scaled(one, by)));
    favour_node.chain(reorder).chain(resize).take(most + 1).collect()
}

/// For one component in a two-player game, the square bases that list what it advises, and as few
/// other actions as can be. Such a family can keep a player indifferent where fixed odds cannot.
pub(crate) fn bases(game: &Game, components: &[Component]) -> Vec<Basis> {
    let ([only], 2) = (components, game.players().len()) else { return Vec::new() };
    let listed = |lottery: &Lottery| lottery.support().map(|(action, _)| action).collect();
    let supports: Vec<Vec<usize>> = only.advice.iter().map(listed).collect();
    let free = |p: usize| game.infosets_of(p).iter().map(|&i| supports[i].len() - 1).sum::<usize>();
    let (short, missing) = (usize::from(free(1) < free(0)), free(0).abs_diff(free(1)));
    let spare: Vec<(usize, usize)> = (0..game.sequence_count())
        .map(|sequence| game.sequence(sequence))
        .filter(|&(i, a)| game.infosets()[i].player() == short && !supports[i].contains(&a))
        .collect();
    // Ascending positions in `spare`, grown one at a time.
    let (mut picks, most) = (vec![Vec::new()], affordable(game, components).min(MOST_BASES));
    for left in (0..missing).rev() {
        let longer = |pick: &Vec<usize>| {
            let (pick, from) = (pick.clone(), pick.last().map_or(0, |last| last + 1));
            (from..spare.len().saturating_sub(left)).map(move |next| [&pick[..], &[next]].concat())
        };
        picks = picks.iter().flat_map(longer).take(most).collect();
    }
    let basis = |pick: Vec<usize>| {
        let mut supports = supports.clone();
        for (infoset, action) in pick.into_iter().map(|position| spare[position]) {
            supports[infoset].push(action);
            supports[infoset].sort_unstable();
        }
        Basis::new(supports)
    };
    picks.into_iter().map(basis).collect()
}
