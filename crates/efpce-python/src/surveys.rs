//! The frontier of two players' payoffs, and the comparison of concepts.

use efpce::{Options, report};
use pyo3::prelude::*;

use crate::Formats;
use crate::engine::Engine;
use crate::game::Game;
use crate::number::{Number, rationals};
use crate::watch::Watch;

#[pyfunction]
pub(crate) fn frontier(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    engine: Engine,
    players: Option<[usize; 2]>,
) -> PyResult<Formats> {
    engine.search(py, watch, game, Options::default(), move |game, options| {
        let found = match players {
            Some(players) => efpce::frontier_between(game, players, options)?,
            None => efpce::frontier(game, options)?,
        };
        Ok(Formats::from([
            ("text", report::frontier_text(game, &found)),
            ("json", report::frontier_json(&found)),
            ("svg", report::frontier_svg(game, &found).source),
            ("tex", report::frontier_tikz(game, &found).source),
        ]))
    })
}

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    engine: Engine,
    maximize: Vec<Number>,
    tolerance: Option<Number>,
) -> PyResult<Formats> {
    let mut options = Options::default();
    options.maximize = Some(rationals(maximize));
    options.tolerance = tolerance.map(|number| number.0);
    engine.search(py, watch, game, options, |game, options| {
        let found = efpce::compare(game, options)?;
        Ok(Formats::from([
            ("text", report::comparison_text(game, &found)),
            ("json", report::comparison_json(&found)),
            ("csv", report::comparison_csv(&found)),
            ("latex", report::comparison_latex(&found)),
        ]))
    })
}
