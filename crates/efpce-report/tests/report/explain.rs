//! Explanations, against values derived by hand and against the verifier's measures.

use efpce_game::{
    Basis, Component, Conditions, Device, Game, GameBuilder, Guarantee, Lottery, Trembles, Witness,
};
use efpce_num::{Cancel, Rational};
use efpce_report::{Case, Explanation, ReportError, explain};
use efpce_verify::{Measure, basis_device, gap};
use serde_json::{Value, json};

use crate::common::{evenly, fixture, game, number, random_device};

fn explained(game: &Game, device: &Device) -> Explanation {
    explain(game, device, None, None, &Cancel::new()).unwrap()
}

/// Each case at `label` as `advice: trembles, probability, beliefs, values, margin`.
fn cases(game: &Game, device: &Device, label: &str) -> Vec<String> {
    let at = game.infosets().iter().position(|set| set.label() == label).unwrap();
    let line = |case: &Case| {
        let Case { slips, probability, beliefs, worths, .. } = case;
        let heard: String = case.heard.iter().map(|&(at, a)| game.action_name(at, a)).collect();
        let (advice, lead) =
            (game.action_name(at, case.advice), &case.margin.as_ref().unwrap().lead);
        format!("{heard}{advice}: {slips}, {probability}, {beliefs:?}, {worths:?}, {lead}")
    };
    let found = explain(game, device, Some(&[at]), None, &Cancel::new()).unwrap();
    found.infosets[0].cases.iter().map(line).collect()
}

fn at_epsilon(device: &Device, epsilon: &Rational, conditions: Conditions) -> Device {
    let mut device = device.clone();
    device.guarantee = Some(Guarantee::Perturbed);
    device.witness = Some(Witness::at(Trembles::default(), epsilon.clone(), conditions));
    device
}

/// Told c, player 1 thinks m and n equally likely, trembles or not, so both actions pay 3/2.
/// Told d, they know that m was advised. K takes the trembles b and o.
#[test]
fn figure_1() {
    let (game, device) = fixture("figure1.thirds");
    let at = |label| cases(&game, &device, label);
    assert_eq!(at("I"), ["a: 0, 1, [1], [2, 1/2], 3/2"]);
    assert_eq!(at("J"), ["c: 0, 2/3, [1/2, 1/2], [3/2, 3/2], 0", "d: 0, 1/3, [1, 0], [2, 3], 1"]);
    assert_eq!(at("X"), ["m: 0, 2/3, [1], [3/2, 3/2], 0", "n: 0, 1/3, [1], [2, 3], 1"]);
    assert_eq!(at("Y"), ["p: 1, ε, [1], [0, 1], 1"]);
    assert_eq!(at("K"), ["e: 2, ε², [1], [1/2, 0], 1/2"]);
    assert_eq!(at("L"), ["h: 1, ε, [1], [0, 1/2], 1/2"]);
}

/// At ε = 1/10 and told d, player 1 expects m nine times in ten: c pays 19/10 and d 27/10.
#[test]
fn figure_1_at_one_epsilon() {
    let (game, device) = fixture("figure1.thirds");
    let mut device = at_epsilon(&device, &number("1/10"), Conditions::Obedience);
    for guarantee in [Guarantee::Perturbed, Guarantee::Approximate] {
        device.guarantee = Some(guarantee);
        assert_eq!(cases(&game, &device, "J")[1], "d: 0, 3/10, [9/10, 1/10], [19/10, 27/10], 4/5");
    }
}

#[test]
fn an_efce_shows_its_careless_advice() {
    let (game, device) = fixture("figure1.careless");
    assert_eq!(cases(&game, &device, "Y"), ["o: 1, ε, [1], [0, 1], -1"]);
    let whole = explained(&game, &device);
    assert!(whole.assumed_trembles);
    let text = whole.text(&game);
    assert!(text.contains("Disobeying pays: p is better by 1") && text.contains("promises"));
}

/// After a, whoever listens gets 2, and whoever does not gets 1; b pays 3/2.
#[test]
fn a_trigger_agent_does_not_listen() {
    let (game, mut device) = fixture("deliberate_slip.leak");
    assert_eq!(cases(&game, &device, "I"), ["b: 0, 1, [1], [1, 3/2], 1/2"]);
    device.guarantee = Some(Guarantee::Perfect);
    assert_eq!(cases(&game, &device, "I"), ["b: 0, 1, [1], [2, 3/2], -1/2"]);
}

