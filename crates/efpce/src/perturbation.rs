//! The device that a witness gives at one ε: exactly, or to many digits.

use efpce_refinement::MOST_DIGITS;

use crate::{Cancel, Device, Family, Game, Guarantee, Rational, SolveError, VerifyError, verify};

/// The exact `perturbed` device that the witness of a `perfect`, `limit` or `trigger` device gives at `epsilon`.
/// It has been checked.
///
/// A witness speaks only of small ε. If it is sound but `epsilon` is too large for it, the error is
/// [`VerifyError::EpsilonTooLarge`].
///
/// The family of a regular witness is seldom rational. The result is then found anew, with the same supports: one
/// component if that can be exact, and else a mixture of pure profiles. [`perturb_to_digits`] is far quicker there.
pub fn perturb(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<Device, VerifyError> {
    if !matches!(device.witness.as_ref().map(|own| &own.family), Some(Family::Regular(_))) {
        return efpce_verify::perturb(game, device, epsilon, cancel);
    }
    efpce_verify::check_epsilon(game, device, epsilon, cancel)?;
    if device.is_informed(game) {
        let fault =
            "an informed mediator's regular witness gives no exact device at one ε; ask for digits";
        return Err(VerifyError::TooLarge(fault.into()));
    }
    match efpce_solve::perturbed_near(game, device, epsilon, cancel) {
        Ok(perturbed) => Ok(perturbed),
        Err(SolveError::Stopped(_)) => Err(VerifyError::Cancelled),
        Err(error) => Err(VerifyError::TooLarge(error.to_string())),
    }
}

/// An `approximate` device at `epsilon`, from the family that the witness of `device` stands for. Its gain is at most
/// 10⁻ᵈⁱᵍⁱᵗˢ of the largest payoff, and has been checked. The trembles of a regular witness are solved for too.
///
/// ```
/// use efpce::{Cancel, Guarantee, Rational};
///
/// let game = efpce::zoo::generate("kuhn")?;
/// let device = efpce::solve(&game, &Default::default())?.device;
/// let sample = efpce::perturb_to_digits(&game, &device, &Rational::new(1, 1000), 50, &Cancel::new())?;
/// assert_eq!(sample.guarantee, Some(Guarantee::Approximate));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn perturb_to_digits(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    digits: u32,
    cancel: &Cancel,
) -> Result<Device, VerifyError> {
    if !(1..=MOST_DIGITS).contains(&digits) {
        return Err(VerifyError::Incomplete(format!("a number of digits from 1 to {MOST_DIGITS}")));
    }
    let too_large = |reason: &str| efpce_verify::too_large(epsilon, reason);
    let mut sample = match device.witness.as_ref().map(|own| (&own.trembles, &own.family)) {
        Some((trembles, Family::Regular(regular))) => {
            efpce_verify::check_epsilon(game, device, epsilon, cancel)?;
            let sample = efpce_refinement::sample(
                game,
                device,
                (trembles, regular),
                epsilon,
                digits,
                cancel,
            )?;
            sample
                .ok_or_else(|| too_large("Newton's method finds no root of its equations there"))?
        }
        _ => efpce_verify::perturb(game, device, epsilon, cancel)?,
    };
    let largest = game.leaves().flatten().map(Rational::abs).max().unwrap_or_default();
    sample.guarantee = Some(Guarantee::Approximate);
    sample.gain = Some(largest * Rational::new(1, 10).pow(digits as i32));
    sample.payoffs = Some(efpce_verify::approximate_payoffs(game, &sample.components, cancel)?);
    sample.method.clone_from(&device.method);
    match verify(game, &sample, cancel) {
        Err(VerifyError::Refuted(refusal)) => Err(too_large(&refusal.to_string())),
        verdict => verdict.map(|_| sample),
    }
}
