//! The game with trembles under each component: who gets where, and what each action is worth.

use std::collections::HashMap;

use efpce_game::{Component, Conditions, Game, Node};
use efpce_num::Cancel;
use rayon::prelude::*;

use super::Task;
use super::term::{Exact, Halt, Term};

/// How chance and the other players lead to a node.
#[derive(Clone, Default)]
pub(super) struct Arrival {
    pub(super) odds: Term,
    pub(super) slips: usize,
}

/// One component and its consequences. Values are counterfactual: weighted by the reach of chance
/// and of the other players, not the owner's.
pub(super) struct Draw<S> {
    pub(super) component: Component<S>,
    /// By sequence, how likely an obedient player is to play it.
    pub(super) played: Vec<S>,
    /// By sequence, whether the device itself, at ε = 0, can advise it in this component.
    pub(super) advised: Vec<bool>,
    /// By sequence, its value to an owner who obeys from then on.
    pub(super) obeying: Vec<S>,
    /// By sequence, the value of the leaves met before the owner moves again. For triggers only.
    pub(super) immediate: Vec<S>,
    /// By sequence, its value to an owner who then does their best. For triggers only.
    pub(super) unadvised: HashMap<usize, S>,
    /// By node, for the infosets to be explained.
    pub(super) arrivals: HashMap<usize, Arrival>,
}

pub(super) struct Model<'a, S> {
    pub(super) game: &'a Game,
    pub(super) cancel: &'a Cancel,
    pub(super) trigger: bool,
    /// By sequence, its lower bound.
    pub(super) bounds: Vec<S>,
    /// By infoset, 1 less the sum of its bounds.
    pub(super) room: Vec<S>,
    /// By infoset, its nodes.
    pub(super) nodes: Vec<Vec<usize>>,
    /// By infoset, its owner's next infosets.
    pub(super) next: Vec<Vec<usize>>,
    pub(super) draws: Vec<Draw<S>>,
}

/// A node on the way down.
struct Visit<S> {
    node: usize,
    reach: S,
    slips: usize,
    last_sequence: Option<usize>,
}

impl<'a, S: Exact> Model<'a, S> {
    /// The model at `epsilon`, for the players who own an infoset marked in `open`.
    pub(super) fn new(
        task: Task<'a>,
        epsilon: &S,
        components: Vec<Component<S>>,
        open: &[bool],
    ) -> Result<Self, Halt> {
        let (game, cancel) = (task.game, task.cancel);
        let bounds = task.witness.trembles.at(game, epsilon);
        let sets = game.infosets();
        let room = sets.iter().map(|set| S::one().minus(&S::total(&bounds[set.sequences()])));
        let (mut nodes, mut next) = (vec![Vec::new(); sets.len()], vec![Vec::new(); sets.len()]);
        for node in 0..game.node_count() {
            if let Node::Decision(infoset) = game.node(node) {
                nodes[infoset].push(node);
            }
        }
        for (infoset, set) in sets.iter().enumerate() {
            if let Some(parent) = set.parent_sequence() {
                next[game.sequence(parent).0].push(infoset);
            }
        }
        let (room, trigger) = (room.collect(), task.witness.conditions == Conditions::Trigger);
        let model = Self { game, cancel, trigger, bounds, room, nodes, next, draws: Vec::new() };
        let components = components.into_par_iter().filter(|part| !part.weight.is_zero());
        let draws = components.map(|part| model.draw(part, open)).collect::<Result<_, _>>()?;
        Ok(Self { draws, ..model })
    }

