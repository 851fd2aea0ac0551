//! How the concepts nest, and what is reached without a mediator.

use efpce_game::{Concept, Game, GameBuilder};
use efpce_num::{Cancel, Rational};
use efpce_solve::{Extreme, Options, compare, solve};

use crate::{game, options, welfare};

/// Each concept is searched alone here, as `compare` would pass devices on to the wider ones.
#[test]
fn the_best_value_never_falls_as_the_concept_widens() {
    let mut rises = 0;
    for seed in 0..24 {
        let spec =
            format!("random,seed={seed},players={},depth=4,hidden=90,payoffs=20", 2 + seed % 2);
        let game = game(&spec);
        let best = |concept| -> Rational {
            let device = solve(&game, &options(concept, &welfare(&game))).unwrap().device;
            device.payoffs.unwrap().iter().sum()
        };
        let chain = [Concept::Efpce, Concept::Efce, Concept::Efcce, Concept::Nfcce].map(best);
        assert!(chain.is_sorted() && best(Concept::Nfce) <= chain[1], "{spec}: {chain:?}");
        rises += usize::from(chain[0] < chain[3]);
    }
    assert!(rises > 3, "{rises}");
}

fn ends(game: &Game, weights: Vec<Rational>, concept: Option<Concept>) -> [Extreme; 2] {
    let mut options = Options::default();
    options.maximize = Some(weights);
    let spans = compare(game, &options).unwrap().spans;
    let span = spans.into_iter().find(|span| span.concept == concept).unwrap();
    [span.worst, span.best].map(Option::unwrap).map(|extreme| {
        efpce_verify::verify(game, &extreme.device, &Cancel::new()).unwrap();
        extreme
    })
}

/// Both get i if both name i, up to `actions`. Any subset is an equilibrium's support.
fn coordination(actions: i32) -> Game {
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    let names: Vec<String> = (1..=actions).map(|name| name.to_string()).collect();
    let sets = [0, 1].map(|player| tree.infoset(player, "", names.clone()).unwrap());
    tree.decision(sets[0]).unwrap();
    for first in 1..=actions {
        tree.decision(sets[1]).unwrap();
        for second in 1..=actions {
            tree.leaf([if first == second { first } else { 0 }; 2]).unwrap();
        }
    }
    tree.finish().unwrap()
}

#[test]
fn the_worst_equilibrium_of_a_coordination_game_mixes_every_action() {
    let game = coordination(3);
    let [worst, best] = ends(&game, welfare(&game), None);
    // Each gets 1 / (1 + 1/2 + 1/3).
    assert_eq!([worst.value, best.value], [Rational::new(12, 11), 6.into()]);
    assert!(best.proved && worst.device.components.len() == 1);

    // With too many supports to list, some mixed equilibrium is still found: the worst pure one pays 2.
    let game = coordination(6);
    assert!(ends(&game, welfare(&game), None)[0].value < Rational::from(2));
}

#[test]
fn mixing_in_every_round_is_found_without_a_mediator() {
    // The mixed equilibrium of chicken pays 14/3 each, where the pure ones pay 9 in all.
    let game = game("repeated");
    assert!(ends(&game, welfare(&game), None)[1].value >= Rational::new(56, 3));
}

/// Von Stengel and Forges (2008): the good student is accepted in an EFCE, and in no NFCE.
#[test]
fn advice_that_comes_late_signals_what_a_whole_plan_cannot() {
    let game = game("job_market");
    let student = |concept| ends(&game, vec![Rational::ONE, Rational::ZERO], concept)[1].clone();
    let [alone, plans, late] = [None, Some(Concept::Nfce), Some(Concept::Efce)].map(student);
    assert!(alone.proved && plans.proved && late.proved);
    assert!(alone.value.is_zero() && plans.value.is_zero() && late.value.is_positive());
}
