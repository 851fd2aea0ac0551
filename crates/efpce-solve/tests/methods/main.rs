//! Every method, judged by known values and by best responses in the explicit extended game.

mod backends;
#[allow(dead_code, reason = "it also serves the tests of the verifier")]
#[path = "../../../efpce-extended/tests/judged/explicit.rs"]
mod explicit;
mod fallback;
mod known;
mod large;
mod random;
mod stages;

use std::sync::Arc;

use efpce_game::{Conditions, Device, Family, Game, Guarantee};
use efpce_lp::Native;
use efpce_num::{Cancel, Rational};
use efpce_solve::{Method, Options, Solution, perturbed_near, solve};
use explicit::{Obeyed, trigger_gain};

fn game(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// Judges a device of a small game from the definitions, with none of the verifier's code.
#[track_caller]
fn judge(spec: &str, game: &Game, device: &Device) {
    let payoffs = Obeyed::new(game, device, None).payoffs();
    assert_eq!(device.payoffs, Some(payoffs), "{spec}");
    let obeyed = match device.guarantee.unwrap() {
        Guarantee::Perfect | Guarantee::Limit => {
            let (epsilon, cancel) = (Rational::new(1, 1 << 30), Cancel::new());
            Some(match device.witness.as_ref().unwrap().family {
                Family::Regular(_) => perturbed_near(game, device, &epsilon, &cancel).unwrap(),
                _ => efpce_verify::perturb(game, device, &epsilon, &cancel).unwrap(),
            })
        }
        Guarantee::Perturbed => Some(device.clone()),
        _ => None,
    };
    match obeyed {
        Some(obeyed) => {
            let witness = obeyed.witness.as_ref().unwrap();
            let at = Some((&witness.trembles, witness.epsilon.as_ref().unwrap()));
            if witness.conditions == Conditions::Obedience {
                assert!(Obeyed::new(game, &obeyed, at).is_equilibrium(), "{spec}");
            }
        }
        None => {
            for player in 0..game.players().len() {
                assert!(trigger_gain(game, device, &Rational::ZERO, player).is_zero(), "{spec}");
            }
        }
    }
}

/// Solves, judges the device if the game is small, and checks that the guarantee is `least` or stronger. Where HiGHS is the
/// back end, the native one must do as well, and its solution is returned.
#[track_caller]
fn solved(spec: &str, options: &Options, least: Guarantee) -> Solution {
    let game = game(spec);
    let solution =
        solve(&game, options).unwrap_or_else(|error| panic!("{spec}, {options:?}: {error}"));
    if game.node_count() <= 60 {
        judge(spec, &game, &solution.device);
    }
    let guarantee = solution.device.guarantee.unwrap();
    assert!(guarantee.implies(least), "{spec}, {options:?}: only {guarantee}");
    if options.backend.name() != "highs" || solution.statistics.proposals == 0 {
        return solution;
    }
    let mut native = options.clone();
    native.backend = Arc::new(Native::new());
    solved(spec, &native, least)
}
