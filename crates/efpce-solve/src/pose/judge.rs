//! The verifier's word on a candidate.

use efpce_game::proof::Claim;
use efpce_game::{Basis, Component, Device, Game, Guarantee, Trembles};
use efpce_num::Cancel;
use efpce_refinement::Inquiry;
use efpce_verify::{Verdict, VerifyError, basis_device, payoffs, verify};

use super::error::SolveError;

/// A device whose claims hold, and whether that rests on random fingerprints.
pub(crate) type Judged = Result<(Device, bool), VerifyError>;

/// The same from a search, which may find nothing.
pub(crate) type Sought = Result<Option<(Device, bool)>, VerifyError>;

/// What a solve asks of the verifier. Tests put a hostile one in its place.
pub(crate) trait Verifier: Sync {
    /// `device` with its payoffs filled in, if its claims hold.
    fn claims(&self, game: &Game, device: Device, cancel: &Cancel) -> Judged;

    /// The `perfect` device that `basis` names.
    fn basis(&self, game: &Game, trembles: &Trembles, basis: &Basis, cancel: &Cancel) -> Judged;

    /// These components with `guarantee`, if trembles are found that earn it.
    fn trembles(
        &self,
        game: &Game,
        components: Vec<Component>,
        guarantee: Guarantee,
        cancel: &Cancel,
    ) -> Sought;
}

/// The verifier proper.
pub(crate) struct Independent;

impl Verifier for Independent {
    fn claims(&self, game: &Game, mut device: Device, cancel: &Cancel) -> Judged {
        let verified = verify(game, &device, cancel)?;
        device.payoffs = Some(payoffs(game, &device));
        Ok((device, verified.fingerprinted))
    }

    fn basis(&self, game: &Game, trembles: &Trembles, basis: &Basis, cancel: &Cancel) -> Judged {
        Ok((basis_device(game, trembles, basis, cancel)?, true))
    }

    fn trembles(
        &self,
        game: &Game,
        components: Vec<Component>,
        guarantee: Guarantee,
        cancel: &Cancel,
    ) -> Sought {
        let device = Device::new(components);
        let Verdict::Holds(found) = Inquiry::new(game, &device, None, cancel)?.decide(guarantee)?
        else {
            return Ok(None);
        };
        let (device, verified) = found.into_parts();
        Ok(Some((device, verified.fingerprinted)))
    }
}

/// A device whose claims hold. There is no way to make one but from a verdict.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    device: Device,
    fingerprinted: bool,
}

impl Checked {
    /// The device that was accepted, or `None` if it was refuted. A candidate that could not be
    /// judged is no refutation: trying the next, as methods do, might never end.
    pub(super) fn of(verdict: Judged) -> Result<Option<Self>, SolveError> {
        match verdict {
            Ok((device, fingerprinted)) => Ok(Some(Self { device, fingerprinted })),
            Err(VerifyError::Refuted(refusal)) => {
                tracing::trace!(%refusal, "a candidate was refuted");
                Ok(None)
            }
            Err(error) => Err(unjudged("device", error)),
        }
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    pub(crate) fn into_device(self) -> Device {
        self.device
    }

    /// Whether it earns `guarantee`, or a stronger one.
    pub(crate) fn earns(&self, guarantee: Guarantee) -> bool {
        self.device.guarantee.is_some_and(|own| own.implies(guarantee))
    }

    /// Whether the verdict rests on random fingerprints.
    pub(crate) fn fingerprinted(&self) -> bool {
        self.fingerprinted
    }
}

/// A claim of a proof that the verifier has accepted.
pub(crate) struct Proved(Claim);

impl Proved {
    /// The claim, or why it was refuted.
    pub(super) fn of(
        claim: Claim,
        verdict: Result<(), VerifyError>,
    ) -> Result<Result<Self, String>, SolveError> {
        match verdict {
            Ok(()) => Ok(Ok(Self(claim))),
            Err(VerifyError::Refuted(refusal)) => Ok(Err(refusal.to_string())),
            Err(error) => Err(unjudged("bound", error)),
        }
    }

    pub(crate) fn claim(&self) -> &Claim {
        &self.0
    }
}

/// How a solve ends if the verifier does not accept this kind of `thing`, and no other can be tried.
pub(crate) fn unjudged(thing: &str, error: VerifyError) -> SolveError {
    match error {
        VerifyError::Cancelled => efpce_num::Cancelled.into(),
        VerifyError::TooLarge(reason) => {
            SolveError::OutOfReach(format!("a {thing} could not be verified: {reason}"))
        }
        error => SolveError::Fault(format!("a method made a faulty {thing}: {error}")),
    }
}
