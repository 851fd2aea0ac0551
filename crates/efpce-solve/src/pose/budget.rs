//! Every budget of a solve, with its reason.
//!
//! Budgets are counts, not clocks, so that an answer does not depend on the machine. The *size* of
//! some columns is their number times the game's sequences.

/// How long a route tries before it makes way for the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Iterations of the guess from which best responses start.
    pub(crate) response_guess: usize,
    /// Further starts for best responses, drawn from that guess.
    pub(crate) response_starts: usize,
    /// Rounds of best responses from one start.
    pub(crate) response_rounds: usize,
    /// Entries of the master, summed over the rounds of a column search.
    pub(crate) master_work: usize,
    /// Rows of a program in sequence form.
    pub(crate) program_rows: usize,
    /// Pivots of Lemke's algorithm, times rows.
    pub(crate) lemke_work: usize,
    /// Whether a route may be cut short by a guess that happens to be an equilibrium.
    pub(crate) shortcuts: bool,
}

impl Budget {
    /// For routes that `auto` picks: best responses are given up within moments, as they often cycle,
    /// and the others after some minutes.
    pub(crate) const BRIEF: Self = Self {
        response_guess: 100,
        response_starts: 2,
        response_rounds: 12,
        master_work: 60_000_000,
        program_rows: 150_000,
        lemke_work: 2_000_000_000,
        shortcuts: true,
    };

    /// For the equilibrium from which a search for the best one starts, and which it can do without.
    pub(crate) const GLANCE: Self = Self {
        master_work: 1_000_000,
        program_rows: 20_000,
        lemke_work: 20_000_000,
        ..Self::BRIEF
    };

    /// For a route that was asked for by name. Those that are sure to end have no limit.
    pub(crate) const THOROUGH: Self = Self {
        response_guess: 1000,
        response_starts: 50,
        response_rounds: 200,
        master_work: usize::MAX,
        program_rows: usize::MAX,
        lemke_work: usize::MAX,
        shortcuts: false,
    };
}

/// The ε at which a step works or starts, as the power of 1/2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Smallness(pub(crate) i32);

impl Smallness {
    /// For work in floats, which must resolve several powers of ε.
    pub(crate) const FLOATS: Self = Self(7);
    /// For a master: small enough that its columns usually serve in the limit too.
    pub(crate) const MASTER: Self = Self(10);
    /// For a constant-sum game: floats still find its basis, which usually serves in the limit too.
    pub(crate) const MINIMAX: Self = Self(14);
    /// Below this a back end sees too little of a master, and only spoils the basis at hand.
    pub(crate) const BACKEND: Self = Self(20);
    /// For best responses in 256 bits, which then order actions as the limit does.
    pub(crate) const RESPONSES: Self = Self(24);
    /// For completing advice, where weights as small as a tolerance must still outweigh trembles.
    pub(crate) const COMPLETION: Self = Self(80);
}

/// Picking a route.
pub(crate) mod methods {
    /// Under `fallback`, the exact routes' share of a time limit. The rest buys a small gain on most
    /// games that they could have solved in the whole.
    pub(crate) const EXACT_SHARE: f64 = 0.6;
    /// Beyond this many nodes `auto` tries only games of perfect information, which take one pass.
    pub(crate) const EXACT_NODES: usize = 1_000_000;
    /// Up to this many nodes `auto` answers a request for the trigger rows by those rows. Beyond, the
    /// routes for one component are far quicker, and their answers meet those rows too.
    pub(crate) const TRIGGER_NODES: usize = 2_000;
    /// Up to this many nodes `auto` goes on to `columns` after a device that is only `limit`. Its other
    /// profiles may hold one with slack, and it takes less than a second.
    pub(crate) const SECOND_TRY_NODES: usize = 300;
    /// The most dimensions of the ellipsoid. A step costs their square, and the steps needed grow as fast.
    pub(crate) const ELLIPSOID_DIMENSIONS: usize = 600;
    /// Up to this many sequences a two-player witness is written as polynomials, which anybody can read.
    pub(crate) const POLYNOMIAL_SEQUENCES: usize = 300;
    /// Polynomials of a higher degree take longer to check than a basis.
    pub(crate) const POLYNOMIAL_DEGREE: usize = 128;
}

/// Guessing supports.
pub(crate) mod guess {
    /// An action advised less often than this is taken for noise.
    pub(crate) const NOISE: f64 = 0.01;
    /// The most terms of the sequence form that a guess may visit: about a second's worth.
    pub(crate) const WORK: usize = 200_000_000;
    /// The most profiles drawn to seed a master. More slow its first rounds, and save few.
    pub(crate) const SAMPLES: usize = 150;
    /// Rounds of best responses that may spare a column search altogether.
    pub(crate) const RESPONSE_ROUNDS: usize = 8;

    /// Iterations before a column search, where each good column saves a round of the master.
    pub(crate) fn before_columns(sequences: usize) -> usize {
        (20 * sequences).clamp(200, 3000)
    }

