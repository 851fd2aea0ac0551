//! Every budget of a solve, with its reason. Each step takes a multiple of one of these.
//!
//! Budgets are counts, not clocks, so that an answer does not depend on the machine. The *size* of
//! some columns is their number times the game's sequences.

/// How long a method tries before it makes way for the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    /// Entries of the master, summed over the rounds of a column search.
    pub(crate) work: usize,
}

impl Budget {
    /// For methods that `auto` picks, which are given up after some minutes.
    pub(crate) const BRIEF: Self = Self { work: 60_000_000 };
    /// For the equilibrium from which a search for the best one starts, and which it can do without.
    pub(crate) const GLANCE: Self = Self { work: 1_000_000 };
    /// For a method that was asked for by name. No guess cuts it short.
    pub(crate) const THOROUGH: Self = Self { work: usize::MAX };

    /// The most rows of a program in sequence form, whose cost grows with their square.
    pub(crate) fn program_rows(self) -> usize {
        20 * self.work.isqrt()
    }

    /// The most pivots of Lemke's algorithm, times rows.
    pub(crate) fn lemke_work(self) -> usize {
        self.work.saturating_mul(34)
    }

    /// For best responses: the iterations of their guess, the further starts drawn from it, and the
    /// rounds from one start. They often cycle, so `auto` gives them up within moments.
    pub(crate) fn responses(self) -> [usize; 3] {
        if self == Self::THOROUGH { [1000, 50, 200] } else { [100, 2, 12] }
    }
}

/// The ε at which a step works or starts, as the power of 1/2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smallness(pub(crate) i32);

impl Smallness {
    /// For work in floats, which must resolve several powers of ε. They still find a basis at its square.
    pub(crate) const FLOATS: Self = Self(7);
    /// For a master: small enough that its columns usually serve in the limit too.
    pub(crate) const MASTER: Self = Self(10);
    /// For best responses in 256 bits, which then order actions as the limit does.
    pub(crate) const RESPONSES: Self = Self(24);
    /// For completing advice, where weights as small as a tolerance must still outweigh trembles.
    pub(crate) const COMPLETION: Self = Self(80);
    /// For choosing the structure of a stage, and the next if the verifier refutes it.
    pub(crate) const STAGES: [Self; 2] = [Self(32), Self(96)];
    /// Those through which Newton's method follows an equilibrium. It needs steps of about a tenth, and
    /// below the last, floats miss too many gaps of the second order.
    pub(crate) const FOLLOWED: [Self; 3] = [Self::FLOATS, Self::MASTER, Self(13)];
}

/// The unit of work: so many steps in floats take about a second.
pub(crate) const SECOND: usize = 200_000_000;
/// Up to this many nodes or sequences a second method takes a moment, and anybody can read a witness
/// in polynomials.
pub(crate) const SMALL_GAME: usize = 300;
/// Up to this size a step is tried though it seldom succeeds. So many pure profiles are listed: an exact
/// LP over them takes seconds.
pub(crate) const SMALL_SIZE: usize = 20_000;
/// The largest size at which each unit may hold a polynomial, or a column of an LP, within some
/// gigabytes. Components, whose units take about 200 bytes, may have ten times as many.
pub(crate) const LARGE_SIZE: usize = 2_000_000;
/// Beyond this size each verification takes seconds, so a device is completed in only the quickest way,
/// and its weights are not rounded.
pub(crate) const BOLD_SIZE: usize = 300_000;
/// Under `fallback`, the exact methods' share of a time limit. The rest buys a small gain on most games
/// that they could have solved in the whole.
pub(crate) const EXACT_SHARE: f64 = 0.6;
/// The most dimensions of the ellipsoid. A step costs their square, and the steps needed grow as fast.
pub(crate) const ELLIPSOID_DIMENSIONS: usize = 600;
/// The highest degree of a polynomial. The time to interpolate one grows with the cube, and from an
/// eighth of this a basis is quicker to check.
pub(crate) const DEGREE: usize = 1024;

/// In floats, a difference below this share of the values compared is taken for rounding.
pub(crate) const NOISE: f64 = 1e-9;
/// A probability below this is taken for noise, or to vanish with ε. In a constant-sum game an action is
/// open from the start down to its square, as opening it later costs more pivots.
pub(crate) const RARE: f64 = 0.01;
/// Trembles rarer than this are beyond the floats of Newton's method.
pub(crate) const SMALLEST_TREMBLE: f64 = 1e-100;

/// The columns that seed a master, or make up a `limit` answer. More slow its rounds and lengthen its
/// polynomials. A search that needs slack, or knows its supports, takes four times as many.
pub(crate) const COLUMNS: usize = 150;
/// How many of the heaviest columns each get a successor in a round, and the passes over all infosets that
/// improve one. Any column that meets the prices will do; with an objective climbing often fails, and
/// takes more of both.
pub(crate) const ANCHORS: usize = 4;
pub(crate) const SWEEPS: usize = 2;
/// How often a cheap step is tried in vain: a round of best responses, a column that stays idle, a
/// profile or a deviator alone.
pub(crate) const TRIES: usize = 8;
/// How often ε is squared in search of columns that serve for all smaller ones. It is then below
/// 2⁻⁷⁰⁰⁰, and only payoffs of thousands of digits could call for more.
pub(crate) const SQUARINGS: usize = 10;

/// How many equilibria of a stage are followed in search of a rational one. Which one a start leads to is luck.
pub(crate) const STARTS: u64 = 6;
/// A stage with at most this many supports has them all tried, as three players with three actions do.
pub(crate) const LISTED_SUPPORTS: usize = 750;
/// A stage with at most this many profiles is searched for a device with slack.
pub(crate) const LISTED_PROFILES: usize = 256;
/// The largest denominator of probabilities that the equations leave free.
pub(crate) const WISH_DENOMINATOR: u64 = 24;
/// The denominators to which weights are rounded, the first that keeps the slack. Each divides the next.
pub(crate) const DENOMINATORS: [i64; 8] = [2, 10, 20, 100, 200, 1000, 100_000, 1_000_000_000];
/// The digits to which the weights of a best device are rounded. Each try costs a verification.
pub(crate) const WEIGHT_DIGITS: [u32; 7] = [3, 6, 8, 10, 12, 15, 18];
/// A correlation plan with at most this many tuples takes seconds; before a larger one, local search runs.
pub(crate) const QUICK_TUPLES: usize = 100_000;
/// Where reduced plans are too many to list, a Nash equilibrium is sought as an NFCE only up to this many
/// nodes, or under perfect information. In larger games that search takes minutes.
pub(crate) const NFCE_NODES: usize = 100_000;
/// The most starts of best responses, which take under a second. A search for trembles costs four of them.
pub(crate) const PURE_STARTS: usize = 400;
/// The most bases of a best-response polytope that are visited, which keeps memory under a gigabyte. A comparison,
/// which has other searches to fall back on, takes a tenth of that, and of the profiles.
pub(crate) const MOST_BASES: usize = 1_000_000;
/// The most ways to fill in a reduced profile that are listed, and the most that are tried while none holds.
pub(crate) const COMPLETIONS: [usize; 2] = [64, 1024];
