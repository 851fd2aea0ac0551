//! What to solve for, and how.

use std::fmt;
use std::sync::Arc;

use efpce_game::{Conditions, Trembles};
use efpce_lp::{Backend, default_backend};
use efpce_num::{Cancel, Rational};

use super::error::SolveError;
use super::progress::Progress;

/// A route to an equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Picks and orders the exact routes, and gives up where they would take too long.
    #[default]
    Auto,
    /// Column generation over the incentive rows. For any game.
    Columns,
    /// The ellipsoid against hope of Marchesi and Gatti. For small games.
    Ellipsoid,
    /// Trembled best responses. It solves every game of perfect information, and may fail elsewhere.
    Pure,
    /// A trembling LP, or Lemke's algorithm. For two players.
    SequenceForm,
    /// Regret matching. For large games; its answer is `approximate`.
    Regret,
    /// Newton's method. Its answer is `approximate`, to many digits, and has one component.
    Newton,
    /// Regret matching, Newton's method and a mixture in turn, until one reaches the gain. Its answer
    /// is `approximate`, and has few components.
    Approximate,
    /// Proper subgames, one by one from the last, each as suits it. For any game; it may fail.
    Subgames,
    /// Supports first: those of a Nash equilibrium, with correlation only if its odds are not
    /// rational. For any game; it may fail.
    Supports,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Columns,
        Self::Ellipsoid,
        Self::Pure,
        Self::SequenceForm,
        Self::Regret,
        Self::Newton,
        Self::Approximate,
        Self::Subgames,
        Self::Supports,
    ];

    /// The name on the command line and in device files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Columns => "columns",
            Self::Ellipsoid => "ellipsoid",
            Self::Pure => "pure",
            Self::SequenceForm => "sequence-form",
            Self::Regret => "regret",
            Self::Newton => "newton",
            Self::Approximate => "approximate",
            Self::Subgames => "subgames",
            Self::Supports => "supports",
        }
    }

    /// Whether its devices are exact, and not `approximate`.
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::Regret | Self::Newton | Self::Approximate)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The set of equilibria to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Concept {
    /// Perfect correlated equilibria. The answer is `limit` if none is found.
    #[default]
    Efpce,
    /// Limits of devices that are obeyed under trembles.
    Limit,
    /// Extensive-form correlated equilibria, without trembles.
    Efce,
}

impl Concept {
    /// Every concept.
    pub const ALL: &[Self] = &[Self::Efpce, Self::Limit, Self::Efce];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Efpce => "efpce",
            Self::Limit => "limit",
            Self::Efce => "efce",
        }
    }
}

/// The settings of a solve. Start from [`Options::default`] and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The route.
    pub method: Method,
    /// The set of equilibria.
    pub concept: Concept,
    /// The deviations that the device must withstand under trembles.
    pub conditions: Conditions,
    /// Solve the game perturbed at this ε, instead of taking the limit.
    pub epsilon: Option<Rational>,
    /// The bound on each action. If none is given each is ε, and others may be fitted.
    pub trembles: Option<Trembles>,
    /// The gain at which the search for an `approximate` device stops. By default it is 10⁻³ of the
    /// payoff range, and 10⁻⁸ of it under [`Method::Newton`].
    pub gain: Option<Rational>,
    /// Go on by [`Method::Approximate`] if the exact routes give up, or have used most of the time
    /// that `cancel` leaves.
    pub fallback: bool,
    /// Maximise the players' payoffs, summed with these weights.
    pub maximize: Option<Vec<Rational>>,
    /// How far below a supremum a maximised `perfect` device may stay; by default a millionth of
    /// the payoff range.
    pub tolerance: Option<Rational>,
    /// Proposes the bases of linear programs; by default HiGHS if it is built in.
    pub backend: Arc<dyn Backend>,
    /// Stops the solve.
    pub cancel: Cancel,
    /// Is told how far the solve has got, often.
    #[allow(clippy::type_complexity, reason = "an alias would hide the signature")]
    pub progress: Option<Arc<dyn Fn(&Progress) + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            concept: Concept::default(),
            conditions: Conditions::default(),
            epsilon: None,
            trembles: None,
            gain: None,
            fallback: false,
            maximize: None,
            tolerance: None,
            backend: default_backend(),
            cancel: Cancel::new(),
            progress: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("concept", &self.concept)
            .field("conditions", &self.conditions)
            .field("epsilon", &self.epsilon)
            .field("maximize", &self.maximize)
            .field("backend", &self.backend.name())
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Checks that the settings go together. [`solve`](crate::solve) does so too.
    pub fn check(&self) -> Result<(), SolveError> {
        let (inexact, efce) =
            (self.fallback || !self.method.is_exact(), self.concept == Concept::Efce);
        let (trigger, best) = (self.conditions == Conditions::Trigger, self.maximize.is_some());
        let (epsilon, trembles) = (self.epsilon.is_some(), self.trembles.is_some());
        let at_most_zero =
            |number: &Option<Rational>| number.as_ref().is_some_and(|x| !x.is_positive());
        let conflicts = [
            (at_most_zero(&self.epsilon), "`epsilon` must be above 0"),
            (at_most_zero(&self.tolerance), "`tolerance` must be above 0"),
            (self.gain.as_ref().is_some_and(Rational::is_negative), "`gain` cannot be negative"),
            (
                efce && (epsilon || trembles),
                "`concept = efce` has no trembles, so it takes neither `epsilon` nor `trembles`",
            ),
            (
                self.concept == Concept::Limit && epsilon,
                "`concept = limit` lets ε fall to 0, so it takes no `epsilon`",
            ),
            (
                self.concept == Concept::Limit && trigger,
                "`concept = limit` needs the obedience conditions, not `conditions = trigger`",
            ),
            (
                best && (self.fallback || self.gain.is_some()),
                "`maximize` is exact, so it takes neither `gain` nor `fallback`",
            ),
            (
                self.gain.is_some() && !inexact,
                "`gain` needs `fallback`, or `method = approximate` or `method = regret` or `method = newton`: the other methods are exact",
            ),
            (
                self.fallback && !self.method.is_exact(),
                "`fallback` needs an exact method to fall back from",
            ),
            (
                inexact && trigger,
                "`conditions = trigger` is for exact devices: an approximate one measures the obedience conditions",
            ),
            (
                inexact && self.concept != Concept::Efpce,
                "`concept` is for exact devices: an approximate one is for one ε",
            ),
            (self.tolerance.is_some() && !best, "`tolerance` needs `maximize`"),
            (
                best && !matches!(self.method, Method::Auto | Method::Columns),
                "`maximize` needs `method = auto` or `method = columns`: the other methods have no objective",
            ),
            (
                best && epsilon,
                "`maximize` compares payoffs without trembles, so it takes no `epsilon`",
            ),
            (
                best && trigger && !efce,
                "`maximize` needs the obedience conditions, or `concept = efce`",
            ),
        ];
        match conflicts.iter().find(|(holds, _)| *holds) {
            Some((_, reason)) => Err(SolveError::Usage((*reason).into())),
            None => Ok(()),
        }
    }
}
