//! The search for a device.

use efpce::formats::write_proof;
use efpce::{Conditions, Guarantee, Judged, Method, Options, SolveError};
use pyo3::prelude::*;

use crate::device::{Device, Held};
use crate::engine::Engine;
use crate::failure::{Failure, Result, named};
use crate::game::Game;
use crate::judging::concept;
use crate::number::{Number, rationals};
use crate::watch::Watch;

/// The keywords of `solve`, but for those of the [`Engine`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request {
    concept: String,
    method: String,
    conditions: Option<String>,
    require_perfect: bool,
    epsilon: Option<Number>,
    gain: Option<Number>,
    fallback: bool,
    tolerance: Option<Number>,
    maximize: Option<Vec<Number>>,
    maximin: bool,
    at_least: Vec<(usize, Number)>,
    at_most: Vec<(usize, Number)>,
    implement: Option<Device>,
}

/// How a solve ended.
#[derive(IntoPyObject)]
pub(crate) struct Solved {
    device: Device,
    complete: bool,
    fingerprinted: bool,
    fallback: Option<String>,
    /// Why the device is less than was asked for, if it is.
    shortfall: Option<String>,
}

impl Request {
    fn options(self, engine: &Engine) -> Result<Options> {
        let demands = |given: Vec<(usize, Number)>| {
            given.into_iter().map(|(player, number)| (player, number.0)).collect()
        };
        let conditions = |name| named("conditions", name, Conditions::ALL, Conditions::name);
        let conditions = self.conditions.as_deref().map(conditions).transpose()?;
        let mut options = Options::default();
        options.concept = concept(&self.concept)?;
        options.method = named("method", &self.method, Method::ALL, Method::name)?;
        if options.method == Method::Auto && self.gain.is_some() && !self.fallback {
            options.method = Method::Approximate;
        }
        options.conditions = conditions.unwrap_or_default();
        options.epsilon = self.epsilon.map(|number| number.0);
        options.gain = self.gain.map(|number| number.0);
        options.fallback = self.fallback;
        options.tolerance = self.tolerance.map(|number| number.0);
        options.maximize = self.maximize.map(rationals);
        options.maximin = self.maximin;
        options.at_least = demands(self.at_least);
        options.at_most = demands(self.at_most);
        options.implement = self.implement.map(|device| device.0.device().clone());
        let (inexact, steady) = (!options.method.is_exact(), !options.concept.has_trembles());
        Err(Failure::input(
            if self.require_perfect && (inexact || steady || options.epsilon.is_some()) {
                "`require = perfect` cannot be met by an approximate device, under a `concept` without trembles or under `epsilon`"
            } else if steady && conditions == Some(Conditions::Obedience) {
                "a `concept` without trembles has deviators of its own, so it takes no `conditions = obedience`"
            } else if inexact && engine.dump_lp.is_some() {
                "`dump_lp` needs an exact method: the others solve no linear program"
            } else {
                return Ok(options);
            },
        ))
    }
}

/// The device, or else the proof that there is none.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    engine: Engine,
    request: Request,
) -> PyResult<(Option<Solved>, String)> {
    let required = request.require_perfect.then_some(Guarantee::Perfect);
    let options = request.options(&engine)?;
    let needed = required.or(options.has_question().then(|| options.concept.guarantee()));
    if options.fallback {
        watch.wait_for_best();
    }
    engine.search(py, watch, game, options, move |game, options| {
        let solution = match efpce::solve(game, options) {
            Err(SolveError::Impossible(proof)) => return Ok((None, write_proof(game, &proof))),
            solved => solved?,
        };
        let unmet =
            needed.zip(solution.device.guarantee).filter(|(needed, own)| !own.implies(*needed));
        let solved = Solved {
            complete: solution.complete,
            fingerprinted: solution.caveat().is_some(),
            fallback: solution.fallback.clone(),
            shortfall: unmet.map(|(needed, own)| {
                format!("no {needed} device was found; the one given is `{own}`")
            }),
            device: Held::Solved(solution).into(),
        };
        Ok((Some(solved), String::new()))
    })
}
