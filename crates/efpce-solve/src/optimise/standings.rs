//! The verified devices so far, and what is proved of all others.

use efpce_game::proof::{Argument, Claim, assemble};
use efpce_game::{
    Aim, Claims, Concept, Device, Goal, Guarantee, Proof, Question, Score, Status, Supremum,
    Trembles,
};
use efpce_incentives::{Affine, Criterion};
use efpce_num::Rational;

use crate::pose::error::SolveError;
use crate::pose::judge::{Checked, Proved};
use crate::pose::options::Options;
use crate::pose::problem::{Problem, Target};
use crate::pose::progress::Progress;

pub(super) struct Standings<'a> {
    problem: &'a Problem<'a>,
    concept: Concept,
    pub(super) question: Question,
    pub(super) criterion: Criterion,
    /// How far below its target a `perfect` device may stay.
    pub(super) tolerance: Rational,
    /// The devices that meet the demands. Of two that are as good, the earlier is preferred.
    devices: Vec<Checked>,
    claims: Vec<Proved>,
    /// Why the search gave up its best method, if it did.
    pub(super) gave_up: Option<String>,
    /// The limit of the best `perfect` device, if it only comes near its bound.
    pub(super) supremum: Option<Supremum>,
}

/// The trembles of a device that has any.
pub(super) fn trembles(device: &Device) -> Option<&Trembles> {
    device.witness.as_ref().map(|witness| &witness.trembles)
}

/// The trembles of `problem`, unless it has none.
pub(super) fn under<'p>(problem: &'p Problem) -> Option<&'p Trembles> {
    (problem.target != Target::Steady).then_some(&problem.trembles)
}