    /// Iterations before pivoting, which mends a poor guess cheaply.
    pub(crate) fn before_pivots(sequences: usize) -> usize {
        (10 * sequences).min(1000)
    }
}

/// Solving a constant-sum game over its open actions.
pub(crate) mod minimax {
    /// An action that is advised this often is open from the start. Opening it later costs more pivots.
    pub(crate) const OPEN_ODDS: f64 = 1e-4;
    /// In floats, a response that gains less than this share of the payoff range opens nothing, as the
    /// back end could not see it.
    pub(crate) const NOISE: f64 = 1e-10;
}

/// Generating columns.
pub(crate) mod columns {
    /// How many of the heaviest columns each get a successor in a round. More only lengthen the master.
    pub(crate) const ANCHORS: usize = 4;
    /// Passes over all infosets that improve a successor. Any column that meets the prices will do.
    pub(crate) const SWEEPS: usize = 2;
    /// In floats, a row counts as met if it is missed by less than this share of the values compared.
    pub(crate) const NOISE: f64 = 1e-9;
    /// After this many rounds in floats, the rows and columns that were idle throughout are dropped. Each
    /// stretch is a round longer than the last, so that the search cannot cycle.
    pub(crate) const IDLE_ROUNDS: usize = 8;
    /// How many times quicker an entry of the master is in floats than in 256 bits.
    pub(crate) const FLOAT_SPEED: usize = 10;
    /// How often ε is squared in search of columns that serve for all smaller ones. It is then below
    /// 2⁻⁷⁰⁰⁰, and only payoffs of thousands of digits could call for more.
    pub(crate) const SQUARINGS: usize = 10;
}

/// Solving stage by stage, supports first.
pub(crate) mod stages {
    use super::Smallness;

    /// The ε at which structures are chosen, and the next if the verifier refutes them.
    pub(crate) const TINY: [Smallness; 2] = [Smallness(32), Smallness(96)];
    /// The ε through which Newton's method follows an equilibrium. It needs steps of about a tenth, and
    /// below the last, floats miss too many gaps of the second order.
    pub(crate) const FOLLOWED: [Smallness; 3] = [Smallness(7), Smallness(10), Smallness(13)];
    /// The gain at which Newton's method stops, as a share of the payoff range.
    pub(crate) const GAIN: f64 = 1e-11;
    /// Its work at each ε: some seconds' worth.
    pub(crate) const NEWTON_WORK: usize = 2_000_000_000;
    /// How many equilibria are followed in search of a rational one. Which one a start leads to is luck.
    pub(crate) const STARTS: u64 = 6;
    /// No other is begun after this much work: about half a second's worth.
    pub(crate) const STARTS_WORK: usize = 200_000_000;
    /// Trembles rarer than this are beyond its floats.
    pub(crate) const SMALLEST_TREMBLE: f64 = 1e-100;
    /// A stage with at most this many supports has them all tried, as three players with three actions do.
    pub(crate) const LISTED_SUPPORTS: usize = 750;
    /// A stage with at most this many profiles is searched for a device with slack.
    pub(crate) const LISTED_PROFILES: usize = 256;
    /// How often the supports that were read off an equilibrium are mended.
    pub(crate) const MENDINGS: usize = 24;
    /// The largest denominator of odds that the equations leave free.
    pub(crate) const WISH_DENOMINATOR: u64 = 24;
    /// The highest degree of a polynomial. The time to interpolate one grows with the cube.
    pub(crate) const DEGREE: usize = 1024;
    /// Profiles drawn for each action that is mixed in. About twice the rows that bind are needed.
    pub(crate) const DRAWN_PER_ACTION: usize = 10;
    /// The most profiles drawn. Beyond, the oracle's are worth more.
    pub(crate) const MOST_DRAWN: usize = 600;
    /// Odds below this are taken to vanish with ε.
    pub(crate) const RARE: f64 = 0.01;
    /// The largest size of the components that are put together, which the verifier walks one by one.
    pub(crate) const COMPONENTS_SIZE: usize = 20_000_000;
}

/// From `limit` to `perfect`.
pub(crate) mod perfect {
    /// The denominators to which weights are rounded, the first that keeps the slack. Each divides the next.
    pub(crate) const DENOMINATORS: [i64; 8] = [2, 10, 20, 100, 200, 1000, 100_000, 1_000_000_000];
    /// All pure profiles are listed when there are at most this many; an exact LP over them takes seconds.
    pub(crate) const PROFILES: usize = 20_000;
    /// The largest size over which a device with slack is sought, as each unit holds a polynomial.
    pub(crate) const SLACK_SIZE: usize = 2_000_000;
    /// Other trembles are sought for a limit only up to this many nodes times components. Each of its
    /// rows that binds would need a slip of just the right size, and larger devices have dozens.
    pub(crate) const SEARCHED_SIZE: usize = 4_000;
}

