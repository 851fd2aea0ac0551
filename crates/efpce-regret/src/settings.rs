//! What a solve aims at.

use efpce_game::{Game, Trembles};
use efpce_num::Rational;

/// The perturbed game to solve, and how closely.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The lower bound on each action; by default ε.
    pub trembles: Trembles,
    /// The ε of the trembles. By default 1/100, or the first smaller power of ten at which twice
    /// that ε would still leave room for advice at every infoset.
    pub epsilon: Option<Rational>,
    /// Stop once the gain is at most this. By default a thousandth of the payoff range.
    pub gain: Option<Rational>,
}

impl Settings {
    /// The ε that is used for `game`.
    pub fn epsilon_for(&self, game: &Game) -> Rational {
        const LEAST_POWER: i32 = 30;
        let fits = |epsilon: &Rational| self.trembles.check_at(game, epsilon).is_ok();
        let tenth = Rational::new(1, 10);
        let mut roomy = (2..LEAST_POWER).map(|power| tenth.pow(power));
        let chosen = || roomy.find(|epsilon| fits(&(epsilon + epsilon)) && fits(epsilon));
        self.epsilon.clone().or_else(chosen).unwrap_or_else(|| tenth.pow(LEAST_POWER))
    }

    /// The gain that is aimed at in `game`.
    pub fn gain_for(&self, game: &Game) -> Rational {
        self.gain.clone().unwrap_or_else(|| game.payoff_range() / Rational::from(1000))
    }
}
