//! What to solve for, and how.

use std::fmt;
use std::sync::Arc;

use efpce_game::concept::Described;
use efpce_game::proof::misfit;
use efpce_game::{Aim, Concept, Conditions, Device, Game, Informed, Question, Trembles};
use efpce_lp::{Backend, default_backend};
use efpce_num::{Cancel, Rational, dot};

use super::error::SolveError;
use super::progress::Progress;

/// A method to an equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Picks and orders the exact methods, and gives up where they would take too long.
    #[default]
    Auto,
    /// Column generation over the incentive constraints. For any game.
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
    /// Supports first: those of a Nash equilibrium, with correlation only if its probabilities are not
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

/// The settings of a solve. Start from [`Options::default`] and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method.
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
    /// Go on by [`Method::Approximate`] if the exact methods give up, or have used most of the time
    /// that `cancel` leaves.
    pub fallback: bool,
    /// Where the perfect equilibrium that is found is irrational, an `enclosed` device will do.
    pub irrational: bool,
    /// Maximise the players' payoffs, summed with these weights. To minimise, negate them.
    pub maximize: Option<Vec<Rational>>,
    /// Maximise the least of the players' payoffs instead.
    pub maximin: bool,
    /// Players, each with the least that they must get.
    pub at_least: Vec<(usize, Rational)>,
    /// Players, each with the most that they may get.
    pub at_most: Vec<(usize, Rational)>,
    /// Reach every leaf with the probabilities of this device, whose advice off its own path does not matter.
    pub implement: Option<Device>,
    /// `implement` prescribes only where it advises: a lottery with no probabilities leaves its infoset free.
    pub partial: bool,
    /// The mediator sees the [state](Game::states), which the game must have.
    pub informed: bool,
    /// How far below a supremum a maximised `perfect` device may stay; by default a millionth of
    /// the objective's range over the leaves.
    pub tolerance: Option<Rational>,
    /// Proposes the bases of linear programs; by default HiGHS if it is built in.
    pub backend: Arc<dyn Backend>,
    /// Stops the solve.
    pub cancel: Cancel,
    /// Is told how far the solve has got, often.
    #[allow(clippy::type_complexity, reason = "an alias would hide the signature")]
    pub progress: Option<Arc<dyn Fn(&Progress) + Send + Sync>>,
    /// False for a search that only serves another, and whose supremum nobody would read.
    pub(crate) seeks_supremum: bool,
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
            irrational: false,
            maximize: None,
            maximin: false,
            at_least: Vec::new(),
            at_most: Vec::new(),
            implement: None,
            partial: false,
            informed: false,
            tolerance: None,
            backend: default_backend(),
            cancel: Cancel::new(),
            progress: None,
            seeks_supremum: true,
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
            (self.fallback || !self.method.is_exact(), !self.concept.has_trembles());
        let (trigger, best) = (self.conditions == Conditions::Trigger, self.asked().is_some());
        let has_aim = self.maximize.is_some() || self.maximin;
        let (epsilon, trembles) = (self.epsilon.is_some(), self.trembles.is_some());
        let at_most_zero =
            |number: &Option<Rational>| number.as_ref().is_some_and(|x| !x.is_positive());
        let is_plain = self.concept == Concept::Efpce
            && self.method.is_exact()
            && !(best || trigger || epsilon || trembles);
        let is_quasi = self.concept == Concept::QuasiPerfect;
        let conflicts = [
            (
                self.concept == Concept::Perfect,
                "`concept = efpce`, the default, gives a perfect equilibrium where it finds one, and a mediator otherwise; the command equilibria lists the perfect ones",
            ),
            (
                self.concept.description().is_uncorrelated,
                "`concept = CONCEPT` has no mediator to solve for: the command equilibria lists those equilibria. The default, `concept = efpce`, nearly always gives one of them",
            ),
            (
                is_quasi && (epsilon || trigger || self.method != Method::Auto),
                "`concept = CONCEPT` takes no `epsilon`, `method` or `conditions = trigger`",
            ),
            (
                self.irrational && !is_plain,
                "`irrational` is for an exact method's perfect equilibrium under trembles of its own choice, so it takes no objective or constraint, nor `concept`, `conditions`, `epsilon`, `trembles` or `gain`",
            ),
            (at_most_zero(&self.epsilon), "`epsilon` must be above 0"),
            (at_most_zero(&self.tolerance), "`tolerance` must be above 0"),
            (self.gain.as_ref().is_some_and(Rational::is_negative), "`gain` cannot be negative"),
            (
                efce && (epsilon || trembles),
                "`concept = CONCEPT` has no trembles, so it takes neither `epsilon` nor `trembles`",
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
                "`ASKED` is exact, so it takes neither `gain` nor `fallback`",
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
            (self.partial && self.implement.is_none(), "`partial` needs `implement`"),
            (self.tolerance.is_some() && !has_aim, "`tolerance` needs `maximize` or `maximin`"),
            (
                self.maximize.is_some() && self.maximin,
                "`maximin` is an objective of its own, so it takes no `maximize`",
            ),
            (
                trigger && efce && self.concept != Concept::Efce,
                "`concept = CONCEPT` has deviators of its own, so it takes no `conditions`",
            ),
            (
                best && !matches!(self.method, Method::Auto | Method::Columns),
                "`ASKED` needs `method = auto` or `method = columns`: the other methods have no objective",
            ),
            (
                best && epsilon,
                "`ASKED` compares payoffs without trembles, so it takes no `epsilon`",
            ),
            (
                best && trigger && !efce,
                "`ASKED` needs the obedience conditions, or `concept = efce`",
            ),
        ];
        match conflicts.iter().find(|(holds, _)| *holds) {
            Some((_, reason)) => {
                let reason = reason.replace("CONCEPT", self.concept.name());
                Err(SolveError::Usage(reason.replace("ASKED", self.asked().unwrap_or_default())))
            }
            None => Ok(()),
        }
    }

    /// Whether the settings give an objective or a constraint, so that a solve is a search.
    pub fn has_question(&self) -> bool {
        self.asked().is_some()
    }

    /// The first of the options that give an objective or a constraint.
    fn asked(&self) -> Option<&'static str> {
        let given = [
            (self.maximize.is_some(), "maximize"),
            (self.maximin, "maximin"),
            (!self.at_least.is_empty(), "at_least"),
            (!self.at_most.is_empty(), "at_most"),
            (self.implement.is_some(), "implement"),
        ];
        given.into_iter().find(|(is_given, _)| *is_given).map(|(_, name)| name)
    }

    /// The game that is solved: for an informed mediator, the informed one.
    pub(crate) fn game<'g>(&self, game: &'g Game) -> Result<&'g Game, SolveError> {
        let none = "`informed` needs a state for the mediator to see, but in this game chance decides nothing before a player moves";
        if self.informed {
            game.informed().ok_or_else(|| SolveError::Usage(none.into()))
        } else {
            Ok(game)
        }
    }

    /// How far below a supremum a `perfect` device of `game` may stay.
    pub(crate) fn tolerance_in(&self, game: &Game, objective: &Aim) -> Rational {
        let extremes = |value: &dyn Fn(&[Rational]) -> Rational| {
            (game.leaves().map(value).min(), game.leaves().map(value).max())
        };
        let (low, high) = match objective {
            Aim::Maximize(weights) => extremes(&|payoffs| dot(payoffs, weights)),
            // The least expected payoff may exceed the least payoff of every leaf.
            _ => (0..game.real_players())
                .map(|player| extremes(&|payoffs| payoffs[player].clone()))
                .reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)))
                .unwrap_or_default(),
        };
        // Every device is best for a constant objective, so any positive tolerance will do.
        let range = high.zip(low).map(|(high, low)| high - low).filter(Rational::is_positive);
        let usual = range.unwrap_or_else(|| game.payoff_range()) / Rational::from(1_000_000);
        self.tolerance.clone().unwrap_or(usual)
    }

    /// What is asked of the play of `game`.
    pub(crate) fn question(&self, game: &Game) -> Result<Question, SolveError> {
        let mut question = Question::new(match &self.maximize {
            Some(weights) => Aim::Maximize(weights.clone()),
            None if self.maximin => Aim::Maximin,
            None => Aim::Any,
        });
        question.at_least = self.at_least.clone();
        question.at_most = self.at_most.clone();
        if let Some(device) = &self.implement {
            let unfit = |fault: String| {
                SolveError::Usage(format!("`implement` takes a device of this game, but {fault}"))
            };
            if device.is_informed(game) && !self.informed {
                return Err(SolveError::Usage(
                    "`implement` needs `informed` for a device that has states".into(),
                ));
            } else if self.partial {
                super::prescribed::prescribe(game, device, &mut question).map_err(unfit)?;
            } else {
                device.check(game).map_err(|fault| unfit(fault.to_string()))?;
                question.play = Some(efpce_verify::leaf_probabilities(game, &device.components));
            }
        }
        let players = game.players().len();
        let name = match &self.maximize {
            Some(weights) if weights.len() != players => "maximize",
            _ if self.at_least.iter().any(|(player, _)| *player >= players) => "at_least",
            _ => "at_most",
        };
        match misfit(&question, game) {
            Some(fault) => Err(SolveError::Usage(format!("`{name}` {fault}"))),
            None => Ok(question),
        }
    }
}
