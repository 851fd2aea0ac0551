//! How much work and memory each way gets. All are counts, so every run takes the same course.

/// The most blocks in the factors of one stage. Each takes some tens of bytes.
pub(crate) const MAX_FILL: usize = 1 << 24;
/// The most pairs of a node and one above it, times their actions. A deep stage has quadratically many.
pub(crate) const MAX_MEETINGS: usize = 1 << 26;

/// The steps that a stage gets in the first sweep, which suffice for most. Each sweep doubles them.
/// A stage that is stuck thus holds up the others only for a while.
pub(crate) const FIRST_SWEEP: usize = 64;
/// The path joins in once so many damped steps have failed to halve the barrier.
pub(crate) const STALLED: usize = 100;
/// Then it takes one step in so many, as damped steps still win on most games.
pub(crate) const PATH_SHARE: usize = 4;
/// Either way starts afresh after so many steps without halving the gain. Each new start waits
/// half as long again, so that no path is too long to be followed in the end.
pub(crate) const FIRST_PATIENCE: usize = 400;