impl<'a> Standings<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, options: &Options) -> Self {
        Self {
            problem,
            concept: options.concept,
            question: Question::default(),
            criterion: Criterion::default(),
            tolerance: Rational::ZERO,
            devices: Vec::new(),
            claims: Vec::new(),
            gave_up: None,
            supremum: None,
        }
    }

    /// Turns to a question with the same demands as before. The devices stay; the bounds start afresh.
    pub(super) fn aim(&mut self, question: Question, options: &Options) {
        self.tolerance = options.tolerance_in(self.problem.game, &question.aim);
        self.criterion = Criterion::new(self.problem.form, &question);
        self.question = question;
        self.claims.clear();
    }

    /// The guarantee without trembles whose devices hold all that are asked for.
    pub(super) fn widest(&self) -> Guarantee {
        if self.concept.has_trembles() { Guarantee::Efce } else { self.concept.guarantee() }
    }

    pub(super) fn value(&self, device: &Device) -> Rational {
        self.question.value(device.payoffs.as_deref().unwrap_or_default())
    }

    /// Keeps `checked`, if there is one and it meets the demands. Says whether it did.
    pub(super) fn offer(&mut self, checked: Option<Checked>) -> bool {
        let fitting = checked.filter(|checked| self.meets_demands(checked.device()));
        let is_kept = fitting.is_some();
        self.devices.extend(fitting);
        is_kept
    }

    /// Takes over what another search for the same question has found and proved.
    pub(super) fn absorb(&mut self, other: Standings) {
        self.devices.extend(other.devices);
        self.claims.extend(other.claims);
    }

    /// Puts `plainer`, which meets the demands, in the place of every `perfect` device.
    pub(super) fn prefer(&mut self, plainer: Checked) {
        self.devices.retain(|checked| !checked.earns(Guarantee::Perfect));
        self.devices.push(plainer);
    }

    /// Whether `device`, whose payoffs are stated, meets the demands.
    pub(super) fn meets_demands(&self, device: &Device) -> bool {
        let payoffs = device.payoffs.as_deref().unwrap_or_default();
        efpce_verify::unmet_constraint(
            self.problem.game,
            &self.question,
            &device.components,
            payoffs,
        )
        .is_none()
    }

    /// Keeps a claim that must hold, once the verifier agrees.
    pub(super) fn cap(&mut self, claim: Claim) -> Result<(), SolveError> {
        self.claims.push(self.problem.prove(&self.question, claim)?);
        Ok(())
    }

    /// The same for a claim that takes one pass over the game, however little time is left.
    pub(super) fn cap_at_once(&mut self, claim: Claim) -> Result<(), SolveError> {
        let mut unhurried = self.problem.clone();
        let never = efpce_num::Cancel::new();
        unhurried.cancel = &never;
        self.claims.push(unhurried.prove(&self.question, claim)?);
        Ok(())
    }

    /// The devices that earn `guarantee`.
    pub(super) fn earning(&self, guarantee: Guarantee) -> impl Iterator<Item = &Device> {
        self.devices.iter().filter(move |checked| checked.earns(guarantee)).map(Checked::device)
    }

    /// The first of the best devices that earn `guarantee`.
    fn top(&self, guarantee: Guarantee) -> Option<&Checked> {
        let earning = self.devices.iter().filter(|checked| checked.earns(guarantee));
        earning.min_by_key(|checked| -self.value(checked.device()))
    }

    /// The best device that earns `guarantee`.
    pub(super) fn best(&self, guarantee: Guarantee) -> Option<&Device> {
        self.top(guarantee).map(Checked::device)
    }

    /// The lowest claim about the devices that earn `guarantee`, under these trembles if any are given.
    fn lowest(&self, guarantee: Guarantee, under: Option<&Trembles>) -> Option<&Claim> {
        let covers = |claim: &&Claim| match &claim.argument {
            Argument::Steady(_) => guarantee.implies(claim.over),
            Argument::Trembling { trembles, .. } => Some(trembles) == under,
        };
        self.claims.iter().map(Proved::claim).filter(covers).min_by_key(|claim| &claim.bound)
    }

    /// No device that earns `guarantee` is worth more; under these trembles, if any are given.
    pub(super) fn ceiling(&self, guarantee: Guarantee, under: Option<&Trembles>) -> Rational {
        self.lowest(guarantee, under).and_then(|claim| claim.bound.clone()).unwrap_or_default()
    }

    /// The highest value of a device of the widest kind or, given trembles, of a `limit` device under them.
    fn reached(&self, under: Option<&Trembles>) -> Option<Rational> {
        let fits = |device: &&Device| under.is_none() || trembles(device) == under;
        self.earning(self.kind(under)).filter(fits).map(|device| self.value(device)).max()
    }

    fn kind(&self, under: Option<&Trembles>) -> Guarantee {
        if under.is_some() { Guarantee::Limit } else { self.widest() }
    }

    /// That value, if it is proved to be the best.
    pub(super) fn optimum(&self, under: Option<&Trembles>) -> Option<Rational> {
        self.reached(under).filter(|value| *value == self.ceiling(self.kind(under), under))
    }

    /// How far the best `perfect` device is from the bound on them, under these trembles or under any.
    pub(super) fn gap(&self, under: Option<&Trembles>) -> Option<Rational> {
        Some(self.ceiling(Guarantee::Perfect, under) - self.value(self.best(Guarantee::Perfect)?))
    }

    /// Whether that gap is within the tolerance.
    pub(super) fn is_near(&self, under: Option<&Trembles>) -> bool {
        self.gap(under).is_some_and(|gap| gap <= self.tolerance)
    }

    /// Whether a device of `problem` worth `value` would be better than any so far.
    pub(super) fn would_gain(&self, problem: &Problem, value: &Rational) -> bool {
        self.reached(under(problem)).is_none_or(|reached| reached < *value)
    }

    /// One linear function that stands for the aim and the demands: their sum at the best prices known.
    pub(super) fn guide(&self) -> Affine {
        match self.lowest(self.concept.guarantee(), None).map(|claim| &claim.argument) {
            Some(Argument::Steady(own)) => self.criterion.combined(&own.pieces, &own.demands),
            Some(Argument::Trembling { .. }) | None => Affine::default(),
        }
    }

    /// The device to answer with now: of the concept asked for, or else the strongest there is.
    pub(super) fn leader(&self) -> Option<&Checked> {
        let asked = self.concept.guarantee();
        let weaker = match self.concept.has_trembles() {
            // Without demands some `limit` device is sure to exist, and a mere EFCE is no answer. But its witness
            // may be a basis, which an informed mediator cannot have.
            true if !self.question.has_demands() && !self.problem.is_informed() => {
                &[Guarantee::Limit][..]
            }
            true => &[Guarantee::Limit, Guarantee::Efce],
            false => &[],
        };
        [asked].iter().chain(weaker).find_map(|&guarantee| self.top(guarantee))
    }

    pub(super) fn report(&self, stage: &'static str, steps: usize) {
        let value = self.leader().map(|leader| self.value(leader.device()).to_f64());
        let bound = value.map(|_| self.ceiling(self.widest(), None).to_f64());
        self.problem.reporter.report(Progress { value, bound, ..Progress::at(stage, steps) });
    }

    /// The device of `leader` with what is proved of it, and the proof, which the verifier has compared.
    pub(super) fn answer(&self, leader: &Checked) -> Result<(Device, Option<Proof>), SolveError> {
        let mut device = leader.device().clone();
        let value = self.value(&device);
        let is_tolerant = self.concept == Concept::Efpce && leader.earns(Guarantee::Perfect);
        let tolerance = is_tolerant.then(|| self.tolerance.clone());
        let reaches = &value + tolerance.clone().unwrap_or_default();
        // A weighted payoff alone is stated over all EFCEs, with the bounds on trembling devices beside.
        let is_objective = self.widest() == Guarantee::Efce
            && matches!(self.question.aim, Aim::Maximize(_))
            && !self.question.has_demands();
        let asked = self.concept.guarantee();
        let over = if leader.earns(asked) && !is_objective { asked } else { self.widest() };
        let (mut goal, mut cited) = (Goal::new(self.question.clone(), over), Vec::new());
        if self.question.aim != Aim::Any {
            let mut score = Score::new(value, self.ceiling(over, None), Status::Feasible);
            score.tolerance = tolerance;
            score.supremum = self.supremum.clone().filter(|own| own.value > score.value);
            cited.push(self.lowest(over, None));
            if is_objective {
                let (own, tighter) = (trembles(&device), self.ceiling(Guarantee::Limit, None));
                score.best_limit = own.and_then(|own| self.optimum(Some(own)));
                let tightest = Some(self.ceiling(asked, None)).filter(|own| *own < tighter);
                score.efpce_bound = tightest.filter(|_| asked == Guarantee::Perfect);
                score.perfect_bound = (tighter < score.bound).then_some(tighter);
                cited.push(
                    self.lowest(Guarantee::Perfect, None).filter(|_| score.efpce_bound.is_some()),
                );
                cited.push(self.lowest(Guarantee::Limit, None));
                cited.push(
                    self.lowest(Guarantee::Limit, own.filter(|_| score.best_limit.is_some())),
                );
            }
            score.proved = Some(leader.earns(asked) && reaches >= *score.bound_on(asked));
            if reaches >= score.bound {
                score.status = Status::Optimal;
            } else if score.best_limit.as_ref().is_some_and(|best| reaches >= *best) {
                score.status = Status::OptimalForTrembles;
            }
            goal.score = Some(score);
        }
        device.set_goal(Some(goal).filter(|goal| goal.question != Question::default()));
        let mut claims: Vec<Claim> = cited.into_iter().flatten().cloned().collect();
        claims.dedup();
        let proof = (!claims.is_empty())
            .then(|| assemble(self.problem.game, self.question.clone(), claims));
        self.problem.confirm_figures(&device, proof.as_ref())?;
        Ok((device, proof))
    }
}
