//! Quasi-perfect EFCEs, in which a player reckons with the others' trembles and not with their own.
//!
//! The problem's sequence form leaves a player's own later trembles out of Q, and so best responses, supports and
//! columns seek these as they would EFPCEs. Most EFPCEs are quasi-perfect too, so the searches for those make candidates.

use efpce_game::proof::{Claim, assemble, claims};
use efpce_game::{Aim, Claims, Concept, Goal, Guarantee, Proof, Question, Score, Status};
use efpce_lp::Engine;
use efpce_num::Rational;
use efpce_verify::unmet_constraint;

use crate::methods::starts::mixed_starts;
use crate::methods::{self, Guesses};
use crate::pose::error::{SolveError, finished, optional};
use crate::pose::judge::Checked;
use crate::pose::options::{Method, Options};
use crate::pose::problem::Problem;
use crate::pose::solution::Solution;

/// Solves the same game for another concept.
type Other<'a> = &'a dyn Fn(&Options) -> Result<Solution, SolveError>;

const QUASI: Guarantee = Guarantee::QuasiPerfect;

/// A quasi-perfect device if one is found, and otherwise the strongest that was met.
pub(crate) fn solve(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    other: Other,
) -> Result<Solution, SolveError> {
    if options.has_question() {
        return best(problem, engine, options, other);
    }
    let perfect = other(&Options { concept: Concept::Efpce, ..options.clone() })?;
    match any(problem, engine, options, &perfect) {
        Ok(Some((checked, method))) => Ok(solution(checked, method, engine)),
        Ok(None) | Err(SolveError::OutOfReach(_)) => Ok(perfect),
        Err(SolveError::Stopped(_)) => Ok(Solution { complete: false, ..perfect }),
        Err(error) => Err(error),
    }
}

fn solution(checked: Checked, method: Method, engine: &Engine) -> Solution {
    Solution {
        fingerprinted: checked.fingerprinted(),
        ..Solution::new(checked.into_device(), method, engine)
    }
}

/// The components of `other` as a quasi-perfect device, if they are one under the trembles that are allowed.
fn adopted(
    problem: &Problem,
    options: &Options,
    other: &Solution,
) -> Result<Option<(Checked, Method)>, SolveError> {
    let mut same = other.device.clone();
    (same.guarantee, same.objective, same.goal) = (Some(QUASI), None, None);
    let mut found = problem.accept(same.components.clone())?;
    if found.is_none() && same.witness.is_some() {
        found = problem.judge(same.clone()).unwrap_or(None);
    }
    if found.is_none() && options.trembles.is_none() {
        found = optional(problem.accept_with_any_trembles(same.components))?;
    }
    Ok(found.map(|checked| (checked, other.method)))
}

/// Any quasi-perfect device, sought near the `perfect` one.
fn any(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    perfect: &Solution,
) -> Result<Option<(Checked, Method)>, SolveError> {
    let mut guesses = Guesses::default();
    if let found @ Some(_) = adopted(problem, options, perfect)? {
        return Ok(found);
    } else if let Some(checked) =
        methods::follow(Method::Pure, problem, engine, options, &mut guesses)?
    {
        return Ok(Some((checked, Method::Pure)));
    }
    let (starts, mut found) =
        (mixed_starts(problem, std::slice::from_ref(&perfect.device.components)), None);
    optional(
        methods::uncorrelated(problem, &starts, &mut |checked| {
            found = found.take().or(Some(checked))
        })
        .map(Some),
    )?;
    if let Some(checked) = found {
        return Ok(Some((checked, Method::Supports)));
    }
    let found = methods::follow(Method::Columns, problem, engine, options, &mut guesses)?;
    Ok(found.filter(|checked| checked.earns(QUASI)).map(|checked| (checked, Method::Columns)))
}

