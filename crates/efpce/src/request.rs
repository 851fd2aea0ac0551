//! A request in, an outcome out: every command, for any front end.
//!
//! Which settings go together, their defaults, the time limit and the sorting of errors are decided
//! here. A front end spells the settings, brings the inputs and puts the documents somewhere.
//!
//! A request is a JSON object. `command` names the command, and `formats` lists the documents to
//! write, by default one. Every other key is a flag of that command, with `_` for `-`. A number may
//! be a string, such as `"1/3"`. A file is `{"name", "text"}`, or is [attached](Request::attach).
//!
//! ```
//! use efpce::request::{Ending, Request, Watch};
//!
//! let ask = |json| Request::from_json(json)?.run(&Watch::new(|_| {}));
//! let best = ask(r#"{"command": "solve", "game": "gen:kuhn", "formats": ["text", "device"]}"#)?;
//! assert!(best.shortfall.is_none() && best.documents["text"].to_string().contains("perfect"));
//!
//! let failure = ask(r#"{"command": "solve", "game": "gen:kuhn", "tolerance": 0.1}"#).unwrap_err();
//! assert_eq!(failure.ending, Ending::BadInput);
//! assert!(failure.message.spell(|name, _| name.to_uppercase()).starts_with("TOLERANCE needs"));
//!
//! let table = ask(r#"{"command": "solve", "maximize": [1, "1/2"], "formats": ["json"],
//!     "game": {"name": "one.csv", "text": ",l,r\nu,1,2\nd,3,4"}, "zero_sum": true}"#)?;
//! assert_eq!(table.device.unwrap().device().payoffs, Some(vec![3.into(), (-3).into()]));
//! assert!(ask(r#"{"command": "info", "game": "gen:kuhn", "gain": 1}"#).is_err());
//! # Ok::<(), efpce::request::Failure>(())
//! ```

mod concept;
mod failure;
mod job;
mod judging;
mod message;
mod refining;
mod settings;
mod showing;
mod solving;
mod watch;

#[doc(hidden)]
pub use concept::FAMILIAR;
pub use failure::{Ending, Failure};
pub use job::Outcome;
pub use message::Message;
pub use settings::{Attachment, HeldDevice};
pub use watch::{Event, Watch};

use self::failure::{Result, refuse};
use self::job::Job;
use self::settings::{Settings, one_of};
use self::solving::{ENGINE, QUESTION};
use crate::{Game, GapOptions};

/// The settings that every command takes.
const COMMON: &str =
    "command formats time_limit game literal_numbers zero_sum symmetric layout sheet";
/// Those of the commands that write a game, and their formats.
const LABELS: &str = "drop_labels plain_labels long";
const GAME_FORMATS: &str = "efg nfg ron csv";

/// A command's name, its work, its formats with the default first, and its other settings.
/// A new setting is listed here, and read where the work needs it.
type Command = (&'static str, fn(&mut Job) -> Result<()>, &'static str, &'static [&'static str]);

const COMMANDS: &[Command] = &[
    ("solve", solving::solve, "text json device proof appendix latex", &[QUESTION, ENGINE]),
    ("frontier", solving::frontier, "text json svg tex", &["players informed trembles", ENGINE]),
    (
        "compare",
        solving::compare,
        "text json csv latex html",
        &["maximize informed tolerance trembles", ENGINE],
    ),
    (
        "verify",
        judging::verify,
        "text json device proof appendix latex",
        &["device concept proof trembles"],
    ),
    ("classify", refining::classify, "text json html", &["device"]),
    ("equilibria", refining::equilibria, "text json csv latex html", &["concept pure"]),
    ("gap", judging::gap, "text json", &["device concept epsilon trembles"]),
    ("perturb", judging::perturb, "device", &["device epsilon digits"]),
    ("explain", judging::explain, "text json", &["device infoset trembles"]),
    ("answer", judging::answer, "text", &["device"]),
    ("report", showing::report, "html", &["device", QUESTION, ENGINE]),
    ("outcomes", showing::outcomes, "text json csv latex", &["device given"]),
    ("information", showing::information, "json", &["device"]),
    ("draw", showing::draw, "svg tex", &["device"]),
    ("sample", showing::sample, "jsonl csv", &["device count seed epsilon play stream"]),
    ("info", showing::info, "text json", &["infosets"]),
    ("extend", showing::extend, GAME_FORMATS, &["device epsilon trembles", LABELS]),
    ("convert", showing::convert, "efg nfg ron csv latex", &["strategic", LABELS]),
];

/// A command, with its settings and inputs.
pub struct Request(Settings);

impl Request {
    /// The request that `json` describes. A setting that is `null` or `false` is not given.
    pub fn from_json(json: &str) -> Result<Self> {
        Settings::from_json(json).map(Self)
    }

    /// Gives `setting` a value that JSON cannot hold.
    pub fn attach(&mut self, setting: &str, attachment: Attachment) {
        self.0.attach(setting, attachment);
    }

    /// Checks that the settings go together, and only then reads the inputs and does the work.
    /// An error means that there is nothing to show.
    pub fn run(self, watch: &Watch) -> Result<Outcome> {
        let Self(settings) = self;
        let name: String = settings.get("command")?.unwrap_or_default();
        let &(name, work, offered, taken) = one_of("command", &name, COMMANDS, |own| own.0)?;
        let is_taken =
            |key: &str| taken.iter().chain([&COMMON]).any(|keys| keys.split(' ').any(|k| k == key));
        if let Some(key) = settings.given().find(|key| !is_taken(key)) {
            return Err(Failure::input(format!("{name} has no setting {key:?}")));
        }
        let offered: Vec<_> = offered.split(' ').collect();
        let formats = settings.get("formats")?.unwrap_or_else(|| vec![offered[0].to_owned()]);
        for format in &formats {
            one_of("format", format, &offered, |own| own)?;
        }
        let minimizes = settings.has("minimize");
        refuse(
            minimizes && (settings.has("maximize") || settings.has("maximin")),
            "`minimize` is an objective of its own, so it takes no `maximize` or `maximin`",
        )?;
        let mut job = Job::new(settings, formats, watch)?;
        let worked = work(&mut job);
        let failure = worked.as_ref().err().or(job.outcome.shortfall.as_ref());
        if let Some((failure, hint)) = failure.zip(job.outcome.refutation_hint.clone())
            && failure.ending == Ending::Refuted
        {
            watch.note(hint);
        }
        match worked {
            Ok(()) => Ok(job.finish()),
            Err(failure) if failure.ending == Ending::Stopped => Err(watch.stopped()),
            // The solver knows only `maximize`.
            Err(failure) if minimizes => Err(Failure {
                message: failure.message.renaming("maximize", "minimize"),
                ..failure
            }),
            Err(failure) => Err(failure),
        }
    }

    /// What a request for a `gap` of `game` would measure, for a [`GapCurve`](crate::GapCurve).
    pub fn gap_options(mut self, game: &Game) -> Result<GapOptions> {
        let mut options = judging::gap_options(&self.0)?;
        options.trembles = self.0.trembles(game)?;
        Ok(options)
    }
}
