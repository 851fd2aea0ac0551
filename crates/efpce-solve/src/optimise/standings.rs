//! The verified devices so far, and what is proved of all others.

use efpce_game::{Device, Game, Guarantee, Node, Objective, Status, Trembles};
use efpce_num::Rational;
use efpce_rows::Goal;

use crate::pose::judge::Checked;
use crate::pose::options::{Concept, Options};
use crate::pose::problem::{Problem, Target};
use crate::pose::progress::Progress;

pub(super) struct Standings<'a> {
    problem: &'a Problem<'a>,
    concept: Concept,
    /// Plain solve's answer, then each device that beat the best of its kind.
    devices: Vec<Checked>,
    pub(super) goal: Goal,
    /// How far below its target a `perfect` device may stay.
    pub(super) tolerance: Rational,
    /// No EFCE is worth more.
    pub(super) bound: Rational,
    /// Under these trembles no `limit` device is worth more.
    ceilings: Vec<(Trembles, Rational)>,
}

fn earns(device: &Device, guarantee: Guarantee) -> bool {
    device.guarantee.is_some_and(|own| own.implies(guarantee))
}

/// The trembles of a device that has any.
pub(super) fn trembles(device: &Device) -> Option<&Trembles> {
    device.witness.as_ref().map(|witness| &witness.trembles)
}

/// What players would get who saw everything and all served `goal`.
fn team_value(game: &Game, goal: &Goal) -> Rational {
    // The values of the subtrees whose parents are yet to come, the first child on top.
    let mut stack: Vec<Rational> = Vec::new();
    for node in (0..game.node_count()).rev() {
        let children = stack.drain(stack.len() - game.children(node).count()..).rev();
        let value = match game.node(node) {
            Node::Leaf(payoffs) => children.chain([goal.value(payoffs)]).sum(),
            Node::Chance(set) => {
                children.zip(game.chance_sets()[set].odds()).map(|(value, p)| value * p).sum()
            }
            Node::Decision(_) => children.max().unwrap_or_default(),
        };
        stack.push(value);
    }
    stack.pop().unwrap_or_default()
}

