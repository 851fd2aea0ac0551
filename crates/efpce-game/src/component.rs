//! One draw of the mediator, and its lotteries.

use efpce_num::{Rational, Scalar};

use crate::game::{Game, Node};

/// The advice at one infoset.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lottery<T = Rational> {
    /// Always this action.
    Certain(usize),
    /// One probability per action.
    Mixed(Vec<T>),
}

impl<T: Scalar> Lottery<T> {
    /// The lottery with these probabilities: `Certain` if only one is nonzero.
    pub fn new(probs: Vec<T>) -> Self {
        let mut possible = (0..probs.len()).filter(|&action| !probs[action].is_zero());
        match (possible.next(), possible.next()) {
            (Some(action), None) => Self::Certain(action),
            _ => Self::Mixed(probs),
        }
    }

    /// The probability of `action`.
    pub fn probability(&self, action: usize) -> T {
        match self {
            Self::Certain(advised) if *advised == action => T::one(),
            Self::Certain(_) => T::zero(),
            Self::Mixed(probs) => probs[action].clone(),
        }
    }

    /// The actions that can be advised, with their probabilities.
    pub fn support(&self) -> impl Iterator<Item = (usize, T)> + '_ {
        let actions = match self {
            Self::Certain(action) => *action..action + 1,
            Self::Mixed(probs) => 0..probs.len(),
        };
        actions.map(|action| (action, self.probability(action))).filter(|(_, p)| !p.is_zero())
    }

    /// The same lottery in other numbers.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Lottery<U> {
        match self {
            Self::Certain(action) => Lottery::Certain(*action),
            Self::Mixed(probs) => Lottery::Mixed(probs.iter().map(convert).collect()),
        }
    }
}

/// One draw of the mediator: a lottery at every infoset, all independent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Component<T = Rational> {
    /// How likely this component is.
    pub weight: T,
    /// The lottery at each of [`Game::infosets`](crate::Game::infosets). If the mediator is informed, one more entry
    /// follows: see [`state`](Self::state) and [`in_state`](Self::in_state).
    pub advice: Vec<Lottery<T>>,
}

impl<T> Component<T> {
    /// A component with these lotteries.
    pub fn new(weight: T, advice: Vec<Lottery<T>>) -> Self {
        Self { weight, advice }
    }

    /// A component that advises these actions, one per infoset.
    pub fn pure(weight: T, actions: impl IntoIterator<Item = usize>) -> Self {
        Self::new(weight, actions.into_iter().map(Lottery::Certain).collect())
    }
}

/// Whether play that follows `advice` can reach each infoset.
pub fn in_play(game: &Game, advice: &[Lottery]) -> Vec<bool> {
    let start = match advice.get(game.infosets().len()) {
        Some(Lottery::Certain(state)) => game.states().get(*state).map_or(0, |state| state.node),
        _ => 0,
    };
    let (mut reached, mut open) = (vec![false; advice.len()], vec![start]);
    while let Some(node) = open.pop() {
        if let Node::Decision(infoset) = game.node(node) {
            reached[infoset] = true;
            let actions = advice[infoset].support();
            open.extend(actions.filter_map(|(action, _)| game.children(node).nth(action)));
        } else {
            open.extend(game.children(node));
        }
    }
    reached
}
