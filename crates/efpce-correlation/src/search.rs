//! The steps from the best plan to the best device and its proof.

mod unproved;

use efpce_game::proof::{Branch, Pricing};
use efpce_incentives::{Criterion, CriterionRows};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Random, Rational};

use crate::branch::{Brancher, Priced};
use crate::budget::{CLIMBS, FOLD_FROM, IDLE_PROFILES, NOISE, STUBBORNNESS};
use crate::climb::Landscape;
use crate::finding::{Bound, Mixture};
use crate::mixer::{Mixed, Mixer, reduced_costs};
use crate::planner::Planner;
use crate::split::{Chooser, split};

/// What a step of a search has found.
#[derive(Clone, Debug)]
pub enum Finding {
    /// A lower bound than before.
    Bound(Bound),
    /// A better device than before.
    Device(Mixture),
}

/// The search for one criterion. It goes step by step, so that its caller can verify each finding.
pub struct PlanSearch<'a> {
    planner: &'a Planner<'a>,
    allowed: Vec<bool>,
    rows: CriterionRows,
    mixer: Mixer<'a>,
    brancher: Option<Brancher<'a>>,
    /// The best plan, until it has been split.
    plan: Option<Vec<Rational>>,
    /// The value of each tuple at the best plan's prices. No profile has a value of more than 0 there, and
    /// those of a device that reaches the plan's value have a value of 0.
    centre: Vec<f64>,
    bound: Option<Rational>,
    /// The value of the best device so far.
    reached: Option<Rational>,
    rounds: usize,
    random: Random,
    /// Whether floats have found no better profile since the master last changed.
    is_stalled: bool,
    is_over: bool,
}

impl<'a> PlanSearch<'a> {
    /// A search over the devices that advise only `allowed` sequences.
    pub fn new(
        planner: &'a Planner<'a>,
        criterion: &Criterion,
        allowed: &[bool],
    ) -> Result<Self, Cancelled> {
        let (program, rows) = planner.program(criterion)?;
        let incentives = planner.deviators.iter().map(|deviator| deviator.incentive);
        let soft = incentives.chain(rows.floors.iter().copied()).collect();
        Ok(Self {
            planner,
            allowed: allowed.to_vec(),
            rows,
            mixer: Mixer::new(&planner.tuples, program, soft),
            brancher: None,
            plan: None,
            centre: Vec::new(),
            bound: None,
            reached: None,
            rounds: 0,
            random: Random::new(0x91a4),
            is_stalled: false,
            is_over: false,
        })
    }

    /// Offers a profile, which must advise only what is allowed, for the master to use.
    pub fn suggest(&mut self, actions: Vec<usize>) {
        self.mixer.add(actions);
    }

    /// Whether no step is left: the best device is proved, or no plan meets the floors.
    pub fn is_over(&self) -> bool {
        self.is_over || (self.bound.is_some() && self.bound == self.reached)
    }

    /// Takes one step, and its cost from `work`, which counts entries of programs.
    pub fn step(
        &mut self,
        engine: &mut Engine,
        work: &mut usize,
    ) -> Result<Vec<Finding>, Cancelled> {
        if self.bound.is_none() {
            return self.relax(engine);
        }
        if let Some(plan) = self.plan.take() {
            return self.split(engine, plan);
        }
        if std::mem::take(&mut self.is_stalled) {
            return self.settle(engine, work);
        }
        self.rounds += 1;
        *work = work.saturating_sub(self.mixer.size() + self.planner.tuples.count);
        let Some(mixed) = self.mixer.estimate(engine)? else { return self.settle(engine, work) };
        let (profiles, shortfall) = (mixed.profiles.len(), mixed.shortfall);
        tracing::trace!(profiles, value = mixed.value, shortfall, "round {}", self.rounds);
        let bound = self.bound.as_ref().map_or(f64::INFINITY, Rational::to_f64);
        let is_device = mixed.shortfall < NOISE;
        let is_best = is_device && mixed.value >= bound - NOISE * (1.0 + bound.abs());
        if is_best || !self.price(engine, &mixed)? {
            return self.settle(engine, work);
        }
        let is_due = 2 * self.rounds > CLIMBS && self.rounds.is_power_of_two();
        let is_better = self.reached.as_ref().is_none_or(|best| mixed.value > best.to_f64());
        if is_due && is_device && is_better {
            let exact = self.mixer.solve(engine)?;
            return Ok(exact.and_then(|exact| self.improvement(&exact)).into_iter().collect());
        }
        Ok(Vec::new())
    }

