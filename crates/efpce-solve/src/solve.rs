//! The entry: an exact device, the best one, or an approximate one.

use efpce_game::{Concept, Family, Game, Guarantee};
use efpce_lp::Engine;

use crate::pose::budget::EXACT_SHARE;
use crate::pose::error::SolveError;
use crate::pose::informed::spread_device;
use crate::pose::judge::{Independent, Verifier, unjudged};
use crate::pose::options::{Method, Options};
use crate::pose::problem::Problem;
use crate::pose::solution::Solution;
use crate::pose::with_problem;
use crate::{methods, optimise, quasi};

/// Finds an equilibrium of `game`. Whatever it claims has been verified.
pub fn solve(game: &Game, options: &Options) -> Result<Solution, SolveError> {
    if options.informed && !options.has_question() {
        return ignoring_the_state(game, options);
    } else if !options.fallback {
        return solve_before(&Independent, game, options);
    }
    options.check()?;
    let mut exact = Options { fallback: false, gain: None, ..options.clone() };
    if let Some(left) = options.cancel.time_left() {
        exact.cancel = options.cancel.with_time_limit(left.mul_f64(EXACT_SHARE));
    }
    let reason = match solve_before(&Independent, game, &exact) {
        Err(SolveError::OutOfReach(reason)) => reason,
        Err(SolveError::Stopped(place)) if !options.cancel.is_raised() => {
            format!("the exact methods ran out of time {place}")
        }
        result => return result,
    };
    let rest = Options { method: Method::Approximate, fallback: false, ..options.clone() };
    Ok(Solution { fallback: Some(reason), ..solve_before(&Independent, game, &rest)? })
}

/// With nothing to serve, an informed mediator may as well do what a blind one does. A basis of supports, which is
/// no witness with states, stays the blind mediator's.
fn ignoring_the_state(game: &Game, options: &Options) -> Result<Solution, SolveError> {
    options.game(game)?;
    let mut blind = solve(game, &Options { informed: false, ..options.clone() })?;
    if !blind.device.witness.iter().any(|own| matches!(own.family, Family::Basis(_))) {
        blind.device = spread_device(game, &blind.device);
        let verified = efpce_verify::verify(game, &blind.device, &Default::default());
        blind.fingerprinted |= verified.map_err(|error| unjudged("device", error))?.fingerprinted;
    }
    Ok(blind)
}

fn solve_before(
    verifier: &dyn Verifier,
    game: &Game,
    options: &Options,
) -> Result<Solution, SolveError> {
    with_problem(game, options, verifier, |problem, engine| {
        if !options.method.is_exact() {
            return methods::approximate::solve(problem, engine, options);
        } else if options.concept == Concept::QuasiPerfect {
            return quasi::solve(problem, engine, options, &|other| solve(game, other));
        }
        let is_neighbour = !options.concept.has_trembles() && options.concept != Concept::Efce;
        if !options.has_question() && !is_neighbour {
            return any(problem, engine, options);
        }
        optimise::answer(problem, engine, options, options.question(game)?)
    })
}

fn any(problem: &Problem, engine: &mut Engine, options: &Options) -> Result<Solution, SolveError> {
    let (checked, method) = methods::exact(problem, engine, options)?;
    Ok(Solution {
        complete: checked.earns(Guarantee::Perfect) || !problem.cancel.is_cancelled(),
        fingerprinted: checked.fingerprinted(),
        ..Solution::new(checked.into_device(), method, engine)
    })
}

#[cfg(test)]
mod tests {
    use efpce_game::{Basis, Component, Conditions, Device, Trembles};
    use efpce_num::{Cancel, Rational};
    use efpce_verify::VerifyError;

    use super::*;
    use crate::pose::judge::{Judged, Sought};

    /// Gives one answer to every candidate.
    struct Refusing(VerifyError);

    impl Verifier for Refusing {
        fn claims(&self, _: &Game, _: Device, _: &Cancel) -> Judged {
            Err(self.0.clone())
        }
        fn basis(&self, _: &Game, _: &Trembles, _: &Basis, _: &Cancel) -> Judged {
            Err(self.0.clone())
        }
        fn trembles(&self, _: &Game, _: Vec<Component>, _: Guarantee, _: &Cancel) -> Sought {
            Err(self.0.clone())
        }
    }

    /// How each exact method ends, on games with pure and with mixed equilibria.
    fn endings(verdict: VerifyError) -> Vec<SolveError> {
        let mut endings = Vec::new();
        let verifier = Refusing(verdict);
        for spec in ["figure1", "empty_threat", "kuhn", "fitted_trembles"] {
            let game = efpce_zoo::generate(spec).unwrap();
            for method in [Method::Auto, Method::Columns, Method::Ellipsoid, Method::SequenceForm] {
                let plain = Options { method, ..Options::default() };
                let fixed = Options { epsilon: Some(Rational::new(1, 100)), ..plain.clone() };
                let trigger = Options { conditions: Conditions::Trigger, ..plain.clone() };
                for options in [plain, fixed, trigger] {
                    if method != Method::SequenceForm || game.players().len() == 2 {
                        endings.push(solve_before(&verifier, &game, &options).unwrap_err());
                    }
                }
            }
        }
        endings
    }

    #[test]
    fn a_verifier_that_refutes_everything_ends_the_solve_as_our_fault() {
        let game = efpce_zoo::generate("empty_threat").unwrap();
        let mut threat = Device::new(vec![Component::pure(Rational::ONE, [0, 0])]);
        threat.guarantee = Some(Guarantee::Perfect);
        threat.witness = Some(Default::default());
        let refuted = efpce_verify::verify(&game, &threat, &Cancel::new()).unwrap_err();
        assert!(matches!(refuted, VerifyError::Refuted(_)));
        for ending in endings(refuted) {
            assert!(matches!(ending, SolveError::Fault(_)), "{ending}");
        }
    }

    #[test]
    fn a_candidate_too_large_to_judge_is_out_of_reach_and_a_malformed_one_is_our_fault() {
        for ending in endings(VerifyError::TooLarge("too many histories".into())) {
            assert!(matches!(ending, SolveError::OutOfReach(_)), "{ending}");
        }
        for ending in endings(VerifyError::Malformed("no distribution".into())) {
            assert!(matches!(ending, SolveError::Fault(_)), "{ending}");
        }
    }
}
