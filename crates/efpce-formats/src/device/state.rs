//! The state of a component: the opening moves of chance that an informed mediator has seen.

use efpce_game::{Component, Game, Informed, Node, state_weights};
use efpce_num::Rational;

use crate::data::{Kind, Misfit, Value};
use crate::names::listed;
use crate::source::quote;

/// The state that `value` names: by a list with the index or the label of each move, or by its name.
pub(super) fn read(value: &Value, game: &Game) -> Result<usize, Misfit> {
    let states = game.states().len();
    if states == 0 {
        return Err(
            value.misfit("this game has no state: chance decides nothing before a player moves")
        );
    }
    let names = || (0..states).map(|state| game.state_name(state));
    let choices = || listed(names().map(|name| quote(&name)), states);
    if let Kind::Text(name) = &value.kind {
        let mut called = names().enumerate().filter(|(_, own)| **own == **name);
        return match (called.next(), called.next()) {
            (Some((state, _)), None) => Ok(state),
            (None, _) => Err(value.misfit(format!(
                "the game has no state {}; it has {}",
                quote(name),
                choices()
            ))),
            _ => Err(value.misfit(format!(
                "several states are called {}: list the index of each move",
                quote(name)
            ))),
        };
    }
    let mut node = 0;
    for step in value.list("a state: its name, or a list of the opening moves of chance")? {
        if !matches!(game.node(node), Node::Chance(_)) {
            return Err(
                step.misfit("this move is one too many: the state ends where a player moves")
            );
        }
        let mut children =
            game.children(node).enumerate().filter(|&(index, child)| match &step.kind {
                Kind::Index(own) => *own == index as u64,
                Kind::Text(label) => game.move_name(child).as_deref() == Some(&**label),
                _ => false,
            });
        node =
            match (children.next(), children.next()) {
                (Some((_, child)), None) => child,
                _ => return Err(step.expected(&format!(
                    "the label, or the index from 0, of just one move of chance; the states are {}",
                    choices()
                ))),
            };
    }
    game.state_of(node).ok_or_else(|| {
        value.misfit("this state is not whole: chance moves again before any player does")
    })
}

/// The index of each opening move of chance that `component` is drawn after, if it has a state.
pub(super) fn moves<T>(game: &Game, component: &Component<T>) -> Option<Vec<usize>> {
    component.state(game).map(|state| game.state_moves(state))
}

/// Checks that all `components` have a state or none has, and says which.
pub(super) fn are_informed(game: &Game, components: &[Component]) -> Result<bool, String> {
    let count = components.iter().filter(|own| own.state(game).is_some()).count();
    match components.iter().position(|own| own.state(game).is_none()).filter(|_| count > 0) {
        Some(index) => {
            Err(format!("component {} has no \"state\", though others have one", index + 1))
        }
        None => Ok(count > 0),
    }
}

/// Gives each state its prior by scaling the weights of its `components`, unless one is off by more than `leeway` or has
/// none. Says whether any was changed.
pub(super) fn scale_to_priors(
    game: &Game,
    components: &mut [Component],
    leeway: &Rational,
) -> Result<bool, String> {
    let weights = state_weights(game, components);
    for (index, (state, weight)) in game.states().iter().zip(&weights).enumerate() {
        if (weight - &state.prior).abs() > *leeway || weight.is_zero() != state.prior.is_zero() {
            let (name, prior) = (quote(&game.state_name(index)), &state.prior);
            return Err(format!(
                "the state {name} has the prior {prior}, but the probability {weight} here"
            ));
        }
    }
    for component in components.iter_mut().filter(|own| !own.weight.is_zero()) {
        if let Some(state) = component.state(game) {
            component.weight *= &game.states()[state].prior / &weights[state];
        }
    }
    Ok(game.states().iter().zip(weights).any(|(state, weight)| state.prior != weight))
}
