//! Newton's method against the verifier, and against equilibria that are known.

use efpce_game::{Component, Game, Lottery, Trembles};
use efpce_newton::{Newton, NewtonError};
use efpce_num::{Cancel, Rational};

const WORK: usize = 1 << 31;

/// The verifier's gain for `prob`, as a share of the payoff range.
fn verified(game: &Game, prob: &[f64], epsilon: &Rational) -> f64 {
    let lottery = |prob: &[f64]| {
        let units: Vec<i64> = prob.iter().map(|prob| (prob * 1e15) as i64).collect();
        Lottery::new(units.iter().map(|&own| Rational::new(own, units.iter().sum())).collect())
    };
    let advice = game.infosets().iter().map(|set| lottery(&prob[set.sequences()])).collect();
    let (device, trembles) = ([Component::new(Rational::ONE, advice)], Trembles::default());
    let gain = efpce_verify::certified_gain(game, &device, &trembles, epsilon, &Cancel::new());
    gain.unwrap().to_f64() / game.payoff_range().to_f64().max(1e-300)
}

#[test]
fn random_games_are_solved_to_many_digits_and_followed_as_epsilon_falls() {
    for (players, seed) in (1..=5).flat_map(|players| (0..12).map(move |seed| (players, seed))) {
        let shape =
            ["depth=7", "depth=5,actions=4,min_actions=1,stop=10", "depth=4,actions=3,hidden=100"];
        let spec = format!("random,players={players},seed={seed},{}", shape[seed % 3]);
        let game = efpce_zoo::generate(&spec).unwrap();
        let mut newton = Newton::new(&game, &Trembles::default(), 0.01);
        for epsilon in [100, 1000, 10_000].map(|inverse| Rational::new(1, inverse)) {
            newton.set_epsilon(epsilon.to_f64());
            let gain = newton.solve(1e-9, WORK, &Cancel::new()).unwrap();
            let verified = verified(&game, &newton.profile().prob, &epsilon);
            assert!(gain <= 1e-9 && verified < 1.1e-9, "{spec} at {epsilon}: {gain} {verified}");
        }
    }
}

/// Kuhn (1950): the second player's strategy is unique. They bluff with the jack and call with the
/// queen, each one time in three, and are sure of all else.
#[test]
fn the_supports_of_kuhn_poker_are_kuhns() {
    let game = efpce_zoo::generate("kuhn").unwrap();
    let mut newton = Newton::new(&game, &Trembles::default(), 1e-4);
    assert!(newton.solve(1e-11, WORK, &Cancel::new()).unwrap() <= 1e-11);
    let profile = newton.profile();
    let second = game.infosets().iter().filter(|set| set.player() == 1);
    let mixed: Vec<_> = second.filter(|set| set.sequences().all(|s| profile.support[s])).collect();
    assert_eq!(mixed.len(), 2);
    for set in mixed {
        let rarer = profile.prob[set.sequences()].iter().copied().fold(1.0, f64::min);
        assert!((rarer - 1.0 / 3.0).abs() < 1e-3, "{rarer}");
    }
}

#[test]
fn a_search_that_is_stopped_knows_its_true_gain_and_can_go_on() {
    let game =
        efpce_zoo::generate("goofspiel,players=3,cards=3,payoff=points,order=random").unwrap();
    let mut newton = Newton::new(&game, &Trembles::default(), 0.01);
    let stop = Cancel::new();
    stop.cancel();
    assert_eq!(newton.solve(1e-8, WORK, &stop), Err(NewtonError::Cancelled));
    for _ in 0..3 {
        let gain = newton.solve(1e-8, 1_000_000, &Cancel::new()).unwrap();
        let verified = verified(&game, &newton.profile().prob, &Rational::new(1, 100));
        assert!(gain > 1e-8 && (gain / verified - 1.0).abs() < 0.02, "{gain} {verified}");
    }
    assert!(newton.solve(1e-8, WORK, &Cancel::new()).unwrap() <= 1e-8);
}
