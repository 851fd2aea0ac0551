//! What the methods share: the game, its trembles, and what is asked of a device.

use efpce_game::{Conditions, Game, Guarantee, Trembles};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Rational, Scalar};

use super::budget::{Budget, Smallness};
use super::judge::Verifier;
use super::progress::{Progress, Reporter};

/// The game in which advice must be obeyed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Perturbed at every small ε.
    Limit,
    /// Perturbed at this ε.
    At(Rational),
    /// Not perturbed.
    Steady,
}

/// What a method may choose beyond the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Latitude {
    /// Nothing: the witness must have the problem's trembles.
    None,
    /// Other trembles.
    Trembles,
    /// Those, and a device that is only `enclosed`.
    Irrational,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) latitude: Latitude,
    pub(crate) game: &'a Game,
    pub(crate) form: &'a SequenceForm<'a>,
    /// If `game` is an informed game, the form of the one that it was made from.
    pub(super) blind_form: Option<&'a SequenceForm<'a>>,
    pub(crate) trembles: Trembles,
    pub(crate) target: Target,
    pub(crate) conditions: Conditions,
    pub(crate) budget: Budget,
    pub(super) verifier: &'a dyn Verifier,
    pub(crate) cancel: &'a Cancel,
    pub(crate) reporter: &'a Reporter<'a>,
}

impl<'a> Problem<'a> {
    /// The same problem under other trembles.
    pub(crate) fn under(&self, trembles: Trembles) -> Self {
        Self { trembles, ..self.clone() }
    }

    /// The problem of an obeyed device for another game, such as a subgame, perturbed at `epsilon`.
    pub(crate) fn within<'b>(
        &self,
        form: &'b SequenceForm<'b>,
        trembles: Trembles,
        epsilon: &Rational,
    ) -> Problem<'b>
    where
        'a: 'b,
    {
        let (game, target) = (form.game(), Target::At(epsilon.clone()));
        Problem { game, form, trembles, target, conditions: Conditions::Obedience, ..*self }
    }

    /// The problem of finding an EFCE of the same game.
    pub(crate) fn steady(&self) -> Self {
        Self { target: Target::Steady, conditions: Conditions::Trigger, ..self.clone() }
    }

    /// The problem of an obeyed device under trembles, which vanish unless ε is fixed.
    pub(crate) fn trembling(&self) -> Self {
        let target =
            if self.target == Target::Steady { Target::Limit } else { self.target.clone() };
        Self { target, conditions: Conditions::Obedience, ..self.clone() }
    }

    /// The bound of each sequence. Only a limit depends on `epsilon`.
    pub(crate) fn eta<S: Scalar>(&self, epsilon: &S) -> Vec<S> {
        match &self.target {
            Target::Limit => self.trembles.at(self.game, epsilon),
            Target::At(fixed) => self.trembles.at(self.game, &S::from_rational(fixed)),
            Target::Steady => vec![S::zero(); self.game.sequence_count()],
        }
    }

    pub(crate) fn perturbed<S: Scalar>(&self, epsilon: &S) -> PerturbedGame<'a, S> {
        PerturbedGame::new(self.form, self.eta(epsilon))
    }

    /// The ε of this smallness, squared until its trembles, and those of twice that ε, leave room for
    /// advice. Trembles are positive near 0 and vanish there, so some power does.
    pub(crate) fn epsilon(&self, smallness: Smallness) -> Rational {
        let fits = |epsilon: &Rational| self.trembles.check_at(self.game, epsilon).is_ok();
        let mut epsilon = Rational::new(1, 2).pow(smallness.0);
        while !(fits(&epsilon) && fits(&(&epsilon + &epsilon))) {
            epsilon = epsilon.pow(2);
        }
        epsilon
    }

    /// What a device earns that is obeyed under all small trembles.
    pub(crate) fn perfection(&self) -> Guarantee {
        if self.form.is_own_feared() { Guarantee::Perfect } else { Guarantee::QuasiPerfect }
    }

    /// The size of this many columns, as budgets count it.
    pub(crate) fn size(&self, columns: usize) -> usize {
        columns * self.game.sequence_count()
    }

    /// Tells the caller what is being done.
    pub(crate) fn report(&self, stage: &'static str, steps: usize) {
        self.reporter.report(Progress::at(stage, steps));
    }

    /// What stops a search on the side: whatever stops this one, or a quarter of any time that is left.
    pub(crate) fn a_quarter_of_the_time(&self) -> Cancel {
        self.cancel
            .time_left()
            .map_or(self.cancel.clone(), |left| self.cancel.with_time_limit(left / 4))
    }
}
