//! What the judge answers.

use std::fmt;

use efpce_game::{Conditions, Game, Guarantee};
use efpce_num::{Cancelled, Poly, Rational, TooManyTerms};

/// A guarantee that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// What holds.
    pub guarantee: Guarantee,
    /// Whether some function of ε was taken to be identically zero because its random fingerprints
    /// are. The chance that this misleads is below 2⁻¹⁰⁰. If not, the verdict is certain.
    pub fingerprinted: bool,
}

/// Why a device was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The device lacks something that its guarantee needs, so it cannot be judged.
    #[error("the device lacks {0}")]
    Incomplete(String),
    /// The device does not fit the game, or its probabilities are no distribution.
    #[error("{0}")]
    Malformed(String),
    /// A claim is false.
    #[error("{0}")]
    Refuted(Refusal),
    /// The witness holds for small ε, but not for the ε given to [`perturb`](crate::perturb()).
    #[error("{0}")]
    EpsilonTooLarge(Refusal),
    /// The check would need more memory or more terms in ε than is reasonable, or numbers too
    /// large for its bound on error; or neither a witness nor a refutation was found. Nothing was decided.
    #[error("{0}")]
    TooLarge(String),

    /// The check was stopped. Nothing was decided.
    #[error("stopped before the end")]
    Cancelled,
}

impl From<Cancelled> for VerifyError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<TooManyTerms> for VerifyError {
    fn from(cap: TooManyTerms) -> Self {
        Self::TooLarge(format!("the check is too large: {cap}"))
    }
}

impl VerifyError {
    pub(crate) fn malformed(fault: impl ToString) -> Self {
        Self::Malformed(fault.to_string())
    }

    /// The same error, with `place` said first if it is a refusal.
    pub(crate) fn after(self, place: &str) -> Self {
        match self {
            Self::Refuted(refusal) => Self::refuted(format!("{place}, {refusal}")),
            other => other,
        }
    }

    pub(crate) fn refuted(fault: impl ToString) -> Self {
        Self::Refuted(Refusal::new(fault.to_string()))
    }
}

/// A false claim. It displays as a sentence in the game's own labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    message: String,
    deviation: Option<Box<Deviation>>,
}

/// A deviation that the verifier found in `game`, put into words.
pub fn refusal_of(game: &Game, deviation: Deviation) -> Refusal {
    Refusal { message: deviation.describe(game), deviation: Some(Box::new(deviation)) }
}

impl Refusal {
    pub(crate) fn new(message: String) -> Self {
        Self { message, deviation: None }
    }
    pub(crate) fn after(mut self, preamble: &str) -> Self {
        self.message = format!("{preamble}: {}", self.message);
        self
    }

    /// The profitable deviation, unless the fault is in another claim, such as a payoff.
    pub fn deviation(&self) -> Option<&Deviation> {
        self.deviation.as_deref()
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A way to gain by disobeying.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deviation {
    /// Who gains.
    pub player: usize,
    /// Where, as an index into [`Game::infosets`].
    pub infoset: usize,
    /// The advice heard at the player's earlier infosets, as infosets with actions, in order.
    /// It is empty for a trigger agent, who takes no account of it.
    pub heard: Vec<(usize, usize)>,
    /// The action advised.
    pub advised: usize,
    /// The action to play. A trigger agent may play the advised one, and deviate later.
    pub better: usize,
    /// Whether the player obeys afterwards, or plays on without advice as a trigger agent.
    pub conditions: Conditions,
    /// The gain, given the infoset and the advice, is `gain · ε^order` and terms of higher order.
    pub gain: Rational,
    /// The order of the gain; 0 where ε is a number.
    pub order: usize,
}

/// A message shows at most this much earlier advice, the latest.
const ADVICE_SHOWN: usize = 12;
/// A gain of more bits than this is shown as a decimal.
const SHORT_BITS: usize = 20;

impl Deviation {
    fn describe(&self, game: &Game) -> String {
        let action = |action: usize| game.action_name(self.infoset, action);
        let (player, infoset) = (game.player_name(self.player), game.infoset_title(self.infoset));
        let mut text = format!("{player}, at infoset {infoset}, advised {}", action(self.advised));
        if !self.heard.is_empty() {
            let hidden = self.heard.len().saturating_sub(ADVICE_SHOWN);
            let name = |&(set, advice): &(usize, usize)| {
                format!("{} at {}", game.action_name(set, advice), game.infoset_title(set))
            };
            let shown: Vec<String> = self.heard[hidden..].iter().map(name).collect();
            let dots = if hidden > 0 { "…, " } else { "" };
            text += &format!(" (after hearing {dots}{})", shown.join(", "));
        }
        let mut gain = Poly::monomial(self.gain.clone(), self.order).to_string();
        if self.gain.bits() > SHORT_BITS {
            let power = Poly::monomial(Rational::ONE, self.order);
            let power = if self.order > 0 { format!(" {power}") } else { String::new() };
            let digits = crate::decimal::show(&self.gain);
            let about = if digits.parse().as_ref() == Ok(&self.gain) { "" } else { "about " };
            gain = format!("{about}{digits}{power}");
        }
        let is_trigger = self.conditions == Conditions::Trigger;
        let plan = if is_trigger { " and ignoring later advice" } else { "" };
        format!("{text}, gains {gain} by playing {}{plan}", action(self.better))
    }
}

/// Why a walk ended early.
#[derive(Debug)]
pub(crate) enum EarlyEnd {
    Error(VerifyError),
    /// The numbers in use cannot tell a sign; more precise ones can.
    Undecided,
}

impl EarlyEnd {
    pub(crate) fn deviation(game: &Game, deviation: Deviation) -> Self {
        Self::Error(VerifyError::Refuted(refusal_of(game, deviation)))
    }
}

impl<E: Into<VerifyError>> From<E> for EarlyEnd {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// The end of a walk; `None` if it needs more precise numbers.
pub(crate) fn if_decided<T>(result: Result<T, EarlyEnd>) -> Result<Option<T>, VerifyError> {
    match result {
        Ok(found) => Ok(Some(found)),
        Err(EarlyEnd::Undecided) => Ok(None),
        Err(EarlyEnd::Error(error)) => Err(error),
    }
}

/// The end of a walk in exact numbers, which tell every sign.
pub(crate) fn decided<T>(result: Result<T, EarlyEnd>) -> Result<T, VerifyError> {
    result.map_err(|stop| match stop {
        EarlyEnd::Error(error) => error,
        EarlyEnd::Undecided => unreachable!("exact numbers have signs"),
    })
}
