//! How much work and memory each method gets. All are counts, so every run takes the same course.
//!
//! Work is in the units of the kernel's `work`, its cost for one iteration.

/// What an iteration costs in any game, however small.
pub(crate) const OVERHEAD: usize = 500;
/// The most iterations in a learner's turn, and the unit of the schedule. The gain is measured after each
/// turn, which costs some iterations, and a longer one would overshoot the target. Iterates less than an
/// eighth of a turn apart hardly differ. A start from four turns about halves the steps of Newton's method.
pub(crate) const TURN: usize = 128;
/// The first learner gets this much work, and 32 turns, before it may be called stalled: it is the
/// quickest on most games, and the others would take a third of its time.
pub(crate) const FIRST_WORK: usize = 20_000_000;
/// It has stalled if doubling its iterations left more than this share of the gain. A gain that
/// falls like 1/t leaves 0.5, and one that falls like 1/√t leaves 0.71.
pub(crate) const STALLED: f64 = 0.6;
/// A gain shows progress if it is at most this share of the gain of uniform advice.
pub(crate) const PROGRESS: f64 = 0.9;
/// The method with the least gain gets this many times the work of each other, so that the race
/// costs the winner at most a third of its speed.
pub(crate) const LEADER_SHARE: usize = 4;
/// Beside Newton's method, the mixture waits for this many turns of it, so that a device has one
/// component where that is to be had soon.
pub(crate) const MIXTURE_WAIT: usize = 128;
/// How many of the first learner's iterates a round of the mixture is offered, and the most Newton steps
/// on its weights; the next round brings new columns anyway.
pub(crate) const SEEDS: usize = 4;
/// For how many rounds a component without weight is kept, in case the regrets turn back to it.
pub(crate) const IDLE_ROUNDS: usize = 5;
/// Histories multiply with each lottery on the way to an infoset. A component may bring this many to
/// each, which few games exceed; beyond that its advice is drawn.
pub(crate) const HISTORIES: usize = 64;
/// The most constraints of a mixture, and the most entries of all its components in them, which bounds
/// its memory to some gigabytes. A 32nd is held densely at a time. From a 512th, the constraints of
/// components that are gone are forgotten whenever their number has doubled.
pub(crate) const MAX_ENTRIES: usize = 1 << 27;
