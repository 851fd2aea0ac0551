//! Every route, judged by known values and by the verifier.

mod backends;
mod known;
mod random;

use std::sync::Arc;

use efpce_game::{Game, Guarantee};
use efpce_lp::Native;
use efpce_num::Cancel;
use efpce_solve::{Method, Options, Solution, solve};

fn game(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// Solves, verifies again, and checks that the guarantee is `least` or stronger. Where HiGHS is the
/// back end, the native one must do as well, and its solution is returned.
#[track_caller]
fn solved(spec: &str, options: &Options, least: Guarantee) -> Solution {
    let game = game(spec);
    let solution =
        solve(&game, options).unwrap_or_else(|error| panic!("{spec}, {options:?}: {error}"));
    efpce_verify::verify(&game, &solution.device, &Cancel::new()).unwrap();
    let guarantee = solution.device.guarantee.unwrap();
    assert!(guarantee.implies(least), "{spec}, {options:?}: only {guarantee}");
    if options.backend.name() != "highs" || solution.statistics.proposals == 0 {
        return solution;
    }
    let mut native = options.clone();
    native.backend = Arc::new(Native::new());
    solved(spec, &native, least)
}
