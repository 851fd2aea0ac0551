//! Seeks a regular witness for a given device: its trembles, and an equation for each constraint that they leave tight.

mod draft;

use efpce_game::concept::Trembling;
use efpce_game::regular::Unknown;
use efpce_game::{Component, Game, Lottery, Trembles};
use efpce_lp::Engine;
use efpce_num::Rational;
use efpce_verify::expansion::{Expansion, Polynomial, Variables};
use efpce_verify::{VerifyError, regular};

use crate::certificate::Ranks;
use crate::orders::{self, Front};
use crate::regular::Draft;
use crate::risks::Risk;

/// The search. Its variables are the unknown probabilities, and then a tremble for each sequence.
pub(crate) struct Weighing<'a> {
    game: &'a Game,
    components: &'a [Component],
    unknowns: Vec<Unknown>,
    probabilities: Vec<Rational>,
    risks: Vec<Risk>,
    /// At the device's own probabilities. A term that is 0 there can be given either sign by a small change of them.
    fronts: Vec<Front>,
    trembling: Trembling,
}

/// Whether all `components` have one lottery at `infoset`, which mixes.
pub(crate) fn is_shared(components: &[Component], infoset: usize) -> bool {
    let first = &components[0].advice[infoset];
    matches!(first, Lottery::Mixed(_)) && components.iter().all(|own| own.advice[infoset] == *first)
}

impl<'a> Weighing<'a> {
    /// If shared lotteries `may_vary`, their probabilities keep players indifferent. If not, trembles must.
    pub(crate) fn new(
        game: &'a Game,
        components: &'a [Component],
        may_vary: bool,
        trembling: Trembling,
        engine: &Engine,
    ) -> Result<Self, VerifyError> {
        let (mut unknowns, mut is_idle) = (Vec::new(), vec![false; game.sequence_count()]);
        for (infoset, set) in game.infosets().iter().enumerate() {
            let first = &components[0].advice[infoset];
            let is_certain = components.iter().all(|own| own.advice[infoset] == *first)
                && first.support().count() == 1;
            if is_certain || (may_vary && is_shared(components, infoset)) {
                for (place, (action, _)) in first.support().enumerate() {
                    let sequence = set.sequences().start + action;
                    is_idle[sequence] = true;
                    unknowns.extend((place > 0).then_some(Unknown {
                        sequence,
                        is_tremble: false,
                        is_enclosed: false,
                    }));
                }
            }
        }
        let (mut variables, probabilities) =
            regular::variables(game, components, &Trembles::default(), &unknowns)?;
        // Trembles in the proportions of a shared lottery change nothing, so they need no variables.
        if let Variables::ByAction { trembles, .. } = &mut variables {
            for (sequence, tremble) in trembles.iter_mut().enumerate() {
                let coefficient = Rational::from(i32::from(!is_idle[sequence]));
                *tremble = Polynomial::term(coefficient, 1, Some(unknowns.len() + sequence));
            }
        }
        let at_device = |front: &Polynomial| {
            let mut terms = Front::new();
            for ((_, variables), coefficient) in &front.0 {
                let (own, trembles) =
                    variables.split_at(variables.partition_point(|&at| at < unknowns.len()));
                let value =
                    own.iter().fold(coefficient.clone(), |all, &at| all * &probabilities[at]);
                *terms
                    .entry(trembles.iter().map(|at| at - unknowns.len()).collect())
                    .or_default() += value;
            }
            terms
        };
        let mut expansion = Expansion::new(game, components, variables, trembling, engine.cancel());
        let is_doubtful =
            |front: &Polynomial| !at_device(front).values().all(Rational::is_positive);
        let risks = Risk::all(game, components, &mut expansion, true, is_doubtful)?;
        let fronts: Vec<Front> = risks.iter().map(|risk| at_device(&risk.front)).collect();
        Ok(Self { game, components, unknowns, probabilities, risks, fronts, trembling })
    }

    /// Offers `accept` drafts until it takes one. The choices of orders are added to `tried`.
    pub(crate) fn search<T>(
        &self,
        ranks: &Ranks,
        tried: &mut usize,
        engine: &mut Engine,
        accept: impl Fn(Draft) -> Result<Option<T>, VerifyError>,
    ) -> Result<Option<T>, VerifyError> {
        let cancel = engine.cancel().clone();
        orders::search(&self.fronts, ranks, tried, engine, |candidate| {
            self.drafts(candidate, &cancel)?
                .into_iter()
                .map(&accept)
                .find_map(Result::transpose)
                .transpose()
        })
    }
}
