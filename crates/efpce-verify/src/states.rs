//! What an informed mediator must meet beside its incentive constraints: each state is drawn with its prior.

use efpce_game::{Component, Device, Family, Game, Informed, Lottery, check_form};
use efpce_num::Scalar;

use crate::verdict::VerifyError;

/// The game in which `device` is judged, once it is seen to fit: the informed game, if it has states.
pub fn fitting<'g>(game: &'g Game, device: &Device) -> Result<&'g Game, VerifyError> {
    check_form(game, &device.components).map_err(VerifyError::malformed)?;
    let game = game.playing(&device.components);
    if let Some(state) = missed_prior(game, &device.components) {
        let own = device.components.iter().filter(|own| own.state(game) == Some(state));
        let weight: efpce_num::Rational = own.map(|own| &own.weight).sum();
        let (name, prior) = (game.state_name(state), &game.states()[state].prior);
        return Err(VerifyError::refuted(format!(
            "the state {name} has the prior {prior}, but its components have probability {weight}"
        )));
    }
    let has_basis = device.witness.iter().any(|own| matches!(own.family, Family::Basis(_)));
    if has_basis && game.state_infoset().is_some() {
        return Err(VerifyError::malformed(
            "a basis of supports is no witness of an informed mediator",
        ));
    }
    Ok(game)
}

/// In an informed game, a state whose `components` do not have just its prior's share of all the weight.
pub(crate) fn missed_prior<S: Scalar>(game: &Game, components: &[Component<S>]) -> Option<usize> {
    let (infoset, states) = (game.state_infoset()?, game.states());
    let (mut weights, mut total) = (vec![S::zero(); states.len()], S::zero());
    for component in components {
        total.accumulate(&component.weight);
        if let Lottery::Certain(state) = component.advice[infoset] {
            weights[state].accumulate(&component.weight);
        }
    }
    let due = states.iter().map(|state| total.times(&S::from_rational(&state.prior)));
    due.zip(&weights).position(|(due, weight)| !due.minus(weight).is_zero())
}

/// The child of the root that follows each state that can be drawn, if `infoset` is where the state is chosen.
pub(crate) fn possible_states(game: &Game, infoset: usize) -> Option<impl Iterator<Item = usize>> {
    let possible = game.children(0).zip(game.states()).filter(|(_, state)| !state.prior.is_zero());
    (game.state_infoset() == Some(infoset)).then(|| possible.map(|(child, _)| child))
}
