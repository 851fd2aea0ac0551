//! Answers a question: the best device of some concept that meets some constraints, with a proof of its
//! bound, or the proof that there is none.
//!
//! Each concept lies inside a wider one, so the search goes from the best device without trembles. Its
//! value bounds the rest, and its profiles seed the search under trembles. Every device and every bound
//! is verified as it is found, so a cancelled search has nothing left to do.

mod ascent;
mod attain;
pub(crate) mod blind;
pub(crate) mod complete;
mod constant;
mod exact;
pub(crate) mod frontier;
mod mix;
mod obvious;
mod optimiser;
mod perfection;
mod price;
mod relaxation;
mod standings;
mod supremum;
mod thin;

use efpce_game::concept::{Described, Evidence};
use efpce_game::{Device, Question};
use efpce_lp::Engine;

use crate::pose::error::{SolveError, finished, optional};
use crate::pose::options::{Method, Options};
use crate::pose::problem::Problem;
use crate::pose::solution::Solution;
use optimiser::Optimiser;
use relaxation::Program;

/// The best device that is found. Its method is that of the start, unless the search found a better one.
pub(crate) fn answer(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    question: Question,
) -> Result<Solution, SolveError> {
    let program = Program::new(problem, options.concept);
    let mut optimiser = Optimiser::new(problem, &program, options);
    optimiser.aim(question)?;
    let has_borrowed = optimiser.borrow_early(engine)?;
    let ended = match options.concept.description().evidence {
        Evidence::SharedFamily => optimiser.perfect(engine),
        Evidence::Family => optimiser.limit_or_perfect(engine),
        Evidence::Device
        | Evidence::Subgames
        | Evidence::Beliefs
        | Evidence::AtEpsilon
        | Evidence::BoundedGain
        | Evidence::Enclosure => optimiser.steady(engine),
    };
    let ended = match ended {
        Ok(()) | Err(SolveError::OutOfReach(_)) => {
            let borrowed = if has_borrowed { Ok(()) } else { optimiser.borrow_late() };
            borrowed.and_then(|()| optional(optimiser.seek_supremum(engine).map(Some))).and(ended)
        }
        stopped => stopped,
    };
    let standings = &optimiser.standings;
    let Some(leader) = standings.leader() else {
        let undecided =
            "no device that meets the constraints was found, and none is proved impossible";
        return Err(ended.err().unwrap_or(SolveError::OutOfReach(undecided.into())));
    };
    let gave_up = match &ended {
        Err(SolveError::OutOfReach(reason)) => Some(reason.clone()),
        _ => standings.gave_up.clone(),
    };
    let complete = finished(ended)?;
    let (device, proof) = standings.answer(leader)?;
    let is_start = |(start, _): &&(Device, Method)| start.components == device.components;
    let method = optimiser.start.as_ref().filter(is_start).map_or(Method::Columns, |start| start.1);
    let (gave_up, fingerprinted) = (gave_up.filter(|_| complete), leader.fingerprinted());
    Ok(Solution {
        proof,
        complete,
        gave_up,
        fingerprinted,
        ..Solution::new(device, method, engine)
    })
}
