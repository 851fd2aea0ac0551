//! What a solve aims at.

use efpce_game::{Game, Trembles};
use efpce_num::Rational;

/// The methods that may take turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Methods {
    /// The learners and the mixture.
    #[default]
    Learning,
    /// Newton's method, from where a learner gets in a moment.
    Newton,
    /// All of those.
    All,
}

/// The perturbed game to solve, and how closely.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The lower bound on each action; by default ε.
    pub trembles: Trembles,
    /// The ε of the trembles. By default 1/100, or the first smaller power of ten at which twice
    /// that ε would still leave room for advice at every infoset.
    pub epsilon: Option<Rational>,
    /// Stop once the gain is at most this. By default 10⁻³ of the payoff range, or 10⁻⁸ of it for
    /// Newton's method alone.
    pub gain: Option<Rational>,
    /// The methods to use.
    pub methods: Methods,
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
        let digits = if self.methods == Methods::Newton { 8 } else { 3 };
        self.gain.clone().unwrap_or_else(|| game.payoff_range() / Rational::from(10).pow(digits))
    }
}
