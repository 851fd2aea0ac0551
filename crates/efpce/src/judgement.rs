//! The verdict on any device, whether or not it makes a claim.

pub(crate) mod rounding;
mod text;

use efpce_game::Claims;
use efpce_game::concept::{Described, Evidence};
use efpce_game::proof::refutation;
use efpce_refinement::Inquiry;
use efpce_verify::{Refuted, Verdict, check_figures};

use crate::{
    Cancel, Concept, Deviation, Device, Game, Guarantee, Obstacle, Proof, Solution, Trembles,
    Verified, VerifyError, verify,
};

const FINGERPRINT_CAVEAT: &str =
    "Some identities were tested at random points; the chance of an error is below 2⁻¹⁰⁰.";

/// The settings of [`judge`]. Start from [`JudgeOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JudgeOptions {
    /// Judge whether the components are of this concept, whatever the device claims.
    pub concept: Option<Concept>,
    /// The proof of the bounds that the device states, without which they are taken on trust; or a refutation of
    /// the device, which spares the search for one.
    pub proof: Option<Proof>,
    /// Stops the work.
    pub cancel: Cancel,
    /// Judge the device under these trembles, in place of its own or of any that can be found.
    pub trembles: Option<Trembles>,
}

/// What [`judge`] found. [`text`](Self::text) and [`json`](Self::json) show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judgement {
    /// The guarantee that the device came with.
    pub claimed: Option<Guarantee>,
    /// The concept that was asked about, if it is one of [`Concept::REFINEMENTS`].
    pub refinement: Option<Concept>,
    /// The device, with only such claims as hold.
    pub device: Device,
    /// The guarantee that holds; `None` if the device is refuted.
    pub verified: Option<Verified>,
    /// Why it is refuted; or, if it made no claim, why it is not `perfect`.
    pub reason: Option<String>,
    /// The profitable deviation that `reason` speaks of, if it speaks of one.
    pub deviation: Option<Deviation>,
    /// For a device that made no claim: whether the deviation rules out all trembles.
    pub conclusive: Option<bool>,
    /// For a device that made no claim and is no EFCE: the strongest coarse guarantee that it earns.
    pub coarse: Option<Guarantee>,
    /// Whether the bounds that the device states were proved.
    pub proved: bool,
    /// The refutation behind `reason`, if that is conclusive. The verifier has accepted it.
    pub refutation: Option<Proof>,
    /// Whether it is the proof that is refuted, which says nothing of the device.
    is_proof_false: bool,
}

/// Checks the guarantee of `device` as [`verify`] does, or finds the [`strongest`](crate::strongest) if it claims
/// none. It is what `efpce verify` does.
///
/// A refuted device is a judgement too. An error means that nothing was decided.
///
/// ```
/// use efpce::{Component, Device, Guarantee};
///
/// // Leave, under the threat of a fight.
/// let mut tree = efpce::GameBuilder::new(["Entrant", "Incumbent"])?;
/// let door = tree.infoset(0, "door", ["leave", "enter"])?;
/// let reply = tree.infoset(1, "reply", ["fight", "share"])?;
/// tree.decision(door)?.leaf([1, 5])?.decision(reply)?.leaf([0, 0])?.leaf([2, 2])?;
/// let game = tree.finish()?;
/// let mut threat = Device::new(vec![Component::pure(1.into(), [0, 0])]);
///
/// let judgement = efpce::judge(&game, &threat, &Default::default())?;
/// assert_eq!(judgement.device.guarantee, Some(Guarantee::Efce));
/// assert!(judgement.text(&game).contains("Why not perfect: Incumbent, at infoset reply"));
///
/// threat.guarantee = Some(Guarantee::Perfect);
/// threat.witness = Some(Default::default());
/// let judgement = efpce::judge(&game, &threat, &Default::default())?;
/// assert_eq!(judgement.verified, None);
/// assert!(judgement.json(&game).contains(r#""holds": false"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn judge(
    game: &Game,
    device: &Device,
    options: &JudgeOptions,
) -> Result<Judgement, VerifyError> {
    let claimed = options.concept.map(Concept::guarantee).or(device.guarantee);
    let (proof, cancel) = (options.proof.as_ref(), &options.cancel);
    let known = proof.and_then(refutation).map(|own| match own.components == device.components {
        true => Refuted::new(game, own.clone(), cancel),
        false => Err(VerifyError::Malformed("the proof is about another device".into())),
    });
    let mut is_proof_false = true;
    let judged = known.transpose().and_then(|known| {
        let bounds = proof.filter(|_| known.is_none());
        is_proof_false = false;
        let mut judgement = find(game, device, options, known)?;
        if let Some(proof) = bounds.filter(|_| judgement.verified.is_some()) {
            is_proof_false = true;
            efpce_verify::check_cover(game, device, proof)?;
            efpce_verify::verify_proof(game, proof, cancel)?;
            judgement.proved = true;
        }
        Ok(judgement)
    });
    let (reason, deviation) = match judged {
        Err(VerifyError::Refuted(refusal)) => (refusal.to_string(), refusal.deviation().cloned()),
        // A claim that is incomplete cannot be judged; one that is ill-formed is false.
        Err(VerifyError::Malformed(fault)) => (fault, None),
        other => return other,
    };
    let bare = Device::new(device.components.clone());
    Ok(Judgement {
        reason: Some(reason),
        deviation,
        is_proof_false,
        ..Judgement::open(claimed, bare)
    })
}

