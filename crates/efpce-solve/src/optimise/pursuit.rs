//! Pursues the best device without trembles, and has each finding verified.
//!
//! If there are demands, it first makes the least of what they have to spare as high as 0. Where that
//! cannot be done, its bound is the proof that they cannot be met.

use std::cell::OnceCell;

use efpce_correlation::{Bound, Cells, Finding, Mixture, PlanSearch, Planner};
use efpce_game::concept::{Described, Deviator};
use efpce_game::proof::{Argument, Certificate, Claim, Departure, assemble};
use efpce_game::{Aim, Component, Concept, Guarantee};
use efpce_incentives::Criterion;
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};

use super::standings::Standings;
use crate::pose::budget::{LARGE_SIZE, QUICK_TUPLES, TRIES};
use crate::pose::error::SolveError;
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
}

/// The search among the devices that never give some advice.
pub(super) struct Pursuit<'a> {
    program: &'a Program<'a>,
    /// Its bounds hold for the devices that earn this.
    over: Guarantee,
    never_advised: Vec<(usize, usize)>,
    pub(super) allowed: Vec<bool>,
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

impl<'a> Pursuit<'a> {
    pub(super) fn new(
        program: &'a Program<'a>,
        standings: &Standings,
        never_advised: Vec<(usize, usize)>,
        offers: bool,
    ) -> Self {
        let mut allowed = vec![true; program.problem.game.sequence_count()];
        for &(sequence, _) in &never_advised {
            allowed[sequence] = false;
        }
        let over = if never_advised.is_empty() { standings.widest() } else { Guarantee::Limit };
        let stage = if standings.question.has_demands() { Stage::Demands } else { Stage::Aim };
        Self { program, over, never_advised, allowed, stage, search: None, best: None, offers }
    }

    /// Goes on until the best device is proved, or `work` is used up. Says whether it found a better one.
    pub(super) fn run(
        &mut self,
        engine: &mut Engine,
        standings: &mut Standings,
        mut work: usize,
    ) -> Result<bool, SolveError> {
        let before = self.best.clone();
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
            Stage::Demands => standings.criterion.feasibility(),
            Stage::Aim | Stage::Over => standings.criterion.clone(),
        };
        match self.program.written()? {
            Written::Neither => Ok((Vec::new(), true)),
            Written::Cells(cells) => {
                let found = cells.maximize(engine, &criterion(), &self.allowed)?;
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
        let mut search = PlanSearch::new(planner, criterion, &self.allowed)?;
        let known = standings.best(self.over).into_iter().flat_map(|device| &device.components);
        let own = self.best.iter().flatten().map(|(_, actions)| actions.clone());
        for actions in
            own.chain(known.map(|component| efpce_incentives::likeliest(&component.advice)))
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
                standings.cap(self.claim(Some(bound.value), bound.certificate))?;
            }
            Finding::Bound(bound) if bound.value.is_negative() => {
                let claim = self.plainest(engine, standings, bound)?;
                let proved = problem.prove(&standings.question, claim)?;
                let proof = assemble(standings.question.clone(), vec![proved.claim().clone()]);
                return Err(SolveError::Impossible(Box::new(proof)));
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

    fn claim(&self, bound: Option<Rational>, certificate: Certificate) -> Claim {
        let never_advised = self.never_advised.clone();
        let argument = Argument::Steady(Certificate { never_advised, ..certificate });
        Claim { over: self.over, bound, argument }
    }

    /// The claim that the demands cannot be met, from a negative `bound` on what they have to spare. It
    /// has one deviator where one shows it, and only the ruled-out advice that it needs.
    fn plainest(
        &self,
        engine: &mut Engine,
        standings: &Standings,
        bound: Bound,
    ) -> Result<Claim, SolveError> {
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
        // The shares of the pieces after the first are the multipliers of the demands.
        certificate.demands = certificate.pieces.split_off(1);
        certificate.pieces = vec![Rational::ZERO; standings.criterion.pieces.len()];
        certificate.never_advised = self.never_advised.clone();
        let claim = |certificate: &Certificate| Claim {
            over: self.over,
            bound: None,
            argument: Argument::Steady(certificate.clone()),
        };
        for place in (0..certificate.never_advised.len()).rev().take(4 * TRIES) {
            let mut shorter = certificate.clone();
            shorter.never_advised.remove(place);
            if self.program.problem.holds(&standings.question, claim(&shorter))?.is_some() {
                certificate = shorter;
            }
        }
        Ok(claim(&certificate))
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
            PlanSearch::new(&planner, &standings.criterion.feasibility(), &self.allowed)?;
        Ok(match search.step(engine, &mut 0)?.pop() {
            Some(Finding::Bound(bound)) if bound.value.is_negative() => Some(bound.certificate),
            _ => None,
        })
    }
}
