//! Makes a `perfect` device of the best EFCE: strict on the path, and completed off it.
//!
//! Small trembles cannot upset a recommendation that is strictly best. So the best EFCE gets a small weight on a
//! strict one. Off the path, trembles of different orders give different beliefs, and so different threats.

use efpce_correlation::{Mixture, PlanSearch};
use efpce_game::{Claims, Component, Game, Guarantee, Informed, Trembles};
use efpce_incentives::Affine;
use efpce_lp::Engine;
use efpce_num::{Field, Poly, Random, Rational, Scalar};

use super::complete::Completion;
use super::constant::share;
use super::optimiser::Optimiser;
use super::relaxation::{Written, components, recommended};
use super::thin::{disturbed, merged};
use crate::pose::budget::{BOLD_SIZE, LARGE_SIZE, SMALL_GAME, SMALL_SIZE, TRIES};
use crate::pose::error::{SolveError, optional};

/// The completion that came nearest to being `perfect`.
struct Miss {
    components: Vec<Component>,
    /// The sequences on the path that somebody would rather disobey.
    tempted: Vec<usize>,
}

/// A local search through trembles.
struct Climb {
    trembles: Trembles,
    random: Random,
}

impl Optimiser<'_> {
    /// Whether a `perfect` device as good as `best` would gain nothing.
    fn is_matched(&self, best: &Mixture) -> bool {
        let held = self.standings.best(Guarantee::Perfect).map(|held| self.standings.value(held));
        held.is_some_and(|held| held + &self.standings.tolerance >= self.value(best))
    }

    fn value(&self, mixture: &Mixture) -> Rational {
        self.standings.value(&self.problem.with_payoffs(components(mixture)))
    }

    fn climb(&self, seed: usize) -> Climb {
        Climb { trembles: self.problem.trembles.clone(), random: Random::new(seed as u64) }
    }

    /// Tries each profile of `best` that is as good as the whole, and then the whole. So an optimum that a plain
    /// device attains comes back exactly.
    pub(super) fn attain_exactly(&mut self, best: &Mixture) -> Result<(), SolveError> {
        let (problem, value) = (self.problem, self.value(best));
        let held = self.standings.best(Guarantee::Perfect).map(|held| self.standings.value(held));
        if held.is_some_and(|held| held >= value) || problem.size(best.len()) > BOLD_SIZE {
            return Ok(());
        }
        let singles = best
            .iter()
            .filter(|_| best.len() > 1)
            .map(|(_, actions)| vec![(Rational::ONE, actions.clone())]);
        let singles: Vec<Mixture> =
            singles.filter(|own| self.value(own) >= value).take(TRIES).collect();
        for device in singles.iter().chain([best]).map(components) {
            let efce = optional(problem.accept_as(device.clone(), Guarantee::Efce))?;
            if efce.is_some_and(|own| self.standings.meets_demands(own.device()))
                && self.complete(&device, &mut self.climb(0))?.is_none()
            {
                break;
            }
        }
        Ok(())
    }

    /// An EFCE of `allowed` sequences that meets the constraints, keeps the `shunned` ones off its path, and obeys
    /// as many strictly as is found.
    pub(super) fn strict(
        &self,
        engine: &mut Engine,
        best: &Mixture,
        allowed: &[bool],
        shunned: &[usize],
    ) -> Result<Option<Mixture>, SolveError> {
        self.standings.report("seeking strict advice", 0);
        let mut criterion = self.standings.criterion.clone();
        if !shunned.is_empty() {
            let mut spare = Affine::taking(self.problem.form, shunned);
            spare
                .terms
                .iter_mut()
                .for_each(|(_, count)| *count *= -self.problem.game.payoff_range());
            criterion.floors.push(spare);
        }
        Ok(match self.program.written()? {
            Written::Cells(cells) => cells.strict_near(engine, &criterion, allowed, best)?,
            Written::Plans(planner) => {
                PlanSearch::strict(planner, &criterion, allowed)?.unproved(engine, best)?
            }
            Written::Neither => None,
        })
    }

    /// Comes as near as it can to `best`, the best EFCE of `allowed` sequences, with a little of `strict`.
    ///
    /// Where the completion tempts somebody on the path, the threats that it gave up are forbidden, and both devices
    /// are sought again. It settles for less than `best` only if it `may_descend`. Each `seed` takes another course.
    pub(super) fn attain(
        &mut self,
        engine: &mut Engine,
        [best, strict]: [&Mixture; 2],
        allowed: &[bool],
        may_descend: bool,
        seed: usize,
    ) -> Result<(), SolveError> {
        let (problem, game, mut climb) = (self.problem, self.problem.game, self.climb(seed));
        let (mut best, mut strict, mut allowed) = (best.clone(), strict.clone(), allowed.to_vec());
        let mut shunned: Vec<usize> = Vec::new();
        for _ in 0..TRIES {
            let device = self.blend(&best, &strict);
            if self.is_matched(&best) || problem.size(device.len()) > 10 * LARGE_SIZE {
                break;
            }
            let Some(miss) = self.complete(&device, &mut climb)? else { break };
            let Written::Plans(planner) = self.program.written()? else { break };
            // In a large game, another round costs more than covering does, which comes first.
            if !may_descend && PlanSearch::needs_plan(planner) {
                break;
            }
            let (needed, before) = (recommended(game, &components(&best), true), shunned.len());
            shunned.extend(miss.tempted.iter().filter(|&&sequence| !needed[sequence]));
            // It keeps the threats that the completion does; failing that, those that some play carries out. Last, it
            // gives up the recommendations that tempt.
            let untempted = (0..allowed.len()).map(|s| !miss.tempted.contains(&s)).collect();
            let kept = [
                recommended(game, &miss.components, false),
                recommended(game, &device, true),
                untempted,
            ];
            let mut narrowings = kept.iter().map(|kept| narrowed(game, &allowed, kept));
            let Some(narrower) = narrowings.find(|own| *own != allowed || shunned.len() > before)
            else {
                break;
            };
            let next = PlanSearch::new(planner, &self.standings.criterion, &narrower)?
                .unproved(engine, &best)?;
            let is_as_good =
                next.as_ref().is_some_and(|next| self.value(next) >= self.value(&best));
            match next {
                Some(next) if is_as_good || (may_descend && shunned.len() == before) => {
                    tracing::debug!(value = self.value(&next).to_f64(), "forbade some threats");
                    if !is_as_good || game.node_count() <= SMALL_GAME / 3 {
                        self.attain_exactly(&next)?;
                    }
                    let needed = recommended(game, &components(&next), true);
                    shunned.retain(|&sequence| !needed[sequence]);
                    (best, allowed) = (next, narrower);
                }
                _ if shunned.len() > before => {}
                _ => break,
            }
            strict =
                self.strict(engine, &best, &allowed, &shunned)?.unwrap_or_else(|| best.clone());
        }
        Ok(())
    }

    /// In a large game, tries `best` with a little of an EFCE that gives every tuple of recommendations that any does.
    /// No belief then rests on what is recommended after a tremble, so best replies seldom cycle.
    pub(super) fn attain_by_covering(
        &mut self,
        engine: &mut Engine,
        best: &Mixture,
    ) -> Result<(), SolveError> {
        let (problem, game) = (self.problem, self.problem.game);
        let Written::Plans(planner) = self.program.written()? else { return Ok(()) };
        // Elsewhere its plan need not split.
        let splits = game.players().len() <= 2 && game.chance_sets().is_empty();
        if splits
            && PlanSearch::needs_plan(planner)
            && !self.is_matched(best)
            && problem.size(best.len()) <= 10 * LARGE_SIZE
            && let Some(cover) = planner.strictest(engine)?
        {
            let device = self.blend(best, &disturbed(problem, &cover));
            if problem.size(device.len()) <= 10 * LARGE_SIZE {
                self.complete(&device, &mut self.climb(0))?;
            }
        }
        Ok(())
    }

    /// `best` with as much of `strict` as costs half the tolerance; the other half is left for rounding.
    fn blend(&self, best: &Mixture, strict: &Mixture) -> Vec<Component> {
        let [best, strict] = [best, strict].map(|own| self.problem.with_payoffs(components(own)));
        let loss = self.standings.value(&best) - self.standings.value(&strict);
        let share = share(&(&loss + &loss), &self.standings.tolerance);
        let parts = [(best, Rational::ONE - &share), (strict, share)].into_iter().flat_map(
            |(device, share)| {
                device
                    .components
                    .into_iter()
                    .map(move |own| Component::new(own.weight * &share, own.advice))
            },
        );
        merged(&parts.collect::<Vec<_>>())
    }

    /// Completes `device` and offers it; `None` if that is `perfect`. Unless trembles were given, it climbs through
    /// others, towards those that leave nobody tempted or unsettled.
    fn complete(
        &mut self,
        device: &[Component],
        climb: &mut Climb,
    ) -> Result<Option<Miss>, SolveError> {
        self.standings.report("completing an EFCE", 0);
        let (game, start) = (self.problem.game, Completion::new(self.problem, device));
        let (size, range) = (device.len() * game.node_count(), game.payoff_range().log2());
        let may_vary = self.may_fit() && !game.is_matrix();
        // A large gain is one that no small weight on a strict device can make up for.
        let faults = |own: &Completion| {
            let large = own.tempted.iter().filter(|(_, gain)| *gain > range - 15.0).count();
            TRIES * large + own.tempted.len() + own.unsettled.len()
        };
        let mut nearest = start.clone();
        let climbs = (10 * SMALL_SIZE / size).min(5 * TRIES);
        for tried in 0..=if may_vary { climbs.max(1) } else { 0 } {
            let trembles = match tried {
                0 => climb.trembles.clone(),
                _ if climbs > 0 => climb.varied(game),
                // A large device has one more try, and only against a cycle.
                _ if nearest.tempted.is_empty() => climb.untied(game),
                _ => break,
            };
            let (problem, mut completion) = (self.problem.under(trembles), start.clone());
            if !game.is_matrix() {
                completion.settle(&problem)?;
            }
            if faults(&completion) == 0
                && self.standings.offer(optional(problem.accept(merged(&completion.components())))?)
            {
                tracing::debug!(components = device.len(), tried, "completed an EFCE");
                return Ok(None);
            }
            // Without a fault, the verifier has seen one at an order that these numbers do not resolve.
            if tried == 0 || (1..=faults(&nearest)).contains(&faults(&completion)) {
                (nearest, climb.trembles) = (completion, problem.trembles);
            }
        }
        tracing::debug!(
            components = device.len(),
            tempted = nearest.tempted.len(),
            unsettled = nearest.unsettled.len(),
            "no completion"
        );
        if may_vary && size <= 2 * SMALL_SIZE {
            let mixed =
                super::mix::mixed(&self.problem.under(climb.trembles.clone()), &mut nearest)?;
            if self.standings.offer(mixed) {
                return Ok(None);
            }
        }
        let components = merged(&nearest.components());
        if size <= BOLD_SIZE {
            self.trembling.pool.add_columns(components.iter().map(|own| own.advice.clone()));
        }
        // Where only trembles tempt, others may be found that keep the tie.
        let is_tied = nearest.unsettled.is_empty()
            && nearest.tempted.iter().all(|(_, gain)| *gain < range - 65.0);
        if is_tied && self.may_fit() && size <= SMALL_SIZE / 5 {
            let mut tied = vec![components.clone(), device.to_vec()];
            tied.dedup();
            for own in tied {
                if self.standings.offer(optional(self.problem.accept_with_any_trembles(own))?) {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Miss {
            components,
            tempted: nearest.tempted.iter().map(|(sequence, _)| *sequence).collect(),
        }))
    }

    /// Tries the device that is to be implemented: with its own witness, as it is, and completed.
    pub(super) fn try_prescribed(&mut self) -> Result<(), SolveError> {
        let (problem, Some(mut given)) = (self.problem, self.options.implement.clone()) else {
            return Ok(());
        };
        if self.options.partial {
            return Ok(());
        } else if problem.is_informed() && !given.is_informed(problem.game) {
            given = crate::pose::informed::spread_device(problem.game, &given);
        }
        given.set_goal(None);
        let trembles = given.witness.as_ref().map(|own| &own.trembles);
        if trembles
            .is_some_and(|own| self.options.trembles.as_ref().is_none_or(|fixed| fixed == own))
        {
            let judged = problem.judge(given.clone()).ok().flatten();
            self.standings.offer(judged.filter(|own| own.earns(Guarantee::Limit)));
        }
        if self.standings.best(self.options.concept.guarantee()).is_none() {
            self.standings.offer(optional(match self.options.trembles {
                Some(_) => problem.accept(given.components.clone()),
                None => problem.accept_with_any_trembles(given.components.clone()),
            })?);
        }
        if self.standings.best(self.options.concept.guarantee()).is_none() {
            self.complete(&given.components, &mut self.climb(0))?;
        }
        Ok(())
    }
}