/// Checks the device's own claim if that answers the question, and else decides it from the components.
fn find(
    game: &Game,
    device: &Device,
    options: &JudgeOptions,
    known: Option<Box<Refuted>>,
) -> Result<Judgement, VerifyError> {
    let (asked, cancel) = (options.concept.map(Concept::guarantee), &options.cancel);
    let under =
        options.trembles.as_ref().filter(|_| options.concept.is_none_or(Concept::has_trembles));
    let checked = |device: Device| {
        let verified = Some(verify(game, &device, cancel)?);
        Ok(Judgement { verified, ..Judgement::open(device.guarantee, device) })
    };
    if let Some(concept) = options.concept.filter(|own| Concept::REFINEMENTS.contains(own)) {
        let mut inquiry = Inquiry::new(game, device, under, cancel)?;
        inquiry.known = known.filter(|own| own.refutation().objection.is_general());
        check_figures(game, device, cancel)?;
        return refined(&inquiry, device, concept);
    }
    let is_own = under.is_none() || device.witness.as_ref().map(|own| &own.trembles) == under;
    if is_own && asked.or(device.guarantee).is_some_and(|needed| device.claims(needed)) {
        match checked(device.clone()) {
            // A false witness does not show that the device is not of the concept.
            Err(VerifyError::Refuted(_)) if asked.is_some() => check_figures(game, device, cancel)?,
            judged => return judged,
        }
    }
    let mut device = device.clone();
    if under.is_some() {
        // What was proved of the best devices was proved under other trembles.
        device.set_goal(None);
    }
    let claimed = device.guarantee;
    let mut inquiry = Inquiry::new(game, &device, under, cancel)?;
    // A refutation under some trembles is none under others.
    inquiry.known = known.filter(|own| own.refutation().objection.is_general());
    let Some(needed) = asked.or(claimed.filter(|own| own.description().has_trembles())) else {
        return strongest(&inquiry, claimed, under.is_some());
    };
    if let (Evidence::AtEpsilon | Evidence::BoundedGain | Evidence::Enclosure, Some(trembles)) =
        (needed.description().evidence, under)
    {
        let mut moved = device.clone();
        moved.witness.get_or_insert_default().trembles = trembles.clone();
        return checked(moved);
    } else if asked.is_none() {
        check_figures(game, &device, cancel)?;
    }
    let verdict = inquiry.decide(needed)?;
    let bare = Judgement::open(Some(needed), Device::new(device.components.clone()));
    let mut judgement = bare.facing(inquiry.obstacle(&verdict)?, under.is_some());
    match verdict {
        Verdict::Holds(found) => {
            let (device, verified) = found.into_parts();
            Ok(Judgement { device, verified: Some(verified), ..judgement })
        }
        Verdict::Fails(refuted) if !needed.description().has_trembles() => Ok(Judgement {
            reason: Some(refuted.reason().to_string()),
            conclusive: None,
            ..judgement
        }),
        Verdict::Fails(refuted) => {
            let is_efce = !refuted.rules_out(Guarantee::Efce.description());
            judgement.device.guarantee = is_efce.then_some(Guarantee::Efce);
            judgement.device.payoffs = Some(crate::payoffs(game, &device));
            judgement.coarse = if is_efce { None } else { coarse(&inquiry)? };
            Ok(judgement)
        }
        Verdict::Undecided(_) => Err(VerifyError::TooLarge(format!(
            "undecided: neither a witness of `{needed}` nor a refutation was found. {}",
            judgement.reason.unwrap_or_default()
        ))),
    }
}

