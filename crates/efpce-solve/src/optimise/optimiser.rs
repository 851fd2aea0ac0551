//! The state of a search for the best device, and the steps towards the best one without trembles.

use efpce_game::{Component, Concept, Device, Question};
use efpce_incentives::Advice;
use efpce_lp::Engine;
use efpce_refinement::Elimination;

use super::ascent::Ascent;
use super::obvious;
use super::relaxation::{Program, Relaxation, Written};
use super::standings::Standings;
use crate::methods;
use crate::methods::starts::{mixed_starts, pure_equilibria};
use crate::pose::budget::{Budget, NFCE_NODES, QUICK_TUPLES, SECOND};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::options::{Method, Options};
use crate::pose::problem::{Latitude, Problem};

/// A search that can serve one aim after another.
pub(super) struct Optimiser<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) options: Options,
    pub(super) program: &'a Program<'a>,
    pub(super) standings: Standings<'a>,
    /// Plain solve's answer and its route, once it is known.
    pub(super) start: Option<(Device, Method)>,
    /// Every pure profile, if they are few, once they are needed.
    pub(super) all: Option<Vec<Advice>>,
    steady: Ascent<'a>,
    pub(super) trembling: Ascent<'a>,
}

impl<'a> Optimiser<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        program: &'a Program<'a>,
        options: &Options,
    ) -> Self {
        Self {
            problem,
            options: options.clone(),
            program,
            standings: Standings::new(problem, options),
            start: None,
            all: None,
            steady: Ascent::new(problem.steady()),
            trembling: Ascent::new(problem.clone()),
        }
    }

    /// Turns to a new question, with the same demands as the last.
    pub(super) fn aim(&mut self, question: Question) -> Result<(), SolveError> {
        self.standings.aim(question, &self.options);
        self.steady.restart();
        self.trembling.restart();
        let Standings { question, criterion, .. } = &self.standings;
        self.standings.cap_at_once(obvious::team(self.problem.blind().game, question, criterion))
    }

    /// Starts from any equilibrium, so that there is an answer however soon the search is stopped. A
    /// table's best device is quicker to find than that, and a hard game gets only a glance.
    pub(super) fn begin(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let game = self.problem.game;
        let will_do = self.options.concept.has_trembles()
            && obvious::is_indifferent(game, &self.standings.question);
        if will_do || !game.is_matrix() {
            let is_enough = will_do || obvious::is_settled(game);
            let budget = if is_enough { self.problem.budget } else { Budget::GLANCE };
            optional(self.find_start(engine, budget).map(Some))?;
        }
        let Standings { question, criterion, .. } = &self.standings;
        if let Some((start, _)) = self.start.as_ref().filter(|_| obvious::is_settled(game))
            && let Some(claim) = obvious::settled(self.problem.form, question, criterion, start)
        {
            self.standings.cap_at_once(claim)?;
        }
        self.standings.report("starting from an equilibrium", 0);
        Ok(())
    }

    /// Runs plain solve within `budget`, unless its answer is known.
    pub(super) fn find_start(
        &mut self,
        engine: &mut Engine,
        budget: Budget,
    ) -> Result<(), SolveError> {
        if self.start.is_some() {
            return Ok(());
        }
        let mut problem = self.problem.blind();
        problem.budget = budget;
        if self.may_fit() && !self.states_best_limit() {
            problem.latitude = Latitude::Trembles;
        }
        let is_hasty = budget == Budget::GLANCE
            && problem.latitude == Latitude::Trembles
            && problem.game.players().len() > 2;
        let (mut checked, method) = match is_hasty {
            true => methods::quickly(&problem, engine, &self.options)?,
            false => methods::exact(&problem, engine, &self.options)?,
        };
        if self.problem.is_informed() {
            let refuted =
                || SolveError::Fault("the verifier refuted an equilibrium in every state".into());
            checked = self.problem.adopt(checked.device())?.ok_or_else(refuted)?;
        }
        let device = checked.device().clone();
        let concept = self.options.concept;
        self.standings.offer(
            match concept.has_trembles() || device.guarantee == Some(concept.guarantee()) {
                true => Some(checked),
                false => optional(
                    self.problem.accept_as(device.components.clone(), concept.guarantee()),
                )?,
            },
        );
        self.start = Some((device, method));
        Ok(())
    }

    /// The work that the plan may take: all there is time for, if time is limited.
    pub(super) fn plan_work(&self) -> usize {
        if self.problem.cancel.time_left().is_some() { usize::MAX } else { 2 * SECOND }
    }

    /// Seeks the best device of the widest kind in question, which has no trembles.
    pub(super) fn steady(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        let game = self.problem.game;
        if self.options.concept == Concept::Nfce
            && game.node_count() > NFCE_NODES
            && !game.has_perfect_information()
        {
            self.program.written()?;
        }
        self.begin(engine)?;
        if self.standings.optimum(None).is_some() {
            return Ok(());
        }
        if let Err(reason @ SolveError::OutOfReach(_)) = self.program.written() {
            self.try_uncorrelated()?;
            return Err(reason);
        }
        let stretches = match self.program.written()? {
            Written::Plans(planner) if planner.size() > QUICK_TUPLES => 5,
            Written::Plans(_) | Written::Cells(_) => 0,
            Written::Neither => {
                self.find_start(engine, self.problem.budget)?;
                usize::MAX
            }
        };
        self.climb_steadily(engine, stretches)?;
        let mut relaxation = Relaxation::new(
            self.program,
            &self.standings,
            Elimination::new(self.problem.form),
            true,
        );
        let work = self.plan_work();
        relaxation.run(engine, &mut self.standings, work)?;
        if self.standings.leader().is_none() && !self.standings.question.has_demands() {
            self.find_start(engine, self.problem.budget)?;
        }
        Ok(())
    }

    /// Offers Nash equilibria, which belong to every concept without trembles.
    fn try_uncorrelated(&mut self) -> Result<(), SolveError> {
        let (problem, mut found) = (self.problem.blind().trembling(), Vec::new());
        for advice in pure_equilibria(&self.problem.blind(), &[])? {
            found.push(vec![Component::new(1.into(), advice)]);
        }
        let mut keep = |checked: Checked| found.push(checked.into_device().components);
        optional(
            methods::uncorrelated(&problem, &mixed_starts(&problem, &[]), &mut keep).map(Some),
        )?;
        for components in found.into_iter().map(|own| self.problem.spread(own)) {
            self.standings
                .offer(optional(self.problem.accept_as(components, self.standings.widest()))?);
        }
        Ok(())
    }

    /// Improves on the start by local search, which needs no plan, for at most so many `stretches`.
    fn climb_steadily(&mut self, engine: &mut Engine, stretches: usize) -> Result<(), SolveError> {
        let Some((start, _)) = &self.start else { return Ok(()) };
        for _ in 0..stretches {
            if !self.steady.advance(engine, &mut self.standings, start, None, usize::MAX)? {
                break;
            }
        }
        Ok(())
    }
}
