//! Lower bounds on how often each action is played.

use std::collections::BTreeMap;

use efpce_num::{Poly, Rational, Scalar};

use crate::{Game, Informed};

/// The bound η(I,a) of every action, as a polynomial in ε. By default each is ε.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trembles {
    default: Poly,
    overrides: BTreeMap<(usize, usize), Poly>,
}

/// Why some bounds are no trembles. Each variant holds where the fault lies, in words.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum TrembleError {
    #[error("the bound {0} is not positive")]
    NotPositive(String),
    #[error("the bound {0} does not vanish at ε = 0")]
    DoesNotVanish(String),
    #[error("the bounds at {0}; they must sum to less than 1")]
    SumTooLarge(String),
    #[error("a bound is set for an action that the game does not have")]
    NoSuchAction,
}

impl Default for Trembles {
    fn default() -> Self {
        Self::uniform(Poly::epsilon())
    }
}

impl Trembles {
    /// The same bound for every action.
    pub fn uniform(bound: Poly) -> Self {
        Self { default: bound, overrides: BTreeMap::new() }
    }

    /// Sets the bound of one action at `infoset`, an index into [`Game::infosets`].
    pub fn set(&mut self, infoset: usize, action: usize, bound: Poly) -> &mut Self {
        if bound == self.default {
            self.overrides.remove(&(infoset, action));
        } else {
            self.overrides.insert((infoset, action), bound);
        }
        self
    }

    /// The bound of one action.
    pub fn bound(&self, infoset: usize, action: usize) -> &Poly {
        self.overrides.get(&(infoset, action)).unwrap_or(&self.default)
    }

    /// The bound of the actions that have none of their own.
    pub fn default_bound(&self) -> &Poly {
        &self.default
    }

    /// The infoset, action and bound of each action that has its own.
    pub fn overrides(&self) -> impl Iterator<Item = (usize, usize, &Poly)> {
        self.overrides.iter().map(|(&(infoset, action), bound)| (infoset, action, bound))
    }

    /// The bound of every sequence of `game` at `epsilon`.
    pub fn at<S: Scalar>(&self, game: &Game, epsilon: &S) -> Vec<S> {
        let mut bounds = vec![self.default.at(epsilon); game.sequence_count()];
        bounds[game.real_sequences()..].fill(S::zero());
        for (infoset, action, bound) in self.overrides() {
            bounds[game.infosets()[infoset].sequences().start + action] = bound.at(epsilon);
        }
        bounds
    }

    /// Checks that the bounds fit `game`, are positive for small ε and vanish at 0.
    pub fn check(&self, game: &Game) -> Result<(), TrembleError> {
        let check = |bound: &Poly, place: &dyn Fn() -> String| match bound.leading() {
            _ if !bound.is_positive() => Err(TrembleError::NotPositive(place())),
            Some((0, _)) => Err(TrembleError::DoesNotVanish(place())),
            _ => Ok(()),
        };
        check(&self.default, &|| self.default.to_string())?;
        for (infoset, action, bound) in self.overrides() {
            let sets = &game.infosets()[..game.real_infosets()];
            if sets.get(infoset).is_none_or(|set| action >= set.actions().len()) {
                return Err(TrembleError::NoSuchAction);
            }
            check(bound, &|| format!("{bound} of {}", action_place(game, infoset, action)))?;
        }
        Ok(())
    }

    /// Checks also that, at `epsilon`, the bounds are positive and leave room for advice.
    pub fn check_at(&self, game: &Game, epsilon: &Rational) -> Result<(), TrembleError> {
        self.check(game)?;
        if !epsilon.is_positive() {
            return Err(TrembleError::NotPositive(format!("ε = {epsilon}")));
        }
        let bounds = self.at(game, epsilon);
        for (infoset, set) in game.infosets().iter().enumerate().take(game.real_infosets()) {
            let own = &bounds[set.sequences()];
            if let Some(action) = own.iter().position(|bound| !bound.is_positive()) {
                let place = action_place(game, infoset, action);
                return Err(TrembleError::NotPositive(format!("of {place} at ε = {epsilon}")));
            }
            let sum: Rational = own.iter().sum();
            if sum >= Rational::ONE {
                let place = infoset_place(game, infoset);
                let text = format!("{place} sum to {sum} at ε = {epsilon}");
                return Err(TrembleError::SumTooLarge(text));
            }
        }
        Ok(())
    }
}

pub(crate) fn infoset_place(game: &Game, infoset: usize) -> String {
    let player = game.player_name(game.infosets()[infoset].player());
    format!("infoset {} of {player}", game.infoset_title(infoset))
}

fn action_place(game: &Game, infoset: usize, action: usize) -> String {
    format!("action {} at {}", game.action_name(infoset, action), infoset_place(game, infoset))
}
