//! Sweeps over the stages of a game, from the last to the first.

use efpce_game::{Game, Node, Stages, Trembles};
use efpce_num::{Cancel, Rational};

use crate::budget::FIRST_SWEEP;
use crate::damped::Temper;
use crate::error::NewtonError;
use crate::search::{Best, Search, Style};
use crate::tree::{Tree, Values};

/// A search for a Nash equilibrium of a perturbed game, which can be stopped and taken up again.
///
/// Gains are shares of the payoff range. Work is a count, of which a core does some 400 million a second.
pub struct Newton<'a> {
    game: &'a Game,
    trembles: Trembles,
    /// In preorder, so each stands before those inside it.
    parts: Vec<Part>,
    /// The part at which the present sweep stands, and how many steps each gets in it.
    next: usize,
    allowance: usize,
    style: Style,
    steps: usize,
    work: u64,
}

/// One lottery at every infoset. Each list has an entry per sequence of the game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The probabilities of the advice, without trembles.
    pub prob: Vec<f64>,
    /// How much less than its infoset's best an action pays there, as a share of the payoff range.
    pub shortfalls: Vec<f64>,
    /// Whether the probabilities exceed the shortfall. As their product is at most the gain, this tells the
    /// actions of an equilibrium from the rest unless both are near the gain's square root.
    /// Where chance never leads, the probabilities are equal and only the first action counts.
    pub support: Vec<bool>,
    /// The largest gain at an infoset, given that it is reached.
    pub gain: f64,
}

/// A subgame without the subgames inside it.
struct Part {
    tree: Tree,
    /// Those of the best probabilities, between turns.
    values: Values,
    best: Best,
    /// The part that this one is a leaf of, and the edge to it.
    parent: Option<(usize, usize)>,
    /// Whether the trembles, the probabilities or the payoffs have changed since the gain was found.
    is_stale: bool,
    search: Option<Box<Search>>,
    /// The steps taken in the present sweep.
    steps: usize,
}

impl<'a> Newton<'a> {
    /// A search from equal probabilities. At `epsilon`, the trembles must be positive and leave room for advice.
    pub fn new(game: &'a Game, trembles: &Trembles, epsilon: f64) -> Self {
        let stages = Stages::new(game);
        let is_root = |node| stages.all().binary_search_by_key(&node, |stage| stage.root).is_ok();
        let range = game.payoff_range();
        let unit = if range.is_zero() { Rational::ONE } else { range };
        let origin = game.leaves().next().unwrap_or_default();
        let mut parts = Vec::new();
        let mut open = vec![(0, None)];
        while let Some((root, parent)) = open.pop() {
            let tree = Tree::new(game, root, is_root);
            let mut values = tree.values();
            for &(edge, node) in tree.exits.iter().rev() {
                if let Node::Leaf(payoffs) = game.node(node) {
                    let shares = payoffs.iter().zip(origin).map(|(p, o)| &(p - o) / &unit);
                    values.pay(edge, tree.players, shares.map(|share| share.to_f64()));
                } else {
                    open.push((node, Some((parts.len(), edge))));
                }
            }
            let mut prob = vec![1.0; tree.sequences.len()];
            tree.normalise(&mut prob);
            let best = Best { prob, gain: f64::INFINITY, is_warm: false };
            parts.push(Part { tree, values, best, parent, is_stale: true, search: None, steps: 0 });
        }
        let (trembles, style) = (trembles.clone(), Style { temper: Temper::BOLD, seed: 1 });
        let mut newton =
            Self { game, trembles, parts, next: 0, allowance: 0, style, steps: 0, work: 0 };
        newton.set_epsilon(epsilon);
        newton
    }

    /// The same search with heavier damping. It takes more steps, but drifts away from equilibria that
    /// mix widely, so its supports tend to be narrow. Which it finds depends on the `seed`.
    #[must_use]
    pub fn patient(self, seed: u64) -> Self {
        Self { style: Style { temper: Temper::PATIENT, seed }, ..self }
    }

    /// Goes on at another ε, from the best probabilities so far. A factor of ten at a time is quickest.
    pub fn set_epsilon(&mut self, epsilon: f64) {
        let floors = self.trembles.at(self.game, &epsilon);
        for part in &mut self.parts {
            part.tree.perturb(&floors);
        }
        self.restart();
    }

    /// Goes on from `prob`, one per sequence of the game, which should be near an equilibrium.
    pub fn start_from(&mut self, prob: &[f64]) {
        for part in &mut self.parts {
            part.best.prob = part.tree.sequences.iter().map(|&sequence| prob[sequence]).collect();
            part.best.is_warm = true;
        }
        self.restart();
    }

