//! Devices that the verifier has accepted.

use efpce_game::{Basis, Component, Device, Game, Guarantee, Trembles};
use efpce_num::{Cancel, Cancelled};
use efpce_verify::{VerifyError, basis_device, payoffs, verify};
use efpce_witness::strongest;

/// A device whose claims hold. There is no way to make one but through the verifier.
#[derive(Clone, Debug)]
pub(crate) struct Checked(Device);

fn judged(result: Result<Device, VerifyError>) -> Result<Option<Checked>, Cancelled> {
    match result {
        Ok(device) => Ok(Some(Checked(device))),
        Err(VerifyError::Cancelled) => Err(Cancelled),
        Err(error) => {
            tracing::trace!(%error, "a candidate was refused");
            Ok(None)
        }
    }
}

impl Checked {
    /// `device` with its payoffs filled in, if its claims hold.
    pub(crate) fn new(
        game: &Game,
        mut device: Device,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        judged(verify(game, &device, cancel).map(|_| {
            device.payoffs = Some(payoffs(game, &device));
            device
        }))
    }

    /// The `perfect` device that `basis` names, if it names one.
    pub(crate) fn from_basis(
        game: &Game,
        trembles: &Trembles,
        basis: &Basis,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        judged(basis_device(game, trembles, basis, cancel))
    }

    /// These components as a `perfect` device, if the verifier finds trembles that make them one.
    pub(crate) fn with_any_trembles(
        game: &Game,
        components: Vec<Component>,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        let found =
            judged(strongest(game, &Device::new(components), cancel).map(|found| found.device))?;
        Ok(found.filter(|checked| checked.0.guarantee == Some(Guarantee::Perfect)))
    }

    pub(crate) fn device(&self) -> &Device {
        &self.0
    }

    pub(crate) fn into_device(self) -> Device {
        self.0
    }
}
