//! The budgets and tolerances of this crate, each with its reason.

/// Symmetries are sought in programs with more columns than this. Smaller ones are quick as they are,
/// and their vertices split into far fewer profiles than a symmetric plan does.
pub(crate) const FOLD_FROM: usize = 15_000;
/// The same for strict advice, whose program takes some twenty times as long.
pub(crate) const FOLD_STRICT_FROM: usize = 3_000;
/// Symmetries are used if they leave no more than one column in this many.
pub(crate) const WORTH_FOLDING: usize = 2;
/// How often the search for one profile within a plan may take a choice back.
pub(crate) const BACKTRACKS: usize = 300;
/// How many of the master's profiles each round climbs from.
pub(crate) const CLIMBS: usize = 24;
/// How many times as many climbs are tried, from shaken profiles, before the slow exact pricing.
pub(crate) const STUBBORNNESS: usize = 20;
/// The most profiles that one round adds, and the most idle ones that the master keeps.
pub(crate) const NEW_PROFILES: usize = 30;
pub(crate) const IDLE_PROFILES: usize = 300;
/// A float gain below this share of the largest coefficient is taken for rounding.
pub(crate) const NOISE: f64 = 1e-8;
/// The first round after which the master's device is made exact; the gaps then double.
pub(crate) const FIRST_CONFIRMATION: usize = 16;
/// The most profiles of reduced plans for which a program is written, unless the game is a table.
pub(crate) const CELLS: usize = 300_000;
/// Strict advice should be better than any deviation by this share of the payoff range. Floats resolve
/// it, and it seldom moves the best device far.
pub(crate) const MARGIN: (i64, i64) = (1, 1000);
/// The rows that a round adds for each player of a table, besides a quarter of those there are. Fewer
/// make many rounds where plans are refuted one by one, and more make each round slow.
pub(crate) const NEW_ROWS: usize = 60;
/// With fewer rows than this, a round takes no time to speak of.
pub(crate) const MANY_ROWS: usize = 1000;
/// The best device of a table is easy to find in fractions if it has at most so many cells, and none has
/// smaller odds than these. It then takes a fraction of a second.
pub(crate) const EASY_BASIS: usize = 100;
pub(crate) const EASY_ODDS: f64 = 1e-7;
/// A margin of this share of the payoff range stands well clear of a back end's tolerances.
pub(crate) const SEEN_MARGIN: f64 = 1e-5;
/// How many margins are tried. The second is fitted to what the first has cost, and nearly always does.
pub(crate) const SHRINKINGS: usize = 4;
/// Odds that sum to this much shrink a back end's tolerances to a few units in the last place.
pub(crate) const MAGNIFIED: f64 = 1e4;
/// How sharply a cushion attends to its weakest advice: η times the payoff range.
pub(crate) const CUSHION_RATE: f64 = 6.0;
/// A cushion is done when each switch has lost this share of the payoff range, over all its draws.
pub(crate) const CUSHION_LEAD: f64 = 0.05;
/// It is given up after so many draws for each plan, or so many products, which take about a second.
pub(crate) const CUSHION_DRAWS: usize = 40;
pub(crate) const CUSHION_WORK: usize = 1 << 30;