/// The action a loses 1 to each of two trembles, and wins 1 in a component of weight 3ε.
#[test]
fn a_vanishing_weight_makes_a_margin_of_order_one() {
    let (game, device) = fixture("vanishing_weight.all_left");
    assert_eq!(cases(&game, &device, "I"), ["a: 0, 1, [1], [0, 0], ε"]);
    assert_eq!(cases(&game, &device, "X")[1], "R: 0, 3ε, [1, 0], [0, 1], 1");
    let whole = explained(&game, &device);
    assert_eq!(
        whole.infosets[1].cases.iter().map(|c| c.vanishing).collect::<Vec<_>>(),
        [false, true]
    );
}

/// The advice at I gives X away, and hearing b there takes a tremble to reach J.
#[test]
fn earlier_advice_is_shown_only_where_it_matters() {
    let game = game("deliberate_slip");
    let telling = evenly(&[&[0, 0, 0], &[1, 1, 0]]);
    let expected = ["ac: 0, 1/2, [1, 0], [2, 0], 2", "bc: 1, (1/2)ε, [0, 1], [0, 2], -2"];
    assert_eq!(cases(&game, &telling, "J"), expected);
    let idle = evenly(&[&[0, 0, 0], &[1, 0, 0]]);
    assert_eq!(cases(&game, &idle, "J"), ["c: 0, 1/2, [1, 0], [2, 0], 2"]);
}

/// Each must play H a third of the time, trembles included, so that both actions pay 2/3.
#[test]
fn a_basis_ties_exactly() {
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    let first = tree.infoset(0, "I", ["H", "T"]).unwrap();
    let second = tree.infoset(1, "X", ["H", "T"]).unwrap();
    tree.decision(first).unwrap().decision(second).unwrap().leaf([2, -2]).unwrap();
    tree.leaf([0, 0])
        .unwrap()
        .decision(second)
        .unwrap()
        .leaf([0, 0])
        .unwrap()
        .leaf([1, -1])
        .unwrap();
    let game = tree.finish().unwrap();
    let basis = Basis::new(vec![vec![0, 1]; 2]);
    let device = basis_device(&game, &Trembles::default(), &basis, &Cancel::new()).unwrap();
    let expected =
        ["H: 0, 1/3, [1/3, 2/3], [-2/3, -2/3], 0", "T: 0, 2/3, [1/3, 2/3], [-2/3, -2/3], 0"];
    assert_eq!(cases(&game, &device, "X"), expected);
}

/// Going on pays 1 only if the other player trembles nine times in a row.
#[test]
fn a_margin_of_high_order_is_found() {
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    for (player, label) in std::iter::once((0, "I")).chain([(1, ""); 9]) {
        let set = tree.infoset(player, label, ["stop", "go"]).unwrap();
        tree.decision(set).unwrap().leaf([5, 0]).unwrap();
    }
    tree.leaf([6, 0]).unwrap();
    let device = evenly(&[&[1, 0, 0, 0, 0, 0, 0, 0, 0, 0]]);
    assert_eq!(cases(&tree.finish().unwrap(), &device, "I"), ["go: 0, 1, [1], [5, 5], ε⁹"]);
}

#[test]
fn too_many_histories_are_capped_and_said_to_be() {
    let game = game("centipede,moves=60");
    let part = |probability: &str| {
        let lottery = Lottery::new(vec![number(probability), Rational::ONE - number(probability)]);
        Component::new(number("1/2"), vec![lottery; game.infosets().len()])
    };
    let whole = explained(&game, &Device::new(vec![part("1/3"), part("1/2")]));
    assert!(whole.infosets[0].complete && !whole.infosets[20].complete);
    assert!(whole.text(&game).contains("too many histories"));
}

#[test]
fn bad_requests_are_errors() {
    let (game, device) = fixture("figure1.thirds");
    let cancel = Cancel::new();
    let beyond = explain(&game, &device, Some(&[6]), None, &cancel);
    assert!(matches!(beyond, Err(ReportError::NoSuchInfoset(6))));
    cancel.cancel();
    assert!(matches!(explain(&game, &device, None, None, &cancel), Err(ReportError::Cancelled(_))));
}