    /// Solves for the best plan, which gives the first bound.
    fn relax(&mut self, engine: &mut Engine) -> Result<Vec<Finding>, Cancelled> {
        let (tuples, own_rows) = (&self.planner.tuples, self.mixer.program.rows().len());
        let Some((best, links)) =
            self.planner.best_plan(engine, &self.mixer.program, &self.allowed)?
        else {
            self.is_over = true;
            return Ok(Vec::new());
        };
        let duals: Vec<f64> = best.duals[..own_rows].iter().map(Rational::to_f64).collect();
        self.centre = reduced_costs(&self.mixer.rounded, tuples.count, &duals);
        self.mixer.penalty = duals[1..].iter().fold(1.0, |most, y| most.max(2.0 * y.abs()));
        let root = Branch::Leaf(links);
        self.plan = Some(best.values);
        Ok(vec![self.lowered(best.objective, &best.duals, vec![root])])
    }

    fn lowered(&mut self, value: Rational, duals: &[Rational], cases: Vec<Branch>) -> Finding {
        self.bound = Some(value.clone());
        let certificate = self.planner.certificate(&self.rows, duals, Pricing::Branches(cases));
        Finding::Bound(Bound { value, certificate })
    }

    /// Splits the best plan. Where that fails, the master starts from profiles within it.
    fn split(&mut self, engine: &Engine, plan: Vec<Rational>) -> Result<Vec<Finding>, Cancelled> {
        let tuples = &self.planner.tuples;
        let prob: Vec<f64> = plan[..tuples.count].iter().map(Rational::to_f64).collect();
        let found = split(tuples, plan, &self.allowed, engine.cancel())?;
        if found.is_whole {
            self.reached = self.bound.clone();
            return Ok(vec![Finding::Device(found.profiles)]);
        }
        let mut chooser = Chooser::new(tuples, &self.allowed);
        for (_, actions) in found.profiles {
            self.mixer.add(actions);
        }
        for attempt in 0..CLIMBS {
            engine.cancel().check()?;
            // The last attempts may leave the plan, so that the master has some profile.
            let floor = if attempt < CLIMBS - 2 { 0.0 } else { NOISE };
            let sizes: Vec<f64> =
                prob.iter().map(|prob| (prob + floor) * self.random.unit()).collect();
            if let Some(mut actions) = chooser.profile(&sizes) {
                Landscape::new(tuples, &self.allowed, &self.centre).climb(&mut actions, attempt);
                self.mixer.add(actions);
            }
        }
        Ok(Vec::new())
    }

    /// Adds profiles that improve the master at `mixed`, and says whether floats find any.
    fn price(&mut self, engine: &Engine, mixed: &Mixed<f64>) -> Result<bool, Cancelled> {
        let tuples = &self.planner.tuples;
        let own = reduced_costs(&self.mixer.rounded, tuples.count, &mixed.duals);
        for patience in 0..STUBBORNNESS {
            engine.cancel().check()?;
            // The master's prices swing. Those between them and the plan's give better profiles.
            let share = [0.9, 0.5, 0.0][patience % 3];
            let smoothed: Vec<f64> = own
                .iter()
                .zip(&self.centre)
                .map(|(own, centre)| own + share * (centre - own))
                .collect();
            let guide = Landscape::new(tuples, &self.allowed, &smoothed);
            let judge = Landscape::new(tuples, &self.allowed, &own);
            let mut found = Vec::new();
            for climb in 0..CLIMBS {
                let mut actions = mixed.profiles[self.random.below(mixed.profiles.len())].1.clone();
                if patience < 3 && climb % 2 == 0 {
                    guide.climb(&mut actions, climb / 2);
                } else {
                    guide.shake(&mut actions, &mut self.random);
                }
                found.push((judge.value(&actions), actions));
            }
            found.retain(|(gain, _)| *gain > judge.noise);
            found.sort_by(|a, b| b.0.total_cmp(&a.0));
            if self.add_all(found.into_iter().map(|(_, actions)| actions).take(IDLE_PROFILES / 10))
            {
                return Ok(true);
            }
        }
        self.explore(engine, &own, &mixed.profiles[0].1)
    }

