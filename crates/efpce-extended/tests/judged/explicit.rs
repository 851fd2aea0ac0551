//! Best responses and trigger agents by their definitions, with none of the verifier's shortcuts.

use efpce_extended::extend;
use efpce_game::{Component, Device, Game, Lottery, Node, Trembles};
use efpce_num::Rational;

/// An extended game in which all obey.
pub(crate) struct Obeyed {
    game: Game,
    advice: Vec<usize>,
}

impl Obeyed {
    pub(crate) fn new(game: &Game, device: &Device, at: Option<(&Trembles, &Rational)>) -> Self {
        let game = extend(game, device, at).unwrap();
        let advised = |infoset: usize| {
            let heard = game.infosets()[infoset].label().split('⟩').next().unwrap();
            (0..).find(|&action| heard.ends_with(&game.action_name(infoset, action))).unwrap()
        };
        Self { advice: (0..game.infosets().len()).map(advised).collect(), game }
    }

    /// By sequence of `player`, with the empty one last, the leaves that follow at once; and by
    /// infoset, the reach of the others and chance.
    fn leaves(&self, player: usize) -> (Vec<Rational>, Vec<Rational>) {
        let game = &self.game;
        let mut leaves = vec![Rational::ZERO; game.sequence_count() + 1];
        let mut reaches = vec![Rational::ZERO; game.infosets().len()];
        let mut pending = vec![(0, game.sequence_count(), Rational::ONE)];
        while let Some((node, last, reach)) = pending.pop() {
            let children = game.children(node);
            match game.node(node) {
                Node::Leaf(payoffs) => leaves[last] += reach * &payoffs[player],
                Node::Chance(set) => {
                    let branches = children.zip(game.chance_sets()[set].odds());
                    pending.extend(
                        branches.map(|(child, probability)| (child, last, &reach * probability)),
                    );
                }
                Node::Decision(infoset) if game.infosets()[infoset].player() == player => {
                    reaches[infoset] += &reach;
                    let moves = children.zip(game.infosets()[infoset].sequences());
                    pending.extend(moves.map(|(child, sequence)| (child, sequence, reach.clone())));
                }
                Node::Decision(infoset) => {
                    pending.push((
                        game.children(node).nth(self.advice[infoset]).unwrap(),
                        last,
                        reach,
                    ));
                }
            }
        }
        (leaves, reaches)
    }

    /// the value of each sequence of `player`, who goes on by obeying or by a best response.
    fn values(&self, player: usize, obeying: bool) -> Vec<Rational> {
        let mut values = self.leaves(player).0;
        for &infoset in self.game.infosets_of(player).iter().rev() {
            let set = &self.game.infosets()[infoset];
            let own = &values[set.sequences()];
            let value =
                if obeying { &own[self.advice[infoset]] } else { own.iter().max().unwrap() };
            let value = value.clone();
            values[set.parent_sequence().unwrap_or(self.game.sequence_count())] += value;
        }
        values
    }

    pub(crate) fn payoffs(&self) -> Vec<Rational> {
        (0..self.game.players().len()).map(|p| self.values(p, true).pop().unwrap()).collect()
    }

    pub(crate) fn is_equilibrium(&self) -> bool {
        (0..self.game.players().len())
            .all(|p| self.values(p, true).pop() == self.values(p, false).pop())
    }

    /// Whether no best response gains more than `slack` over obeying.
    pub(crate) fn is_equilibrium_within(&self, slack: &Rational) -> bool {
        (0..self.game.players().len()).all(|p| {
            let [obeying, best] = [true, false].map(|obeys| self.values(p, obeys).pop().unwrap());
            (best - obeying).abs() <= *slack
        })
    }

    /// The largest conditional one-step gain of `player`, under equal trembles of size `epsilon`.
    pub(crate) fn one_step_gain(
        &self,
        original: &Game,
        player: usize,
        epsilon: &Rational,
    ) -> Rational {
        let (values, reaches) = (self.values(player, true), self.leaves(player).1);
        let gain = |&infoset: &usize| {
            let name = format!("⟨{},", original.infoset_name(infoset));
            let (mut regret, mut reach) = (Rational::ZERO, Rational::ZERO);
            for &copy in self.game.infosets_of(player) {
                let set = &self.game.infosets()[copy];
                if set.label().starts_with(&name) && set.label().ends_with('⟩') {
                    let own = &values[set.sequences()];
                    regret += own.iter().max().unwrap() - &own[self.advice[copy]];
                    reach += &reaches[copy];
                }
            }
            let actions = Rational::from(original.infosets()[infoset].actions().len());
            (!reach.is_zero()).then(|| regret / reach / (Rational::ONE - actions * epsilon))
        };
        original.infosets_of(player).iter().filter_map(gain).max().unwrap_or_default()
    }
}

/// The payoff of `player` from `node` on, when all follow `advice` and tremble by `epsilon`.
fn value(
    game: &Game,
    advice: &[Lottery],
    epsilon: &Rational,
    player: usize,
    node: usize,
) -> Rational {
    let probability: Vec<Rational> = match game.node(node) {
        Node::Leaf(payoffs) => return payoffs[player].clone(),
        Node::Chance(set) => game.chance_sets()[set].odds().to_vec(),
        Node::Decision(infoset) => {
            let actions = game.infosets()[infoset].actions().len();
            let steady = Rational::ONE - Rational::from(actions) * epsilon;
            (0..actions).map(|a| epsilon + &steady * advice[infoset].probability(a)).collect()
        }
    };
    game.children(node)
        .zip(probability)
        .map(|(c, probability)| probability * value(game, advice, epsilon, player, c))
        .sum()
}

/// The most that any trigger agent of `player` gains, over all its pure plans.
pub(crate) fn trigger_gain(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    player: usize,
) -> Rational {
    let count = |infoset: usize| game.infosets()[infoset].actions().len();
    let earlier = |&i: &usize| game.infosets()[i].parent_sequence().map(|s| game.sequence(s).0);
    let mut best = Rational::ZERO;
    for &trigger in game.infosets_of(player) {
        let follows = |i: &usize| std::iter::successors(Some(*i), earlier).any(|j| j == trigger);
        let onward: Vec<usize> = game.infosets_of(player).iter().copied().filter(follows).collect();
        let plans: usize = onward.iter().map(|&infoset| count(infoset)).product();
        for (advised, plan) in (0..count(trigger)).flat_map(|a| (0..plans).map(move |p| (a, p))) {
            let gain = |component: &Component| {
                let mut advice = component.advice.clone();
                advice[trigger] = Lottery::Certain(advised);
                let (obeying, mut rest) = (value(game, &advice, epsilon, player, 0), plan);
                for &infoset in &onward {
                    advice[infoset] = Lottery::Certain(rest % count(infoset));
                    rest /= count(infoset);
                }
                let triggered = &component.weight * component.advice[trigger].probability(advised);
                triggered * (value(game, &advice, epsilon, player, 0) - obeying)
            };
            best = best.max(device.components.iter().map(gain).sum());
        }
    }
    best
}
