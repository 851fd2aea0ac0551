//! Between an informed mediator's problem and a blind one's. The methods that find any equilibrium are blind, and what
//! they find serves in every state.

use efpce_game::{Claims, Component, Device, Family, Game, Guarantee, Informed, in_every_state};
use efpce_num::Rational;

use super::error::{SolveError, optional};
use super::judge::Checked;
use super::problem::Problem;

impl Problem<'_> {
    /// Whether the mediator sees the state, so that the problem's game is the informed one.
    pub(crate) fn is_informed(&self) -> bool {
        self.blind_form.is_some()
    }

    /// The same problem for a mediator who does not see the state.
    pub(crate) fn blind(&self) -> Self {
        let form = self.blind_form.unwrap_or(self.form);
        Self { game: form.game(), form, blind_form: None, ..self.clone() }
    }

    /// The `components` of a blind mediator, as those of this problem's.
    pub(crate) fn spread(&self, components: Vec<Component>) -> Vec<Component> {
        if self.is_informed() { in_every_state(self.game, &components) } else { components }
    }

    /// A blind mediator's `device`, with the same guarantee, as this informed one's. A basis of supports is no witness
    /// here, so such a device needs other trembles, or else is only an EFCE.
    pub(crate) fn adopt(&self, device: &Device) -> Result<Option<Checked>, SolveError> {
        let mut spread = spread_device(self.game, device);
        if spread.witness.iter().any(|own| matches!(own.family, Family::Basis(_))) {
            if let found @ Some(_) = optional(self.accept(spread.components.clone()))? {
                return Ok(found);
            }
            (spread.guarantee, spread.witness) = (Some(Guarantee::Efce), None);
        }
        Checked::of(self.verifier.claims(self.game, spread, self.cancel))
    }
}

/// A blind mediator's `device` and its witness, drawn alike in every state.
pub(crate) fn spread_device(game: &Game, device: &Device) -> Device {
    let mut spread = device.clone();
    spread.set_goal(None);
    (spread.components, spread.beliefs) = (in_every_state(game, &device.components), None);
    if let Some(Family::Polynomials(family)) = spread.witness.as_mut().map(|own| &mut own.family) {
        *family = in_every_state(game, family);
    }
    spread
}

/// New `weights` for `components`. Those of each state are divided by their sum, go through `change`, and are scaled to
/// its prior; a blind mediator's are all of one state. `None` if some state is left with no weight.
pub(crate) fn by_state(
    game: &Game,
    components: &[Component],
    weights: &[Rational],
    change: impl Fn(Vec<Rational>) -> Vec<Rational>,
) -> Option<Vec<Rational>> {
    let mut members = vec![Vec::new(); game.chosen_states().len().max(1)];
    for (index, component) in components.iter().enumerate() {
        members[component.state(game).unwrap_or(0)].push(index);
    }
    let mut changed = vec![Rational::ZERO; weights.len()];
    for (state, own) in members.into_iter().enumerate().filter(|(_, own)| !own.is_empty()) {
        let prior = game.chosen_states().get(state).map_or(Rational::ONE, |own| own.prior.clone());
        let total: Rational = own.iter().map(|&k| &weights[k]).sum();
        if total.is_zero() {
            return None;
        }
        let shares = change(own.iter().map(|&k| &weights[k] / &total).collect());
        own.into_iter().zip(shares).for_each(|(k, share)| changed[k] = share * &prior);
    }
    Some(changed)
}
