//! The gaps of a learner's iterates, fed a few at a time.

use efpce::request::Failure;
use efpce::{GapCurve, Measurement};
use pyo3::prelude::*;

use crate::device::Device;
use crate::failure::{Raised, Result};
use crate::game::Game;
use crate::number::Number;
use crate::request::Request;
use crate::watch::Watch;

#[pyclass(module = "efpce._native")]
pub(crate) struct Curve {
    game: Game,
    /// `None` while it is at work, and after that has failed.
    curve: Option<GapCurve>,
}

fn gains(measurement: &Measurement) -> Vec<String> {
    measurement.gap.players.iter().map(|player| player.gain.to_string()).collect()
}

#[pymethods]
impl Curve {
    #[new]
    fn new(game: Game, gap: Request) -> Result<Self> {
        let curve = GapCurve::new(&game.0, &gap.build()?.gap_options(&game.0)?)?;
        Ok(Self { game, curve: Some(curve) })
    }

    /// Each player's gain after each of these weighted iterates.
    fn extend(
        &mut self,
        py: Python<'_>,
        watch: &Watch,
        iterates: Vec<(Number, Device)>,
    ) -> PyResult<Vec<Vec<String>>> {
        let mut curve = self.curve.take().ok_or(Raised(Failure::fault("the curve has failed")))?;
        let game = self.game.0.clone();
        let (curve, gains) = watch.run(py, "measuring the gaps", move |cancel| {
            let add = |(weight, iterate): &(Number, Device)| {
                Ok(gains(&curve.add(&game, iterate.0.device(), &weight.0, &cancel)?))
            };
            let gains = iterates.iter().map(add).collect::<Result<_>>()?;
            Ok((curve, gains))
        })?;
        self.curve = Some(curve);
        Ok(gains)
    }
}
