//! The state, which is all that chance does before any player moves, and mediators who know it.
//!
//! Such a mediator is treated as if it *chose* the state, as its advice to one more player. That player has one
//! infoset and no payoffs and never trembles, and each state must be chosen with its prior. Every concept, constraint
//! and proof is then that of a blind mediator in this *informed game*. The extra player, infoset and sequences come
//! last, so every other index means the same in both games.

use std::sync::Arc;

use efpce_num::{Rational, Scalar, dot};

use crate::game::{NodeKind, StoredNode};
use crate::{ChanceSet, Component, Game, GameBuilder, GameError, Infoset, Lottery, Node};

/// One way in which chance can open a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The first node at which a player moves, or the game ends.
    pub node: usize,
    /// How likely it is. That may be 0.
    pub prior: Rational,
}

impl Game {
    /// What chance can do before any player moves, in preorder. The list is empty unless at least two things can
    /// happen.
    pub fn states(&self) -> &[State] {
        self.states.get_or_init(|| {
            let (mut states, mut open) = (Vec::new(), vec![(0, Rational::ONE)]);
            while let Some((node, prior)) = open.pop() {
                let Node::Chance(set) = self.node(node) else {
                    states.push(State { node, prior });
                    continue;
                };
                let branches = self.children(node).zip(self.chance_sets[set].odds());
                open.extend(branches.map(|(child, probability)| (child, &prior * probability)));
            }
            states.reverse();
            if states.iter().any(|state| state.prior.is_one()) { Vec::new() } else { states }
        })
    }

    /// The moves of chance that make the state with this index, such as `King, Jack`.
    pub fn state_name(&self, state: usize) -> String {
        match self.state_infoset() {
            Some(infoset) => self.infosets[infoset].actions()[state].clone(),
            None => self.history(self.states()[state].node).join(", "),
        }
    }

    /// The index of each move of chance that makes the state with this index, from the root, as device files have it.
    pub fn state_moves(&self, state: usize) -> Vec<usize> {
        let back = std::iter::successors(self.parent(self.states()[state].node), |&(node, _)| {
            self.parent(node)
        });
        let mut moves: Vec<usize> = back.map(|(_, branch)| branch).collect();
        moves.reverse();
        moves
    }

    /// This game with its opening moves of chance made one move of the extra player.
    fn with_state_player(&self) -> Self {
        let (states, players) = (self.states(), self.players.len());
        let (infoset, mut game) = (self.infosets.len() as u32, with_onlooker(self, &[]));
        // Messages name an infoset as the user's game does.
        for (index, set) in game.infosets.iter_mut().enumerate() {
            set.label = self.infoset_title(index).into();
        }
        game.titles = Default::default();
        game.has_state_player = true;
        game.players[players] = "The state".into();
        game.infosets_of[players].push(infoset as usize);
        game.infosets.push(Infoset {
            label: "the state".into(),
            actions: (0..states.len()).map(|state| self.state_name(state)).collect(),
            player: players as u32,
            index: 0,
            first_sequence: self.sequence_count() as u32,
            parent: None,
            depth: 0,
            first_node: 0,
        });
        game.sequence_owners.extend(states.iter().map(|_| infoset));
        // The other opening nodes keep their numbers: each leads, surely, to the next node.
        let sure = game.chance_sets.len() as u32;
        let (actions, probs) = (Arc::from([String::new()]), Arc::from([Rational::ONE]));
        game.chance_sets.push(ChanceSet { label: "".into(), actions, probs });
        (game.nodes[0].kind, game.nodes[0].item) = (NodeKind::Decision, infoset);
        let mut first = 1;
        for (index, state) in states.iter().enumerate() {
            let (end, mut above) = (self.nodes[state.node].end, (0, index as u32));
            for node in first..=state.node {
                let StoredNode { kind, item, .. } = self.nodes[node];
                let item = if node == state.node { item } else { sure };
                game.nodes[node] = StoredNode { kind, item, parent: above.0, branch: above.1, end };
                above = (node as u32, 0);
            }
            first = end as usize;
        }
        game
    }
}

