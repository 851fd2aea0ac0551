//! Every command, as a request of the library.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use efpce::request::{self, Attachment};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::device::Device;
use crate::failure::{Raised, Result};
use crate::game::Game;
use crate::watch::Watch;

#[derive(FromPyObject)]
enum Attached {
    Game(Game),
    Device(Device),
    File(String, PyBackedBytes),
    Folder(PathBuf),
}

/// The settings in JSON, and those that it cannot hold.
#[derive(FromPyObject)]
pub(crate) struct Request(String, HashMap<String, Attached>);

impl Request {
    pub(crate) fn build(self) -> Result<request::Request> {
        let mut request = request::Request::from_json(&self.0)?;
        for (setting, attached) in self.1 {
            let attachment = match attached {
                Attached::Game(game) => Attachment::Game(game.0),
                Attached::Device(device) => Attachment::Device(device.0),
                Attached::File(name, bytes) => {
                    Attachment::File(name, Box::new(move || Ok(bytes.to_vec())))
                }
                Attached::Folder(folder) => Attachment::Folder(folder),
            };
            request.attach(&setting, attachment);
        }
        Ok(request)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Outcome {
    documents: BTreeMap<&'static str, String>,
    shortfall: Option<Py<PyBaseException>>,
    device: Option<Device>,
    game: Option<Game>,
    refutation_hint: Option<String>,
    notes: Vec<String>,
    /// Whether Ctrl-C stopped the work, which gave the best that it had.
    interrupted: bool,
}

#[pyfunction]
pub(crate) fn run(py: Python<'_>, watch: &Watch, request: Request) -> PyResult<Outcome> {
    let (request, clock) = (request.build()?, watch.clock.clone());
    let (outcome, interrupted) = watch.search(py, move || Ok(request.run(&clock)?))?;
    let documents = outcome.documents.into_iter();
    Ok(Outcome {
        documents: documents.map(|(format, text)| (format, text.to_string())).collect(),
        shortfall: outcome.shortfall.map(|failure| PyErr::from(Raised(failure)).into_value(py)),
        device: outcome.device.map(Device),
        game: outcome.game.map(Game),
        refutation_hint: outcome.refutation_hint,
        notes: watch.take_notes(),
        interrupted,
    })
}
