//! An exact device at one ε for a regular witness, whose own family is seldom rational.

use efpce_game::concept::Described;
use efpce_game::{Device, Family, Game, Guarantee};
use efpce_incentives::SequenceForm;
use efpce_num::{Cancel, Poly, Rational, Scalar};

use crate::methods;
use crate::pose::budget::RARE;
use crate::pose::error::SolveError;
use crate::pose::judge::Independent;
use crate::pose::options::Options;
use crate::pose::with_problem;

/// A verified `perturbed` device at `epsilon`, with the supports of the family that the witness of `device` names.
pub fn perturbed_near(
    game: &Game,
    device: &Device,
    epsilon: &Rational,
    cancel: &Cancel,
) -> Result<Device, SolveError> {
    let mut probs = vec![0.0; game.sequence_count()];
    for component in &device.components {
        for (set, lottery) in game.infosets().iter().zip(&component.advice) {
            for (action, probability) in lottery.support() {
                probs[set.sequences().start + action] += (&component.weight * probability).to_f64();
            }
        }
    }
    let mut witness = device.witness.clone().unwrap_or_default();
    // A tremble that varies with ε is half a fixed one, and a recommendation that makes up the rest.
    if let Family::Regular(regular) = &witness.family {
        for unknown in regular.unknowns.iter().filter(|own| own.is_tremble) {
            let (infoset, action) = game.sequence(unknown.sequence);
            let bound = witness.trembles.bound(infoset, action);
            let (order, coefficient) = bound.leading().unwrap_or((1, &Rational::ONE));
            let half = Rational::simplest_between(
                &(coefficient / Rational::from(4)),
                &(coefficient / Rational::from(2)),
            );
            witness.trembles.set(infoset, action, Poly::monomial(half, order));
            probs[unknown.sequence].accumulate(&(RARE / 2.0));
        }
    }
    let trembles = Some(witness.trembles);
    let trembling = device.guarantee.unwrap_or(Guarantee::Perfect).description().trembling;
    let form = SequenceForm::fearing(game, trembling);
    let options = Options {
        epsilon: Some(epsilon.clone()),
        trembles,
        cancel: cancel.clone(),
        ..Options::default()
    };
    let found = with_problem(game, &options, &Independent, |problem, engine| {
        methods::near(&problem.within(&form, problem.trembles.clone(), epsilon), engine, &probs)
    })?;
    let none = "no exact device was found at this ε; `digits` gives an approximate one";
    let mut perturbed = found.ok_or_else(|| SolveError::OutOfReach(none.into()))?.into_device();
    perturbed.method.clone_from(&device.method);
    Ok(perturbed)
}