/// Whether `device` is of `concept`, which is one of the refinements.
fn refined(inquiry: &Inquiry, device: &Device, concept: Concept) -> Result<Judgement, VerifyError> {
    let mut judgement = Judgement::open(device.guarantee, Device::new(device.components.clone()));
    judgement.refinement = Some(concept);
    match inquiry.place(concept)? {
        Verdict::Holds(found) => {
            let (device, verified) = found.into_parts();
            Ok(Judgement { device, verified: Some(verified), ..judgement })
        }
        Verdict::Fails(refuted) => Ok(Judgement {
            reason: Some(refuted.reason().to_string()),
            deviation: refuted.reason().deviation().cloned(),
            conclusive: Some(refuted.refutation().objection.is_general()),
            refutation: Some(refuted.proof()),
            ..judgement
        }),
        Verdict::Undecided(_) => Err(VerifyError::TooLarge(format!(
            "undecided: neither a witness of `{}` nor a refutation was found",
            concept.name()
        ))),
    }
}

/// The strongest guarantee that is found; for a device that is no EFCE, the strongest coarse one.
fn strongest(
    inquiry: &Inquiry,
    claimed: Option<Guarantee>,
    is_under: bool,
) -> Result<Judgement, VerifyError> {
    let found = inquiry.strongest()?;
    let mut judgement =
        Judgement { verified: found.verified, ..Judgement::open(claimed, found.device) };
    if judgement.verified.is_none() {
        judgement.coarse = coarse(inquiry)?;
    }
    Ok(judgement.facing(found.obstacle, is_under))
}

fn coarse(inquiry: &Inquiry) -> Result<Option<Guarantee>, VerifyError> {
    for guarantee in [Guarantee::Efcce, Guarantee::Nfcce] {
        if let Verdict::Holds(_) = inquiry.decide(guarantee)? {
            return Ok(Some(guarantee));
        }
    }
    Ok(None)
}

impl Judgement {
    /// A judgement with no findings yet.
    fn open(claimed: Option<Guarantee>, device: Device) -> Self {
        Self {
            claimed,
            refinement: None,
            device,
            verified: None,
            reason: None,
            deviation: None,
            conclusive: None,
            coarse: None,
            proved: false,
            refutation: None,
            is_proof_false: false,
        }
    }

    /// This judgement, with the reason that `obstacle` gives. It `is_under` trembles that the caller chose.
    fn facing(mut self, obstacle: Option<Obstacle>, is_under: bool) -> Self {
        if let Some(obstacle) = obstacle {
            self.reason = Some(match is_under && !obstacle.conclusive {
                true => {
                    format!("{}, under the trembles given. No others were tried.", obstacle.refusal)
                }
                false => obstacle.to_string(),
            });
            self.deviation = obstacle.refusal.deviation().cloned();
            self.conclusive = Some(obstacle.conclusive);
            self.refutation = obstacle.proof;
        }
        self
    }

    fn is_fingerprinted(&self) -> bool {
        self.verified.as_ref().is_some_and(|verified| verified.fingerprinted)
    }
}

/// A device whose claims have been before the verifier: a [`Solution`] or a [`Judgement`].
///
/// Texts and pages take one, so that they state no guarantee that was not verified. Only this crate
/// implements it.
pub trait Judged: sealed::Sealed {
    /// The device, with only such claims as hold.
    fn device(&self) -> &Device;

    /// A sentence to pass on if the verdict is not certain, but errs with a chance below 2⁻¹⁰⁰.
    fn caveat(&self) -> Option<&str>;
}

impl Judged for Solution {
    fn device(&self) -> &Device {
        &self.device
    }

    fn caveat(&self) -> Option<&str> {
        self.fingerprinted.then_some(FINGERPRINT_CAVEAT)
    }
}

impl Judged for Judgement {
    fn device(&self) -> &Device {
        &self.device
    }

    fn caveat(&self) -> Option<&str> {
        self.is_fingerprinted().then_some(FINGERPRINT_CAVEAT)
    }
}

mod sealed {
    pub trait Sealed {
        /// Whether the search for the device was stopped early, if it is known.
        fn was_cut_short(&self) -> Option<bool> {
            None
        }

        /// Why that search gave up, if it did.
        fn gave_up(&self) -> Option<&str> {
            None
        }

        /// The proof of its bounds, if it has just been found.
        fn proof(&self) -> Option<&crate::Proof> {
            None
        }
    }

    impl Sealed for crate::Solution {
        fn was_cut_short(&self) -> Option<bool> {
            Some(!self.complete)
        }

        fn gave_up(&self) -> Option<&str> {
            self.gave_up.as_deref()
        }

        fn proof(&self) -> Option<&crate::Proof> {
            self.proof.as_ref()
        }
    }

    impl Sealed for super::Judgement {}
}