    /// Adds profiles far from the master's whose tuples are worth more than 0 at these `values`, and says whether it
    /// found any. All its climbs together cost about as much as one case of exact pricing.
    fn explore(
        &mut self,
        engine: &Engine,
        values: &[f64],
        any: &[usize],
    ) -> Result<bool, Cancelled> {
        let tuples = &self.planner.tuples;
        let (landscape, mut found) = (Landscape::new(tuples, &self.allowed, values), Vec::new());
        // A case costs about the square of the tuples.
        for _ in 0..2 * tuples.count.min(FOLD_FROM).pow(2) / (FOLD_FROM * CLIMBS) {
            engine.cancel().check()?;
            let mut best = (f64::NEG_INFINITY, any.to_vec());
            landscape.scatter(&mut best.1, &mut self.random);
            for _ in 0..2 * CLIMBS {
                let mut actions = best.1.clone();
                landscape.shake(&mut actions, &mut self.random);
                let value = landscape.value(&actions);
                if value >= best.0 - landscape.noise {
                    best = (value, actions);
                }
            }
            found.extend((best.0 > landscape.noise).then_some(best.1));
            if found.len() == CLIMBS {
                break;
            }
        }
        tracing::trace!(found = found.len(), "climbed from random profiles");
        Ok(self.add_all(found))
    }

    /// Says whether any of `profiles` was new to the master.
    fn add_all(&mut self, profiles: impl IntoIterator<Item = Vec<usize>>) -> bool {
        let mut any = false;
        for actions in profiles {
            any |= self.mixer.add(actions);
        }
        any
    }

    /// Solves the master exactly and, unless that reaches the bound, prices it exactly.
    fn settle(&mut self, engine: &mut Engine, work: &mut usize) -> Result<Vec<Finding>, Cancelled> {
        let Some(exact) = self.mixer.solve(engine)? else {
            self.is_over = true;
            return Ok(Vec::new());
        };
        if let Some(device) = self.improvement(&exact) {
            self.is_stalled = true;
            return Ok(vec![device]);
        }
        let tuples = &self.planner.tuples;
        let own = reduced_costs(&self.mixer.program, tuples.count, &exact.duals);
        let brancher = self.brancher.get_or_insert_with(|| Brancher::new(tuples, &self.allowed));
        match brancher.price(engine, &own, &self.allowed, work)? {
            Priced::Better(profiles) => self.is_over = !self.add_all(profiles),
            Priced::Unfinished => *work = 0,
            Priced::Closed(cases) => {
                // A shortfall shows that the penalty was too low to keep the rows.
                self.mixer.penalty *= 16.0;
                self.is_over = exact.shortfall.is_zero() || !self.mixer.penalty.is_finite();
                if Some(&exact.value) < self.bound.as_ref() {
                    return Ok(vec![self.lowered(exact.value, &exact.duals, cases)]);
                }
            }
        }
        Ok(Vec::new())
    }

    fn improvement(&mut self, exact: &Mixed<Rational>) -> Option<Finding> {
        let device = exact.device().filter(|_| Some(&exact.value) > self.reached.as_ref())?;
        self.reached = Some(exact.value.clone());
        Some(Finding::Device(device))
    }
}