    fn restart(&mut self) {
        for part in &mut self.parts {
            part.is_stale = true;
            part.steps = 0;
            if let Some(search) = &mut part.search {
                search.restart();
            }
        }
        self.next = self.parts.len() - 1;
        self.allowance = FIRST_SWEEP;
        self.refresh_all();
    }

    /// Searches until the gain is at most `target`, or `work` more has been done. Returns the gain.
    ///
    /// Gains below about 10⁻¹³ are out of reach.
    ///
    /// # Errors
    /// If `cancel` stops it, or a subgame is too large.
    pub fn solve(&mut self, target: f64, work: usize, cancel: &Cancel) -> Result<f64, NewtonError> {
        let end = self.work.saturating_add(work as u64);
        while self.work < end && self.gain() > target {
            let result = self.sweep(target, end, cancel);
            self.refresh_all();
            result?;
        }
        Ok(self.gain())
    }

    /// Goes on with the present sweep until it is over or the work has reached `end`.
    fn sweep(&mut self, target: f64, end: u64, cancel: &Cancel) -> Result<(), NewtonError> {
        loop {
            self.refresh(self.next);
            let part = &mut self.parts[self.next];
            while part.best.gain > target && part.steps < self.allowance {
                if self.work >= end {
                    return Ok(());
                }
                cancel.check()?;
                self.work += part.step(target, self.style, cancel)? as u64;
                self.steps += 1;
            }
            if part.best.gain <= target {
                part.search = None;
            }
            part.steps = 0;
            self.refresh(self.next);
            if self.next == 0 {
                self.next = self.parts.len() - 1;
                self.allowance = self.allowance.saturating_mul(2);
                return Ok(());
            }
            self.next -= 1;
        }
    }

    fn refresh_all(&mut self) {
        for index in (0..self.parts.len()).rev() {
            self.refresh(index);
        }
    }

    /// Evaluates the best probabilities of a stale part, and hands its payoffs up.
    fn refresh(&mut self, index: usize) {
        let (above, rest) = self.parts.split_at_mut(index);
        let part = &mut rest[0];
        if !std::mem::take(&mut part.is_stale) {
            return;
        }
        part.best.gain = part.tree.evaluate(&part.best.prob, &mut part.values);
        self.work += part.tree.work() as u64;
        if let Some((parent, edge)) = part.parent {
            let payoffs = part.values.payoffs[..part.tree.players].iter().copied();
            above[parent].values.pay(edge, part.tree.players, payoffs);
            above[parent].is_stale = true;
        }
    }

    /// The gain of the best profile so far.
    pub fn gain(&self) -> f64 {
        self.parts.iter().map(|part| part.best.gain).fold(0.0, f64::max)
    }

    /// The number of steps so far. Each factorises the system of one stage.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The work so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The best profile so far.
    pub fn profile(&self) -> Profile {
        let count = self.game.sequence_count();
        let (mut prob, mut support) = (vec![0.0; count], vec![false; count]);
        let mut shortfalls = vec![0.0; count];
        for set in self.game.infosets() {
            prob[set.sequences()].fill(1.0 / set.actions().len() as f64);
            support[set.sequences().start] = true;
        }
        for Part { tree, values, best, .. } in &self.parts {
            for set in &tree.sets {
                let most = values.most(set);
                let likeliest = best.prob[set.actions.clone()].iter().copied().fold(0.0, f64::max);
                for action in set.actions.clone() {
                    let (at, own) = (tree.sequences[action], best.prob[action]);
                    prob[at] = own;
                    shortfalls[at] = most - values.expected[action];
                    support[at] = own > shortfalls[at] || own == likeliest;
                }
            }
        }
        Profile { prob, shortfalls, support, gain: self.gain() }
    }
}

impl Part {
    /// Takes one step, and returns the work done.
    fn step(&mut self, target: f64, style: Style, cancel: &Cancel) -> Result<usize, NewtonError> {
        self.steps += 1;
        self.is_stale = true;
        if let [only] = &self.tree.sets[..] {
            // Nobody answers a lone infoset, so its best action is the equilibrium.
            let most = self.values.most(only);
            let chosen = self.values.expected.iter().position(|&expected| expected == most);
            self.best.prob.fill(0.0);
            self.best.prob[chosen.unwrap_or(0)] = 1.0;
            self.best.gain = 0.0;
            return Ok(self.tree.work());
        }
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(Box::new(Search::new(&self.tree, style, cancel)?)),
        };
        Ok(search.step(&self.tree, &mut self.values, &mut self.best, target, cancel)?)
    }
}
