//! Supports first: an equilibrium of a stage without correlation, whose probabilities are rational in ε.
//!
//! Supports come from best responses, from a list of them all, from pivoting or from Newton's method,
//! whichever suits the stage. `efpce-refinement` solves for their probabilities.

use std::collections::HashSet;

use efpce_game::{Game, Lottery};
use efpce_incentives::PerturbedGame;
use efpce_lp::Engine;
use efpce_newton::{Newton, NewtonError, Profile};
use efpce_num::{Cancelled, Poly, Rational, Wide};
use efpce_refinement::{Fine, Flaw, Mixing};

use super::stage::Stage;
use crate::methods::{Guesses, pure, sequence_form};
use crate::pose::budget::{
    DEGREE, LISTED_SUPPORTS, NOISE, SECOND, SMALLEST_TREMBLE, STARTS, TRIES, WISH_DENOMINATOR,
};
use crate::pose::error::{SolveError, optional};
use crate::pose::problem::Problem;

pub(super) enum Outcome {
    /// The lotteries of an equilibrium at all small ε.
    Rational(Vec<Lottery<Poly>>),
    /// None was found. These are the probabilities, by sequence, of what is roughly an equilibrium at one ε,
    /// with 0 outside its supports.
    Rough(Vec<f64>),
}

pub(super) fn equilibrium(stage: &Stage, engine: &mut Engine) -> Result<Outcome, SolveError> {
    let (problem, game) = (&stage.problem, stage.problem.game);
    let (rough, mut profile) = (stage.perturbed::<Wide<4>>(), vec![0; game.infosets().len()]);
    if pure::settle(problem, &rough, &mut profile, TRIES, &mut HashSet::new())? == Some(true) {
        return Ok(Outcome::Rational(profile.into_iter().map(Lottery::Certain).collect()));
    }
    let trial = Trial { stage, perturbed: stage.perturbed() };
    if let Some(all) = all_supports(game) {
        for listed in all {
            if let Some(advice) = trial.evenly(&listed)? {
                return Ok(Outcome::Rational(advice));
            }
        }
        return Ok(Outcome::Rough(vec![1.0; game.sequence_count()]));
    }
    if game.players().len() == 2
        && let Some(found) =
            optional(sequence_form::solve(problem, engine, &mut Guesses::default()))?
    {
        let prob = problem.perturbed(&Rational::ZERO).spread(&found.device().components[0].advice);
        let rough: Vec<f64> = prob.iter().map(Rational::to_f64).collect();
        let listed = prob.iter().map(Rational::is_positive).collect();
        return Ok(trial.mended(listed, &rough)?.map_or(Outcome::Rough(rough), Outcome::Rational));
    }
    searched(&trial)
}

/// The lotteries of an equilibrium near `probs`, if they are rational.
pub(super) fn near(stage: &Stage, probs: &[f64]) -> Result<Option<Advice>, SolveError> {
    Trial { stage, perturbed: stage.perturbed() }
        .mended(probs.iter().map(|&p| p > 0.0).collect(), probs)
}

/// Follows equilibria from several starts, while that is cheap, until one is rational. Otherwise the one
/// with the narrowest supports is the rough outcome.
fn searched(trial: &Trial) -> Result<Outcome, SolveError> {
    let (mut rough, mut work) = (Vec::new(), 0);
    for seed in 1..=STARTS {
        match followed(trial, None, seed, &mut work)? {
            Outcome::Rough(prob) => rough.push(prob),
            rational => return Ok(rational),
        }
        if work > SECOND as u64 {
            break;
        }
    }
    let width = |prob: &Vec<f64>| prob.iter().filter(|&&prob| prob > 0.0).count();
    Ok(Outcome::Rough(rough.into_iter().min_by_key(width).unwrap_or_default()))
}

