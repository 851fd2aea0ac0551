//! Part of a perturbed game in floats, and the expected payoffs of a profile in it.
//!
//! A tree numbers its own infosets and actions. It leaves out what chance never reaches, and counts
//! an infoset of one action as a move of chance.

use std::collections::HashMap;
use std::ops::Range;

use efpce_game::{Game, Node};
use efpce_num::Field;

/// No such node, or no infoset.
pub(crate) const NONE: u32 = u32::MAX;

/// An infoset.
pub(crate) struct Set {
    pub(crate) player: usize,
    pub(crate) actions: Range<usize>,
    /// 1 − η(I).
    pub(crate) room: f64,
}

/// A node at which somebody moves.
#[derive(Clone, Copy)]
pub(crate) struct Fork {
    pub(crate) parent: u32,
    /// The edge that leads here, and the place of its probability in [`Values::played`].
    pub(crate) edge: u32,
    pub(crate) prob: u32,
    /// The infoset, unless chance moves.
    pub(crate) set: u32,
    /// The first of the edges that leave, their number, and the place of the first's probability.
    pub(crate) first_edge: u32,
    width: u32,
    first_prob: u32,
}

pub(crate) struct Tree {
    pub(crate) players: usize,
    pub(crate) sets: Vec<Set>,
    /// In preorder. Edge 0 leads to the first.
    pub(crate) forks: Vec<Fork>,
    /// Per action: its sequence in the game, and η(I,a).
    pub(crate) sequences: Vec<usize>,
    floors: Vec<f64>,
    /// The probabilities of chance's moves, and their logarithms.
    chance: Vec<(f64, f64)>,
    /// The edges that leave the tree, with the nodes of the game that they lead to.
    pub(crate) exits: Vec<(usize, usize)>,
    edges: usize,
}

/// A profile, evaluated.
pub(crate) struct Values {
    /// Per action β(I,a), then the probabilities of chance; and their logarithms.
    pub(crate) played: Vec<f64>,
    logs: Vec<f64>,
    /// Per edge and player, the expected payoff from there on.
    pub(crate) payoffs: Vec<f64>,
    /// Per fork, its probability given its infoset.
    pub(crate) beliefs: Vec<f64>,
    /// Per action, c(I,a): its value given that its infoset is reached.
    pub(crate) expected: Vec<f64>,
    /// Per infoset, max c(I,·) − Σ ρ(I,a) c(I,a).
    pub(crate) gains: Vec<f64>,
}

impl Values {
    /// Sets the payoffs at an `edge` that leaves the tree.
    pub(crate) fn pay(&mut self, edge: usize, players: usize, payoffs: impl Iterator<Item = f64>) {
        for (slot, payoff) in self.payoffs[edge * players..].iter_mut().zip(payoffs) {
            *slot = payoff;
        }
    }

    /// The value of the best action at `set`.
    pub(crate) fn most(&self, set: &Set) -> f64 {
        self.expected[set.actions.clone()].iter().copied().fold(f64::MIN, f64::max)
    }
}

impl Tree {
    /// The part of `game` from `root` down to the leaves, and to the nodes that are `cut` off.
    pub(crate) fn new(game: &Game, root: usize, cut: impl Fn(usize) -> bool) -> Self {
        let mut tree = Self {
            players: game.players().len(),
            sets: Vec::new(),
            forks: Vec::new(),
            sequences: Vec::new(),
            floors: Vec::new(),
            chance: vec![(1.0, 0.0)],
            exits: Vec::new(),
            edges: 1,
        };
        let mut numbers = HashMap::new();
        let mut open = vec![(root, NONE, 0)];
        while let Some((node, parent, edge)) = open.pop() {
            let (mut set, mut first_prob, mut prob) = (NONE, 0, None);
            match game.node(node) {
                Node::Decision(infoset) if node == root || !cut(node) => {
                    if game.infosets()[infoset].actions().len() > 1 {
                        set = *numbers.entry(infoset).or_insert_with(|| tree.add(game, infoset));
                        first_prob = tree.sets[set as usize].actions.start as u32;
                    }
                }
                Node::Chance(index) if node == root || !cut(node) => {
                    let all = game.chance_sets()[index].odds();
                    first_prob = tree.chance.len() as u32;
                    let possible = all.iter().filter(|prob| prob.is_positive());
                    tree.chance.extend(possible.map(|p| (p.to_f64(), p.log2() * 2f64.ln())));
                    prob = Some(all);
                }
                _ => {
                    tree.exits.push((edge as usize, node));
                    continue;
                }
            }
            let possible = |&(k, _): &(usize, usize)| prob.is_none_or(|all| all[k].is_positive());
            let (first, first_edge) = (open.len(), tree.edges as u32);
            for (_, child) in game.children(node).enumerate().filter(possible) {
                open.push((child, tree.forks.len() as u32, tree.edges as u32));
                tree.edges += 1;
            }
            open[first..].reverse();
            let width = tree.edges as u32 - first_edge;
            tree.forks.push(Fork { parent, edge, prob: 0, set, first_edge, width, first_prob });
        }
        tree.place_prob();
        tree
    }

