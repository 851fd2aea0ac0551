//! The flags that say what to solve for, turned into the library's options.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use efpce::backend::{Backend, Dump, Native, default_backend};
use efpce::{Concept, Conditions, Game, Method, Options, Progress, Rational};

use crate::failure::Failure;
use crate::question::QuestionFlags;
use crate::{control, input, terminal, values};

/// How long a search for the best devices runs unless `--time-limit` is given.
pub(crate) const SEARCH_TIME: Duration = Duration::from_secs(60);

/// Parses one of `all` by its name.
pub(crate) fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |text: String| all.iter().copied().find(|&x| name(x) == text).ok_or("unknown");
    PossibleValuesParser::new(all.iter().map(|&x| name(x))).try_map(find)
}

/// The time limit of a command that solves nothing.
#[derive(clap::Args)]
pub(crate) struct TimeLimit {
    /// Stop after this long [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    time_limit: Option<Duration>,
}

impl TimeLimit {
    /// Starts the clock.
    pub(crate) fn start(&self) {
        if let Some(limit) = self.time_limit {
            control::limit_time(limit);
        }
    }
}

/// The flags of every command that solves linear programs.
#[derive(clap::Args)]
pub(crate) struct EngineFlags {
    /// The least probability of each action, as polynomials in ε [default: ε for every action]
    #[arg(long, value_name = "FILE")]
    pub(crate) trembles: Option<PathBuf>,
    /// What proposes the bases of linear programs [default: highs if it is built in]
    #[arg(long, value_parser = ["native", "highs"])]
    backend: Option<String>,
    /// Stop after this long [default: none; 60 for a search for the best devices]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    pub(crate) time_limit: Option<Duration>,
    /// Write each linear program that the back end gets to this folder, in MPS
    #[arg(long, value_name = "DIR")]
    dump_lp: Option<PathBuf>,
}

/// The flags of `solve`, which `report` takes too.
#[derive(clap::Args)]
pub(crate) struct SolveFlags {
    /// The set of equilibria [default: efpce]
    #[arg(long, value_parser = named(Concept::ALL, Concept::name))]
    concept: Option<Concept>,
    /// Exit 3 unless the device earns this guarantee; it is written all the same
    #[arg(long, value_name = "GUARANTEE", value_parser = ["perfect"])]
    pub(crate) require: Option<String>,
    /// The route. All are exact but regret, newton and approximate [default: auto; with --gain, approximate]
    #[arg(long, value_parser = named(Method::ALL, Method::name))]
    method: Option<Method>,
    /// The deviations to withstand; trigger gives the paper's weaker conditions [default: obedience]
    #[arg(long, value_parser = named(Conditions::ALL, Conditions::name))]
    conditions: Option<Conditions>,
    /// Solve the game perturbed at this ε [default: the limit; for an approximate device, 1/100 or less]
    #[arg(long, value_name = "Q", value_parser = values::positive, allow_hyphen_values = true)]
    epsilon: Option<Rational>,
    /// An approximate device will do, if no one-step gain exceeds this [default: payoff range / 1000; for newton, / 10^8]
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    gain: Option<Rational>,
    /// If the exact routes give up or use most of --time-limit, give the best approximate device and exit 0
    #[arg(long)]
    fallback: bool,
    /// For an aim: how near to come to a supremum [default: payoff range / 1000000]
    #[arg(long, value_name = "T", value_parser = values::positive, allow_hyphen_values = true)]
    tolerance: Option<Rational>,
    #[command(flatten)]
    pub(crate) engine: EngineFlags,
    #[command(flatten)]
    pub(crate) question: QuestionFlags,
}

/// Options, and the dump that their back end writes to.
pub(crate) struct Setup {
    pub(crate) options: Options,
    dump: Option<Arc<Dump>>,
}

impl Setup {
    /// Reports on the dump, once the solving is over.
    pub(crate) fn finish(&self) -> Result<(), Failure> {
        match self.dump.as_ref().map(|dump| dump.finish()) {
            Some(Err(error)) => return Err(Failure::input(format!("--dump-lp failed: {error}"))),
            Some(Ok(0)) => terminal::note(
                "the back end got no linear program, so none was dumped; --method columns uses it",
            ),
            _ => {}
        }
        Ok(())
    }
}

