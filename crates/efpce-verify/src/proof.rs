//! Checks the proof of a bound, or that a question has no answer.

mod arrivals;
mod lagrangian;
mod pricing;
mod steps;
mod survivors;
mod trembling;

use efpce_game::proof::{Argument, Branch, Certificate, Claim, Pricing, claims, misfit};
use efpce_game::{Aim, Claims, Device, Game, Guarantee, Informed, Proof, Question};
use efpce_num::{Cancel, Rational, common_denominator};

use crate::verdict::VerifyError;
pub use arrivals::{Arrival, Arrivals};
use lagrangian::Lagrangian;
pub use survivors::Survivors;

/// Checks every claim of `proof`.
pub fn verify_proof(game: &Game, proof: &Proof, cancel: &Cancel) -> Result<(), VerifyError> {
    let game = match proof.is_informed() {
        true => game.informed().ok_or_else(|| {
            VerifyError::malformed(
                "the proof is about an informed mediator, but the game has no state",
            )
        })?,
        false => game,
    };
    if let Some(refutation) = efpce_game::proof::refutation(proof) {
        crate::Refuted::new(game, refutation.clone(), cancel)?;
    } else if claims(proof).is_empty() {
        return Err(VerifyError::refuted("the proof claims nothing"));
    }
    claims(proof).iter().try_for_each(|claim| verify_claim(game, proof.question(), claim, cancel))
}

/// Checks one claim about `question`: in an informed game, for informed mediators.
pub fn verify_claim(
    game: &Game,
    question: &Question,
    claim: &Claim,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    match (claim_shows(game, question, claim, cancel)?, &claim.bound) {
        (Some(highest), Some(bound)) if highest > *bound => {
            Err(VerifyError::refuted(format!("the proof shows a bound of {highest}, not {bound}")))
        }
        (Some(highest), None) if !highest.is_negative() => {
            Err(VerifyError::refuted("the proof does not show that the constraints cannot be met"))
        }
        (Some(_), Some(_) | None) | (None, _) => Ok(()),
    }
}

/// The bound that the argument of `claim` shows for its sum; `None` if no profile is left.
pub fn claim_shows(
    game: &Game,
    question: &Question,
    claim: &Claim,
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    if let Some(fault) = misfit(question, game) {
        return Err(VerifyError::Malformed(format!("the proof's question {fault}")));
    }
    Ok(match &claim.argument {
        Argument::Steady(certificate) => steady(game, question, claim, certificate, cancel)?,
        Argument::Trembling { trembles, power, rows } => {
            let (Aim::Maximize(weights), Some(_), true) =
                (&question.aim, &claim.bound, claim.over.implies(Guarantee::Limit))
            else {
                return Err(VerifyError::refuted(
                    "obedience constraints bound only `limit` payoffs",
                ));
            };
            Some(trembling::highest(game, weights, trembles, *power, rows, cancel)?)
        }
    })
}

/// The most that a profile can make of the certificate's sum; `None` if no profile is left.
fn steady(
    game: &Game,
    question: &Question,
    claim: &Claim,
    certificate: &Certificate,
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    let shares: Rational = certificate.pieces.iter().sum();
    if shares != Rational::from(i32::from(claim.bound.is_some())) {
        return Err(VerifyError::refuted(format!(
            "the shares of the proof's objective sum to {shares}"
        )));
    }
    let survivors = Survivors::after(game, question, claim.over, certificate, cancel)?;
    highest(game, question, claim.over, certificate, &[], survivors.allowed, cancel)
}

/// The same among the profiles of `allowed` sequences, whatever the certificate's own steps. The sum gains the
/// first share for each of the `counted` sequences that play takes.
fn highest(
    game: &Game,
    question: &Question,
    over: Guarantee,
    certificate: &Certificate,
    counted: &[usize],
    allowed: Vec<bool>,
    cancel: &Cancel,
) -> Result<Option<Rational>, VerifyError> {
    if game.infosets().iter().any(|set| !allowed[set.sequences()].contains(&true)) {
        return Ok(None);
    }
    let (certificate, scale) = cleared(certificate.clone());
    let lagrangian = Lagrangian::new(game, question, over, &certificate, counted, cancel)?;
    let highest = pricing::highest(game, &lagrangian, &certificate.pricing, allowed, cancel)?;
    Ok(highest.map(|highest| highest / scale))
}

/// `certificate` times the common denominator of its multipliers, and that number. Whole numbers are
/// summed without the greatest common divisors that long fractions need.
fn cleared(mut certificate: Certificate) -> (Certificate, Rational) {
    let Certificate { pieces, demands, incentives, pricing, .. } = &mut certificate;
    let mut numbers: Vec<&mut Rational> = pieces.iter_mut().chain(demands).collect();
    for incentive in incentives {
        numbers.push(&mut incentive.weight);
        numbers.extend(incentive.flow.iter_mut().map(|(_, prob)| prob));
    }
    let scale = common_denominator(numbers.iter().map(|number| &**number));
    if let Pricing::Branches(branches) = pricing {
        for branch in branches {
            if let Branch::Leaf(links) = branch {
                numbers.extend(links.iter_mut().map(|link| &mut link.multiplier));
            }
        }
    }
    for number in numbers {
        *number *= &scale;
    }
    (certificate, scale)
}

/// Checks that `proof`, whose claims hold, proves every bound that `device` states.
pub fn check_cover(game: &Game, device: &Device, proof: &Proof) -> Result<(), VerifyError> {
    if proof.is_informed() != device.is_informed(game) {
        return Err(VerifyError::refuted(match proof.is_informed() {
            true => "the proof is about informed mediators, and the device is blind",
            false => "the proof is about blind mediators, and the device is informed",
        }));
    }
    let covers = |name: &str, stated: &Rational, proved: Option<&Rational>| match proved {
        Some(proved) if proved <= stated => Ok(()),
        Some(proved) => {
            Err(VerifyError::refuted(format!("the {name} is {stated}, but {proved} is proved")))
        }
        None => Err(VerifyError::refuted(format!("the proof says nothing of the {name}"))),
    };
    let mut verdict = Err(VerifyError::refuted("the device states no bound to prove"));
    for goal in device.goals() {
        let Some(score) = &goal.score else { continue };
        if *proof.question() != goal.question {
            return Err(VerifyError::refuted(
                "the proof is about another question than the device",
            ));
        }
        covers("bound", &score.bound, proof.bound(goal.over))?;
        if let Some(bound) = &score.perfect_bound {
            covers("bound on EFPCEs", bound, proof.bound(Guarantee::Limit))?;
        }
        if let Some(bound) = &score.efpce_bound {
            covers("bound on EFPCEs alone", bound, proof.bound(Guarantee::Perfect))?;
        }
        if let Some(best) = &score.best_limit {
            let own = device.witness.as_ref().map(|witness| &witness.trembles);
            let under_own = claims(proof).iter().filter_map(|claim| match &claim.argument {
                Argument::Trembling { trembles, .. } => claim
                    .bound
                    .as_ref()
                    .filter(|_| Some(trembles) == own && Guarantee::Limit.implies(claim.over)),
                Argument::Steady(_) => None,
            });
            let lowest = under_own.chain(proof.bound(Guarantee::Limit)).min();
            covers("best `limit` value", best, lowest)?;
        }
        verdict = Ok(());
    }
    verdict
}
