//! Extensive-form perfect correlated equilibria (Marchesi and Gatti 2021), exact and certified.
//!
//! A mediator, or [`Device`], advises each player at each of their infosets. [`solve`] finds one
//! that everybody obeys even when every move may tremble, and returns it only after [`verify`] has
//! accepted its [`Guarantee`]. All numbers are exact [`Rational`]s, and all indices count from 0.
//!
//! ```
//! use efpce::{GameBuilder, Guarantee, Mediator, Options};
//!
//! // Add a node, then the subtree after each of its actions.
//! let mut tree = GameBuilder::new(["Entrant", "Incumbent"])?;
//! let door = tree.infoset(0, "door", ["leave", "enter"])?;
//! let reply = tree.infoset(1, "reply", ["fight", "share"])?;
//! tree.decision(door)?.leaf([1, 5])?;
//! tree.decision(reply)?.leaf([0, 0])?.leaf([2, 2])?;
//! let game = tree.finish()?;
//!
//! let device = efpce::solve(&game, &Options::default())?.device;
//! assert_eq!(device.guarantee, Some(Guarantee::Perfect));
//!
//! // The threat to fight is empty, so the advice is to enter and to share.
//! let mediator = Mediator::new(&game, &device, 0)?;
//! assert_eq!([mediator.advise(0), mediator.advise(1)], [1, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Get a game | [`GameBuilder`], [`formats::read_game`], [`zoo::generate`] |
//! | Find a device, or the best one | [`solve`] with [`Options`], [`objective_weights`] |
//! | Let the mediator see the [state](Game::states) | [`Options::informed`], [`Component::state`] |
//! | See which payoffs two players can get | [`frontier`], [`frontier_between`] |
//! | Set the concepts side by side | [`compare`] |
//! | List Nash, sequential or perfect equilibria | [`equilibria`]; the table of a tree, [`strategic`] |
//! | Judge a device by every concept | [`classify`] |
//! | Judge a device | [`judge`]; or its two halves, [`verify`] and [`strongest`] |
//! | Check a bound, or that constraints cannot be met | [`judge_proof`] |
//! | Measure a device, or samples | [`measure_gap`]; or [`gap`], with no defaults |
//! | Measure a learner, iterate by iterate | [`GapCurve`] |
//! | Describe, explain, draw or sample | [`report`] |
//! | Use a device | [`Mediator`], [`perturb`], [`extend`], [`formats::write_device`] |
//! | Write a front end: any command from JSON, with its checks and defaults | [`request`] |
//! | Plug in an LP solver | [`backend`] |
//! | Solve a trembling LP that is no game | [`limit`] |
//!
//! All that the command `efpce` does can be done here, with the same text and JSON. An error names an
//! option by its field, as in "`tolerance` needs `maximize`".
//!
//! Nothing here prints or exits. Long computations take a [`Cancel`], report through `tracing`, and
//! run on the current `rayon` pool. The cargo feature `highs` builds in the HiGHS back end, which
//! needs cmake, a C++ compiler and libclang.

pub mod backend;
mod curve;
mod deviation;
mod judgement;
mod measurement;
mod objective;
mod perturbation;
mod proof;
pub mod report;
pub mod request;
mod strategic;

pub use curve::GapCurve;
pub use efpce_extended::{ExtendError, extend};
pub use efpce_game::{
    Aim, Basis, ChanceHandle, ChanceSet, Component, Concept, Conditions, Device, DeviceError,
    Family, Game, GameBuilder, GameError, Goal, Guarantee, Infoset, InfosetHandle, Lottery, Node,
    Objective, OutcomeHandle, Proof, Question, Score, State, Status, Supremum, TrembleError,
    Trembles, Witness, limits, printable,
};
pub use efpce_num::{Cancel, Cancelled, ParseRationalError, Poly, Rational};
pub use efpce_refinement::{Ladder, Obstacle, Rung, Standing, Strongest, classify, strongest};
pub use efpce_report::Mediator;
pub use efpce_solve::{
    Comparison, Corner, Equilibria, EquilibriaOptions, Equilibrium, Extreme, Frontier, Method,
    Options, Polygon, Progress, Rejected, Solution, SolveError, Span, compare, equilibria,
    frontier, frontier_between, solve,
};
pub use efpce_verify::{
    Deviation, Gap, Measure, PlayerGap, Refusal, Verified, VerifyError, gap, payoffs, verify,
};
pub use judgement::{JudgeOptions, Judged, Judgement, judge};
pub use measurement::{GapError, GapOptions, Measurement, default_epsilon, measure_gap};
pub use objective::objective_weights;
pub use perturbation::{perturb, perturb_to_digits};
pub use proof::{ProofJudgement, judge_proof};
pub use strategic::strategic;

/// Reading and writing games, devices and trembles.
///
/// ```
/// use efpce::formats::{Format, read_game, write_game};
///
/// let text = r#"Game(version: 1, players: ["Entrant", "Incumbent"],
///     tree: Move(player: "Entrant", actions: {
///         "out": Pay([1, 5]),
///         "in": Move(player: "Incumbent", actions: {"fight": Pay([0, 0]), "share": Pay([2, 2])}),
///     }))"#;
/// let game = read_game("entry.ron", text.as_bytes())?.game;
/// assert!(write_game(&game, Format::Efg)?.starts_with("EFG 2 R"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod formats {
    pub use efpce_formats::{
        Format, Layout, Loaded, LoadedDevice, MAX_FILE_BYTES, NameError, Names, OneMatrix,
        ReadError, ReadOptions, Reading, WriteError, fingerprint, normalise_odds, read_device,
        read_device_as, read_double, read_game, read_game_with, read_proof, read_trembles,
        with_plain_labels, write_device, write_game, write_notices, write_proof,
    };
}

/// Benchmark games, generated from their rules.
///
/// ```
/// assert_eq!(efpce::zoo::generate("kuhn,players=3")?.players().len(), 3);
/// # Ok::<(), efpce::zoo::ZooError>(())
/// ```
pub mod zoo {
    pub use efpce_zoo::{Family, Parameter, ZooError, families, generate};
}

/// The limit solver: a linear program whose entries are polynomials in ε, solved for all small ε.
///
/// ```
/// use efpce::backend::{Lp, Native, Relation};
/// use efpce::{Cancel, Poly, Rational};
///
/// // Maximise x subject to ε x ≤ 3ε + ε². At ε = 0 nothing bounds x, yet its limit is 3.
/// let mut lp = Lp::new();
/// let x = lp.add_column(Poly::from(Rational::ONE));
/// let row = lp.add_row(Relation::AtMost, Poly::new(vec![0.into(), 3.into(), 1.into()]));
/// lp.add_entry(row, x, Poly::epsilon());
/// let limit = efpce::limit::solve(&lp, &Native::new(), &Cancel::new())?;
/// assert_eq!(limit.values[x].limit(), Some(3.into()));
/// # Ok::<(), efpce::Cancelled>(())
/// ```
pub mod limit {
    pub use efpce_limit::{Limit, Term, solve};
}
