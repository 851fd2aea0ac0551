//! The state of a search for the best device, and the steps towards the best EFCE.

use efpce_game::Component;
use efpce_lp::Engine;
use efpce_num::Rational;
use efpce_plan::Planner;
use efpce_rows::{Advice, Goal, all_profiles};

use super::ascent::Ascent;
use super::standings::Standings;
use crate::pose::budget::best::{PAIRS, QUICK_PAIRS};
use crate::pose::budget::perfect::PROFILES;
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::options::Options;
use crate::pose::problem::Problem;

/// A search that can serve one objective after another.
pub(super) struct Optimiser<'a> {
    pub(super) standings: Standings<'a>,
    pub(super) problem: &'a Problem<'a>,
    /// Every pure profile, if they are few.
    pub(super) all: Option<Vec<Advice>>,
    pub(super) planner: Option<Planner<'a>>,
    /// Whether the plan has been solved for the present objective.
    pub(super) planned: bool,
    steady: Ascent<'a>,
    pub(super) trembling: Ascent<'a>,
}

impl<'a> Optimiser<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, start: Checked, options: &Options) -> Self {
        Self {
            standings: Standings::new(problem, start, options),
            problem,
            all: all_profiles(problem.game, PROFILES),
            planner: None,
            planned: false,
            steady: Ascent::new(problem.steady()),
            trembling: Ascent::new(problem.clone()),
        }
    }

    /// Turns to a new objective.
    pub(super) fn aim(&mut self, goal: Goal) {
        self.standings.aim(goal);
        self.planned = false;
        self.steady.restart();
        self.trembling.restart();
        self.standings.report("starting from an equilibrium", 0);
    }

    /// Seeks the best EFCE.
    pub(super) fn efce(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        self.plan(engine, QUICK_PAIRS)?;
        self.climb_steadily(engine)?;
        self.plan(engine, PAIRS)
    }

    /// Generates columns for the best EFCE until that ends.
    pub(super) fn climb_steadily(&mut self, engine: &mut Engine) -> Result<(), SolveError> {
        while self.steady.advance(engine, &mut self.standings, self.all.as_deref(), usize::MAX)? {}
        Ok(())
    }

    /// Solves the correlation plan, if it has at most `most` pairs and there is anything left to prove.
    pub(super) fn plan(&mut self, engine: &mut Engine, most: usize) -> Result<(), SolveError> {
        let (standings, problem) = (&mut self.standings, &self.steady.problem);
        if self.planned || standings.optimum(None).is_some() {
            return Ok(());
        }
        problem.cancel.check()?;
        self.planner = self.planner.take().or_else(|| Planner::new(problem.form, PAIRS));
        let Some(planner) = &mut self.planner else { return Ok(()) };
        let goal = standings.goal.clone();
        let mut rounds = 0;
        standings.report("solving for a correlation plan", rounds);
        let mut note = |bound: &Rational| {
            rounds += 1;
            standings.cap(problem, bound.clone());
            standings.report("solving for a correlation plan", rounds);
        };
        let best = planner.maximize(engine, &goal, most, &mut note)?;
        self.planned = best.is_some();
        if let Some(profiles) = best.and_then(|best| best.profiles) {
            let components = profiles.into_iter().map(|(odds, pure)| Component::pure(odds, pure));
            standings.offer(problem.accept(components.collect())?);
        }
        Ok(())
    }
}
