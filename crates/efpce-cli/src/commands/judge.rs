//! What the commands that take a device share: the verifier's judgement of it.

use std::path::Path;

use efpce::formats::Reading;
use efpce::{Device, Game, JudgeOptions, Judgement};

use crate::failure::{Exit, Failure};
use crate::{control, input};

/// Checks the claims of `device`, or finds the strongest if it makes none.
pub(super) fn device(game: &Game, device: &Device) -> Result<Judgement, Failure> {
    with(game, device, JudgeOptions::default())
}

/// The same, with these `options`.
pub(super) fn with(
    game: &Game,
    device: &Device,
    mut options: JudgeOptions,
) -> Result<Judgement, Failure> {
    control::phase("verifying the device");
    options.cancel = control::cancel();
    Ok(efpce::judge(game, device, &options)?)
}

/// Judges a device that is to be shown, whether or not it holds.
pub(super) fn file(game: &Game, path: &Path) -> Result<Judgement, Failure> {
    device(game, &input::device(path, game, Reading::Rounded)?)
}

/// How a command ends once it has shown the device.
pub(super) fn ending(judgement: &Judgement) -> Result<(), Failure> {
    match judgement.verified {
        Some(_) => Ok(()),
        None => Err(Failure::new(Exit::Refuted, judgement.reason.as_deref().unwrap_or_default())),
    }
}
