//! What the commands that take a device share: the verifier's verdict on it.

use std::path::Path;

use efpce::formats::Reading;
use efpce::{Deviation, Device, Game, Obstacle, Verified, VerifyError};
use serde_json::{Value, json};

use crate::failure::{Exit, Failure};
use crate::{control, input};

/// A device with only such claims as hold.
pub(super) struct Verdict {
    pub(super) device: Device,
    /// `None` if the device is refuted.
    pub(super) verified: Option<Verified>,
    /// Why it is refuted; or, if it made no claim, why it is not `perfect`.
    pub(super) reason: Option<String>,
    pub(super) deviation: Option<Deviation>,
    /// For a device that made no claim: whether the deviation rules out all trembles.
    pub(super) conclusive: Option<bool>,
}

impl Verdict {
    /// Checks the claims of `device`, or finds the strongest if it makes none.
    pub(super) fn on(game: &Game, device: Device) -> Result<Self, Failure> {
        control::phase("verifying the device");
        let judged = match device.guarantee {
            Some(_) => efpce::verify(game, &device, &control::cancel())
                .map(|verified| Self::new(device.clone(), Some(verified), None)),
            None => efpce::strongest(game, &device, &control::cancel())
                .map(|found| Self::new(found.device, found.verified, found.obstacle)),
        };
        judged.or_else(|error| {
            let deviation = match &error {
                VerifyError::Refuted(refusal) => refusal.deviation().cloned(),
                _ => None,
            };
            match Failure::from(error) {
                Failure { exit: Exit::Refuted, message } => {
                    let bare = Self::new(Device::new(device.components), None, None);
                    Ok(Self { reason: Some(message), deviation, ..bare })
                }
                failure => Err(failure),
            }
        })
    }

    /// The verdict on a device that is to be shown, whether or not it holds.
    pub(super) fn of_file(game: &Game, path: &Path) -> Result<Self, Failure> {
        Self::on(game, input::device(path, game, Reading::Rounded)?)
    }

    fn new(device: Device, verified: Option<Verified>, obstacle: Option<Obstacle>) -> Self {
        Self {
            device,
            verified,
            reason: obstacle.as_ref().map(Obstacle::to_string),
            deviation: obstacle.as_ref().and_then(|obstacle| obstacle.refusal.deviation().cloned()),
            conclusive: obstacle.map(|obstacle| obstacle.conclusive),
        }
    }

    /// How a command ends once it has shown the device.
    pub(super) fn ending(&self) -> Result<(), Failure> {
        match self.verified {
            Some(_) => Ok(()),
            None => Err(Failure::new(Exit::Refuted, self.reason.as_deref().unwrap_or_default())),
        }
    }
}

/// A deviation with the indices of device files.
pub(super) fn deviation_json(game: &Game, deviation: &Deviation) -> Value {
    let index = |infoset: usize| game.infosets()[infoset].index();
    let heard =
        |&(infoset, action): &(usize, usize)| json!({"infoset": index(infoset), "action": action});
    json!({
        "player": deviation.player,
        "infoset": index(deviation.infoset),
        "name": game.infoset_name(deviation.infoset),
        "heard": deviation.heard.iter().map(heard).collect::<Value>(),
        "advised": deviation.advised,
        "better": deviation.better,
        "gain": deviation.gain.to_string(),
        "order": deviation.order,
    })
}
