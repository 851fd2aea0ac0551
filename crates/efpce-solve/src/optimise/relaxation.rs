//! The best device without trembles among the recommendations that survive. Each finding is verified.
//!
//! If there are demands, it first makes the least of what they have to spare as high as 0. Where that
//! cannot be done, its bound is the proof that they cannot be met.

use std::cell::OnceCell;

use efpce_correlation::{Bound, Cells, Finding, Mixture, PlanSearch, Planner};
use efpce_game::concept::{Described, Deviator};
use efpce_game::proof::{Argument, Certificate, Claim, Departure, Step, assemble};
use efpce_game::{Aim, Component, Concept, Game, Guarantee, Lottery, in_play};
use efpce_incentives::{Affine, Criterion};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};
use efpce_refinement::Elimination;

use super::standings::Standings;
use crate::pose::budget::{LARGE_SIZE, QUICK_TUPLES, SECOND, TRIES};
use crate::pose::error::{SolveError, optional};
use crate::pose::problem::Problem;

/// The program that bounds a concept. It is written when it is first needed.
pub(super) struct Program<'a> {
    problem: &'a Problem<'a>,
    deviator: Deviator,
    written: OnceCell<Written<'a>>,
}

pub(super) enum Written<'a> {
    Cells(Cells<'a>),
    Plans(Planner<'a>),
    /// The game is too large for either.
    Neither,
}

impl<'a> Program<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, concept: Concept) -> Self {
        Self { problem, deviator: concept.description().deviator, written: OnceCell::new() }
    }

    pub(super) fn written(&self) -> Result<&Written<'a>, SolveError> {
        if let Some(written) = self.written.get() {
            return Ok(written);
        }
        let Problem { game, form, cancel, .. } = *self.problem;
        let written = match self.deviator {
            deviator if deviator != Deviator::Told && !game.is_matrix() => {
                Planner::new(form, deviator, |_| true, LARGE_SIZE, cancel)?
                    .map_or(Written::Neither, Written::Plans)
            }
            deviator => {
                let is_coarse = matches!(deviator, Deviator::Arriving | Deviator::Deaf);
                let decline = |plans| {
                    SolveError::OutOfReach(format!("this game is too large for NFCEs: {plans}"))
                };
                Written::Cells(Cells::new(form, is_coarse).map_err(decline)?)
            }
        };
        Ok(self.written.get_or_init(|| written))
    }

    /// Tells `elimination` which sequences no surviving EFCE that meets the constraints takes on its path, if that
    /// is quick to prove. Some device takes each of those that are `on_path`.
    pub(super) fn find_off_path(
        &self,
        engine: &mut Engine,
        standings: &Standings,
        elimination: &mut Elimination,
        mut on_path: Vec<bool>,
    ) -> Result<(), SolveError> {
        let Problem { game, form, .. } = *self.problem;
        let Written::Plans(planner) = self.written()? else { return Ok(()) };
        let (survivors, mut work) = (elimination.survivors().clone(), SECOND / 100);
        'sets: loop {
            let is_open =
                |&s: &usize| survivors.allowed[s] && !survivors.off_path[s] && !on_path[s];
            let sequences: Vec<usize> = (0..game.sequence_count()).filter(is_open).collect();
            if sequences.is_empty() {
                return Ok(());
            }
            let pieces = vec![Affine::taking(form, &sequences)];
            let mut search = PlanSearch::new(
                planner,
                &Criterion { pieces, ..standings.criterion.clone() },
                &survivors.allowed,
            )?;
            while work > 0 && !search.is_over() {
                for finding in search.step(engine, &mut work)? {
                    match finding {
                        Finding::Bound(Bound { value, certificate }) if !value.is_positive() => {
                            elimination.push(Step::OffPath(sequences, Box::new(certificate)));
                            return Ok(());
                        }
                        Finding::Bound(_) => {}
                        Finding::Device(device) => {
                            let taken = recommended(game, &components(&device), true);
                            if sequences.iter().any(|&s| taken[s]) {
                                sequences.iter().for_each(|&s| on_path[s] = taken[s]);
                                continue 'sets;
                            }
                        }
                    }
                }
            }
            tracing::debug!("what is off the path is not proved");
            return Ok(());
        }
    }
}

