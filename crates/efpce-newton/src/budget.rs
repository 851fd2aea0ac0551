//! How much work and memory each way gets. All are counts, so every run takes the same course.

/// The most entries in either factor of one stage. With their copies, that is about a gigabyte.
pub(crate) const MAX_FILL: usize = 1 << 25;
/// The most pairs of a node and one above it, times their actions. A deep stage has quadratically many.
pub(crate) const MAX_MEETINGS: usize = 1 << 26;

/// The steps that a stage gets in the first sweep, which suffice for most. Each sweep doubles them.
/// A stage that is stuck thus holds up the others only for a while.
pub(crate) const FIRST_SWEEP: usize = 64;
/// The path joins in once so many damped steps have failed to halve the barrier.
pub(crate) const STALLED: usize = 100;
/// Then it takes one step in so many, as damped steps still win on most games.
pub(crate) const PATH_SHARE: usize = 4;
/// Either way starts afresh after so many steps without halving the gain, times 1, 2, 1, 4, 1, 2, 1, 8, …
/// Most runs that succeed are short, yet no path is too long to be followed in the end.
pub(crate) const PATIENCE: usize = 400;
/// Damped steps that do not halve the barrier draw a new temper after so many.
pub(crate) const TEMPER_STEPS: usize = 20;
/// A patient temper is kept for so many, as its drift takes hundreds.
pub(crate) const PATIENT_STEPS: usize = 1000;