/// `game` with one more player, who never moves and is paid the others' payoffs, summed with `weights`.
pub fn with_onlooker(game: &Game, weights: &[Rational]) -> Game {
    let rows = game.payoffs.chunks_exact(game.players.len());
    let payoffs = rows.flat_map(|row| row.iter().cloned().chain([dot(row, weights)])).collect();
    let mut wider = Game { payoffs, informed: Default::default(), ..game.clone() };
    wider.players.push("The onlooker".into());
    wider.infosets_of.push(Vec::new());
    wider
}

impl<T> Component<T> {
    /// The state in which an informed mediator draws this component, as an index into [`Game::states`].
    pub fn state(&self, game: &Game) -> Option<usize> {
        match self.advice.get(game.real_infosets()) {
            Some(Lottery::Certain(state)) if *state < game.states().len() => Some(*state),
            _ => None,
        }
    }

    /// This component of a blind mediator, as one that is drawn only in `state`.
    #[must_use]
    pub fn in_state(mut self, state: usize) -> Self {
        self.advice.push(Lottery::Certain(state));
        self
    }
}

/// What the inner crates ask of the informed game. This is a trait so that it stays out of the stable interface.
pub trait Informed {
    /// The informed game, if there is a state. That of an informed game is itself.
    fn informed(&self) -> Option<&Game>;

    /// The game in which `components` are played: the informed one, if they have states.
    fn playing<T>(&self, components: &[Component<T>]) -> &Game;

    /// In an informed game, the infoset at which the state is chosen.
    fn state_infoset(&self) -> Option<usize>;

    /// The states that are chosen: in an informed game all, and else none.
    fn chosen_states(&self) -> &[State];

    /// The number of players, without the one who chooses the state.
    fn real_players(&self) -> usize;

    /// The number of their infosets.
    fn real_infosets(&self) -> usize;

    /// The number of their sequences.
    fn real_sequences(&self) -> usize;

    /// The state that `node` follows; `None` at an opening move of chance, or if there is no state.
    fn state_of(&self, node: usize) -> Option<usize>;

    /// Whether each infoset has a node in `state`.
    fn infosets_in(&self, state: usize) -> Vec<bool>;

    /// This game with its state announced to every player.
    fn disclosed(&self) -> Result<Game, GameError>;
}

impl Informed for Game {
    fn informed(&self) -> Option<&Game> {
        if self.has_state_player {
            return Some(self);
        }
        let build = || Box::new(self.with_state_player());
        (!self.states().is_empty()).then(|| &**self.informed.get_or_init(build))
    }

    fn playing<T>(&self, components: &[Component<T>]) -> &Game {
        let has_state = |own: &Component<T>| own.advice.len() == self.infosets.len() + 1;
        components
            .first()
            .filter(|own| has_state(own))
            .and_then(|_| self.informed())
            .unwrap_or(self)
    }

    #[inline]
    fn state_infoset(&self) -> Option<usize> {
        self.has_state_player.then(|| self.infosets.len() - 1)
    }

    fn chosen_states(&self) -> &[State] {
        if self.has_state_player { self.states() } else { &[] }
    }

    fn real_players(&self) -> usize {
        self.players.len() - usize::from(self.has_state_player)
    }

    fn real_infosets(&self) -> usize {
        self.infosets.len() - usize::from(self.has_state_player)
    }

    fn real_sequences(&self) -> usize {
        self.sequence_count() - self.chosen_states().len()
    }

    fn state_of(&self, node: usize) -> Option<usize> {
        let state = self.states().partition_point(|state| state.node <= node).checked_sub(1)?;
        (node < self.subtree_end(self.states()[state].node)).then_some(state)
    }

    fn infosets_in(&self, state: usize) -> Vec<bool> {
        let (first, mut met) = (self.states()[state].node, vec![false; self.infosets.len()]);
        for node in first..self.subtree_end(first) {
            if let Node::Decision(infoset) = self.node(node) {
                met[infoset] = true;
            }
        }
        met
    }

