//! The verdict on any device, whether or not it makes a claim.

mod trembling;

use efpce_report::{guarantee_sentence, json, readable, trembles_text};
use serde::Serialize;

use crate::deviation::DeviationJson;
use crate::{
    Cancel, Concept, Deviation, Device, Game, Guarantee, Proof, Solution, Status, Trembles,
    Verified, VerifyError, strongest, verify,
};

const FINGERPRINT_CAVEAT: &str =
    "Some identities were tested at random points; the chance of an error is below 2⁻¹⁰⁰.";

/// The settings of [`judge`]. Start from [`JudgeOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JudgeOptions {
    /// Judge whether the components are of this concept, whatever the device claims.
    pub concept: Option<Concept>,
    /// The proof of the bounds that the device states. Without one they are taken on trust.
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
}

/// Checks the guarantee of `device` as [`verify`] does, or finds the [`strongest`] if it claims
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
    let asked = options.concept.map(Concept::guarantee);
    let claimed = asked.or(device.guarantee);
    let judged = match &options.trembles {
        Some(trembles) => trembling::under(game, device, asked, trembles, &options.cancel),
        None => with_guarantee(game, device, asked, &options.cancel),
    };
    let judged = judged.and_then(|mut judgement| {
        if let Some(proof) = options.proof.as_ref().filter(|_| judgement.verified.is_some()) {
            efpce_verify::check_cover(device, proof)?;
            efpce_verify::verify_proof(game, proof, &options.cancel)?;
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
    Ok(Judgement { reason: Some(reason), deviation, ..Judgement::open(claimed, bare) })
}

/// Checks the device's own claim, unless another guarantee is `asked` for and the claim does not imply it.
fn with_guarantee(
    game: &Game,
    device: &Device,
    asked: Option<Guarantee>,
    cancel: &Cancel,
) -> Result<Judgement, VerifyError> {
    let mut device = device.clone();
    match asked.filter(|&asked| !device.guarantee.is_some_and(|own| own.implies(asked))) {
        Some(asked) if asked.implies(Guarantee::Limit) => {
            let mut judgement = unclaimed(game, &Device::new(device.components), cancel)?;
            judgement.claimed = Some(asked);
            if !judgement.device.guarantee.is_some_and(|own| own.implies(asked)) {
                if judgement.conclusive == Some(false) {
                    let reason = judgement.reason.unwrap_or_default();
                    return Err(VerifyError::TooLarge(format!("undecided: {reason}")));
                }
                judgement.verified = None;
            }
            return Ok(judgement);
        }
        Some(asked) => {
            device = Device::new(device.components);
            device.guarantee = Some(asked);
            device.check(game).map_err(|fault| VerifyError::Malformed(fault.to_string()))?;
            device.payoffs = Some(crate::payoffs(game, &device));
        }
        None if device.guarantee.is_none() => return unclaimed(game, &device, cancel),
        None => {}
    }
    let verified = Some(verify(game, &device, cancel)?);
    Ok(Judgement { verified, ..Judgement::open(device.guarantee, device) })
}

fn unclaimed(game: &Game, device: &Device, cancel: &Cancel) -> Result<Judgement, VerifyError> {
    let found = strongest(game, device, cancel)?;
    let mut judgement = Judgement::open(None, found.device);
    judgement.verified = found.verified;
    if let Some(obstacle) = found.obstacle {
        judgement.reason = Some(obstacle.to_string());
        judgement.deviation = obstacle.refusal.deviation().cloned();
        judgement.conclusive = Some(obstacle.conclusive);
    }
    if judgement.verified.is_none() {
        let mut coarse = Device::new(device.components.clone());
        for guarantee in [Guarantee::Efcce, Guarantee::Nfcce] {
            coarse.guarantee = Some(guarantee);
            if verify(game, &coarse, cancel).is_ok() {
                judgement.coarse = Some(guarantee);
                break;
            }
        }
    }
    Ok(judgement)
}

#[derive(Serialize)]
struct JudgementJson<'a> {
    claimed: Option<&'static str>,
    coarse: Option<&'static str>,
    conclusive: Option<bool>,
    deviation: Option<DeviationJson>,
    fingerprinted: bool,
    guarantee: Option<&'static str>,
    holds: bool,
    on_trust: Vec<String>,
    payoffs: Option<Vec<String>>,
    proved: bool,
    reason: Option<&'a str>,
}

impl Judgement {
    /// A judgement with no findings yet.
    fn open(claimed: Option<Guarantee>, device: Device) -> Self {
        Self {
            claimed,
            device,
            verified: None,
            reason: None,
            deviation: None,
            conclusive: None,
            coarse: None,
            proved: false,
        }
    }

    fn is_fingerprinted(&self) -> bool {
        self.verified.as_ref().is_some_and(|verified| verified.fingerprinted)
    }

    /// What the device states that was not proved, and the tolerance of its status.
    fn on_trust(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(score) =
            self.device.goal.as_ref().and_then(|goal| goal.score.as_ref()).filter(|_| !self.proved)
        {
            lines.push(format!(
                "The goal's demands and value were checked. Taken on trust: its bound, {}.",
                readable(&score.bound)
            ));
        }
        if let Some(objective) = self.device.objective.as_ref().filter(|_| !self.proved) {
            let mut trusted = format!("its bound, {}", readable(&objective.bound));
            if let Some(bound) = &objective.perfect_bound {
                trusted += &format!(", its bound on EFPCEs, {}", readable(bound));
            }
            if let Some(best) = &objective.best_limit {
                trusted += &format!(", and the best `limit` value, {}", readable(best));
            }
            lines.push(format!("The objective's value was checked. Taken on trust: {trusted}."));
            let tolerance = objective.tolerance.as_ref().filter(|slack| slack.is_positive());
            let within =
                tolerance.map(|slack| format!(", within a tolerance of {}", readable(slack)));
            let (status, within) = (objective.status.name(), within.unwrap_or_default());
            if objective.status == Status::OptimalForTrembles && objective.best_limit.is_none() {
                lines.push(format!(
                    "The status `{status}`{within}{} is taken on trust too: the file has no \
                     `best_limit` to check it against.",
                    if within.is_empty() { "" } else { "," }
                ));
            } else if objective.status != Status::Feasible {
                lines.push(format!("Given that, the status `{status}` holds{within}."));
            }
        }
        if self.device.gain.is_some() && self.device.guarantee != Some(Guarantee::Approximate) {
            lines.push(
                "The `gain` is taken on trust: only an `approximate` device's is checked.".into(),
            );
        }
        lines
    }

    /// The judgement in words, by the labels of `game`, which must be the game judged.
    pub fn text(&self, game: &Game) -> String {
        let reason = self.reason.as_deref().unwrap_or_default().trim_end_matches('.');
        let Some(verified) = &self.verified else {
            return match self.claimed {
                Some(claim) => format!("Refuted: the claim `{claim}` does not hold.\n{reason}.\n"),
                None => {
                    let coarse = self
                        .coarse
                        .map(|own| format!("It is no EFCE, but it meets the coarser `{own}`.\n"));
                    format!(
                        "Refuted: no guarantee holds.\n{reason}.\n{}",
                        coarse.unwrap_or_default()
                    )
                }
            };
        };
        let mut lines =
            vec![format!("Verified: {}", verified.guarantee), guarantee_sentence(&self.device)];
        if let Some(payoffs) = &self.device.payoffs {
            let payoff = |(player, payoff)| {
                format!("{} gets {}", game.player_name(player), readable(payoff))
            };
            lines.push(payoffs.iter().enumerate().map(payoff).collect::<Vec<_>>().join("; ") + ".");
        }
        if !reason.is_empty() {
            let is_open = self.conclusive == Some(false);
            let heading = if is_open { "Perfection is undecided" } else { "Why not perfect" };
            lines.push(format!("{heading}: {reason}."));
        }
        if let Some(caveat) = self.caveat() {
            lines.push(caveat.into());
        }
        if self.proved {
            lines.push("Its bounds are proved.".into());
        }
        lines.extend(self.on_trust());
        let trembles = self.device.witness.iter().map(|own| trembles_text(game, &own.trembles));
        lines.join("\n") + "\n" + &trembles.collect::<String>()
    }

    /// The JSON of `efpce verify`; `game` must be the game judged.
    pub fn json(&self, game: &Game) -> String {
        json::pretty(&JudgementJson {
            claimed: self.claimed.map(Guarantee::name),
            coarse: self.coarse.map(Guarantee::name),
            conclusive: self.conclusive,
            proved: self.proved,
            deviation: self.deviation.as_ref().map(|found| DeviationJson::new(game, found)),
            fingerprinted: self.is_fingerprinted(),
            guarantee: self.verified.as_ref().map(|verified| verified.guarantee.name()),
            holds: self.verified.is_some(),
            on_trust: self.on_trust(),
            payoffs: self.device.payoffs.as_deref().map(json::exact),
            reason: self.reason.as_deref(),
        })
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
    }

    impl Sealed for crate::Solution {
        fn was_cut_short(&self) -> Option<bool> {
            Some(!self.complete)
        }
    }

    impl Sealed for super::Judgement {}
}
