//! The limit of a family of devices as ε falls to 0.

use efpce_game::{Component, Lottery};
use efpce_num::{Poly, Rational, Scalar};

/// The limit of `odds` divided by their sum; `None` unless they are a distribution up to scale.
fn shares<'a>(odds: impl Iterator<Item = &'a Poly> + Clone) -> Option<Vec<Rational>> {
    let sum = Poly::total(odds.clone());
    let (order, scale) = sum.leading().filter(|_| !odds.clone().any(Poly::is_negative))?;
    Some(odds.map(|poly| poly.coefficient(order) / scale).collect())
}

/// The device that `family` tends to.
pub(crate) fn limit_of(family: &[Component<Poly>]) -> Option<Vec<Component>> {
    let weights = shares(family.iter().map(|component| &component.weight))?;
    let lottery = |lottery: &Lottery<Poly>| match lottery {
        Lottery::Certain(action) => Some(Lottery::Certain(*action)),
        Lottery::Mixed(odds) => shares(odds.iter()).map(Lottery::new),
    };
    let lasting = weights.into_iter().zip(family).filter(|(weight, _)| !weight.is_zero());
    lasting
        .map(|(weight, component)| {
            Some(Component::new(
                weight,
                component.advice.iter().map(lottery).collect::<Option<_>>()?,
            ))
        })
        .collect()
}
