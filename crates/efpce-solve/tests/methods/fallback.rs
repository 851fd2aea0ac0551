//! Falling back from the exact methods to an `approximate` device.

use std::time::Duration;

use efpce_game::Guarantee;
use efpce_num::{Cancel, Rational};
use efpce_solve::{Method, Options, SolveError, solve};

use crate::{by, game};

fn falling_back(method: Method) -> Options {
    let mut options = by(method);
    options.fallback = true;
    options
}

#[test]
fn an_exact_device_is_kept_and_a_method_that_gives_up_is_followed_by_an_approximate_one() {
    let kuhn = game("kuhn");
    let exact = solve(&kuhn, &falling_back(Method::Auto)).unwrap();
    assert_eq!((exact.device.guarantee, exact.fallback), (Some(Guarantee::Perfect), None));

    // Kuhn poker has no pure equilibrium.
    let mut options = falling_back(Method::Pure);
    options.gain = Some(Rational::new(1, 1_000_000));
    let found = solve(&kuhn, &options).unwrap();
    assert!(found.complete && found.fallback.unwrap().contains("pure method"));
    assert_eq!(found.device.guarantee, Some(Guarantee::Approximate));
    assert!(found.device.gain <= options.gain);
    efpce_verify::verify(&kuhn, &found.device, &Cancel::new()).unwrap();
}

#[test]
fn there_is_a_device_even_when_no_time_is_left_but_not_when_the_solve_is_called_off() {
    let (kuhn, mut options) = (game("kuhn,players=3"), falling_back(Method::Auto));
    options.cancel = Cancel::new().with_time_limit(Duration::ZERO);
    let found = solve(&kuhn, &options).unwrap();
    assert!(!found.complete && found.fallback.unwrap().contains("out of time"));
    efpce_verify::verify(&kuhn, &found.device, &Cancel::new()).unwrap();

    options.cancel.cancel();
    assert!(matches!(solve(&kuhn, &options), Err(SolveError::Stopped(_))));
}
