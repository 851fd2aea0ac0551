//! Families of devices given by polynomials: their form, their limit and their value at an ε.

use std::collections::HashMap;

use efpce_game::{Component, Game, Informed, Lottery};
use efpce_num::{Field, Poly, Rational, Scalar};

use crate::VerifyError;

/// Checks that `family` fits the game and is a device at every small ε.
pub(crate) fn check_form(game: &Game, family: &[Component<Poly>]) -> Result<(), VerifyError> {
    for (index, component) in family.iter().enumerate() {
        let fits = |(lottery, set): (&Lottery<Poly>, &efpce_game::Infoset)| match lottery {
            Lottery::Certain(action) => *action < set.actions().len(),
            Lottery::Mixed(probs) => probs.len() == set.actions().len(),
        };
        let (advice, number) = (&component.advice, index + 1);
        let lacks_state = game.state_infoset().is_some() && component.state(game).is_none();
        if advice.len() != game.infosets().len()
            || lacks_state
            || !advice.iter().zip(game.infosets()).all(fits)
        {
            let fault = format!("component {number} of the witness does not fit the game");
            return Err(VerifyError::Malformed(fault));
        }
        let bad = |lottery: &Lottery<Poly>| matches!(lottery, Lottery::Mixed(o) if !are_weights(o));
        if let Some(infoset) = advice.iter().position(bad) {
            return Err(VerifyError::refuted(format!(
                "in component {number} of the witness, the probabilities at infoset {} are negative or all 0",
                game.infoset_title(infoset)
            )));
        }
    }
    if !are_weights(&weights(family)) {
        return Err(VerifyError::refuted("the witness's weights are negative or all 0"));
    }
    if let Some(state) = crate::states::missed_prior(game, family) {
        let name = game.state_name(state);
        return Err(VerifyError::refuted(format!(
            "in the witness, the state {name} does not have its prior at every ε"
        )));
    }
    Ok(())
}

/// Whether dividing by their sum makes these a distribution.
fn are_weights<S: Scalar>(probs: &[S]) -> bool {
    probs.iter().any(S::is_positive) && !probs.iter().any(S::is_negative)
}

fn weights<S: Clone>(family: &[Component<S>]) -> Vec<S> {
    family.iter().map(|component| component.weight.clone()).collect()
}

/// The family with `convert` applied to its list of weights and to each lottery, and without the
/// components whose weight that makes 0.
fn map<S: Scalar>(
    family: &[Component<Poly>],
    convert: impl Fn(&[Poly]) -> Option<Vec<S>>,
) -> Option<Vec<Component<S>>> {
    let lottery = |lottery: &Lottery<Poly>| match lottery {
        Lottery::Certain(action) => Some(Lottery::Certain(*action)),
        Lottery::Mixed(probs) => convert(probs).map(Lottery::new),
    };
    let weighted = convert(&weights(family))?.into_iter().zip(family);
    let mut converted: Vec<Component<S>> = Vec::new();
    let mut last: &[Lottery<Poly>] = &[];
    for (weight, component) in weighted.filter(|(weight, _)| !weight.is_zero()) {
        let mut advice = Vec::with_capacity(component.advice.len());
        for (infoset, own) in component.advice.iter().enumerate() {
            // A shared lottery may be long, so it is converted once.
            advice.push(match converted.last() {
                Some(before) if last[infoset] == *own => before.advice[infoset].clone(),
                _ => lottery(own)?,
            });
        }
        converted.push(Component::new(weight, advice));
        last = &component.advice;
    }
    Some(converted)
}

/// Whether the weights are constant, and every lottery that is not is the same in all components.
/// The limit of such a family is `perfect` if the family is obeyed.
pub(crate) fn varies_only_where_shared(family: &[Component<Poly>]) -> bool {
    let drawn: Vec<_> = family.iter().filter(|component| !component.weight.is_zero()).collect();
    let Some(first) = drawn.first() else { return false };
    let is_fit = |infoset: usize| {
        let lotteries = || drawn.iter().map(|component| &component.advice[infoset]);
        lotteries().all(|lottery| are_alike(lottery, &first.advice[infoset]))
            || lotteries().all(|lottery| match lottery {
                Lottery::Certain(_) => true,
                Lottery::Mixed(probs) => is_constant(probs),
            })
    };
    is_constant(&weights(family)) && (0..first.advice.len()).all(is_fit)
}