    fn disclosed(&self) -> Result<Game, GameError> {
        let (mut tree, mut infosets) = (GameBuilder::new(&self.players)?, Vec::new());
        let states = self.states().iter().enumerate();
        let priors = states.map(|(index, state)| (self.state_name(index), state.prior.clone()));
        let opening = tree.chance_set("state", priors)?;
        tree.chance(opening)?;
        for (index, state) in self.states().iter().enumerate() {
            infosets.clear();
            infosets.resize(self.infosets.len(), None);
            for node in state.node..self.subtree_end(state.node) {
                match self.node(node) {
                    Node::Leaf(payoffs) => tree.leaf(payoffs.iter().cloned())?,
                    Node::Chance(set) => {
                        let set = &self.chance_sets[set];
                        let branches = set.actions().iter().zip(set.odds().iter().cloned());
                        let set = tree.chance_set(set.label(), branches)?;
                        tree.chance(set)?
                    }
                    Node::Decision(at) => {
                        let set = &self.infosets[at];
                        let handle = infosets[at].map(Ok).unwrap_or_else(|| {
                            let label = [self.state_name(index), self.infoset_title(at)].join(": ");
                            tree.infoset(set.player(), &label, set.actions())
                        })?;
                        infosets[at] = Some(handle);
                        tree.decision(handle)?
                    }
                };
            }
        }
        tree.finish()
    }
}

/// The `components` of a blind mediator, as those of one who knows the state and ignores it.
pub fn in_every_state<S: Scalar>(game: &Game, components: &[Component<S>]) -> Vec<Component<S>> {
    let possible = game.states().iter().enumerate().filter(|(_, state)| !state.prior.is_zero());
    let in_state = |(index, state): (usize, &State)| {
        let prior = S::from_rational(&state.prior);
        let own = components.iter();
        own.map(move |own| {
            Component::new(own.weight.times(&prior), own.advice.clone()).in_state(index)
        })
    };
    possible.flat_map(in_state).collect()
}

/// What the `components` of each state weigh together.
pub fn state_weights(game: &Game, components: &[Component]) -> Vec<Rational> {
    let mut sums = vec![Rational::ZERO; game.states().len()];
    for component in components {
        if let Some(state) = component.state(game) {
            sums[state] += &component.weight;
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Chance tosses a coin, and after heads throws a die of three faces. Then one player moves, who sees nothing.
    fn coin_and_die() -> Result<Game, GameError> {
        let mut tree = GameBuilder::new(["A"])?;
        let coin =
            tree.chance_set("", ["heads", "tails"].map(|side| (side, Rational::new(1, 2))))?;
        let die = tree.chance_set("", ["1", "2", "3"].map(|face| (face, Rational::new(1, 3))))?;
        let guess = tree.infoset(0, "", ["l", "r"])?;
        tree.chance(coin)?.chance(die)?;
        for state in 0..4 {
            tree.decision(guess)?.leaf([state])?.leaf([9])?;
        }
        tree.finish()
    }

    #[test]
    fn the_informed_game_keeps_every_index() {
        let game = coin_and_die().unwrap();
        let priors: Vec<String> = game.states().iter().map(|own| own.prior.to_string()).collect();
        assert_eq!(priors, ["1/6", "1/6", "1/6", "1/2"]);
        assert_eq!([1, 3].map(|state| game.state_name(state)), ["heads, 2", "tails"]);
        assert_eq!([1, 2, 4, 5].map(|node| game.state_of(node)), [None, Some(0), Some(0), Some(1)]);

        let informed = game.informed().unwrap();
        assert_eq!(informed.node(0), Node::Decision(1));
        assert_eq!(informed.children(0).collect::<Vec<_>>(), [1, 5, 8, 11]);
        assert_eq!(informed.children(1).collect::<Vec<_>>(), [2]);
        assert_eq!(informed.node(9), Node::Leaf(&[2.into(), 0.into()]));
        assert_eq!(informed.infoset_title(0), game.infoset_title(0));
        assert_eq!(informed.payoff_range(), game.payoff_range());
        assert_eq!(game.disclosed().unwrap().infosets().len(), 4);
    }

    #[test]
    fn what_is_certain_is_no_state() {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let sure = tree.chance_set("", [("yes", 1.into()), ("no", 0.into())]).unwrap();
        tree.chance(sure).unwrap().leaf([0]).unwrap().leaf([1]).unwrap();
        assert!(tree.finish().unwrap().informed().is_none());
    }
}
