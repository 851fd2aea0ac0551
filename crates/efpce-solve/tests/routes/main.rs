//! Every route, judged by known values and by the verifier.

mod backends;
mod known;
mod random;

use efpce_game::{Game, Guarantee};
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

/// Solves, verifies again, and checks that the guarantee is `least` or stronger.
#[track_caller]
fn solved(spec: &str, options: &Options, least: Guarantee) -> Solution {
    let game = game(spec);
    let solution =
        solve(&game, options).unwrap_or_else(|error| panic!("{spec}, {options:?}: {error}"));
    efpce_verify::verify(&game, &solution.device, &Cancel::new()).unwrap();
    let guarantee = solution.device.guarantee.unwrap();
    assert!(guarantee.implies(least), "{spec}, {options:?}: only {guarantee}");
    solution
}
