//! The game with trembles under each component: who gets where, and the value of each action.

use std::collections::HashMap;

use efpce_game::{Component, Game, Node};
use efpce_incentives::PerturbedGame;
use efpce_num::{Cancel, Rational};
use rayon::prelude::*;

use super::term::{Exact, Halt, Term};

/// How chance and the other players lead to a node.
#[derive(Clone)]
pub(super) struct Arrival {
    pub(super) reach: Term,
    pub(super) trembles: usize,
    /// How likely the player's own moves on the way are.
    pub(super) own: Term,
}

/// One component and its consequences. Values are counterfactual: weighted by the reach of chance
/// and of the other players, not the owner's.
pub(super) struct Draw<S> {
    pub(super) component: Component<S>,
    /// β(I,a), by sequence: how likely an obedient player is to play it.
    pub(super) played: Vec<S>,
    /// By sequence, whether the device itself, at ε = 0, can advise it in this component.
    pub(super) advised: Vec<bool>,
    /// Q(I,a), by sequence: its value to an owner who obeys from then on.
    pub(super) obeying: Vec<S>,
    /// By sequence, the value of the leaves met before the owner moves again. For triggers only.
    pub(super) direct: Vec<S>,
    /// By sequence, its value to an owner who then does their best. For triggers only.
    pub(super) unadvised: HashMap<usize, S>,
    /// By node, for the infosets to be explained.
    pub(super) arrivals: HashMap<usize, Arrival>,
}

/// A device played in the perturbed game.
pub(super) struct TrembledPlay<'a, S> {
    pub(super) game: &'a Game,
    pub(super) perturbed: PerturbedGame<'a, S>,
    pub(super) obeys_again: bool,
    pub(super) cancel: &'a Cancel,
    /// By infoset, its nodes.
    pub(super) nodes: Vec<Vec<usize>>,
    pub(super) draws: Vec<Draw<S>>,
}

impl<'a, S: Exact> TrembledPlay<'a, S> {
    /// Plays `components`, far enough to explain the infosets marked in `open`.
    pub(super) fn new(
        perturbed: PerturbedGame<'a, S>,
        obeys_again: bool,
        components: Vec<Component<S>>,
        open: &[bool],
        cancel: &'a Cancel,
    ) -> Result<Self, Halt> {
        let game = perturbed.game();
        let mut nodes = vec![Vec::new(); game.infosets().len()];
        for node in 0..game.node_count() {
            if let Node::Decision(infoset) = game.node(node) {
                nodes[infoset].push(node);
            }
        }
        let play = Self { game, perturbed, obeys_again, cancel, nodes, draws: Vec::new() };
        let components = components.into_par_iter().filter(|part| !part.weight.is_zero());
        let draws = components.map(|part| play.draw(part, open)).collect::<Result<_, _>>()?;
        Ok(Self { draws, ..play })
    }

    fn draw(&self, component: Component<S>, open: &[bool]) -> Result<Draw<S>, Halt> {
        self.cancel.check()?;
        let game = self.game;
        let mut rho = vec![S::zero(); game.sequence_count()];
        let mut played = self.perturbed.eta.clone();
        let mut advised = vec![false; game.sequence_count()];
        for (infoset, set) in game.infosets().iter().enumerate() {
            for (action, p) in component.advice[infoset].support() {
                let sequence = set.sequences().start + action;
                played[sequence] = self.perturbed.played(infoset, sequence, &p);
                advised[sequence] = p.lead()?.order == 0;
                rho[sequence] = p;
            }
        }
        let mut arrivals = HashMap::new();
        let mut infosets = Vec::new();
        for player in 0..game.players().len() {
            if game.infosets_of(player).iter().any(|&at| open[at]) {
                arrivals.extend(self.arrivals(player, &played, &advised, open)?);
                infosets.extend(game.infosets_of(player));
            }
        }
        let values = self.perturbed.evaluate(rho);
        let (direct, unadvised) = match self.obeys_again {
            true => (Vec::new(), HashMap::new()),
            false => {
                let unadvised = self.unadvised(&infosets, |at| values.direct[at].clone())?;
                (values.direct, unadvised)
            }
        };
        Ok(Draw { component, played, advised, obeying: values.q, direct, unadvised, arrivals })
    }

    /// The arrival at each node of `player`'s open infosets that chance can lead to.
    fn arrivals(
        &self,
        player: usize,
        played: &[S],
        advised: &[bool],
        open: &[bool],
    ) -> Result<Vec<(usize, Arrival)>, Halt> {
        let game = self.game;
        let mut found = Vec::new();
        let mut stack = vec![(0, Arrival { reach: Term::ONE, trembles: 0, own: Term::ONE })];
        while let Some((node, here)) = stack.pop() {
            match game.node(node) {
                Node::Leaf(_) => {}
                Node::Chance(set) => {
                    let branches = game.children(node).zip(game.chance_sets()[set].odds());
                    for (child, p) in branches.filter(|(_, p)| !p.is_zero()) {
                        let reach = here.reach.times(&Rational::lead(p)?);
                        stack.push((child, Arrival { reach, ..here.clone() }));
                    }
                }
                Node::Decision(infoset) if game.infosets()[infoset].player() == player => {
                    self.cancel.check()?;
                    for (child, at) in game.children(node).zip(game.infosets()[infoset].sequences())
                    {
                        let own = here.own.times(&played[at].lead()?);
                        stack.push((child, Arrival { own, ..here.clone() }));
                    }
                    if open[infoset] {
                        found.push((node, here));
                    }
                }
                Node::Decision(infoset) => {
                    self.cancel.check()?;
                    for (child, at) in game.children(node).zip(game.infosets()[infoset].sequences())
                    {
                        // A state that the component does not have is never reached.
                        if played[at].is_zero() {
                            continue;
                        }
                        let reach = here.reach.times(&played[at].lead()?);
                        let trembles = here.trembles + usize::from(!advised[at]);
                        stack.push((child, Arrival { reach, trembles, own: here.own.clone() }));
                    }
                }
            }
        }
        Ok(found)
    }

    /// The value of each sequence of `infosets` to an owner who hears no more advice, does their
    /// best and trembles. Each of `infosets` is followed, sooner or later, by all its next ones.
    pub(super) fn unadvised(
        &self,
        infosets: &[usize],
        direct: impl Fn(usize) -> S,
    ) -> Result<HashMap<usize, S>, Halt> {
        let sets = self.game.infosets();
        let sequences = infosets.iter().flat_map(|&at| sets[at].sequences());
        let mut values: HashMap<usize, S> = sequences.map(|at| (at, direct(at))).collect();
        for &infoset in infosets.iter().rev() {
            self.cancel.check()?;
            let parent = sets[infoset].parent_sequence().filter(|at| values.contains_key(at));
            let Some(parent) = parent else { continue };
            let own: Vec<S> = sets[infoset].sequences().map(|at| values[&at].clone()).collect();
            let best = S::best(&own, None)?.unwrap_or_default();
            let value = self.perturbed.trembled_among(infoset, &own, &own[best]);
            values.entry(parent).and_modify(|sum| sum.accumulate(&value));
        }
        Ok(values)
    }
}