/// Hands `each` every equilibrium that is found from all supports, where those are few, or else from
/// the full support and by Newton's method from `starts`. One may come several times.
pub(super) fn each_equilibrium(
    stage: &Stage,
    starts: &[Vec<f64>],
    each: &mut dyn FnMut(Advice) -> Result<(), SolveError>,
) -> Result<(), SolveError> {
    let trial = Trial { stage, perturbed: stage.perturbed() };
    if let Some(all) = all_supports(stage.problem.game) {
        return all.iter().try_for_each(|listed| trial.evenly(listed)?.map_or(Ok(()), &mut *each));
    }
    // Newton's damped steps lead away from an unstable equilibrium, as one that mixes everywhere often is.
    trial.evenly(&vec![true; stage.problem.game.sequence_count()])?.map_or(Ok(()), &mut *each)?;
    for start in starts {
        if let Outcome::Rational(advice) = followed(&trial, Some(start), 1, &mut 0)? {
            each(advice)?;
        }
    }
    Ok(())
}

/// Follows an equilibrium as ε falls, from the `first` probabilities if any, and tries its supports on the way.
/// The `work` of Newton's method is added up.
fn followed(
    trial: &Trial,
    first: Option<&[f64]>,
    seed: u64,
    work: &mut u64,
) -> Result<Outcome, SolveError> {
    let source = &trial.stage.source;
    let mut last: Option<Profile> = None;
    for epsilon in &source.epsilons.followed {
        let start = last.as_ref().map(|last| &last.prob[..]).or(first);
        let found = source.at(epsilon, |problem| newton(problem, epsilon, start, seed, work))?;
        let Some(profile) =
            found.filter(|found| last.is_none() || found.gain <= (NOISE / 100.0).sqrt())
        else {
            break;
        };
        if let Some(advice) = trial.mended(profile.support.clone(), &profile.prob)? {
            return Ok(Outcome::Rational(advice));
        }
        last = Some(profile);
    }
    let Some(Profile { prob, support, .. }) = last else {
        return Err(SolveError::OutOfReach("this game is beyond Newton's method".into()));
    };
    Ok(Outcome::Rough(prob.iter().zip(support).map(|(&p, on)| if on { p } else { 0.0 }).collect()))
}

/// What Newton's method reaches at `epsilon`; `None` if the game or its trembles are beyond it.
fn newton(
    problem: &Problem,
    epsilon: &Rational,
    start: Option<&[f64]>,
    seed: u64,
    work: &mut u64,
) -> Result<Option<Profile>, SolveError> {
    problem.report("following an equilibrium", 0);
    if problem.eta(&0.0).iter().any(|&bound| bound < SMALLEST_TREMBLE) {
        return Ok(None);
    }
    let mut newton = Newton::new(problem.game, &problem.trembles, epsilon.to_f64()).patient(seed);
    if let Some(start) = start {
        newton.start_from(start);
    }
    match newton.solve(NOISE / 100.0, 10 * SECOND, problem.cancel) {
        Ok(gain) => {
            tracing::debug!(%epsilon, gain, steps = newton.steps(), "Newton's method ended")
        }
        Err(NewtonError::TooLarge) => return Ok(None),
        Err(NewtonError::Cancelled) => return Err(Cancelled.into()),
    }
    *work += newton.work();
    Ok(Some(newton.profile()))
}

/// Tries supports on a stage.
struct Trial<'s, 'a> {
    stage: &'s Stage<'a>,
    perturbed: PerturbedGame<'a, Fine>,
}

type Advice = Vec<Lottery<Poly>>;

impl Trial<'_, '_> {
    /// The lotteries with these supports, unless they are too long; or what is wrong with the supports.
    fn run(
        &self,
        listed: &[bool],
        wishes: &[Rational],
    ) -> Result<Result<Option<Advice>, Flaw>, SolveError> {
        let cancel = self.stage.problem.cancel;
        let found = Mixing::find(&self.perturbed, listed, wishes, cancel);
        cancel.check()?;
        let mixing = match found {
            Ok(mixing) => mixing,
            Err(flaw) => return Ok(Err(flaw)),
        };
        let Some(exact) = self.stage.exact()? else { return Ok(Ok(None)) };
        let advice = mixing.lotteries(&exact.perturbed, 2 * DEGREE, cancel);
        cancel.check()?;
        Ok(Ok(advice))
    }

