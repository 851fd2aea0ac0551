//! A request at work: what every command reads, and what it leaves.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::failure::{Failure, Result, refuse};
use super::message::Message;
use super::settings::{Attachment, HeldDevice, Settings, wrong};
use super::watch::Watch;
use crate::backend::Dump;
use crate::formats::{Layout, OneMatrix, ReadOptions, Reading, read_device_as, read_game_with};
use crate::report::Drawing;
use crate::{Game, Proof};

/// What a request got.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Each format that was asked for, if there is such a document. Where no device meets the
    /// constraints, they are the `proof`, its `appendix` and `latex`, and the verdict on it in `text` and `json`.
    pub documents: BTreeMap<&'static str, Message>,
    /// Why this is less than was asked for, if it is.
    pub shortfall: Option<Failure>,
    /// From `solve`, `verify` and `perturb`.
    pub device: Option<Arc<HeldDevice>>,
    /// From `convert` and `extend`.
    pub game: Option<Arc<Game>>,
    /// If the game was read from a file: the note that goes with any refutation in it.
    pub refutation_hint: Option<String>,
}

pub(super) struct Job {
    pub(super) settings: Settings,
    pub(super) formats: Vec<String>,
    pub(super) watch: Watch,
    pub(super) dump: Option<Arc<Dump>>,
    pub(super) outcome: Outcome,
}

impl Job {
    pub(super) fn new(settings: Settings, formats: Vec<String>, watch: &Watch) -> Result<Self> {
        if let Some(seconds) = settings.positive("time_limit")? {
            watch.limit_time(seconds.to_f64());
        }
        Ok(Self {
            settings,
            formats,
            watch: watch.clone(),
            dump: None,
            outcome: Outcome::default(),
        })
    }

    pub(super) fn game(&mut self) -> Result<Arc<Game>> {
        let mut options = ReadOptions::default();
        options.literal_numbers = self.settings.is_on("literal_numbers")?;
        let zero_sum = self.settings.is_on("zero_sum")?.then_some(OneMatrix::ZeroSum);
        let symmetric = self.settings.is_on("symmetric")?.then_some(OneMatrix::Symmetric);
        refuse(zero_sum.and(symmetric).is_some(), "`zero_sum` and `symmetric` do not go together")?;
        options.one_matrix = zero_sum.or(symmetric);
        options.layout = self.settings.choice("layout", Layout::ALL, Layout::name)?;
        options.sheet = self.settings.get("sheet")?;
        if let Some(Attachment::Game(game)) = self.settings.attached.get("game") {
            return Ok(game.clone());
        }
        let words = self.settings.get::<String>("game").ok().flatten();
        if let Some(family) = words.as_ref().and_then(|words| words.strip_prefix("gen:")) {
            refuse(
                options.one_matrix.is_some(),
                "`zero_sum` and `symmetric` go only with a table",
            )?;
            refuse(
                options.layout.is_some() || options.sheet.is_some(),
                "`layout` and `sheet` go only with a table",
            )?;
            self.watch.phase("generating the game");
            return Ok(crate::zoo::generate(family)?.into());
        }
        self.watch.phase("reading the game");
        let loaded = self.settings.read("game", |name, bytes| {
            let loaded = read_game_with(name, bytes, &options)?;
            announce(&self.watch, name, &loaded.notices);
            self.outcome.refutation_hint = loaded.refutation_hint.map(|hint| about(name, &hint));
            Ok(loaded.game.into())
        });
        loaded?.ok_or_else(|| wrong("game", "is needed"))
    }

    /// The device of `setting`, if that is given.
    pub(super) fn device_of(
        &mut self,
        setting: &str,
        game: &Game,
        reading: Reading,
    ) -> Result<Option<Arc<HeldDevice>>> {
        if let Some(Attachment::Device(held)) = self.settings.attached.get(setting) {
            return Ok(Some(held.clone()));
        }
        self.settings.read(setting, |name, bytes| {
            let loaded = read_device_as(name, bytes, game, reading)?;
            announce(&self.watch, name, &loaded.notices);
            Ok(HeldDevice::Unjudged(loaded.device).into())
        })
    }

    pub(super) fn device(&mut self, game: &Game, reading: Reading) -> Result<Arc<HeldDevice>> {
        self.device_of("device", game, reading)?.ok_or_else(|| wrong("device", "is needed"))
    }

    pub(super) fn wants(&self, format: &str) -> bool {
        self.formats.iter().any(|wanted| wanted == format)
    }

    pub(super) fn put(&mut self, format: &'static str, document: impl Into<Message>) {
        self.outcome.documents.insert(format, document.into());
    }

    /// Writes a document, if it was asked for.
    pub(super) fn offer<T: Into<Message>>(
        &mut self,
        format: &'static str,
        write: impl FnOnce() -> T,
    ) {
        if self.wants(format) {
            self.put(format, write());
        }
    }

    /// Whether a proof was asked for in words.
    pub(super) fn wants_words(&self) -> bool {
        self.wants("appendix") || self.wants("latex")
    }

    /// Writes those for a `proof` that holds.
    pub(super) fn offer_words(&mut self, game: &Game, proof: &Proof) {
        if self.wants_words() {
            let words = efpce_report::Appendix::new(game, proof);
            self.offer("appendix", || words.text());
            self.offer("latex", || words.latex());
        }
    }

    /// The source of a picture. What it leaves out becomes a note.
    pub(super) fn picture(&mut self, format: &'static str, drawing: Drawing) {
        announce(&self.watch, "", &drawing.notices);
        self.put(format, drawing.source);
    }

    pub(super) fn finish(mut self) -> Outcome {
        match self.dump.map(|dump| dump.finish()) {
            Some(Err(error)) => {
                self.outcome.shortfall = Some(wrong("dump_lp", format!("failed: {error}")));
            }
            Some(Ok(0)) => self.watch.note(Message::ours(
                "the back end got no linear program, so none was dumped; `method = columns` uses it",
            )),
            _ => {}
        }
        self.outcome
    }
}

fn about(file: &str, remark: &str) -> String {
    if file.is_empty() { remark.into() } else { format!("{file}: {remark}") }
}

pub(super) fn announce(watch: &Watch, file: &str, notices: &[String]) {
    for notice in notices {
        watch.note(Message::from(about(file, "")) + Message::of_reader(notice));
    }
}
