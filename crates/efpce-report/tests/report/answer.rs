//! The text of an answer.

use std::collections::HashSet;

use efpce_game::{Conditions, Guarantee, Objective, Status, Trembles, Witness};
use efpce_num::Cancel;
use efpce_report::{answer, explain, guarantee_sentence};

use crate::common::{
    best_sheriff, evenly, fixture, flat, game, hostile, number, pooling, random_device,
};

/// Whatever else it does, a best mediator of Sheriff has these plays, in 79ths: 29, 17, 17 and 16.
#[test]
fn the_play_comes_first_and_the_strict_part_is_set_apart() {
    let (game, mut device) = best_sheriff();
    let text = answer(&game, &device, None, false).unwrap();
    let top = flat(&text.lines().take(10).collect::<Vec<_>>().join(" "));
    for part in [
        "Sheriff load 1, offer 1, inspect ≈0.367 -1 1",
        "load 1, offer 1, accept ≈0.203 4 1 A small weight of ≈7.2e-7 (26 components)",
        "load 1, offer 2, accept ≈0.215 3 2",
        "load 3, offer 2, accept ≈0.215 13 2",
    ] {
        assert!(top.contains(part), "{part} is not in: {top}");
    }
    let place = |part: &str| flat(&text).find(part).unwrap_or_else(|| panic!("{part}: {text}"));
    assert!(place("at cargo: load 1 (≈0.785), load 3 (≈0.215) Smuggler") < place("omponent 35"));
    place("Value ≈5.316452 Bound ≈5.316456");
    // Rare components of a device that was not optimised are played like any other.
    device.objective = None;
    let text = answer(&game, &device, None, false).unwrap();
    assert!(!text.contains("small weight") && text.contains("more plays"));
}

#[test]
fn only_unequal_trembles_are_shown() {
    let (game, mut device) = pooling();
    let explained = |device: &_| explain(&game, device, None, None, &Cancel::new()).unwrap();
    for text in [answer(&game, &device, None, false).unwrap(), explained(&device).text(&game)] {
        assert!(flat(&text).contains("Sender at strong: beer ε² Every other move ε"), "{text}");
    }
    device.witness = Some(Witness::default());
    assert!(
        !(answer(&game, &device, None, false).unwrap() + &explained(&device).text(&game))
            .contains("Trembles")
    );
}

#[test]
fn figure_1_shows_the_papers_advice() {
    let (game, device) = fixture("figure1.thirds");
    let text = flat(&answer(&game, &device, None, false).unwrap());
    for part in [
        "Guarantee: perfect",
        "Payoffs Player 1 2 Player 2 2",
        "at I: a Player 1 at J: c (2/3), d (1/3) Player 1 at K: e (off the path) Player 1 at L: h (off the path)",
        "at Y: p (off the path)",
        "at J at X 1/3 c m 1/3 c n 1/3 d m",
    ] {
        assert!(text.contains(part), "{part} is not in: {text}");
    }
    assert!(!text.contains("uncorrelated"));
}

#[test]
fn one_component_is_a_perfect_equilibrium_only_if_perfect() {
    let (game, mut device) = fixture("figure1.lotteries");
    device.method = Some("pure".into());
    device.payoffs = None;
    let text = flat(&answer(&game, &device, None, false).unwrap());
    assert!(
        text.contains("uncorrelated: it is a perfect equilibrium. The method `pure` found it.")
    );
    assert!(text.contains("Player 1 3/2 Player 2") && text.contains("at J: c (1/2), d (1/2)"));
    device.guarantee = Some(Guarantee::Limit);
    let text = flat(&answer(&game, &device, None, false).unwrap());
    assert!(text.contains("uncorrelated") && !text.contains("perfect equilibrium"));
}

#[test]
fn each_guarantee_has_its_own_sentence() {
    let mut device = evenly(&[&[]]);
    let mut sentences = HashSet::from([guarantee_sentence(&device)]);
    device.witness = Some(Witness::at(Trembles::default(), number("1/100"), Conditions::Obedience));
    device.gain = Some(number("1/7"));
    for &guarantee in Guarantee::ALL {
        device.guarantee = Some(guarantee);
        let sentence = guarantee_sentence(&device);
        let at_one = matches!(guarantee, Guarantee::Perturbed | Guarantee::Approximate);
        assert_eq!(sentence.contains("ε = 1/100"), at_one);
        assert_eq!(sentence.contains("at most 1/7"), guarantee == Guarantee::Approximate);
        assert!(sentences.insert(sentence));
    }
}

#[test]
fn the_objective_comes_with_all_its_facts() {
    let (game, mut device) = fixture("figure1.thirds");
    let mut objective =
        Objective::new(vec![1.into(); 2], 4.into(), number("13/3"), Status::Feasible);
    objective.tolerance = Some(number("1/1000"));
    objective.best_limit = Some(number("17/4"));
    device.objective = Some(objective);
    let text = flat(&answer(&game, &device, None, false).unwrap());
    for part in [
        "Objective: welfare Value 4 Bound 13/3 (",
        "Best limit 17/4 (",
        "Tolerance 0.001 Status feasible",
    ] {
        assert!(text.contains(part), "{part} is not in: {text}");
    }
}

#[test]
fn a_minimised_sum_is_shown_as_it_was_asked_for() {
    // This device pays 4 in all.
    let (game, mut device) = fixture("figure1.thirds");
    let (value, bound) = (number("-4"), number("-7/2"));
    device.objective = Some(Objective::new(vec![number("-1"); 2], value, bound, Status::Feasible));
    let text = flat(&answer(&game, &device, None, false).unwrap());
    let facts = "Objective: welfare, minimised Value 4 Bound 7/2 (every EFCE, and so every EFPCE, has at least this)";
    assert!(text.contains(facts), "{text}");
}

#[test]
fn a_large_device_is_summarised() {
    let game = game("leduc");
    let text = answer(&game, &random_device(&game, 30, 1), None, false).unwrap();
    assert!(text.lines().count() < 150);
    assert!(text.contains("27 more components, with probability 9/10") && text.contains("summary"));
}

#[test]
fn a_device_for_another_game_is_refused() {
    assert!(answer(&game("figure1"), &evenly(&[&[0]]), None, false).is_err());
}

#[test]
fn labels_cannot_drive_a_terminal() {
    let (game, device) = hostile();
    let explanation = explain(&game, &device, None, None, &Cancel::new()).unwrap();
    for text in [
        answer(&game, &device, None, false).unwrap(),
        explanation.text(&game),
        explanation.json(&game),
    ] {
        assert!(!text.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'));
        assert!(text.contains("u{1b}[31mred") && text.contains("玩家"));
    }
}
