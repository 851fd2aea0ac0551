//! What a solve returns.

use efpce_game::{Device, Proof};
use efpce_lp::{Engine, Statistics};

use super::options::Method;

/// A verified device, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The device, with its guarantee, witness and payoffs.
    pub device: Device,
    /// The method that answered.
    pub method: Method,
    /// False if the search was cancelled, and the device is the best that it had by then.
    pub complete: bool,
    /// Whether the verifier took some function of ε to be identically zero because its random
    /// fingerprints are. The chance that this misleads is below 2⁻¹⁰⁰. If not, the verdict is certain.
    pub fingerprinted: bool,
    /// The proof of the bounds that the device states, if it states any. The verifier has accepted it.
    pub proof: Option<Proof>,
    /// The work of the LP back end.
    pub statistics: Statistics,
    /// Why the exact methods gave no device, if [`fallback`](crate::Options::fallback) took over.
    pub fallback: Option<String>,
    /// Why a search for the best device gave up, if the game or the work passed one of its limits.
    pub gave_up: Option<String>,
}

impl Solution {
    pub(crate) fn new(mut device: Device, method: Method, engine: &Engine) -> Self {
        device.method = Some(method.name().into());
        let statistics = engine.statistics().clone();
        Self {
            device,
            method,
            complete: true,
            fingerprinted: false,
            proof: None,
            statistics,
            fallback: None,
            gave_up: None,
        }
    }
}