/// `allowed` without what is not `given`, at each infoset where that leaves any.
fn narrowed(game: &Game, allowed: &[bool], given: &[bool]) -> Vec<bool> {
    let mut narrowed = allowed.to_vec();
    for set in game.infosets().iter().filter(|set| set.sequences().any(|s| allowed[s] && given[s]))
    {
        set.sequences().for_each(|s| narrowed[s] &= given[s]);
    }
    narrowed
}

impl Climb {
    /// Its trembles, with the same orders and unlike coefficients. They part the actions that equal trembles leave
    /// tied, between which best replies may cycle.
    fn untied(&mut self, game: &Game) -> Trembles {
        let mut untied = self.trembles.clone();
        for (infoset, action) in (0..game.real_sequences()).map(|sequence| game.sequence(sequence))
        {
            let factor = Poly::monomial((1 + self.random.below(100)).into(), 0);
            untied.set(infoset, action, self.trembles.bound(infoset, action).times(&factor));
        }
        untied
    }

    /// Its trembles, with some orders and coefficients drawn anew.
    fn varied(&mut self, game: &Game) -> Trembles {
        let (mut varied, share) = (self.trembles.clone(), self.random.unit().powi(2));
        for (infoset, action) in (0..game.real_sequences()).map(|sequence| game.sequence(sequence))
        {
            if self.random.unit() < share {
                varied.set(
                    infoset,
                    action,
                    Poly::monomial((1 + self.random.below(3)).into(), 1 + self.random.below(4)),
                );
            }
        }
        varied
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_climb_lets_the_state_tremble() {
        let game = efpce_zoo::generate("persuasion").unwrap();
        let game = game.informed().unwrap();
        let mut climb = Climb { trembles: Trembles::default(), random: Random::new(0) };
        for _ in 0..20 {
            climb.untied(game).check(game).unwrap();
            climb.varied(game).check(game).unwrap();
        }
    }
}