impl EngineFlags {
    /// Starts the clock, which runs for `default_time` unless a limit was given, and loads the game.
    pub(crate) fn prepare(
        &self,
        mut options: Options,
        game: &input::GameArg,
        default_time: Option<Duration>,
    ) -> Result<(Game, Setup), Failure> {
        options.backend = self.backend()?;
        if let Some(limit) = self.time_limit.or(default_time) {
            control::limit_time(limit);
        }
        let game = game.load()?;
        options.trembles = input::trembles(self.trembles.as_deref(), &game)?;
        let mut dump = None;
        if let Some(folder) = &self.dump_lp {
            let dumping = Dump::new(options.backend.clone(), folder).map_err(|error| {
                Failure::input(format!("cannot dump into {}: {error}", folder.display()))
            })?;
            let dumping = Arc::new(dumping);
            options.backend = dumping.clone();
            dump = Some(dumping);
        }
        let is_inexact = !options.method.is_exact();
        if options.fallback {
            control::wait_for_best();
        }
        options.cancel = control::cancel();
        options.progress = Some(Arc::new(move |progress: &Progress| {
            tracing::trace!("{progress}");
            control::phase(progress.to_string());
            if is_inexact || progress.value.is_some() {
                control::wait_for_best();
            }
        }));
        control::phase("setting up");
        Ok((game, Setup { options, dump }))
    }

    fn backend(&self) -> Result<Arc<dyn Backend>, Failure> {
        match self.backend.as_deref() {
            None => Ok(default_backend()),
            Some("native") => Ok(Arc::new(Native::new())),
            #[cfg(feature = "highs")]
            Some("highs") => Ok(Arc::new(efpce::backend::Highs::new())),
            Some(_) => Err(Failure::input(
                "this build has no HiGHS: use --backend native, or build efpce with --features highs",
            )),
        }
    }
}

impl SolveFlags {
    /// Checks that the flags go together, and only then loads the game.
    pub(crate) fn prepare(&self, game: &input::GameArg) -> Result<(Game, Setup), Failure> {
        let mut options = Options::default();
        options.method = self.method.unwrap_or_default();
        options.concept = self.concept.unwrap_or_default();
        options.conditions = self.conditions.unwrap_or_default();
        options.epsilon = self.epsilon.clone();
        options.gain = self.gain.clone();
        options.fallback = self.fallback;
        if options.method == Method::Auto && self.gain.is_some() && !self.fallback {
            options.method = Method::Approximate;
        }
        options.tolerance = self.tolerance.clone();
        // These need the game. Until it is loaded, only their presence counts.
        self.question.sketch(&mut options);
        options.trembles = self.engine.trembles.as_ref().map(|_| Default::default());
        options.check().map_err(|error| self.question.reworded(error.into()))?;
        self.check(&options)?;
        let default_time = options.has_question().then_some(SEARCH_TIME);
        let (game, mut setup) = self.engine.prepare(options, game, default_time)?;
        self.question.fill(&mut setup.options, &game)?;
        Ok((game, setup))
    }

    /// Whether any flag says what to solve for.
    pub(crate) fn shape_the_device(&self) -> bool {
        let mut asked = Options::default();
        self.question.sketch(&mut asked);
        asked.has_question()
            || self.require.is_some()
            || [&self.epsilon, &self.gain, &self.tolerance].iter().any(|flag| flag.is_some())
            || self.concept.is_some()
            || self.conditions.is_some()
            || self.method.is_some()
            || self.fallback
            || self.engine.trembles.is_some()
    }

    /// The conflicts among flags that the library does not know.
    fn check(&self, options: &Options) -> Result<(), Failure> {
        let (inexact, efce) = (!options.method.is_exact(), !options.concept.has_trembles());
        let conflict = if self.require.is_some() && (inexact || efce || self.epsilon.is_some()) {
            "--require perfect cannot be met by an approximate device, under a --concept without trembles or under --epsilon"
        } else if efce && self.conditions == Some(Conditions::Obedience) {
            "a --concept without trembles has deviators of its own, so it takes no --conditions obedience"
        } else if inexact && self.engine.dump_lp.is_some() {
            "--dump-lp needs an exact method: the others solve no linear program"
        } else {
            return Ok(());
        };
        Err(Failure::input(conflict))
    }
}
