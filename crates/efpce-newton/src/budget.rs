//! How much work and memory each way gets. All are counts, so every run takes the same course.

/// The most entries in either factor of one stage; with their copies, about a gigabyte. The pairs of a node
/// and one above it, times their actions, may be twice as many. A deep stage has quadratically many.
pub(crate) const MAX_FILL: usize = 1 << 25;
/// The steps that a stage gets in the first sweep, which suffice for most. Each sweep doubles them.
/// A stage that is stuck thus holds up the others only for a while.
pub(crate) const FIRST_SWEEP: usize = 64;
/// The path joins in once so many damped steps have failed to halve the homotopy's parameter. They draw a new
/// temper after a fifth as many, or after ten times as many if it is a patient one, whose drift takes hundreds.
/// Either way starts afresh after four times as many without halving the gain, times 1, 2, 1, 4, 1, 2, 1, 8, …
/// Most runs that succeed are short, yet no path is too long to be followed in the end.
pub(crate) const STALLED: usize = 100;
/// The path takes one step in so many, as damped steps still win on most games.
pub(crate) const PATH_SHARE: usize = 4;