impl<'a> Standings<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, start: Checked, options: &Options) -> Self {
        let default_tolerance = || problem.game.payoff_range() / Rational::from(1_000_000);
        Self {
            problem,
            concept: options.concept,
            devices: vec![start],
            goal: Goal::default(),
            tolerance: options.tolerance.clone().unwrap_or_else(default_tolerance),
            bound: Rational::ZERO,
            ceilings: Vec::new(),
        }
    }

    /// Turns to a new objective. The devices stay; the bounds start afresh.
    pub(super) fn aim(&mut self, goal: Goal) {
        let game = self.problem.game;
        self.goal = goal;
        self.ceilings.clear();
        // One player gets their best, and two with opposed interests the game's value, in every EFCE.
        let players = game.players().len();
        let settled = players == 1 || (players == 2 && game.is_constant_sum());
        self.bound = if settled { self.value(self.start()) } else { team_value(game, &self.goal) };
    }

    /// Plain solve's answer.
    pub(super) fn start(&self) -> &Device {
        self.devices[0].device()
    }

    pub(super) fn value(&self, device: &Device) -> Rational {
        self.goal.value(device.payoffs.as_deref().unwrap_or_default())
    }

    /// The devices that earn `guarantee`.
    pub(super) fn earning(&self, guarantee: Guarantee) -> impl Iterator<Item = &Device> {
        self.devices.iter().map(Checked::device).filter(move |device| earns(device, guarantee))
    }

    /// The first of the best devices that earn `guarantee`.
    fn top(&self, guarantee: Guarantee) -> Option<&Checked> {
        let earning = self.devices.iter().filter(|checked| checked.earns(guarantee));
        earning.min_by_key(|checked| -self.value(checked.device()))
    }

    /// The best device that earns `guarantee`.
    pub(super) fn best(&self, guarantee: Guarantee) -> Option<&Device> {
        self.top(guarantee).map(Checked::device)
    }

    /// The highest value of an EFCE or, given trembles, of a `limit` device under them.
    fn reached(&self, under: Option<&Trembles>) -> Option<Rational> {
        let fits = |device: &&Device| {
            under.is_none() || (earns(device, Guarantee::Limit) && trembles(device) == under)
        };
        self.earning(Guarantee::Efce).filter(fits).map(|device| self.value(device)).max()
    }

    /// No EFCE or, given trembles, no `limit` device under them is worth more.
    pub(super) fn ceiling(&self, under: Option<&Trembles>) -> &Rational {
        let own = self.ceilings.iter().filter(|(trembles, _)| Some(trembles) == under);
        own.map(|(_, ceiling)| ceiling).fold(&self.bound, Ord::min)
    }

    /// The best value of an EFCE or, given trembles, of a `limit` device under them, if it is proved.
    pub(super) fn optimum(&self, under: Option<&Trembles>) -> Option<Rational> {
        self.reached(under).filter(|value| value == self.ceiling(under))
    }

    /// Whether a `perfect` device is within the tolerance of the [`ceiling`](Self::ceiling).
    pub(super) fn is_near(&self, under: Option<&Trembles>) -> bool {
        let best = self.best(Guarantee::Perfect);
        best.is_some_and(|best| self.value(best) + &self.tolerance >= *self.ceiling(under))
    }

    /// Whether a device of `problem` worth `value` would be better than any so far.
    pub(super) fn would_gain(&self, problem: &Problem, value: &Rational) -> bool {
        self.reached(under(problem)).is_none_or(|reached| reached < *value)
    }

    /// Notes that no device of `problem` is worth more than `ceiling`.
    pub(super) fn cap(&mut self, problem: &Problem, ceiling: Rational) {
        match under(problem) {
            Some(trembles) => self.ceilings.push((trembles.clone(), ceiling)),
            None => self.bound = self.bound.clone().min(ceiling),
        }
    }

    /// Keeps `checked`, if there is one.
    pub(super) fn offer(&mut self, checked: Option<Checked>) {
        self.devices.extend(checked);
    }

    /// The device to answer with now.
    pub(super) fn leader(&self) -> &Checked {
        let best = match self.concept {
            Concept::Efce => self.top(Guarantee::Efce),
            Concept::Limit => self.top(Guarantee::Limit),
            Concept::Efpce => self.top(Guarantee::Perfect).or(self.top(Guarantee::Limit)),
        };
        best.unwrap_or(&self.devices[0])
    }

    pub(super) fn report(&self, stage: &'static str, steps: usize) {
        let (value, bound) =
            (Some(self.value(self.leader().device()).to_f64()), Some(self.bound.to_f64()));
        self.problem.reporter.report(Progress { value, bound, ..Progress::at(stage, steps) });
    }

    /// The best device, with what is proved of it.
    pub(super) fn answer(&self) -> Device {
        let mut device = self.leader().device().clone();
        let value = self.value(&device);
        let tolerant = self.concept == Concept::Efpce && earns(&device, Guarantee::Perfect);
        let tolerance = tolerant.then(|| self.tolerance.clone());
        let reaches = &value + tolerance.clone().unwrap_or_default();
        let best_limit = trembles(&device).and_then(|trembles| self.optimum(Some(trembles)));
        let status = match &best_limit {
            _ if reaches >= self.bound => Status::Optimal,
            Some(best) if reaches >= *best => Status::OptimalForTrembles,
            _ => Status::Feasible,
        };
        let mut objective =
            Objective::new(self.goal.weights().to_vec(), value, self.bound.clone(), status);
        objective.tolerance = tolerance;
        objective.best_limit = best_limit;
        device.objective = Some(objective);
        device
    }
}

/// The trembles of `problem`, unless it has none.
pub(super) fn under<'p>(problem: &'p Problem) -> Option<&'p Trembles> {
    (problem.target != Target::Steady).then_some(&problem.trembles)
}
