//! Answers a question: the best device of some concept that meets some demands, with a proof of its
//! bound, or the proof that there is none.
//!
//! Each concept lies inside a wider one, so the search goes from the best device without trembles. Its
//! value bounds the rest, and its profiles seed the search under trembles. Every device and every bound
//! is verified as it is found, so a cancelled search has nothing left to do.

mod ascent;
mod candidates;
pub(crate) mod complete;
mod constant;
mod dominance;
mod exact;
pub(crate) mod frontier;
mod obvious;
mod optimiser;
mod perfection;
mod price;
mod pursuit;
mod standings;
mod strict;

use efpce_game::concept::{Described, Evidence};
use efpce_game::{Device, Proof, Question};
use efpce_lp::Engine;

use crate::pose::error::{SolveError, finished};
use crate::pose::options::{Method, Options};
use crate::pose::problem::Problem;
use optimiser::Optimiser;
use pursuit::Program;

/// The best device that was found.
pub(crate) struct Best {
    /// The device, with its objective or goal.
    pub(crate) device: Device,
    /// The proof of the bounds that it states.
    pub(crate) proof: Option<Proof>,
    /// The route of the device from which the search started, unless it found a better one.
    pub(crate) method: Method,
    /// Whether the search ran to its end.
    pub(crate) complete: bool,
    pub(crate) fingerprinted: bool,
}

pub(crate) fn answer(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    question: Question,
) -> Result<Best, SolveError> {
    let program = Program::new(problem, options.concept);
    let mut optimiser = Optimiser::new(problem, &program, options);
    optimiser.aim(question)?;
    let ended = match options.concept.description().evidence {
        Evidence::SharedFamily => optimiser.perfect(engine),
        Evidence::Family => optimiser.limit(engine),
        Evidence::Device | Evidence::AtEpsilon | Evidence::BoundedGain => optimiser.steady(engine),
    };
    let standings = &optimiser.standings;
    let Some(leader) = standings.leader() else {
        let undecided = "no device that meets the demands was found, and none is proved impossible";
        return Err(ended.err().unwrap_or(SolveError::OutOfReach(undecided.into())));
    };
    let complete = finished(ended)?;
    let (device, proof) = standings.answer(leader)?;
    let is_start = |(start, _): &&(Device, Method)| start.components == device.components;
    let method = optimiser.start.as_ref().filter(is_start).map_or(Method::Columns, |start| start.1);
    Ok(Best { device, proof, method, complete, fingerprinted: leader.fingerprinted() })
}
