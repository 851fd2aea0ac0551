//! What chance draws at the root.

use std::collections::HashMap;

use efpce_game::{Component, Game, Lottery};

/// The node at which play starts once `component` is drawn: that of its state, if it has one.
pub(crate) fn start(game: &Game, component: &Component) -> usize {
    component.state(game).map_or(0, |state| game.states()[state].node)
}

/// The components that can be drawn, with equal ones added up, in order of first appearance.
pub(crate) fn distinct(components: impl Iterator<Item = Component>) -> Vec<Component> {
    let (mut kept, mut places) = (Vec::<Component>::new(), HashMap::new());
    for mut component in components.filter(|component| !component.weight.is_zero()) {
        for lottery in &mut component.advice {
            if let Lottery::Mixed(probabilities) = lottery {
                *lottery = Lottery::new(std::mem::take(probabilities));
            }
        }
        let place = *places.entry(component.advice.clone()).or_insert(kept.len());
        match kept.get_mut(place) {
            Some(earlier) => earlier.weight += component.weight,
            None => kept.push(component),
        }
    }
    kept
}

/// How many pure profiles [`profiles`] gives for all of `components`.
pub(crate) fn profile_count(components: &[Component]) -> f64 {
    let count = |component: &Component| -> f64 {
        component.advice.iter().map(|lottery| lottery.support().count() as f64).product()
    };
    components.iter().map(count).sum()
}

/// The pure profiles that `component` can advise, each with its probability.
pub(crate) fn profiles(component: &Component) -> Vec<Component> {
    let mut profiles = vec![component.clone()];
    for (infoset, lottery) in component.advice.iter().enumerate() {
        if let Lottery::Mixed(_) = lottery {
            let split = |profile: Component| {
                lottery.support().map(move |(action, p)| {
                    let mut drawn = profile.clone();
                    drawn.weight *= p;
                    drawn.advice[infoset] = Lottery::Certain(action);
                    drawn
                })
            };
            profiles = profiles.into_iter().flat_map(split).collect();
        }
    }
    profiles
}
