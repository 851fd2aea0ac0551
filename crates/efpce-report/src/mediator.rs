//! Running a device: one secret draw, then advice infoset by infoset.

use std::collections::HashMap;

use efpce_game::{Component, Device, DeviceError, Game, Lottery};
use efpce_num::{Random, Rational};

use crate::wheel::Wheel;

/// Draws components and their lotteries from a device that fits its game.
#[derive(Clone, Debug)]
pub(crate) struct Urn<'a> {
    device: &'a Device,
    components: Wheel,
    /// The lotteries met so far, by component and infoset.
    lotteries: HashMap<(usize, usize), Wheel>,
}

impl<'a> Urn<'a> {
    pub(crate) fn new(game: &Game, device: &'a Device) -> Result<Self, DeviceError> {
        device.check(game)?;
        let components = Wheel::new(device.components.iter().map(|part| &part.weight));
        Ok(Self { device, components, lotteries: HashMap::new() })
    }

    pub(crate) fn component(&self, random: &mut Random) -> usize {
        self.components.spin(random)
    }

    pub(crate) fn advice(
        &mut self,
        component: usize,
        infoset: usize,
        random: &mut Random,
    ) -> usize {
        match &self.device.components[component].advice[infoset] {
            Lottery::Certain(action) => *action,
            Lottery::Mixed(probabilities) => {
                let known = self.lotteries.entry((component, infoset));
                known.or_insert_with(|| Wheel::new(probabilities)).spin(random)
            }
        }
    }

    /// The advice at every infoset, from a fresh draw; then the state, if the mediator is informed.
    pub(crate) fn profile(&mut self, random: &mut Random) -> Vec<usize> {
        self.profile_of(self.component(random), random)
    }

    fn profile_of(&mut self, component: usize, random: &mut Random) -> Vec<usize> {
        let infosets = 0..self.device.components[component].advice.len();
        infosets.map(|infoset| self.advice(component, infoset, random)).collect()
    }
}

/// A device at work: it draws once, exactly by the probabilities, and then advises infoset by infoset.
///
/// The same seed gives the same draws on every platform, whatever is asked and in whatever order.
/// Whoever knows the seed knows all the advice. The guarantee holds only if each player learns the
/// advice for an infoset no sooner than they reach it.
///
/// ```
/// # use efpce_game::{Component, Device, GameBuilder};
/// # use efpce_num::Rational;
/// # use efpce_report::Mediator;
/// let mut tree = GameBuilder::new(["East", "West"])?;
/// let east = tree.infoset(0, "east", ["wait", "go"])?;
/// let west = tree.infoset(1, "west", ["wait", "go"])?;
/// tree.decision(east)?.decision(west)?.leaf([5, 5])?.leaf([2, 6])?;
/// tree.decision(west)?.leaf([6, 2])?.leaf([0, 0])?;
/// let game = tree.finish()?;
/// let half = |profile| Component::pure(Rational::new(1, 2), profile);
/// let light = Device::new(vec![half([0, 1]), half([1, 0])]);
///
/// let mut mediator = Mediator::new(&game, &light, 7)?;
/// for _ in 0..10 {
///     assert_ne!(mediator.advise(0), mediator.advise(1));
///     mediator.redraw();
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mediator<'a> {
    urn: Urn<'a>,
    random: Random,
    profile: Vec<usize>,
    infosets: usize,
}

impl<'a> Mediator<'a> {
    /// A mediator that has made its first draw. It fails if `device` does not fit `game`.
    pub fn new(game: &Game, device: &'a Device, seed: u64) -> Result<Self, DeviceError> {
        let (mut urn, mut random) = (Urn::new(game, device)?, Random::new(seed));
        let profile = urn.profile(&mut random);
        Ok(Self { urn, random, profile, infosets: game.infosets().len() })
    }

    /// The action advised at `infoset`, an index into [`Game::infosets`]. It stays the same until
    /// the next draw.
    ///
    /// # Panics
    /// If the game has no such infoset.
    pub fn advise(&self, infoset: usize) -> usize {
        self.profile[..self.infosets][infoset]
    }

    /// The state that an informed mediator's draw is for, as an index into [`Game::states`]. It is drawn with the
    /// rest, and chance must open the play with it.
    pub fn state(&self) -> Option<usize> {
        self.profile.get(self.infosets).copied()
    }

    /// Draws afresh, for a play that chance has opened with `state`. A blind mediator takes no notice of that.
    ///
    /// # Panics
    /// If the mediator is informed, and the state cannot happen.
    pub fn redraw_in(&mut self, state: usize) {
        let fits = |own: &&Component| {
            own.advice.get(self.infosets).is_none_or(|seen| *seen == Lottery::Certain(state))
        };
        let components = &self.urn.device.components;
        let prior: Rational = components.iter().filter(fits).map(|own| &own.weight).sum();
        assert!(prior.is_positive(), "the state {state} cannot happen");
        let share = |own| if fits(&own) { &own.weight / &prior } else { Rational::ZERO };
        let drawn =
            Wheel::new(&components.iter().map(share).collect::<Vec<_>>()).spin(&mut self.random);
        self.profile = self.urn.profile_of(drawn, &mut self.random);
    }

    /// Draws afresh, for another play of the game.
    pub fn redraw(&mut self) {
        self.profile = self.urn.profile(&mut self.random);
    }
}
