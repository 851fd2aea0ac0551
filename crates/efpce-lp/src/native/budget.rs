//! The budgets and tolerances of the native back end, each with its reason.
//!
//! The simplex's *work* counts the entries that its pivots meet.

/// So much work takes about a second.
pub(super) const SECOND: usize = 150_000_000;

/// With fewer rows than this, the simplex is the quicker even when it stalls.
pub(super) const FEW_ROWS: usize = 500;
/// The simplex first gets this much work for each entry of the program, up to a second. Most warm starts need less, and
/// so do plans whose best device has few components.
pub(super) const HEAD_START: usize = 1200;
/// The most entries of a factor: 1.2 GB.
pub(super) const FACTOR_ENTRIES: usize = 150_000_000;
/// What is added to each diagonal entry. Less makes pivots unstable, and more shortens the steps.
pub(super) const REGULARISATION: f64 = 1e-7;
/// The relative gap and misses at which the path ends. From its root, crossing over still pays.
pub(super) const GAP: f64 = 1e-9;
/// A crossover is given up after so many pivots on which a row and a column disagree: its basis is ill-conditioned.
pub(super) const INACCURACIES: usize = 10;
/// A program with a smaller entry is left to the simplex: the path's end would not tell its small numbers from 0.
/// Those are the programs with trembles.
pub(super) const LEAST_ENTRY: f64 = 1e-7;
/// The most steps. Programs with an optimum take a tenth to a third as many.
pub(super) const STEPS: usize = 150;
