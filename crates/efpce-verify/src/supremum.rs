//! That `perfect` devices come as near as one likes to a limit, which has the same components with other weights.
//!
//! Let an obedience constraint be g(ε) at the device and h(ε) at the limit. It holds at (1 − t) · limit + t · device, for
//! every t above 0, if the lowest term of g and h together is positive, where h counts first at equal orders. That is
//! the sign of (1 − δ) · h(δ²) + δ · g(δ²) for small δ. So it is one family to check, in which t falls more slowly than ε.

use efpce_game::{
    Claims, Component, Device, Family, Game, Goal, Guarantee, Score, Supremum, Trembles, Witness,
};
use efpce_num::{Cancel, Poly, Rational, Scalar};

use crate::verdict::VerifyError;

fn limit(device: &Device, supremum: &Supremum) -> Result<Device, VerifyError> {
    let unfit = || VerifyError::malformed("the supremum needs one weight for each component");
    supremum.limit(device).ok_or_else(unfit)
}

/// `bound` with ε² for ε.
fn squared(bound: &Poly) -> Poly {
    Poly::new(bound.coefficients().iter().flat_map(|own| [own.clone(), Rational::ZERO]).collect())
}

/// Checks that `device`, which is `perfect`, stays so on the whole way to the limit of `supremum`, short of
/// the end. Says whether that rests on fingerprints.
pub fn check_approach(
    game: &Game,
    device: &Device,
    supremum: &Supremum,
    cancel: &Cancel,
) -> Result<bool, VerifyError> {
    let is_constant = |own: &&Witness| {
        own.family == Family::Constant && device.guarantee == Some(Guarantee::Perfect)
    };
    let Some(Witness { trembles, .. }) = device.witness.as_ref().filter(is_constant) else {
        return Err(VerifyError::refuted(
            "only a `perfect` device that is its own witness can show a supremum",
        ));
    };
    let mut slower = Trembles::uniform(squared(trembles.default_bound()));
    for (infoset, action, bound) in trembles.overrides() {
        slower.set(infoset, action, squared(bound));
    }
    let member = |(own, weight): (&Component, &Rational)| {
        let advice = own.advice.iter().map(|lottery| lottery.map(Poly::from_rational)).collect();
        Component::new(Poly::new(vec![weight.clone(), &own.weight - weight]), advice)
    };
    let family = device.components.iter().zip(&supremum.weights).map(member).collect();
    let mut limit = limit(device, supremum)?;
    limit.guarantee = Some(Guarantee::Limit);
    limit.witness = Some(Witness::new(slower, Family::Polynomials(family)));
    let verified = crate::verify(game, &limit, cancel);
    Ok(verified.map_err(|error| error.after("on the way to the supremum"))?.fingerprinted)
}

/// The same for the supremum that `device` states, if it states one.
pub(crate) fn check_stated(
    game: &Game,
    device: &Device,
    cancel: &Cancel,
) -> Result<bool, VerifyError> {
    let mut stated = device.goals().filter_map(|goal| goal.score?.supremum);
    stated.try_fold(false, |before, own| Ok(check_approach(game, device, &own, cancel)? || before))
}

/// Checks that the limit meets the constraints of `goal` and has the value of `supremum`, which is the bound of `score`.
pub(crate) fn check_figures(
    game: &Game,
    device: &Device,
    goal: &Goal,
    score: &Score,
    supremum: &Supremum,
) -> Result<(), VerifyError> {
    let limit = limit(device, supremum)?;
    crate::fitting(game, &limit).map_err(|error| error.after("in the limit"))?;
    let payoffs = crate::payoffs(game, &limit);
    let (stated, actual) = (&supremum.value, goal.question.value(&payoffs));
    let fault = if let Some(fault) =
        crate::unmet_constraint(game, &goal.question, &limit.components, &payoffs)
    {
        format!("in the limit, {fault}")
    } else if actual != *stated {
        format!("the limit has the value {actual}, not {stated} as claimed")
    } else if stated != score.bound_on(Guarantee::Perfect) {
        format!("the supremum, {stated}, is not the bound on EFPCEs")
    } else {
        return Ok(());
    };
    Err(VerifyError::refuted(fault))
}
