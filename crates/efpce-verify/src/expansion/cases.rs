//! What a player can have heard at an infoset, and what that says of the component.

use std::collections::{BTreeMap, HashMap, HashSet};

use efpce_game::{Component, Game, Informed};
use efpce_num::Rational;

use crate::verdict::VerifyError;

/// The most weights, over all cases.
const MOST_WEIGHTS: usize = 1 << 22;

/// An infoset, with a history of recommendations that leads to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The infoset.
    pub infoset: usize,
    /// The sequences recommended at the player's infosets up to this one, from the last.
    pub heard: Vec<usize>,
    /// The components that can give this history, each with the probability that it does.
    pub posterior: Vec<(usize, Rational)>,
}

impl Case {
    /// The case of `heard`, with the action recommended there and that of the sequence `other`.
    pub fn against(
        game: &Game,
        components: &[Component],
        heard: &[usize],
        other: usize,
    ) -> Result<(Self, [usize; 2]), VerifyError> {
        let case = Self::new(game, components, heard);
        let case = case.filter(|case| game.infosets()[case.infoset].sequences().contains(&other));
        let case =
            case.ok_or_else(|| VerifyError::refuted("a constraint is none of this device"))?;
        Ok((case, [heard[0], other].map(|sequence| game.sequence(sequence).1)))
    }

    /// The case of `heard`; `None` unless it has a recommendation for each of a player's infosets on the way
    /// to one, and the `components` can give them all.
    fn new(game: &Game, components: &[Component], heard: &[usize]) -> Option<Self> {
        let place = |&s: &usize| (s < game.sequence_count()).then(|| game.sequence(s));
        let places: Vec<(usize, usize)> = heard.iter().map(place).collect::<Option<_>>()?;
        let before =
            |&at: &usize| game.infosets()[at].parent_sequence().map(|s| game.sequence(s).0);
        let infoset = places.first()?.0;
        let fits =
            places.iter().map(|(at, _)| *at).eq(std::iter::successors(Some(infoset), before));
        let gives = |own: &Component| {
            let each = places.iter().map(|&(at, action)| own.advice[at].probability(action));
            each.fold(own.weight.clone(), |all, probability| all * probability)
        };
        let mut posterior: Vec<_> = components.iter().map(gives).enumerate().collect();
        posterior.retain(|(_, weight)| !weight.is_zero());
        (fits && !posterior.is_empty()).then(|| Self { infoset, heard: heard.to_vec(), posterior })
    }

    /// The probability of each component, given the history. Cases of one infoset that share it have
    /// proportional constraints, unless trembles depend on the history.
    pub fn beliefs(&self) -> Vec<(usize, Rational)> {
        let total: Rational = self.posterior.iter().map(|(_, weight)| weight).sum();
        self.posterior.iter().map(|(k, weight)| (*k, weight / &total)).collect()
    }

    /// For each component, the first that differs from it at most at this infoset, and so gives its actions the same values.
    pub fn kinds(&self, components: &[Component]) -> Vec<usize> {
        let at = self.infoset;
        if components.iter().all(|own| own.advice[at] == components[0].advice[at]) {
            return (0..components.len()).collect();
        }
        let mut firsts = HashMap::new();
        components
            .iter()
            .enumerate()
            .map(|(k, own)| *firsts.entry((&own.advice[..at], &own.advice[at + 1..])).or_insert(k))
            .collect()
    }

    /// The [`beliefs`](Self::beliefs) about those `kinds`.
    pub fn beliefs_about(&self, kinds: &[usize]) -> BTreeMap<usize, Rational> {
        let mut beliefs = BTreeMap::<usize, Rational>::new();
        self.beliefs()
            .into_iter()
            .for_each(|(k, belief)| *beliefs.entry(kinds[k]).or_default() += belief);
        beliefs
    }

    /// Every case, by infoset. If they `may_merge`, only one is listed of the earlier histories that
    /// leave the same beliefs.
    pub fn all(
        game: &Game,
        components: &[Component],
        may_merge: bool,
    ) -> Result<Vec<Self>, VerifyError> {
        let drawn = components.iter().map(|own| own.weight.clone()).enumerate();
        let posterior = drawn.filter(|(_, weight)| !weight.is_zero()).collect();
        let silence = [Self { infoset: 0, heard: Vec::new(), posterior }];
        let (mut all, mut weights): (Vec<Vec<Self>>, _) = (Vec::new(), 0);
        for (infoset, set) in game.infosets().iter().enumerate().take(game.real_infosets()) {
            let earlier = set.parent_sequence().map_or(&silence[..], |s| &all[game.sequence(s).0]);
            let (mut own, mut seen) = (Vec::new(), HashSet::new());
            for before in earlier {
                if may_merge && !seen.insert(before.beliefs()) {
                    continue;
                }
                for (action, sequence) in set.sequences().enumerate() {
                    let gives = |(k, weight): &(usize, Rational)| {
                        (*k, weight * components[*k].advice[infoset].probability(action))
                    };
                    let mut posterior: Vec<_> = before.posterior.iter().map(gives).collect();
                    posterior.retain(|(_, weight)| !weight.is_zero());
                    if !posterior.is_empty() {
                        weights += posterior.len() + before.heard.len();
                        let heard = [&[sequence], &before.heard[..]].concat();
                        own.push(Self { infoset, heard, posterior });
                    }
                }
                if weights > MOST_WEIGHTS {
                    return Err(VerifyError::TooLarge(
                        "there are too many histories of advice".into(),
                    ));
                }
            }
            all.push(own);
        }
        Ok(all.into_iter().flatten().collect())
    }
}