#[test]
fn json_counts_infosets_within_their_player() {
    let (game, device) = fixture("figure1.thirds");
    let whole: Value = serde_json::from_str(&explained(&game, &device).json(&game)).unwrap();
    let y = &whole["infosets"][5];
    assert_eq!([&y["name"], &y["player"], &y["infoset"]], [&json!("Y"), &json!(1), &json!(1)]);
    let expected = json!([{
        "advice": 1, "heard": [], "slips": 1, "vanishing": false,
        "probability": {"coefficient": "1", "order": 1}, "beliefs": ["1"], "worths": ["0", "1"],
        "margin": {"rival": 0, "lead": {"coefficient": "1", "order": 0}},
    }]);
    assert_eq!(y["cases"], expected);
}

fn random_cases() -> impl Iterator<Item = (Game, Device)> {
    (0..60).map(|seed| {
        let game = game(&format!("random,seed={seed},players={},depth=4,actions=3", 2 + seed % 2));
        let device = random_device(&game, 1 + seed as usize % 3, seed);
        (game, device)
    })
}

/// What disobeying in `case` adds to the player's payoff.
fn temptation(case: &Case) -> Rational {
    let lead = &case.margin.as_ref().unwrap().lead.coefficient;
    (-lead).max(Rational::ZERO) * &case.probability.coefficient
}

#[test]
fn margins_add_up_to_the_verifiers_gaps() {
    let (epsilon, trembles, cancel) = (number("1/20"), Trembles::default(), Cancel::new());
    let mut compared = [0, 0];
    for (game, device) in random_cases() {
        let whole = explained(&game, &at_epsilon(&device, &epsilon, Conditions::Obedience));
        if whole.infosets.iter().all(|found| found.complete) {
            let gains =
                whole.infosets.iter().filter(|found| !found.cases.is_empty()).map(|found| {
                    let reach: Rational =
                        found.cases.iter().map(|c| &c.probability.coefficient).sum();
                    found.cases.iter().map(temptation).sum::<Rational>() / reach
                });
            let measured = gap(&game, &device, Measure::OneStep(&trembles, &epsilon), &cancel);
            assert_eq!(gains.max().unwrap_or_default(), measured.unwrap().gain());
            compared[0] += 1;
        }
        let whole = explained(&game, &at_epsilon(&device, &epsilon, Conditions::Trigger));
        for player in
            gap(&game, &device, Measure::Trigger(&trembles, &epsilon), &cancel).unwrap().players
        {
            let Some(worst) = player.worst.filter(|it| it.better != it.advised) else { continue };
            let found = whole.infosets.iter().find(|found| found.infoset == worst.infoset).unwrap();
            let case = found.cases.iter().find(|case| case.advice == worst.advised).unwrap();
            assert_eq!(temptation(case), player.gain);
            compared[1] += 1;
        }
    }
    assert!(compared.iter().all(|&count| count > 40), "{compared:?}");
}

/// Under equal trembles each tremble costs one order of ε, and the limits are near the values at a
/// tiny ε.
#[test]
fn limits_agree_with_a_tiny_epsilon() {
    let (epsilon, close) = (number("1e-12"), number("1e-8"));
    for (game, device) in random_cases() {
        let near = explained(&game, &at_epsilon(&device, &epsilon, Conditions::Obedience));
        for (limit, near) in explained(&game, &device).infosets.iter().zip(&near.infosets) {
            let numbers = |case: &Case| [&case.beliefs[..], &case.worths].concat();
            for case in limit.cases.iter().filter(|_| near.complete) {
                assert_eq!(case.slips as i32, case.probability.order);
                let alike = |other: &Case| {
                    let mut pairs = numbers(case).into_iter().zip(numbers(other));
                    other.advice == case.advice && pairs.all(|(a, b)| (a - b).abs() < close)
                };
                assert!(near.cases.iter().any(alike), "{case:?}");
            }
        }
    }
}

/// The device alone is not obeyed under its trembles, so the margins must be those of its family.
#[test]
fn shared_lotteries_that_vary_are_explained_by_the_family() {
    let folder =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/many_players");
    let read = |name: &str| std::fs::read(folder.join(name)).unwrap();
    let game = efpce_formats::read_game("game", &read("three_rounds.efg")).unwrap().game;
    let bytes = read("three_rounds.shared_lotteries.json");
    let mut device = efpce_formats::read_device("device", &bytes, &game).unwrap();
    let is_obeyed = |device: &Device| {
        let explanation = explained(&game, device);
        let cases = explanation.infosets.iter().flat_map(|infoset| &infoset.cases);
        cases.flat_map(|case| &case.margin).all(|margin| !margin.lead.coefficient.is_negative())
    };
    assert!(is_obeyed(&device));
    device.witness.as_mut().unwrap().family = efpce_game::Family::Constant;
    assert!(!is_obeyed(&device));
}
