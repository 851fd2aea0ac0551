//! The budgets and tolerances of this crate, each with its reason. Each step takes a multiple of one.

/// Symmetries are sought in programs with more columns than this. Smaller ones are quick as they are,
/// and their vertices split into far fewer profiles than a symmetric plan does. The program for strict
/// advice is slower, and starts at a fifth; that over cells is dense, and starts at a tenth.
pub(crate) const FOLD_FROM: usize = 15_000;
/// How often the search for one profile within a plan may take a choice back.
pub(crate) const BACKTRACKS: usize = 300;
/// How many of the master's profiles each round climbs from.
pub(crate) const CLIMBS: usize = 24;
/// How often those climbs are tried again, from shaken profiles, before the slow exact pricing.
pub(crate) const STUBBORNNESS: usize = 20;
/// The most idle profiles that the master keeps. One round adds at most a tenth as many.
pub(crate) const IDLE_PROFILES: usize = 300;
/// Exact pricing keeps bases of at most so many tuples in all, which take about as many bytes.
pub(crate) const KEPT_BASES: usize = 50_000_000;
/// A float gain below this share of the largest coefficient is taken for rounding. A back end resolves
/// probabilities of ten times as much, and a margin of a thousand times stands well clear.
pub(crate) const NOISE: f64 = 1e-8;
/// The most profiles of reduced plans that are listed, unless the game is a table. They take 300 MB.
pub(crate) const CELLS: usize = 2_000_000;
/// The most entries of a program over them that are searched for symmetries. A pass takes a second.
pub(crate) const FOLD_WORK: usize = 1 << 27;
/// Strict advice should be better than any deviation by this share of the payoff range. Floats resolve
/// it, and it seldom moves the best device far.
pub(crate) const MARGIN: (i64, i64) = (1, 1000);
/// The constraints that a round adds for each player of a table, besides a quarter of those there are.
/// Fewer make many rounds where plans are refuted one by one, and more make each round slow.
pub(crate) const NEW_ROWS: usize = 60;
/// With fewer rows than this, a round in floats takes no time to speak of; in fractions, with a tenth.
pub(crate) const MANY_ROWS: usize = 1000;
/// Probabilities that sum to this much shrink a back end's tolerances to a few units in the last place.
pub(crate) const MAGNIFIED: f64 = 1e4;
/// How sharply the draws of a strict device attend to its weakest advice: η times the payoff range.
pub(crate) const DRAW_RATE: f64 = 6.0;
/// They are done when each switch has lost this share of the payoff range, over all draws.
pub(crate) const DRAW_LEAD: f64 = 0.05;
/// They are given up after so many for each plan, or so many products, which take about a second.
pub(crate) const DRAWS: usize = 40;
pub(crate) const DRAW_WORK: usize = 1 << 30;
