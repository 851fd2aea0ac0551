//! When each method joins the race.

use efpce_game::Game;

use crate::budget::{FIRST_WORK, MIXTURE_WAIT, OVERHEAD, STALLED, TURN};
use crate::settings::Methods;

/// A method that joins the first learner.
pub(super) enum Entrant {
    Newton,
    SecondLearner,
    Mixture,
}

pub(super) struct Schedule {
    /// The iteration at which Newton's method is to join.
    newton_due: Option<usize>,
    /// The iteration of the next test for a stall, and the gain at the last one.
    review: Option<(usize, f64)>,
    /// Whether the first learner has stalled.
    pub(super) stalled: bool,
    /// Whether the game has two players and a constant sum, so that the second learner is sure to converge.
    pub(super) is_opposed: bool,
    /// For how many more turns of Newton's method the mixture waits; `None` if it is not to join.
    mixture_wait: Option<usize>,
}

impl Schedule {
    /// The schedule of `methods` in a `game` whose iterations cost `work`.
    pub(super) fn new(game: &Game, methods: Methods, work: usize) -> Self {
        let first_review = (FIRST_WORK / (work + OVERHEAD)).max(32 * TURN) / 2;
        let review = Some((first_review, f64::INFINITY));
        let (newton_due, review, wait) = match methods {
            Methods::Learning => (None, review, 0),
            Methods::Newton => (Some(4 * TURN), None, 0),
            Methods::All => (Some(first_review), review, MIXTURE_WAIT),
        };
        let is_opposed = game.players().len() == 2 && game.is_constant_sum();
        let mixture_wait = (!is_opposed).then_some(wait);
        Self { newton_due, review, stalled: false, is_opposed, mixture_wait }
    }

    /// A method that is due after so many `iterations`, which have brought the gain down to `gain`.
    pub(super) fn next(&mut self, iterations: usize, gain: f64) -> Option<Entrant> {
        if self.newton_due.take_if(|due| iterations >= *due).is_some() {
            return Some(Entrant::Newton);
        }
        if let Some((_, before)) = self.review.take_if(|(due, _)| iterations >= *due) {
            if gain > STALLED * before {
                self.stalled = true;
                return Some(Entrant::SecondLearner);
            }
            self.review = Some((2 * iterations, gain));
        }
        self.mixture_wait.take_if(|wait| self.stalled && *wait == 0).map(|_| Entrant::Mixture)
    }

    /// Shortens the mixture's wait by so many `turns` of Newton's method.
    pub(super) fn count_newton(&mut self, turns: usize) {
        self.mixture_wait = self.mixture_wait.map(|wait| wait.saturating_sub(turns));
    }
}
