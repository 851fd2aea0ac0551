//! Answers that must not depend on units, on constants added to payoffs, or on a concept's width.

use efpce_game::{Concept, Game, Status};
use efpce_num::Rational;
use efpce_solve::{Options, compare, frontier, solve};

use super::{best, game, options, welfare};

const CONCEPTS: [Concept; 6] =
    [Concept::Efpce, Concept::Limit, Concept::Nfce, Concept::Efce, Concept::Efcce, Concept::Nfcce];

fn efg(nodes: &str) -> Game {
    let text = format!("EFG 2 R \"\" {{ \"A\" \"B\" }} \"\"\n{nodes}");
    efpce_formats::read_game("game.efg", text.as_bytes()).unwrap().game
}

/// Games whose payoffs have a constant sum other than 0, each with what its players get.
fn constant_sums() -> [(Game, [Rational; 2]); 2] {
    let forced = r#"p "" 1 1 "" { "a" } 0 p "" 2 1 "" { "a" } 0 p "" 1 2 "" { "l" "r" } 0
        t "" 1 "" { 1 0 } t "" 2 "" { -1 2 }"#;
    // Half the time matching pennies, in which A expects 1/2; else A gets 1.
    let pennies = r#"c "" 1 "" { "x" 1/2 "y" 1/2 } 0 t "" 1 "" { 1 -4 } p "" 1 1 "" { "h" "t" } 0
        p "" 2 1 "" { "h" "t" } 0 t "" 2 "" { 1 -4 } t "" 3 "" { 0 -3 }
        p "" 2 1 "" { "h" "t" } 0 t "" 4 "" { 0 -3 } t "" 5 "" { 1 -4 }"#;
    [
        (efg(forced), [1.into(), 0.into()]),
        (efg(pennies), [Rational::new(3, 4), Rational::new(-15, 4)]),
    ]
}

#[test]
fn every_question_about_a_constant_sum_game_is_answered_by_its_value() {
    for (game, payoffs) in constant_sums() {
        for concept in CONCEPTS {
            for (weights, is_constrained) in
                [([1, 1], false), ([-1, -2], false), ([3, 1], true), ([0, 1], false)]
            {
                let mut asked = options(concept, &weights.map(Rational::from));
                asked.at_least.extend(is_constrained.then(|| (0, payoffs[0].clone())));
                let mut maximin = asked.clone();
                (maximin.maximize, maximin.maximin) = (None, true);
                for options in [asked, maximin] {
                    let found = solve(&game, &options).unwrap();
                    assert_eq!(found.device.payoffs.unwrap(), payoffs, "{options:?}");
                    assert!(found.proof.is_some());
                }
            }
        }
        let polygon = frontier(&game, &Options::default()).unwrap().efce;
        assert!(polygon.proved && polygon.corners.iter().map(|c| &c.payoffs).eq([&payoffs]));
        for span in compare(&game, &Options::default()).unwrap().spans {
            for end in [span.worst.unwrap(), span.best.unwrap()] {
                assert!(end.proved && end.value == &payoffs[0] + &payoffs[1]);
            }
        }
    }
}

#[test]
fn the_default_tolerance_scales_with_the_objective() {
    let (game, unit) = (game("sheriff"), Rational::new(1, 10_000_000));
    let usual = best(&game, Concept::Efpce, &welfare(&game)).1;
    let small = best(&game, Concept::Efpce, &[unit.clone(), unit.clone()]).1;
    assert_eq!(small.tolerance, usual.tolerance.map(|tolerance| tolerance * &unit));
    assert_eq!(small.status, Status::Optimal);
    assert!(small.value / unit > Rational::new(420, 79) - Rational::new(1, 10_000));
}

#[test]
fn the_best_limit_device_is_as_good_as_the_best_efpce() {
    let (game, weights) = (game("random,depth=3,payoffs=4,seed=174"), [2, 1].map(Rational::from));
    for concept in [Concept::Efpce, Concept::Limit] {
        assert_eq!(best(&game, concept, &weights).1.value, Rational::from(9), "{concept:?}");
    }
}

/// A sender of type t from 0 to 3 wants the action t + 1, and the receiver wants t. The `actions` go by halves.
fn cheap_talk(actions: i32) -> Game {
    let names: Vec<String> = (0..actions).map(|halves| format!(r#""{halves}""#)).collect();
    let mut nodes = r#"c "" 1 "" { "0" 1/4 "1" 1/4 "2" 1/4 "3" 1/4 } 0"#.to_owned();
    for t in 0..4_i32 {
        nodes += &format!(r#" p "" 1 {} "" {{ "a" "b" "c" "d" }} 0"#, t + 1);
        for message in 1..=4 {
            nodes += &format!(r#" p "" 2 {message} "" {{ {} }} 0"#, names.join(" "));
            for halves in 0..actions {
                let [sender, receiver] = [t + 1, t].map(|ideal| -(halves - 2 * ideal).pow(2));
                nodes += &format!(
                    r#" t "" {} "" {{ {sender}/4 {receiver}/4 }}"#,
                    1 + actions * t + halves
                );
            }
        }
    }
    efg(&nodes)
}

/// The value is that of HiGHS, on a float LP over the orbits of the 24 renamings of the messages.
#[test]
fn the_best_nfce_of_cheap_talk_is_proved_over_all_its_614_656_profiles() {
    let found = solve(&cheap_talk(7), &options(Concept::Nfce, &[0.into(), 1.into()])).unwrap();
    let value = &found.device.payoffs.as_ref().unwrap()[1];
    assert_eq!(found.proof.unwrap().bound(Concept::Nfce.guarantee()), Some(value));
    assert!((value.to_f64() + 0.388_704_841_05).abs() < 1e-10, "{value}");
}

#[test]
fn a_search_that_gives_up_says_why_and_still_tries_nash_equilibria() {
    let found = solve(&cheap_talk(10), &options(Concept::Nfce, &[0.into(), 1.into()])).unwrap();
    assert!(found.gave_up.unwrap().contains("256 × 10000 reduced plans"));
    // Type 0 may reveal itself while the others pool, as it likes the actions 0 and 2 alike.
    assert!(found.device.payoffs.unwrap()[1] >= Rational::new(-1, 2));
}

#[test]
fn a_frontier_names_the_trembles_for_which_it_is_proved() {
    let game = game("random,depth=3,payoffs=4,seed=2094,chance=30,hidden=100");
    let equal = frontier(&game, &Options::default()).unwrap();
    assert!(equal.limit.proved && equal.limit.corners.len() == 1);
    assert_eq!(equal.trembles, Default::default());
    let worst = best(&game, Concept::Efpce, &[0, -1].map(Rational::from)).0;
    let payoffs = worst.payoffs.unwrap();
    assert!(payoffs[1] < equal.limit.corners[0].payoffs[1]);

    // The witness of `worst` may be regular, and then states only the leading terms of its trembles.
    let (mut fitted, mut trembles) = (Options::default(), efpce_game::Trembles::default());
    trembles.set(game.infosets_of(1)[1], 0, efpce_num::Poly::monomial(2.into(), 1));
    fitted.trembles = Some(trembles);
    let other = frontier(&game, &fitted).unwrap();
    assert_eq!(Some(other.trembles), fitted.trembles);
    assert!(other.limit.corners.iter().any(|corner| corner.payoffs[1] <= payoffs[1]));
}
