//! What people read of a device, and what is made from one.

use std::io::{self, Write};
use std::time::Duration;

use efpce::formats::Names;
use efpce::report::{self, ExplainOptions, PageOptions, SampleFormat, Sampler};
use efpce::{Cancel, Cancelled, Frontier, Options, SolveError};
use pyo3::prelude::*;

use crate::Formats;
use crate::device::Device;
use crate::failure::{Failure, Result};
use crate::game::{self, File, Game};
use crate::judging::judged;
use crate::number::Number;
use crate::watch::Watch;

/// A page has the payoff polygons of a two-player game of up to this many nodes.
const POLYGON_NODES: usize = 200;
/// They are left out if they take longer than this.
const POLYGON_TIME: Duration = Duration::from_secs(5);

/// The text of `efpce solve`.
#[pyfunction]
pub(crate) fn answer(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
) -> PyResult<String> {
    let game = game.0.clone();
    watch.run(py, "writing the answer", move |cancel| {
        Ok(judged(&game, &device.0, None, &cancel, |judged| Ok(report::answer(&game, judged)?))?.0)
    })
}

#[pyfunction]
pub(crate) fn outcomes(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    given: Vec<String>,
) -> PyResult<Formats> {
    let game = game.0.clone();
    watch.run(py, "following the play", move |cancel| {
        let mut options = report::OutcomeOptions::default();
        options.given = given;
        options.cancel = cancel;
        let found = report::outcomes(&game, device.0.device(), &options)?;
        let (text, json) = (found.text(&game), found.json(&game));
        let (csv, latex) = (found.csv(&game), found.latex(&game));
        Ok([("text", text), ("json", json), ("csv", csv), ("latex", latex)].into())
    })
}

/// The explanation, and why the device is refuted, if it is.
#[pyfunction]
pub(crate) fn explain(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    infosets: Option<Vec<String>>,
    trembles: Option<File>,
) -> PyResult<(Formats, Option<String>)> {
    let game = game.0.clone();
    watch.run(py, "working out beliefs", move |cancel| {
        let (names, mut options) = (Names::new(&game), ExplainOptions::default());
        let find = |chosen: Vec<String>| -> Result<_> {
            chosen.iter().map(|name| Ok(names.infoset(name)?)).collect()
        };
        options.infosets = infosets.map(find).transpose()?;
        options.cancel = cancel.clone();
        let trembles = game::trembles(trembles.as_ref(), &game)?;
        options.trembles = trembles.clone();
        judged(&game, &device.0, trembles, &cancel, |judged| {
            let explanation = report::explain(&game, judged.device(), &options)?;
            Ok([("text", explanation.text(&game)), ("json", explanation.json(&game))].into())
        })
    })
}

/// The page, and why the device is refuted, if it is. What it can do without gets until the time
/// limit.
#[pyfunction]
pub(crate) fn page(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    seconds: Option<f64>,
) -> PyResult<(String, Option<String>)> {
    let game = game.0.clone();
    let limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    watch.run(py, "writing the page", move |cancel| {
        let limited = cancel.with_time_limit(limit.unwrap_or(Duration::MAX));
        judged(&game, &device.0, None, &limited, |judged| {
            let mut options = PageOptions::default();
            options.frontier = polygons(&game, judged.device(), &limited)?;
            options.time_limit = limited.time_left();
            options.cancel = cancel;
            Ok(report::html(&game, judged, &options)?)
        })
    })
}

fn polygons(
    game: &efpce::Game,
    device: &efpce::Device,
    cancel: &Cancel,
) -> Result<Option<Frontier>> {
    if game.players().len() != 2 || game.node_count() > POLYGON_NODES {
        return Ok(None);
    }
    let mut options = Options::default();
    options.trembles = device.witness.as_ref().map(|witness| witness.trembles.clone());
    options.cancel = cancel.with_time_limit(POLYGON_TIME);
    match efpce::frontier(game, &options) {
        Err(fault @ SolveError::Fault(_)) => Err(fault.into()),
        found => Ok(found.ok().filter(|frontier| frontier.complete)),
    }
}

/// Collects lines until it is cancelled or memory runs out.
struct Collected(Vec<u8>, Cancel);

impl Write for Collected {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Draws {
    count: u64,
    seed: u64,
    epsilon: Option<Number>,
    play: bool,
}

#[pyfunction]
pub(crate) fn sample(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    draws: Draws,
    csv: bool,
) -> PyResult<String> {
    let game = game.0.clone();
    let format = if csv { SampleFormat::Csv } else { SampleFormat::JsonLines };
    watch.run(py, "sampling", move |cancel| {
        let mut sampler = Sampler::new(&game, device.0.device(), draws.seed)?;
        if let Some(Number(epsilon)) = &draws.epsilon {
            sampler = sampler.trembling(epsilon)?;
        }
        let mut out = Collected(Vec::new(), cancel);
        let written = match draws.play {
            true => sampler.write_plays(draws.count, format, &mut out),
            false => sampler.write_profiles(draws.count, format, &mut out),
        };
        written.map_err(|error| match error.downcast::<Cancelled>() {
            Ok(_) => Failure::Stopped,
            Err(error) => Failure::Input(format!("the samples do not fit: {error}")),
        })?;
        String::from_utf8(out.0).map_err(|error| Failure::Fault(error.to_string()))
    })
}

#[pyfunction]
pub(crate) fn extend(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    epsilon: Option<Number>,
    trembles: Option<File>,
) -> PyResult<Game> {
    let game = game.0.clone();
    watch.run(py, "building the extended game", move |_| {
        let (device, given) = (device.0.device(), game::trembles(trembles.as_ref(), &game)?);
        let own = || Some(device.witness.as_ref()?.trembles.clone());
        let trembles = given.or_else(own).unwrap_or_default();
        let hands = epsilon.as_ref().map(|epsilon| (&trembles, &epsilon.0));
        Ok(efpce::extend(&game, device, hands)?.into())
    })
}