    fn draw(&self, component: Component<S>, open: &[bool]) -> Result<Draw<S>, Halt> {
        let game = self.game;
        let (mut played, mut advised) = (self.bounds.clone(), vec![false; self.bounds.len()]);
        for (infoset, set) in game.infosets().iter().enumerate() {
            for (action, odds) in component.advice[infoset].support() {
                let sequence = set.sequences().start + action;
                played[sequence].add_product(&self.room[infoset], &odds);
                advised[sequence] = odds.lead()?.order == 0;
            }
        }
        let obeying = vec![S::zero(); played.len()];
        let (immediate, unadvised, arrivals) = Default::default();
        let mut draw = Draw { component, played, advised, obeying, immediate, unadvised, arrivals };
        let mut infosets = Vec::new();
        for player in 0..game.players().len() {
            if game.infosets_of(player).iter().any(|&at| open[at]) {
                self.descend(&mut draw, player, open)?;
                infosets.extend(game.infosets_of(player));
            }
        }
        if self.trigger {
            draw.immediate = draw.obeying.clone();
            draw.unadvised = self.unadvised(&infosets, |at| draw.immediate[at].clone())?;
        }
        for &infoset in infosets.iter().rev() {
            self.cancel.check()?;
            let set = &game.infosets()[infoset];
            if let Some(parent) = set.parent_sequence() {
                for sequence in set.sequences() {
                    let part = draw.played[sequence].times(&draw.obeying[sequence]);
                    draw.obeying[parent].accumulate(&part);
                }
            }
        }
        Ok(draw)
    }

    /// Records the arrivals at `player`'s nodes, and credits each leaf to their last move before it.
    fn descend(&self, draw: &mut Draw<S>, player: usize, open: &[bool]) -> Result<(), Halt> {
        let game = self.game;
        let mut stack = vec![Visit { node: 0, reach: S::one(), slips: 0, last_sequence: None }];
        while let Some(Visit { node, reach, slips, last_sequence }) = stack.pop() {
            let children = game.children(node).enumerate();
            match game.node(node) {
                Node::Leaf(payoffs) => {
                    if let Some(sequence) = last_sequence {
                        let payoff = S::from_rational(&payoffs[player]);
                        draw.obeying[sequence].add_product(&reach, &payoff);
                    }
                }
                Node::Chance(set) => {
                    let branches = children.zip(game.chance_sets()[set].odds());
                    for ((_, node), odds) in branches.filter(|(_, odds)| !odds.is_zero()) {
                        let reach = reach.times(&S::from_rational(odds));
                        stack.push(Visit { node, reach, slips, last_sequence });
                    }
                }
                Node::Decision(infoset) => {
                    self.cancel.check()?;
                    let set = &game.infosets()[infoset];
                    let own = set.player() == player;
                    if own && open[infoset] {
                        draw.arrivals.insert(node, Arrival { odds: reach.lead()?, slips });
                    }
                    for (action, node) in children {
                        let at = set.sequences().start + action;
                        stack.push(if own {
                            Visit { node, reach: reach.clone(), slips, last_sequence: Some(at) }
                        } else {
                            let slips = slips + usize::from(!draw.advised[at]);
                            let reach = reach.times(&draw.played[at]);
                            Visit { node, reach, slips, last_sequence }
                        });
                    }
                }
            }
        }
        Ok(())
    }

    /// The value of each sequence of `infosets` to an owner who hears no more advice, does their
    /// best and trembles. Each of `infosets` is followed, sooner or later, by all its next ones.
    pub(super) fn unadvised(
        &self,
        infosets: &[usize],
        immediate: impl Fn(usize) -> S,
    ) -> Result<HashMap<usize, S>, Halt> {
        let sets = self.game.infosets();
        let sequences = infosets.iter().flat_map(|&at| sets[at].sequences());
        let mut values: HashMap<usize, S> = sequences.map(|at| (at, immediate(at))).collect();
        for &infoset in infosets.iter().rev() {
            self.cancel.check()?;
            let parent = sets[infoset].parent_sequence().filter(|at| values.contains_key(at));
            let Some(parent) = parent else { continue };
            let own: Vec<S> = sets[infoset].sequences().map(|at| values[&at].clone()).collect();
            let best = S::best(&own, None)?.unwrap_or_default();
            let value = self.trembled(infoset, &own).swap_remove(best);
            values.entry(parent).and_modify(|sum| sum.accumulate(&value));
        }
        Ok(values)
    }

    /// The value of aiming at each action of `infoset`, if playing them is worth `values`.
    pub(super) fn trembled(&self, infoset: usize, values: &[S]) -> Vec<S> {
        let mut slipping = S::zero();
        for (bound, value) in
            self.bounds[self.game.infosets()[infoset].sequences()].iter().zip(values)
        {
            slipping.add_product(bound, value);
        }
        values.iter().map(|value| slipping.plus(&self.room[infoset].times(value))).collect()
    }
}