/// The search for the best device.
pub(crate) mod best {
    /// A correlation plan with at most this many tuples takes seconds. A larger one may take much longer,
    /// so local search runs first.
    pub(crate) const QUICK_TUPLES: usize = 100_000;
    /// With at most this many, even the programs for strict advice take under a second.
    pub(crate) const FEW_TUPLES: usize = 1_500;
    /// The stretches of that local search: a few seconds' worth.
    pub(crate) const STEADY_STRETCHES: usize = 5;
    /// Beyond this many tuples the plan's program would not fit in some gigabytes.
    pub(crate) const TUPLES: usize = 2_000_000;
    /// The entries of programs that the search for the best EFCE may visit if no time limit is set: some
    /// minutes' worth.
    pub(crate) const PLAN_WORK: usize = 400_000_000;
    /// The same before a `perfect` device is sought from what there is; the rest follows later.
    pub(crate) const QUICK_PLAN_WORK: usize = 20_000_000;
    /// The nodes that the search for dominated actions may visit: about a second's worth.
    pub(crate) const DOMINANCE_WORK: usize = 20_000_000;
    /// How many deviators are tried alone as the reason why demands cannot be met. Each costs a program.
    pub(crate) const BLAMED: usize = 8;
    /// How many profiles of the best EFCE are tried alone. Each costs a search for trembles.
    pub(crate) const SINGLES: usize = 8;
    /// Up to this size of all profiles, in a tree and in a table, the best `limit` value is proved even
    /// though the answer does not need it, as that takes a moment.
    pub(crate) const CURIOUS_SIZES: [usize; 2] = [100_000, 2_000];
    /// The digits to which weights are rounded. Each try costs a verification.
    pub(crate) const WEIGHT_DIGITS: [u32; 7] = [3, 6, 8, 10, 12, 15, 18];
    /// The first stretch of column generation, in entries of the master summed over its rounds. Each
    /// stretch is twice the last, so confirming its result costs a bounded share.
    pub(crate) const FIRST_STRETCH: usize = 1_000_000;
    /// Without a list of all profiles nothing can be proved, so the search ends after such a stretch.
    pub(crate) const LAST_STRETCH: usize = 1_000_000_000;
    /// The stretches that may follow once a device is within the tolerance of the bound.
    pub(crate) const STRETCHES_WHEN_NEAR: usize = 3;
    /// How often ε is squared where profiles are not listed, and a smaller one seldom helps.
    pub(crate) const UNLISTED_SQUARINGS: usize = 1;
    /// How many columns get successors at a time. Climbing often fails, so it takes several.
    pub(crate) const ANCHORS: usize = 12;
    /// Passes over all infosets that improve a successor, which must beat the master's value.
    pub(crate) const SWEEPS: usize = 4;
    /// How many profiles a pass over all of them hands to the master, so that such passes are few.
    pub(crate) const SIFTED: usize = 40;
    /// The most components of a `limit` answer, unless profiles are listed: its polynomials grow with them.
    pub(crate) const LIMIT_COMPONENTS: usize = 150;
    /// The same for a `limit` device that is only met on the way to a `perfect` one.
    pub(crate) const PASSING_LIMIT_COMPONENTS: usize = 30;
    /// Up to this size a step is tried even though it seldom succeeds, or gains only the tolerance.
    pub(crate) const CHEAP_SIZE: usize = 20_000;
    /// The largest size over which a device with slack is sought, again and again, unless these are
    /// all profiles.
    pub(crate) const SLACK_SIZE: usize = 1_000_000;
    /// Beyond this size each verification takes seconds. So a device is completed in only the quickest way,
    /// unless no other is left to try, and its weights are not rounded.
    pub(crate) const BOLD_SIZE: usize = 300_000;
    /// Other trembles are sought for a completed device only up to this size times nodes, if it has one
    /// component and if it has more. For several the search seldom succeeds, and takes seconds to fail.
    pub(crate) const FITTED_SIZES: [usize; 2] = [2_000_000, 5_000];
    /// How many of the best pure equilibria join the search under trembles.
    pub(crate) const PURE_COLUMNS: usize = 20;
    /// The largest size of a device that is completed. Each unit takes about 200 bytes.
    pub(crate) const COMPLETION_SIZE: usize = 20_000_000;
    /// How many of its latest columns a search adds to its support, to give a constant device some slack.
    pub(crate) const SPARE_COLUMNS: usize = 600;
    /// A polygon is given up after this many directions in which nothing was proved.
    pub(crate) const UNPROVED_DIRECTIONS: usize = 16;
}

/// The search for many equilibria without a mediator.
pub(crate) mod starts {
    /// The most starts of best responses, and the most of those times the game's nodes: under a second.
    pub(crate) const PURE: usize = 400;
    pub(crate) const PURE_SIZE: usize = 200_000;
    /// The same for Newton's method. Further starts seldom find another equilibrium.
    pub(crate) const MIXED: usize = 32;
    pub(crate) const MIXED_SIZE: usize = 8_000;
    /// For how many Nash equilibria other trembles are sought. Each search may take a tenth of a second.
    pub(crate) const TREMBLE_SEARCHES: usize = 100;
}