    fn add(&mut self, game: &Game, infoset: usize) -> u32 {
        let (set, first) = (&game.infosets()[infoset], self.sequences.len());
        self.sequences.extend(set.sequences());
        self.sets.push(Set {
            player: set.player(),
            actions: first..self.sequences.len(),
            room: 1.0,
        });
        self.sets.len() as u32 - 1
    }

    /// Puts the probabilities of chance after those of the players, whose number is known by now.
    fn place_prob(&mut self) {
        let actions = self.sequences.len() as u32;
        for index in 0..self.forks.len() {
            let Fork { parent, edge, set, .. } = self.forks[index];
            if set == NONE {
                self.forks[index].first_prob += actions;
            }
            let above = self.forks.get(parent as usize);
            self.forks[index].prob = above.map_or(actions, |p| p.first_prob + edge - p.first_edge);
        }
    }

    /// Takes the trembles from `floors`, which has one per sequence of the game.
    pub(crate) fn perturb(&mut self, floors: &[f64]) {
        self.floors = self.sequences.iter().map(|&at| floors[at].max(f64::MIN_POSITIVE)).collect();
        for set in &mut self.sets {
            set.room = (1.0 - self.floors[set.actions.clone()].iter().sum::<f64>()).max(0.0);
        }
    }

    /// Room for evaluations. The exits have yet to be [paid](Values::pay).
    pub(crate) fn values(&self) -> Values {
        let payoffs = vec![0.0; self.edges * self.players];
        let actions = std::iter::repeat_n((0.0, 0.0), self.sequences.len());
        let (played, logs) = actions.chain(self.chance.iter().copied()).unzip();
        Values {
            played,
            logs,
            payoffs,
            beliefs: vec![0.0; self.forks.len()],
            expected: vec![0.0; self.sequences.len()],
            gains: vec![0.0; self.sets.len()],
        }
    }

    /// The cost of [`Self::evaluate`].
    pub(crate) fn work(&self) -> usize {
        self.edges * (self.players + 8) + 16 * self.sequences.len() + 200
    }

    /// Evaluates the profile with these `prob`, and returns its gain.
    pub(crate) fn evaluate(&self, prob: &[f64], values: &mut Values) -> f64 {
        for set in &self.sets {
            for action in set.actions.clone() {
                values.played[action] = self.floors[action] + set.room * prob[action];
                values.logs[action] = values.played[action].ln();
            }
        }
        self.find_beliefs(values);
        self.find_expected(values);
        let mut largest = 0.0;
        for (index, set) in self.sets.iter().enumerate() {
            let most = values.most(set);
            let gain: f64 =
                set.actions.clone().map(|a| prob[a] * (most - values.expected[a])).sum();
            values.gains[index] = gain;
            largest = if gain.is_nan() { f64::INFINITY } else { gain.max(largest) };
        }
        largest
    }

    /// Reach is held as a logarithm, so that no depth underflows it.
    fn find_beliefs(&self, values: &mut Values) {
        let Values { beliefs, logs, gains: per_set, .. } = values;
        per_set.fill(f64::MIN);
        for (index, fork) in self.forks.iter().enumerate() {
            let above = beliefs.get(fork.parent as usize).copied().unwrap_or(0.0);
            beliefs[index] = above + logs[fork.prob as usize];
            if let Some(likeliest) = per_set.get_mut(fork.set as usize) {
                *likeliest = likeliest.max(beliefs[index]);
            }
        }
        let mut totals = vec![0.0; self.sets.len()];
        for (fork, belief) in self.forks.iter().zip(beliefs.iter_mut()) {
            if let Some(&likeliest) = per_set.get(fork.set as usize) {
                *belief = if *belief == likeliest { 1.0 } else { (*belief - likeliest).exp() };
                totals[fork.set as usize] += *belief;
            }
        }
        for (fork, belief) in self.forks.iter().zip(beliefs) {
            if let Some(total) = totals.get(fork.set as usize) {
                *belief /= total;
            }
        }
    }

    fn find_expected(&self, values: &mut Values) {
        let players = self.players;
        values.expected.fill(0.0);
        for (fork, belief) in self.forks.iter().zip(&values.beliefs).rev() {
            let (above, below) = values.payoffs.split_at_mut(fork.first_edge as usize * players);
            let played = &values.played[fork.first_prob as usize..][..fork.width as usize];
            for (player, own) in
                above[fork.edge as usize * players..][..players].iter_mut().enumerate()
            {
                *own =
                    played.iter().enumerate().map(|(k, p)| p * below[k * players + player]).sum();
            }
            if let Some(set) = self.sets.get(fork.set as usize) {
                for (k, expected) in values.expected[set.actions.clone()].iter_mut().enumerate() {
                    *expected += belief * below[k * players + set.player];
                }
            }
        }
    }

    /// Scales each infoset's `prob` to sum to 1.
    pub(crate) fn normalise(&self, prob: &mut [f64]) {
        for set in &self.sets {
            let total: f64 = prob[set.actions.clone()].iter().sum();
            for prob in &mut prob[set.actions.clone()] {
                *prob /= total;
            }
        }
    }
}
