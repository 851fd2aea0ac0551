//! The device that a witness gives at one ε.

use efpce_game::concept::{Described, Evidence};
use efpce_game::{Component, Device, Family, Game, Guarantee, Witness};
use efpce_num::{Cancel, Rational};

use crate::basis::System;

use crate::play::Perturbation;
use crate::verdict::{Refusal, VerifyError, decided};
use crate::verify::{check_at, missing, verify};
use crate::{claims, family};

/// The exact `perturbed` device that the witness of a `perfect`, `limit` or `trigger` device gives
/// at `epsilon`. It has been checked.
///
/// A witness speaks only of small ε. If it is sound but `epsilon` is too large for it, the error is
/// [`VerifyError::EpsilonTooLarge`].
pub fn perturb(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<Device, VerifyError> {
    let game = crate::fitting(game, device)?;
    let concept = match device.guarantee.map(Described::description) {
        Some(own) if matches!(own.evidence, Evidence::Family | Evidence::SharedFamily) => own,
        Some(_) | None => {
            let fault = "only a `perfect`, `limit` or `trigger` device can be perturbed";
            return Err(VerifyError::malformed(fault));
        }
    };
    let witness = device.witness.as_ref().ok_or_else(|| missing("a witness"))?;
    let trembles = &witness.trembles;
    check_sign(epsilon)?;
    let checked = evaluate(game, device, witness, epsilon, cancel).and_then(|components| {
        check_at(game, &components, trembles, epsilon, concept, cancel).map(|()| components)
    });
    let mut perturbed = match checked {
        Err(VerifyError::Refuted(refusal)) => {
            verify(game, device, cancel)?;
            let preamble = format!("ε = {epsilon} is too large for this witness");
            return Err(VerifyError::EpsilonTooLarge(refusal.after(&preamble)));
        }
        other => Device::new(other?),
    };
    perturbed.payoffs = Some(claims::expectation(game, &perturbed.components, cancel)?);
    perturbed.guarantee = Some(Guarantee::Perturbed);
    perturbed.witness = Some(Witness::at(trembles.clone(), epsilon.clone(), concept.conditions()));
    perturbed.method.clone_from(&device.method);
    Ok(perturbed)
}

fn check_sign(epsilon: &Rational) -> Result<(), VerifyError> {
    match epsilon.is_positive() {
        true => Ok(()),
        false => Err(VerifyError::Malformed(format!("ε must be positive, not {epsilon}"))),
    }
}

/// Checks `device`, and that its trembles leave room for advice at `epsilon`.
pub fn check_epsilon(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    check_sign(epsilon)?;
    verify(game, device, cancel)?;
    let witness = device.witness.as_ref().ok_or_else(|| missing("a witness"))?;
    witness.trembles.check_at(game, epsilon).map_err(|fault| too_large(epsilon, &fault.to_string()))
}

/// The error that a sound witness gives no device at `epsilon`.
pub fn too_large(epsilon: &Rational, reason: &str) -> VerifyError {
    VerifyError::EpsilonTooLarge(Refusal::new(format!(
        "ε = {epsilon} is too large for this witness: {reason}"
    )))
}

fn evaluate(
    game: &Game,
    device: &Device,
    witness: &Witness,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<Vec<Component>, VerifyError> {
    witness.trembles.check_at(game, epsilon).map_err(VerifyError::refuted)?;
    match &witness.family {
        Family::Constant => Ok(device.components.clone()),
        Family::Polynomials(family) => {
            family::check_form(game, family)?;
            family::check_limit(&device.components, &family::limit(family))?;
            family::at(family, epsilon).ok_or_else(|| {
                VerifyError::refuted("some of its probabilities are negative there, or all 0")
            })
        }
        Family::Basis(basis) => {
            let perturbation = Perturbation::new(game, &witness.trembles, epsilon);
            let advice = decided(System::new(game, basis)?.solve(&perturbation, cancel))?;
            Ok(vec![Component::new(Rational::ONE, advice)])
        }
        _ => Err(VerifyError::malformed("this kind of witness cannot be perturbed")),
    }
}
