//! A device under trembles, in one kind of number: what obedient players do.

use std::borrow::Cow;
use std::collections::HashMap;

use efpce_game::concept::Trembling;
use efpce_game::{Component, Game, Informed, Lottery, Trembles};
use efpce_num::{Poly, Rational, Scalar, common_denominator};

use crate::seat::subgame_roots;

/// The trembles at one infoset.
pub(crate) struct Bounds<S> {
    /// η(I,a).
    pub(crate) least: Vec<S>,
    /// 1 − η(I), the probability that the player's choice is carried out.
    pub(crate) steady: S,
    /// η(I,a) + 1 − η(I).
    pub(crate) most: Vec<S>,
}

impl<S: Scalar> Bounds<S> {
    fn new(least: Vec<S>) -> Self {
        let steady = S::one().minus(&S::total(&least));
        Self { most: least.iter().map(|bound| bound.plus(&steady)).collect(), least, steady }
    }

    /// The value of the infoset to a player whose choice is worth `chosen`, when its actions are
    /// worth `worths`.
    pub(crate) fn value(&self, chosen: &S, qs: &[S]) -> S {
        let mut sum = self.steady.times(chosen);
        for (bound, q) in self.least.iter().zip(qs).filter(|(bound, _)| !bound.is_zero()) {
            sum.add_product(bound, q);
        }
        sum
    }
}

/// The trembles at every infoset. Infosets with the same bounds share them.
pub(crate) struct Perturbation<S> {
    kinds: Vec<Bounds<S>>,
    kind_of: Vec<u32>,
    /// Whether a player's own later trembles count in what they expect.
    pub(crate) is_own_feared: bool,
}

impl<S: Scalar> Perturbation<S> {
    pub(crate) fn new(game: &Game, trembles: &Trembles, epsilon: &S) -> Self {
        let mut special = vec![false; game.infosets().len()];
        for (infoset, ..) in trembles.overrides() {
            special[infoset] = true;
        }
        let (mut kinds, mut known) = (Vec::new(), HashMap::<(usize, Vec<&Poly>), u32>::new());
        let mut kind_of = Vec::with_capacity(game.infosets().len());
        for (infoset, set) in game.infosets().iter().enumerate().take(game.real_infosets()) {
            let bounds = (0..set.actions().len()).map(|action| trembles.bound(infoset, action));
            let own = if special[infoset] { bounds.clone().collect() } else { Vec::new() };
            let kind = *known.entry((set.actions().len(), own)).or_insert(kinds.len() as u32);
            if kind as usize == kinds.len() {
                kinds.push(Bounds::new(bounds.map(|bound| bound.at(epsilon)).collect()));
            }
            kind_of.push(kind);
        }
        if game.state_infoset().is_some() {
            // The state never trembles.
            kind_of.push(kinds.len() as u32);
            kinds.push(Bounds::new(vec![S::zero(); game.states().len()]));
        }
        Self { kinds, kind_of, is_own_feared: true }
    }

    /// The same trembles, of which only those of `trembling` count.
    pub(crate) fn of(self, trembling: Trembling) -> Self {
        Self { is_own_feared: trembling == Trembling::Everybody, ..self }
    }

    /// Hands that never tremble.
    pub(crate) fn steady(game: &Game) -> Self {
        Self::new(game, &Trembles::uniform(Poly::zero()), &S::zero())
    }

    pub(crate) fn at(&self, infoset: usize) -> &Bounds<S> {
        &self.kinds[self.kind_of[infoset] as usize]
    }
}

/// The exact probabilities behind a [`Play`], which tell when two pieces of advice say the same.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Numbers(&'a [Component]),
    Polynomials(&'a [Component<Poly>]),
    /// There is one component, so advice says nothing.
    Single,
}

/// Components and trembles.
pub(crate) struct Play<'a, S> {
    pub(crate) game: &'a Game,
    pub(crate) perturbation: Perturbation<S>,
    /// The weights need not sum to 1, and some may be 0.
    pub(crate) components: Vec<Component<S>>,
    pub(crate) source: Source<'a>,
}

impl<'a, S: Scalar> Play<'a, S> {
    /// A device that does not depend on ε.
    pub(crate) fn constant(
        game: &'a Game,
        components: &'a [Component],
        perturbation: Perturbation<S>,
    ) -> Self {
        let source = Source::Numbers(components);
        Self { game, perturbation, components: components.iter().map(convert).collect(), source }
    }

    /// The same with whole weights, for checks that do not depend on their scale. Sums of whole numbers need
    /// no greatest common divisors.
    pub(crate) fn whole(
        game: &'a Game,
        components: &'a [Component],
        perturbation: Perturbation<S>,
    ) -> Self {
        let scale = common_denominator(components.iter().map(|component| &component.weight));
        let mut play = Self::constant(game, components, perturbation);
        for (own, given) in play.components.iter_mut().zip(components) {
            own.weight = S::from_rational(&(&given.weight * &scale));
        }
        play
    }

    /// One component with these lotteries.
    pub(crate) fn single(
        game: &'a Game,
        advice: Vec<Lottery<S>>,
        perturbation: Perturbation<S>,
    ) -> Self {
        let components = vec![Component::new(S::one(), advice)];
        Self { game, perturbation, components, source: Source::Single }
    }

    /// The components that can be drawn.
    pub(crate) fn drawn(&self) -> Vec<usize> {
        (0..self.components.len()).filter(|&k| !self.components[k].weight.is_zero()).collect()
    }

    /// The nodes where reach may start afresh. With several components there are none, as the
    /// reach of a subgame then says something of which was drawn.
    pub(crate) fn fresh_starts(&self) -> Vec<bool> {
        if self.drawn().len() == 1 { subgame_roots(self.game) } else { Vec::new() }
    }

    /// ρ(I,a) of one component, for every sequence.
    pub(crate) fn intention(&self, component: usize) -> Vec<Cow<'_, S>> {
        let lotteries = self.components[component].advice.iter().zip(self.game.infosets());
        let all = lotteries
            .flat_map(|(own, set)| (0..set.actions().len()).map(|action| own.probability(action)));
        all.map(Cow::Owned).collect()
    }

    /// β(I,a) under one component, for every sequence.
    pub(crate) fn behaviour(&self, component: usize) -> Vec<Cow<'_, S>> {
        let mut probs = Vec::with_capacity(self.game.sequence_count());
        for (infoset, lottery) in self.components[component].advice.iter().enumerate() {
            let own = self.perturbation.at(infoset);
            probs.extend(own.least.iter().enumerate().map(|(action, least)| match lottery {
                Lottery::Certain(advised) if *advised == action => Cow::Borrowed(&own.most[action]),
                Lottery::Mixed(rho) if !rho[action].is_zero() => {
                    Cow::Owned(least.plus(&own.steady.times(&rho[action])))
                }
                _ => Cow::Borrowed(least),
            }));
        }
        probs
    }
}

fn convert<S: Scalar>(component: &Component<Rational>) -> Component<S> {
    let advice = component.advice.iter().map(|lottery| lottery.map(S::from_rational));
    Component::new(S::from_rational(&component.weight), advice.collect())
}
