//! A game: reading, generating, describing and writing it.

use std::sync::Arc;

use efpce::formats::{self, Format, Names, OneMatrix, ReadOptions};
use efpce::report::{self, InfoOptions};
use efpce::{Rational, Trembles};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::Formats;
use crate::device::Device;
use crate::failure::{Failure, Result};
use crate::watch::Watch;

/// A file's name and its bytes. One without a name was written by the package from a user's
/// objects, so that a place in it would tell them nothing.
#[derive(FromPyObject)]
pub(crate) struct File(Option<String>, PyBackedBytes);

impl File {
    pub(crate) fn read<T>(
        &self,
        read: impl FnOnce(&str, &[u8]) -> std::result::Result<T, formats::ReadError>,
    ) -> Result<T> {
        read(self.0.as_deref().unwrap_or_default(), &self.1).map_err(|error| match self.0 {
            Some(_) => error.into(),
            None => Failure::Input(error.cause),
        })
    }
}

pub(crate) fn trembles(file: Option<&File>, game: &efpce::Game) -> Result<Option<Trembles>> {
    file.map(|file| file.read(|name, bytes| formats::read_trembles(name, bytes, game))).transpose()
}

#[pyclass(frozen, module = "efpce._native")]
pub(crate) struct Game(pub(crate) Arc<efpce::Game>);

impl From<efpce::Game> for Game {
    fn from(game: efpce::Game) -> Self {
        Self(Arc::new(game))
    }
}

#[pymethods]
impl Game {
    /// The game, the notices, and what to add if a device of it is refuted.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        watch: &Watch,
        file: File,
        literal_numbers: bool,
        zero_sum: bool,
        symmetric: bool,
    ) -> PyResult<(Self, Vec<String>, Option<String>)> {
        let mut options = ReadOptions::default();
        options.literal_numbers = literal_numbers;
        options.one_matrix =
            zero_sum.then_some(OneMatrix::ZeroSum).or(symmetric.then_some(OneMatrix::Symmetric));
        watch.run(py, "reading the game", move |_| {
            let loaded = file.read(|name, bytes| formats::read_game_with(name, bytes, &options))?;
            Ok((loaded.game.into(), loaded.notices, loaded.refutation_hint))
        })
    }

    #[staticmethod]
    fn generate(py: Python<'_>, watch: &Watch, spec: String) -> PyResult<Self> {
        watch.run(py, "generating the game", move |_| Ok(efpce::zoo::generate(&spec)?.into()))
    }

    #[getter]
    fn title(&self) -> &str {
        self.0.title()
    }

    #[getter]
    fn nodes(&self) -> usize {
        self.0.node_count()
    }

    fn players(&self) -> Vec<String> {
        (0..self.0.players().len()).map(|player| self.0.player_name(player)).collect()
    }

    /// The player, the index among theirs, the label, the name and the actions of each.
    fn infosets(&self) -> Vec<(usize, usize, &str, String, Vec<String>)> {
        let game = &self.0;
        let describe = |at: usize| {
            let set = &game.infosets()[at];
            let actions = (0..set.actions().len()).map(|action| game.action_name(at, action));
            (set.player(), set.index(), set.label(), game.infoset_title(at), actions.collect())
        };
        (0..game.infosets().len()).map(describe).collect()
    }

    fn fingerprint(&self) -> String {
        formats::fingerprint(&self.0)
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn player(&self, name: &str) -> Result<usize> {
        Ok(Names::new(&self.0).player(name)?)
    }

    fn objective_weights(&self, what: &str) -> Result<Vec<String>> {
        Ok(efpce::objective_weights(&self.0, what)?.iter().map(Rational::to_string).collect())
    }

    /// The text, and the notices.
    fn write(
        &self,
        py: Python<'_>,
        watch: &Watch,
        format: &str,
        drop_labels: bool,
        plain_labels: bool,
    ) -> PyResult<(String, Vec<String>)> {
        let format = match (Format::from_extension(format), drop_labels) {
            (None, _) => Err(format!("`format` is one of efg, nfg, ron, csv, not {format:?}")),
            (Some(format), false) => Ok(format),
            (Some(Format::Nfg), true) => Ok(Format::NfgDroppingLabels),
            (Some(Format::Csv), true) => Ok(Format::CsvDroppingLabels),
            (Some(_), true) => Err("`drop_labels` goes only with nfg and csv".into()),
        };
        let (format, game) = (format.map_err(Failure::Input)?, self.0.clone());
        watch.run(py, "writing the game", move |_| {
            let plain = plain_labels.then(|| formats::with_plain_labels(&game));
            let game = plain.as_ref().unwrap_or(&game);
            Ok((formats::write_game(game, format)?, formats::write_notices(game, format)))
        })
    }

    fn info(&self, py: Python<'_>, watch: &Watch, infosets: bool) -> PyResult<Formats> {
        let (game, mut options) = (self.0.clone(), InfoOptions::default());
        options.infosets = infosets;
        watch.run(py, "describing the game", move |_| {
            let text = report::info_text(&game, &options);
            Ok([("text", text), ("json", report::info_json(&game, &options))].into())
        })
    }

    /// The drawing, and what it leaves out.
    fn draw(
        &self,
        py: Python<'_>,
        watch: &Watch,
        device: Option<&Device>,
        tikz: bool,
    ) -> PyResult<(String, Vec<String>)> {
        let (game, held) = (self.0.clone(), device.map(|device| device.0.clone()));
        let draw = if tikz { report::tikz } else { report::svg };
        watch.run(py, "drawing", move |_| {
            let drawing = draw(&game, held.as_ref().map(|held| held.device()))?;
            Ok((drawing.source, drawing.notices))
        })
    }
}

/// A family's name and summary, and the name, default, range and summary of each parameter.
type Family = (&'static str, &'static str, Vec<[String; 4]>);

#[pyfunction]
pub(crate) fn families() -> Vec<Family> {
    let parameter = |one: &efpce::zoo::Parameter| {
        [one.name().into(), one.default().into(), one.range(), one.summary().into()]
    };
    let family = |one: &efpce::zoo::Family| {
        (one.name(), one.summary(), one.parameters().iter().map(parameter).collect())
    };
    efpce::zoo::families().iter().map(family).collect()
}

/// `text` with its control characters written as escapes.
#[pyfunction]
pub(crate) fn printable(text: &str) -> String {
    efpce::printable(text).into()
}