    /// The lotteries with these supports, with equal probabilities where the equations leave them free.
    fn evenly(&self, listed: &[bool]) -> Result<Option<Advice>, SolveError> {
        let even = listed.iter().map(|&on| Rational::from(i64::from(on))).collect();
        Ok(self.run(listed, &normalised(self.stage.problem.game, even))?.ok().flatten())
    }

    /// The lotteries with supports near `listed`. Floats cannot see a gap of a high order, and supports
    /// may change as ε falls, so each flaw is mended as it suggests.
    fn mended(&self, mut listed: Vec<bool>, prob: &[f64]) -> Result<Option<Advice>, SolveError> {
        let (game, mut seen) = (self.stage.problem.game, HashSet::new());
        let short = |(&prob, &on): (&f64, &bool)| match Rational::from_f64(prob) {
            Some(prob) if on => prob.nearest(WISH_DENOMINATOR),
            _ => Rational::ZERO,
        };
        while seen.len() < 3 * TRIES && seen.insert(listed.clone()) {
            let wishes = normalised(game, prob.iter().zip(&listed).map(short).collect());
            let flaw = match self.run(&listed, &wishes)? {
                Ok(advice) => return Ok(advice),
                Err(flaw) => flaw,
            };
            let mixed = listed.iter().filter(|&&on| on).count() - game.infosets().len();
            tracing::trace!(mixed, ?flaw, "supports hold no rational family");
            match flaw {
                Flaw::Better(better) => {
                    for sequence in better {
                        listed[sequence] = true;
                    }
                }
                Flaw::Worse(unwanted) | Flaw::Negative(unwanted) => {
                    for sequence in unwanted {
                        let own = game.infosets()[game.sequence(sequence).0].sequences();
                        listed[sequence] &= own.filter(|&s| listed[s]).count() == 1;
                    }
                }
                Flaw::Unsolved | Flaw::Cancelled => break,
            }
        }
        Ok(None)
    }
}

/// `prob`, by sequence, divided by their sum at each infoset where that is not 0.
fn normalised(game: &Game, mut prob: Vec<Rational>) -> Vec<Rational> {
    for set in game.infosets() {
        let sum: Rational = prob[set.sequences()].iter().sum();
        for prob in prob[set.sequences()].iter_mut().filter(|_| !sum.is_zero()) {
            *prob = &*prob / &sum;
        }
    }
    prob
}

/// All supports, the smallest first, if they are few. Those in which just one player mixes are left
/// out, as nobody would keep them indifferent.
fn all_supports(game: &Game) -> Option<Vec<Vec<bool>>> {
    let mut all = vec![Vec::new()];
    for set in game.infosets() {
        let actions = set.actions().len();
        let subsets = 2usize.checked_pow(actions.try_into().ok()?)? - 1;
        all.len().checked_mul(subsets).filter(|&count| count <= LISTED_SUPPORTS)?;
        let longer = |start: &Vec<bool>| -> Vec<Vec<bool>> {
            let marks = |subset: usize| (0..actions).map(move |action| subset >> action & 1 == 1);
            (1..=subsets)
                .map(|subset| start.iter().copied().chain(marks(subset)).collect())
                .collect()
        };
        all = all.iter().flat_map(longer).collect();
    }
    all.retain(|listed| {
        let mixes = |set: &&efpce_game::Infoset| set.sequences().filter(|&s| listed[s]).count() > 1;
        let mixers: HashSet<usize> =
            game.infosets().iter().filter(mixes).map(|set| set.player()).collect();
        mixers.len() != 1
    });
    all.sort_by_key(|listed| listed.iter().filter(|&&on| on).count());
    Some(all)
}
