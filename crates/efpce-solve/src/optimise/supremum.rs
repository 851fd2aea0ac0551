//! The exact supremum, where the best `perfect` device only comes near its bound; and whether it is attained.

use efpce_game::{Aim, Concept, Family, Guarantee, Informed, Supremum, with_onlooker};
use efpce_incentives::{Advice, weighted};
use efpce_lp::Engine;
use efpce_num::{Poly, Rational};
use efpce_verify::{VerifyError, check_approach};

use super::constant::best_point;
use super::optimiser::Optimiser;
use crate::perfect::slack;
use crate::pose::budget::{SMALL_GAME, SMALL_SIZE};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::unjudged;
use crate::pose::options::Options;
use crate::solve::solve;

impl Optimiser<'_> {
    /// Seeks weights for the components of the best device that reach the bound. If those are `perfect`, or another device
    /// is found that reaches it, that becomes the best. Else they show the supremum.
    pub(super) fn seek_supremum(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let is_short = self.standings.gap(None).is_some_and(|gap| gap.is_positive());
        let is_open = self.options.seeks_supremum
            && self.options.concept == Concept::Efpce
            && is_short
            && self.standings.is_near(None);
        let best = self.standings.best(Guarantee::Perfect).filter(|_| is_open).cloned();
        let Some((best, witness)) =
            best.as_ref().and_then(|own| Some((own, own.witness.as_ref()?)))
        else {
            return Ok(());
        };
        if witness.family != Family::Constant
            || self.problem.size(best.components.len()) > 5 * SMALL_SIZE
        {
            return Ok(());
        }
        self.standings.report("seeking the supremum", 0);
        tracing::debug!(components = best.components.len(), "seeking the supremum");
        let problem = &self.problem.under(witness.trembles.clone());
        let columns: Vec<Advice> = best.components.iter().map(|own| own.advice.clone()).collect();
        let perturbed = problem.perturbed(&Poly::epsilon());
        let Some(closure) = slack::closure(problem, &perturbed, engine, &columns, Vec::new())?
        else {
            return Ok(());
        };
        let weights = best_point(problem, engine, &closure, &self.standings.criterion, &columns)?;
        let limit = problem.with_payoffs(weighted(weights.clone(), &columns));
        let value = self.standings.ceiling(Guarantee::Perfect, None);
        if self.standings.value(&limit) != value
            || self.standings.offer(optional(problem.accept(limit.components.clone()))?)
        {
            return Ok(());
        }
        let supremum = Supremum::new(value.clone(), weights);
        match check_approach(problem.game, best, &supremum, problem.cancel) {
            Err(VerifyError::Refuted(_)) => return Ok(()),
            checked => checked.map_err(|error| unjudged("supremum", error))?,
        };
        self.standings.supremum = Some(supremum);
        tracing::debug!("verified the supremum");
        // What follows costs several times as much as all that came before.
        if problem.game.node_count() > SMALL_GAME || problem.size(columns.len()) > SMALL_SIZE / 10 {
            return Ok(());
        }
        if self.may_fit()
            && self.standings.offer(optional(problem.accept_with_any_trembles(limit.components))?)
        {
            return Ok(());
        }
        self.demand(value)
    }

    /// Asks for any EFPCE that is worth `value`. A weighted sum is asked of an onlooker, who is paid that sum. The answer is in
    /// hand, so this gets only a quarter of any time that is left.
    fn demand(&mut self, value: Rational) -> Result<(), SolveError> {
        let (mut game, players) =
            (self.problem.blind().game.clone(), self.problem.game.real_players());
        let mut options = Options {
            cancel: self.problem.a_quarter_of_the_time(),
            maximize: None,
            maximin: false,
            tolerance: None,
            progress: None,
            ..self.options.clone()
        };
        if let Aim::Maximize(weights) = &self.standings.question.aim {
            game = with_onlooker(&game, weights);
            options.at_least.push((players, value));
        } else {
            options.at_least.extend((0..players).map(|player| (player, value.clone())));
        }
        match solve(&game, &options) {
            Ok(found) if found.device.guarantee == Some(Guarantee::Perfect) => {
                let mut device = efpce_game::Device::new(found.device.components);
                (device.guarantee, device.witness) = (found.device.guarantee, found.device.witness);
                self.standings
                    .offer(self.problem.judge(device).map_err(|error| unjudged("device", error))?);
            }
            Err(SolveError::Impossible(_)) => {
                self.standings.supremum.iter_mut().for_each(|own| own.unattained = true);
            }
            Err(SolveError::Stopped(_)) => self.problem.cancel.check()?,
            ended => drop(ended?),
        }
        Ok(())
    }
}
