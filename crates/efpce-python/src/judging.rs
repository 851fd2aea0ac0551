//! The verifier's word on a device or a proof, and its gap.

use efpce::formats::read_proof;
use efpce::{Cancel, Concept, GapOptions, Guarantee, JudgeOptions, Judged, Trembles};
use pyo3::prelude::*;

use crate::Formats;
use crate::device::{Device, Held};
use crate::failure::{Failure, Result, named};
use crate::game::{self, File, Game};
use crate::number::Number;
use crate::watch::Watch;

pub(crate) fn concept(name: &str) -> Result<Concept> {
    named("concept", name, Concept::ALL, Concept::name)
}

/// Gives `show` the device with only such claims as hold. Also returns why it is refuted, if it is.
pub(crate) fn judged<T>(
    game: &efpce::Game,
    held: &Held,
    trembles: Option<Trembles>,
    cancel: &Cancel,
    show: impl FnOnce(&dyn Judged) -> Result<T>,
) -> Result<(T, Option<String>)> {
    let fresh;
    let judgement = match held {
        Held::Solved(solution) if trembles.is_none() => return Ok((show(solution)?, None)),
        Held::Judged(judgement) if trembles.is_none() => judgement,
        _ => {
            let mut options = JudgeOptions::default();
            options.trembles = trembles;
            options.cancel = cancel.clone();
            fresh = efpce::judge(game, held.device(), &options)?;
            &fresh
        }
    };
    Ok((show(judgement)?, judgement.reason.clone().filter(|_| judgement.verified.is_none())))
}

/// The verdict, and the device with only such claims as hold.
#[pyfunction]
pub(crate) fn verify(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    concept: Option<&str>,
    trembles: Option<File>,
    proof: Option<File>,
) -> PyResult<(Formats, Device)> {
    let (game, mut options) = (game.0.clone(), JudgeOptions::default());
    options.concept = concept.map(self::concept).transpose()?;
    watch.run(py, "verifying the device", move |cancel| {
        let read = |file: File| file.read(|name, bytes| read_proof(name, bytes, &game));
        options.proof = proof.map(read).transpose()?;
        options.trembles = game::trembles(trembles.as_ref(), &game)?;
        options.cancel = cancel;
        let judgement = efpce::judge(&game, device.0.device(), &options)?;
        let verdict = [("text", judgement.text(&game)), ("json", judgement.json(&game))];
        Ok((verdict.into(), Held::Judged(judgement).into()))
    })
}

#[pyfunction]
pub(crate) fn verify_proof(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    proof: File,
) -> PyResult<Formats> {
    let game = game.0.clone();
    watch.run(py, "verifying the proof", move |cancel| {
        let proof = proof.read(|name, bytes| read_proof(name, bytes, &game))?;
        let judgement = efpce::judge_proof(&game, &proof, &cancel)?;
        Ok([("text", judgement.text()), ("json", judgement.json())].into())
    })
}

pub(crate) fn gap_options(
    game: &efpce::Game,
    concept: &str,
    epsilon: Option<Number>,
    trembles: Option<File>,
) -> Result<GapOptions> {
    let mut options = GapOptions::default();
    options.concept = self::concept(concept)?;
    options.epsilon = epsilon.map(|epsilon| epsilon.0);
    options.trembles = game::trembles(trembles.as_ref(), game)?;
    Ok(options)
}

#[pyfunction]
pub(crate) fn gap(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    concept: &str,
    epsilon: Option<Number>,
    trembles: Option<File>,
) -> PyResult<Formats> {
    let game = game.0.clone();
    let mut options = gap_options(&game, concept, epsilon, trembles)?;
    watch.run(py, "measuring the gap", move |cancel| {
        options.cancel = cancel;
        let measurement = efpce::measure_gap(&game, device.0.device(), &options)?;
        Ok([("text", measurement.text(&game)), ("json", measurement.json(&game))].into())
    })
}

#[pyfunction]
pub(crate) fn perturb(
    py: Python<'_>,
    watch: &Watch,
    game: &Game,
    device: Device,
    epsilon: Number,
) -> PyResult<Device> {
    let game = game.0.clone();
    watch.run(py, "evaluating the witness", move |cancel| {
        let evaluate = |judged: &dyn Judged| match judged.device().guarantee {
            Some(guarantee) if guarantee.implies(Guarantee::Trigger) => {
                Ok(Some(efpce::perturb(&game, judged.device(), &epsilon.0, &cancel)?))
            }
            _ => Ok(None),
        };
        match judged(&game, &device.0, None, &cancel, evaluate)? {
            (_, Some(reason)) => Err(Failure::Refuted(reason)),
            (Some(perturbed), None) => Ok(Held::Unjudged(perturbed).into()),
            (None, None) => Err(Failure::input(
                "only a perfect, limit or trigger device has a witness for all small ε",
            )),
        }
    })
}