/// The search among the devices that never give some advice.
pub(super) struct Relaxation<'a> {
    program: &'a Program<'a>,
    /// Its bounds hold for the devices that earn this.
    pub(super) over: Guarantee,
    pub(super) elimination: Elimination<'a>,
    stage: Stage,
    search: Option<PlanSearch<'a>>,
    /// The best device so far that meets the demands.
    pub(super) best: Option<Mixture>,
    /// Whether its devices can be answers, and so are worth verifying.
    offers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Demands,
    Aim,
    Over,
}

pub(super) fn components(mixture: &Mixture) -> Vec<Component> {
    mixture.iter().map(|(odds, actions)| Component::pure(odds.clone(), actions.clone())).collect()
}

/// The widest guarantee whose devices `steps` cover.
fn covered(steps: &[Step]) -> Guarantee {
    if steps.iter().any(|step| matches!(step, Step::OffPath(..))) {
        Guarantee::Perfect
    } else {
        Guarantee::Limit
    }
}

/// Whether `mixture` recommends only `allowed` sequences to players who have obeyed.
pub(super) fn survives(game: &Game, mixture: &Mixture, allowed: &[bool]) -> bool {
    mixture.iter().all(|(_, actions)| {
        let mut is_planned = vec![false; allowed.len()];
        game.infosets().iter().zip(actions).all(|(set, action)| {
            let sequence = set.sequences().start + action;
            is_planned[sequence] = set.parent_sequence().is_none_or(|parent| is_planned[parent]);
            allowed[sequence] || !is_planned[sequence]
        })
    })
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        standings: &Standings,
        elimination: Elimination<'a>,
        offers: bool,
    ) -> Self {
        let over = if elimination.steps().is_empty() {
            standings.widest()
        } else {
            covered(elimination.steps())
        };
        let stage = if standings.question.has_demands() { Stage::Demands } else { Stage::Aim };
        Self { program, over, elimination, stage, search: None, best: None, offers }
    }

    /// Whether it is about EFPCEs alone, and has ended without a device.
    pub(super) fn is_empty(&self) -> bool {
        self.over == Guarantee::Perfect && self.stage == Stage::Over && self.best.is_none()
    }

    /// Ends the search if a device near `wider` reaches a bound that holds already. That is far quicker than a plan.
    pub(super) fn try_matching(
        &mut self,
        engine: &mut Engine,
        standings: &Standings,
        wider: &Mixture,
    ) -> Result<(), SolveError> {
        let Written::Plans(planner) = self.program.written()? else { return Ok(()) };
        if PlanSearch::needs_plan(planner) || self.elimination.is_exhausted() {
            return Ok(());
        }
        let found = PlanSearch::new(planner, &standings.criterion, self.allowed())?
            .unproved(engine, wider)?;
        let value =
            |own: &Mixture| standings.value(&self.program.problem.with_payoffs(components(own)));
        if found.as_ref().is_some_and(|own| value(own) >= standings.ceiling(self.over, None)) {
            self.stage = Stage::Over;
            self.best = found;
        }
        Ok(())
    }

    /// Goes on until the best device is proved, or `work` is used up. Says whether it found a better one.
    pub(super) fn run(
        &mut self,
        engine: &mut Engine,
        standings: &mut Standings,
        mut work: usize,
    ) -> Result<bool, SolveError> {
        let before = self.best.clone();
        if self.elimination.is_exhausted() {
            let Criterion { pieces, floors } = &standings.criterion;
            let [pieces, demands] =
                [pieces.len(), floors.len()].map(|count| vec![Rational::ZERO; count]);
            return Err(self.impossible(
                standings,
                Certificate { pieces, demands, ..Certificate::default() },
            )?);
        }
        for steps in 0.. {
            let is_proved = self.over == standings.widest() && standings.optimum(None).is_some();
            if self.stage == Stage::Over || work == 0 || (is_proved && self.search.is_some()) {
                break;
            }
            standings.report("solving for a correlation plan", steps);
            let stage = self.stage;
            let (findings, is_over) = self.step(engine, standings, &mut work)?;
            if is_over {
                self.stage = Stage::Over;
            }
            for finding in findings {
                self.take(engine, standings, stage, finding)?;
            }
        }
        standings.gave_up = match self.program.written.get() {
            Some(Written::Neither) => Some("this game is too large for a correlation plan".into()),
            _ if work == 0 => Some("it used up the work that it gets without a time limit".into()),
            _ => None,
        };
        Ok(self.best != before)
    }

    /// The findings of one step, and whether it was the last of its stage.
    fn step(
        &mut self,
        engine: &mut Engine,
        standings: &Standings,
        work: &mut usize,
    ) -> Result<(Vec<Finding>, bool), SolveError> {
        let criterion = || match self.stage {
            Stage::Demands => standings.criterion.feasibility(self.program.problem.form),
            Stage::Aim | Stage::Over => standings.criterion.clone(),
        };
        match self.program.written()? {
            Written::Neither => Ok((Vec::new(), true)),
            Written::Cells(cells) => {
                let found = cells.maximize(engine, &criterion(), self.allowed())?;
                let findings =
                    found.map(|(bound, best)| vec![Finding::Bound(bound), Finding::Device(best)]);
                Ok((findings.unwrap_or_default(), true))
            }
            Written::Plans(planner) => {
                let search = match self.search.take() {
                    Some(search) => search,
                    None => self.new_search(planner, &criterion(), standings)?,
                };
                let search = self.search.insert(search);
                Ok((search.step(engine, work)?, search.is_over()))
            }
        }
    }

    /// A search that starts from the profiles at hand.
    fn new_search(
        &self,
        planner: &'a Planner<'a>,
        criterion: &Criterion,
        standings: &Standings,
    ) -> Result<PlanSearch<'a>, Cancelled> {
        let mut search = PlanSearch::new(planner, criterion, self.allowed())?;
        let known = standings.best(self.over).into_iter().flat_map(|device| &device.components);
        let own = self.best.iter().flatten().map(|(_, actions)| actions.clone());
        let known = known.map(|component| efpce_incentives::likeliest(&component.advice));
        let game = self.program.problem.game;
        for actions in own
            .chain(known)
            .filter(|own| survives(game, &vec![(Rational::ONE, own.clone())], self.allowed()))
        {
            search.suggest(actions);
        }
        Ok(search)
    }

    fn take(
        &mut self,
        engine: &mut Engine,
        standings: &mut Standings,
        stage: Stage,
        finding: Finding,
    ) -> Result<(), SolveError> {
        let problem = self.program.problem;
        match finding {
            Finding::Bound(bound) if stage == Stage::Aim => {
                let argument = Argument::Steady(self.elimination.complete(bound.certificate));
                standings.cap(Claim { over: self.over, bound: Some(bound.value), argument })?;
            }
            Finding::Bound(bound) if bound.value.is_negative() => {
                return Err(self.impossible(standings, self.plainest(engine, standings, bound)?)?);
            }
            Finding::Bound(_) => {}
            Finding::Device(mixture) => {
                if self.offers {
                    let refuted = || SolveError::Fault("the verifier refuted the best plan".into());
                    let checked = problem.accept_as(components(&mixture), standings.widest())?;
                    if !standings.offer(Some(checked.ok_or_else(refuted)?)) {
                        return Ok(());
                    }
                }
                self.best = Some(mixture);
                if stage == Stage::Demands {
                    self.search = None;
                    self.stage =
                        if standings.question.aim == Aim::Any { Stage::Over } else { Stage::Aim };
                }
            }
        }
        Ok(())
    }

    fn allowed(&self) -> &[bool] {
        &self.elimination.survivors().allowed
    }

    /// The certificate that the demands cannot be met, from a negative `bound` on what they have to spare. It
    /// has one deviator where one shows it.
    fn plainest(
        &self,
        engine: &mut Engine,
        standings: &Standings,
        bound: Bound,
    ) -> Result<Certificate, SolveError> {
        let mut certificate = bound.certificate;
        if certificate.incentives.len() > 1 {
            let mut suspects = certificate.incentives.clone();
            suspects.sort_by(|a, b| b.weight.cmp(&a.weight));
            for suspect in suspects.iter().take(TRIES) {
                if let Some(alone) = self.blame(engine, standings, &suspect.departure)? {
                    certificate = alone;
                    break;
                }
            }
        }
        // The shares of the pieces after the first are the multipliers of the demands; those of any priors follow.
        certificate.demands = [certificate.pieces.split_off(1), certificate.demands].concat();
        certificate.pieces = vec![Rational::ZERO; standings.criterion.pieces.len()];
        Ok(certificate)
    }

    /// The proof that no device meets the demands, from a `certificate` that none that survives does. It leaves out
    /// steps that it does not need.
    fn impossible(
        &self,
        standings: &Standings,
        certificate: Certificate,
    ) -> Result<SolveError, SolveError> {
        let (problem, question) = (self.program.problem, &standings.question);
        let claim = |steps: &[Step]| {
            let mut elimination = Elimination::new(problem.form);
            steps.iter().for_each(|step| elimination.push(step.clone()));
            let over = if steps.is_empty() { self.over } else { covered(steps) };
            Claim {
                over,
                bound: None,
                argument: Argument::Steady(elimination.complete(certificate.clone())),
            }
        };
        let mut steps = self.elimination.steps().to_vec();
        for place in (0..steps.len()).rev().take(4 * TRIES) {
            let shorter = [&steps[..place], &steps[place + 1..]].concat();
            if optional(problem.holds(question, claim(&shorter)))?.is_some() {
                steps = shorter;
            }
        }
        let proved = problem.prove(question, claim(&steps))?;
        Ok(SolveError::Impossible(Box::new(assemble(
            problem.game,
            question.clone(),
            vec![proved.claim().clone()],
        ))))
    }

    /// A certificate that the demands cannot be met against this one deviator, if the plan gives one.
    fn blame(
        &self,
        engine: &mut Engine,
        standings: &Standings,
        departure: &Departure,
    ) -> Result<Option<Certificate>, Cancelled> {
        let Problem { form, cancel, .. } = *self.program.problem;
        let deviator = departure.deviator();
        if deviator == Deviator::Told {
            return Ok(None);
        }
        let planner = Planner::new(form, deviator, |own| own == departure, QUICK_TUPLES, cancel)?;
        let Some(planner) = planner else { return Ok(None) };
        let mut search =
            PlanSearch::new(&planner, &standings.criterion.feasibility(form), self.allowed())?;
        Ok(match search.step(engine, &mut 0)?.pop() {
            Some(Finding::Bound(bound)) if bound.value.is_negative() => Some(bound.certificate),
            _ => None,
        })
    }
}

/// Whether `device` gives each sequence: on the path, or else anywhere.
pub(super) fn recommended(game: &Game, device: &[Component], on_path: bool) -> Vec<bool> {
    let mut given = vec![false; game.sequence_count()];
    for Component { advice, .. } in device {
        let counts = if on_path { in_play(game, advice) } else { vec![true; advice.len()] };
        let lotteries =
            game.infosets().iter().zip(advice).zip(counts).filter(|(_, counts)| *counts);
        for ((set, lottery), _) in lotteries {
            Lottery::support(lottery)
                .for_each(|(action, _)| given[set.sequences().start + action] = true);
        }
    }
    given
}
