//! How much work and memory each method gets. All are counts, so every run takes the same course.
//!
//! Work is in the units of the kernel's `work`, its cost for one iteration.

/// What an iteration costs in any game, however small.
pub(crate) const OVERHEAD: usize = 500;

/// The first learner gets this much work before it may be called stalled: it is the quickest on
/// most games, and the others would take a third of its turns.
pub(crate) const FIRST_WORK: usize = 20_000_000;
/// It also gets this many iterations, as on a large game that work buys too few to judge it by.
pub(crate) const FIRST_ITERATIONS: usize = 4096;
/// It has stalled if doubling its iterations left more than this share of the gain. A gain that
/// falls like 1/t leaves 0.5, and one that falls like 1/√t leaves 0.71.
pub(crate) const STALLED: f64 = 0.6;
/// The method with the least gain gets this many times the work of each other, so that the race
/// costs the winner at most a third of its speed.
pub(crate) const LEADER_SHARE: usize = 4;
/// The fewest and the most iterations in a learner's turn. Its gain is measured after each turn,
/// which costs some iterations, and a long turn would overshoot the target.
pub(crate) const SHORTEST_TURN: usize = 16;
pub(crate) const LONGEST_TURN: usize = 128;

/// The iterations of the learner from which Newton's method starts when it is asked for by name.
/// Such a start about halves its steps on random games and on poker.
pub(crate) const START_ITERATIONS: usize = 512;
/// A turn of Newton's method has the work of so many iterations, which is some steps.
pub(crate) const NEWTON_TURN: usize = 256;
/// Beside Newton's method, the mixture waits for this many turns of it, so that a device has one
/// component where that is to be had soon.
pub(crate) const MIXTURE_WAIT: usize = 128;
/// A mixture that falls short of the target is preferred to one component only if its gain is less
/// than this share of that one's.
pub(crate) const MIXTURE_EDGE: f64 = 0.5;

/// How many of the first learner's iterates a round of the mixture is offered. Each is one more
/// column in that round's Newton steps.
pub(crate) const SEEDS: usize = 4;
/// How many iterations apart they lie, as neighbours hardly differ.
pub(crate) const SEED_SPACING: usize = 16;
/// The most Newton steps on the weights in a round; the next round brings new columns anyway.
pub(crate) const NEWTON_STEPS: usize = 4;
/// For how many rounds a component without weight is kept, in case the regrets turn back to it.
pub(crate) const IDLE_ROUNDS: usize = 5;
/// Histories multiply with each lottery on the way to an infoset. A component may bring this many to
/// each, which few games exceed; beyond that its advice is drawn.
pub(crate) const HISTORIES: usize = 64;
/// The rows of components that are gone are forgotten once there are this many, and whenever the
/// rows have doubled since.
pub(crate) const FIRST_CLEARING: usize = 1 << 18;
/// The most rows of a mixture, and the most entries of all its components in them. These bound only
/// its memory, to some gigabytes.
pub(crate) const MAX_ROWS: usize = 1 << 27;
pub(crate) const MAX_ENTRIES: usize = 1 << 27;
/// So many entries of the violated rows are held densely at a time: 32 MB.
pub(crate) const DENSE_ENTRIES: usize = 1 << 22;
/// A gain shows progress if it is at most this share of the gain of uniform advice.
pub(crate) const PROGRESS: f64 = 0.9;
/// After so many iterations, the second learner's average is harder to exploit than a stalled first one's.
pub(crate) const TRUSTED_AGE: usize = 128;