/// The best quasi-perfect device among the best EFCE, the best EFPCE, and the equilibria that are found.
fn best(
    problem: &Problem,
    engine: &mut Engine,
    options: &Options,
    other: Other,
) -> Result<Solution, SolveError> {
    let (game, question) = (problem.game, options.question(problem.blind().game)?);
    let share = |of: f64| {
        options
            .cancel
            .time_left()
            .map_or(options.cancel.clone(), |left| options.cancel.with_time_limit(left.mul_f64(of)))
    };
    let widest = other(&Options {
        concept: Concept::Efce,
        trembles: None,
        cancel: share(0.4),
        ..options.clone()
    })?;
    let tolerance = options.tolerance_in(game, &question.aim);
    let mut held = Held {
        proof: assemble(game, question.clone(), Vec::new()),
        leader: None,
        problem,
        question: &question,
    };
    widest.proof.iter().for_each(|proof| held.proof = proof.clone());
    let is_settled = |held: &Held| {
        held.score(&tolerance).is_some_and(|score| score.status == Status::Optimal)
            || (held.leader.is_some() && question.aim == Aim::Any)
    };
    let mut search = || {
        held.offer(adopted(problem, options, &widest)?);
        if is_settled(&held) {
            return Ok(());
        }
        let perfect = Options { concept: Concept::Efpce, cancel: share(0.6), ..options.clone() };
        match other(&perfect) {
            Ok(perfect) => {
                perfect.proof.iter().try_for_each(|proof| held.borrow(proof))?;
                held.offer(adopted(problem, options, &perfect)?);
            }
            Err(SolveError::Impossible(proof)) => held.borrow(&proof)?,
            Err(SolveError::OutOfReach(_) | SolveError::Stopped(_)) => {}
            Err(error) => return Err(error),
        }
        if held.proof.rules_out(QUASI) {
            return Err(SolveError::Impossible(held.proof.clone().into()));
        } else if !is_settled(&held) && problem.is_informed() {
            // The searches for equilibria are blind.
            if let Some(blind) =
                crate::optimise::blind::answer(problem, options, options.cancel.clone())?
            {
                let found = problem.adopt(&blind.device)?.filter(|own| own.earns(QUASI));
                held.offer(found.map(|checked| (checked, blind.method)));
            }
        } else if !is_settled(&held) {
            held.offer(optional(any(problem, engine, options, &widest))?);
            let starts = mixed_starts(problem, std::slice::from_ref(&widest.device.components));
            methods::uncorrelated(problem, &starts, &mut |checked| {
                held.offer(Some((checked, Method::Supports)))
            })?;
        }
        Ok(())
    };
    let complete = finished(search())? && widest.complete;
    let score = held.score(&tolerance);
    let Some((checked, method)) = held.leader else { return Ok(Solution { complete, ..widest }) };
    let (mut found, mut goal) =
        (solution(checked, method, engine), Goal::new(question.clone(), QUASI));
    (found.proof, found.complete) = (score.as_ref().map(|_| held.proof), complete);
    goal.score = score;
    found.device.set_goal(Some(goal));
    problem.confirm_figures(&found.device, found.proof.as_ref())?;
    Ok(found)
}

/// The best device so far, and the claims that bound it.
struct Held<'a> {
    problem: &'a Problem<'a>,
    question: &'a Question,
    leader: Option<(Checked, Method)>,
    proof: Proof,
}

impl Held<'_> {
    fn value(&self, checked: &Checked) -> Rational {
        self.question.value(checked.device().payoffs.as_deref().unwrap_or_default())
    }

    fn offer(&mut self, found: Option<(Checked, Method)>) {
        let is_better = |(checked, _): &(Checked, Method)| {
            let device = checked.device();
            let payoffs = device.payoffs.as_deref().unwrap_or_default();
            unmet_constraint(self.problem.game, self.question, &device.components, payoffs)
                .is_none()
                && self
                    .leader
                    .as_ref()
                    .is_none_or(|(leader, _)| self.value(checked) > self.value(leader))
        };
        self.leader = found.filter(is_better).or(self.leader.take());
    }

    /// Adds those claims about EFPCEs that the verifier accepts of quasi-perfect devices too.
    fn borrow(&mut self, proof: &Proof) -> Result<(), SolveError> {
        let mut all = claims(&self.proof).to_vec();
        for claim in claims(proof).iter().filter(|claim| claim.over != Guarantee::Efce) {
            let proved =
                self.problem.holds(self.question, Claim { over: QUASI, ..claim.clone() })?;
            all.extend(proved.map(|own| own.claim().clone()));
        }
        self.proof = assemble(self.problem.game, self.question.clone(), all);
        Ok(())
    }

    fn score(&self, tolerance: &Rational) -> Option<Score> {
        let bound = self.proof.bound(QUASI).filter(|_| self.question.aim != Aim::Any)?;
        let value = self.value(&self.leader.as_ref()?.0);
        let status = if &value + tolerance >= *bound { Status::Optimal } else { Status::Feasible };
        let mut score = Score::new(value, bound.clone(), status);
        score.tolerance = Some(tolerance.clone());
        Some(score)
    }
}