/// Whether `odds`, divided by their sum, do not depend on ε.
fn is_constant(probs: &[Poly]) -> bool {
    let total = Poly::total(probs);
    let Some((order, sum)) = total.leading() else { return false };
    probs.iter().all(|p| *p == total.times(&(p.coefficient(order) / sum).into()))
}

/// Whether two lotteries with lists of probabilities are the same at every ε, once each is divided by its sum.
fn are_alike(a: &Lottery<Poly>, b: &Lottery<Poly>) -> bool {
    match (a, b) {
        _ if a == b => true,
        (Lottery::Mixed(a), Lottery::Mixed(b)) => {
            let (sum_a, sum_b) = (Poly::total(a), Poly::total(b));
            a.iter().zip(b).all(|(a, b)| a.times(&sum_b) == b.times(&sum_a))
        }
        _ => false,
    }
}

/// The device at ε = 0, without the components that vanish.
pub(crate) fn limit(family: &[Component<Poly>]) -> Vec<Component> {
    let shares = |probs: &[Poly]| {
        let total = Poly::total(probs);
        let (order, sum) = total.leading()?;
        Some(probs.iter().map(|p| p.coefficient(order) / sum).collect())
    };
    map(family, shares).unwrap_or_default()
}

/// The device at `epsilon`; `None` if some probabilities are negative there, or all 0.
pub(crate) fn at<F: Field>(family: &[Component<Poly>], epsilon: &F) -> Option<Vec<Component<F>>> {
    map(family, |probs| {
        let (sum, probs) = (Poly::total(probs), probs.iter().map(|p| p.at(epsilon)));
        let probs: Vec<F> = probs.collect();
        let share = are_weights(&probs).then(|| sum.at(epsilon).inverse())?;
        Some(probs.iter().map(|p| p.times(&share)).collect())
    })
}

/// The family with lotteries that sum to 1, if that leaves them polynomials.
pub(crate) fn normalised(family: &[Component<Poly>]) -> Option<Vec<Component<Poly>>> {
    let mut family = family.to_vec();
    for lottery in family.iter_mut().flat_map(|component| &mut component.advice) {
        if let Lottery::Mixed(probs) = lottery {
            let total = Poly::total(&*probs);
            let [sum] = total.coefficients() else { return None };
            let share = Poly::from(sum.inverse());
            probs.iter_mut().for_each(|p| *p = p.times(&share));
        }
    }
    Some(family)
}

/// Checks that `limit` has the device's components, in any order, equal ones added up.
pub(crate) fn check_limit(device: &[Component], limit: &[Component]) -> Result<(), VerifyError> {
    let plain = |component: &Component| -> Vec<Lottery> {
        let plain = |lottery: &Lottery| match lottery {
            Lottery::Mixed(probs) => Lottery::new(probs.clone()),
            certain => certain.clone(),
        };
        component.advice.iter().map(plain).collect()
    };
    let mut totals: HashMap<Vec<Lottery>, [Rational; 2]> = HashMap::new();
    for (side, components) in [device, limit].into_iter().enumerate() {
        for component in components {
            totals.entry(plain(component)).or_default()[side] += &component.weight;
        }
    }
    // Both sides sum to 1, so if they differ, they do so at a component of the device.
    for (index, component) in device.iter().enumerate() {
        let [stated, reached] = &totals[&plain(component)];
        if stated != reached {
            return Err(VerifyError::refuted(format!(
                "the witness does not tend to the device: the advice of component {} has \
                 probability {stated}, but {reached} in the limit",
                index + 1
            )));
        }
    }
    Ok(())
}
