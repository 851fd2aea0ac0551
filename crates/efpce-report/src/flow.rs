//! How likely each node is, and what is advised there.
//!
//! The path to a node tells which components were drawn. Off the path of play it does so through the
//! trembles that it takes, as the device's trembles vanish. A node that only the strict part reaches
//! is off the path too.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use efpce_game::{Component, Device, Game, Node, Trembles};
use efpce_num::{Rational, Scalar};

use crate::Term;
use crate::play::{by_player, draws, move_probability, possible};
use crate::strict_part::StrictPart;

/// The order in ε of a move that chance never makes, so that what follows it has a probability all the same.
const NEVER: i32 = 512;
/// A memory that holds more terms than this starts afresh.
const MOST_REMEMBERED: usize = 500_000;

/// The components that lead to a node, each with the probability that it is drawn and does.
type Arrivals = Rc<[(usize, Term)]>;

/// The arrivals at the nodes asked about and at their ancestors: a page shows few of a large tree's.
#[derive(Default)]
struct Memory {
    by_node: HashMap<usize, Arrivals>,
    terms: usize,
}

/// A device at play in its game.
pub(crate) struct Flow<'a> {
    pub(crate) game: &'a Game,
    pub(crate) device: &'a Device,
    pub(crate) strict_part: StrictPart,
    draws: Vec<(usize, &'a Component)>,
    trembles: Trembles,
    /// Without trembles, and with them.
    memories: [RefCell<Memory>; 2],
}

impl<'a> Flow<'a> {
    pub(crate) fn new(game: &'a Game, device: &'a Device) -> Self {
        let stated = device.witness.as_ref().map(|witness| &witness.trembles);
        let trembles = stated.filter(|own| own.check(game).is_ok()).cloned().unwrap_or_default();
        let (strict_part, draws) = (StrictPart::of(game, device), draws(device));
        Self { game, device, strict_part, draws, trembles, memories: Default::default() }
    }

    /// The probability that play reaches `node`.
    pub(crate) fn reach(&self, node: usize) -> Rational {
        self.arrivals(node, false).iter().map(|(_, term)| &term.coefficient).sum()
    }

    /// Whether play reaches `node`, other than by the strict part.
    pub(crate) fn is_played(&self, node: usize) -> bool {
        self.arrivals(node, false).iter().any(|(draw, _)| !self.is_strict(*draw))
    }

    /// The leading term of the probability of `node`, trembles included.
    pub(crate) fn likelihood(&self, node: usize) -> Term {
        let mut sum = Term::default();
        self.leading(&[node]).into_values().for_each(|term| sum.add(term));
        sum
    }

    /// Whether the advice at `infoset` is the same in every component, and so on every path.
    pub(crate) fn is_shared(&self, infoset: usize) -> bool {
        self.draws.iter().all(|(_, part)| part.advice[infoset] == self.draws[0].1.advice[infoset])
    }

    /// The probability of each action that is advised at `infoset`, given that play is at one of `nodes`.
    /// Actions that only the strict part adds are left out.
    pub(crate) fn advice(&self, infoset: usize, nodes: &[usize]) -> Vec<(usize, Rational)> {
        if self.is_shared(infoset) {
            return self.draws[0].1.advice[infoset].support().collect();
        }
        let leading = self.leading(nodes);
        let total: Rational = leading.values().map(|term| &term.coefficient).sum();
        let mut advice = BTreeMap::<usize, (Rational, bool)>::new();
        for (&draw, term) in &leading {
            for (action, p) in self.draws[draw].1.advice[infoset].support() {
                let (sum, counts) = advice.entry(action).or_default();
                sum.add_product(&term.coefficient, &p);
                *counts |= !self.is_strict(draw);
            }
        }
        let counted = advice.into_iter().filter(|(_, (_, counts))| *counts);
        counted.map(|(action, (sum, _))| (action, sum / &total)).collect()
    }

    /// The components outside the strict part, from the likeliest; and the infosets at which their
    /// advice differs, by player.
    pub(crate) fn differences(&self) -> (Vec<(usize, &'a Component)>, Vec<usize>) {
        let mut draws = self.strict_part.rest(self.device);
        draws.sort_by(|a, b| b.1.weight.cmp(&a.1.weight));
        // Advice for an infoset that a component's state does not lead to is never heard.
        let mut states = HashMap::new();
        for (_, part) in &draws {
            states.entry(part.state(self.game)).or_insert_with(|| possible(self.game, part));
        }
        let varies = |&at: &usize| {
            let heard = draws.iter().filter(|(_, part)| states[&part.state(self.game)][at]);
            let mut lotteries = heard.map(|(_, part)| &part.advice[at]);
            lotteries.next().is_some_and(|first| lotteries.any(|own| own != first))
        };
        let varying = by_player(self.game).filter(varies).collect();
        (draws, varying)
    }

    fn is_strict(&self, draw: usize) -> bool {
        self.strict_part.holds(&self.draws[draw].1.weight)
    }

    /// The components that lead to `nodes` at the lowest order in ε, with the probability that they do.
    /// The strict part has no say in which order that is.
    fn leading(&self, nodes: &[usize]) -> BTreeMap<usize, Term> {
        let mut sums = BTreeMap::<usize, Term>::new();
        for trembling in [false, true] {
            sums.clear();
            for &node in nodes {
                for (draw, term) in self.arrivals(node, trembling).iter() {
                    sums.entry(*draw).or_default().add(term.clone());
                }
            }
            if sums.keys().any(|&draw| !self.is_strict(draw)) {
                break;
            }
        }
        let rest = sums.iter().filter(|(draw, _)| !self.is_strict(**draw));
        let lowest = rest.map(|(_, term)| term.order).min();
        sums.retain(|_, term| Some(term.order) == lowest);
        sums
    }

    fn arrivals(&self, node: usize, trembling: bool) -> Arrivals {
        let mut memory = self.memories[usize::from(trembling)].borrow_mut();
        if memory.terms == 0
            || (memory.terms > MOST_REMEMBERED && !memory.by_node.contains_key(&node))
        {
            let weights = self.draws.iter().map(|(_, part)| Term::new(part.weight.clone(), 0));
            let by_node = HashMap::from([(0, weights.enumerate().collect())]);
            *memory = Memory { by_node, terms: 1 };
        }
        let (mut path, mut at) = (Vec::new(), node);
        while let Some((parent, action)) =
            self.game.parent(at).filter(|_| !memory.by_node.contains_key(&at))
        {
            path.push((parent, action, at));
            at = parent;
        }
        let mut here = memory.by_node[&at].clone();
        for (parent, action, child) in path.into_iter().rev() {
            let tremble = if trembling { self.tremble(parent, action) } else { Term::default() };
            let step = |(draw, term): &(usize, Term)| {
                let mut moving =
                    Term::new(move_probability(self.game, self.draws[*draw].1, parent, action), 0);
                moving.add(tremble.clone());
                (!moving.is_zero()).then(|| (*draw, term.times(&moving)))
            };
            here = here.iter().filter_map(step).collect();
            memory.terms += here.len() + 1;
            memory.by_node.insert(child, here.clone());
        }
        here
    }

    /// How likely `action` is at `node` where it is not meant.
    fn tremble(&self, node: usize, action: usize) -> Term {
        let bound = match self.game.node(node) {
            Node::Decision(infoset) => self.trembles.bound(infoset, action).leading(),
            _ => None,
        };
        match bound {
            Some((order, coefficient)) => Term::new(coefficient.clone(), order as i32),
            None => Term::new(Rational::ONE, NEVER),
        }
    }
}
