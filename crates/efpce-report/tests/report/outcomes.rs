//! The probability of each leaf.

use efpce_game::{Component, Device, Game};
use efpce_num::{Cancel, Rational};
use efpce_report::{Outcomes, ReportError, outcomes};
use serde_json::json;

use crate::common::{fixture, flat, game, hostile, number, random_device};

fn given(game: &Game, device: &Device, moves: &[&str]) -> Result<Outcomes, ReportError> {
    outcomes(
        game,
        device,
        &moves.iter().map(|&name| name.into()).collect::<Vec<_>>(),
        &Cancel::new(),
    )
}

#[test]
fn the_probabilities_sum_to_one_and_give_the_verifiers_payoffs() {
    for seed in 0..20 {
        let game = game(&format!("random,seed={seed},players=3,depth=5,stop=20"));
        let device = random_device(&game, 3, seed);
        let found = given(&game, &device, &[]).unwrap();
        assert!(found.given_probability.is_one());
        assert!(found.outcomes.iter().all(|one| one.probability.is_positive()));
        assert_eq!(found.payoffs(&game), efpce_verify::payoffs(&game, &device));
    }
}

#[test]
fn figure_1_in_each_format() {
    let (game, device) = fixture("figure1.thirds");
    let found = given(&game, &device, &["m"]).unwrap();
    let read: serde_json::Value = serde_json::from_str(&found.json(&game)).unwrap();
    assert_eq!(read["given_probability"], "2/3");
    assert_eq!(
        read["outcomes"][1],
        json!({"moves": ["a", "m", "d"], "probability": "1/2", "payoffs": ["3", "1"]})
    );
    assert_eq!(found.csv(&game).lines().nth(1), Some("a > m > c,1/2,0.5,2,2"));
    assert!(found.latex(&game).contains("a, m, d & 1/2 & 3 & 1 \\\\"));
    assert!(flat(&found.text(&game)).starts_with("Given m, which has probability 2/3:"));
}

/// Three sincere jurors, each wrong three times in ten, all convict an innocent with probability 0.3³.
#[test]
fn moves_are_found_by_their_labels_and_places() {
    let game = game("jury");
    let sincere = game.infosets().iter().map(|set| usize::from(set.label() == "saw guilt"));
    let device = Device::new(vec![Component::pure(Rational::ONE, sincere)]);
    let probability =
        |moves: &[&str]| given(&game, &device, moves).map(|found| found.given_probability);
    for (moves, expected) in [
        (&["innocent", "1:convict", "Juror 2:convict", "3:saw guilt:convict"][..], "27/2000"),
        (&["chance:inno*", "acquit"], "973/2000"),
        (&["defendant: guilty"], "1/2"),
        (&["1 sees *"], "1"),
    ] {
        assert_eq!(probability(moves).unwrap(), number(expected), "{moves:?}");
    }
    let text = flat(&given(&game, &device, &["innocent"]).unwrap().text(&game));
    assert!(text.contains("0.973 0 0 0 0.027 -1/2 -1/2 -1/2 Expected"), "{text}");
    let fault = |moves: &[&str]| probability(moves).unwrap_err().to_string();
    assert!(fault(&["hang"]).contains("no move \"hang\"; it has \"acquit\", \"convict\""));
    assert!(fault(&["chance:acquit"]).contains("no move"));
    assert!(fault(&["saw guilt:acquit"]).contains("no play"));
}

#[test]
fn labels_stay_text() {
    let (game, device) = hostile();
    let found = given(&game, &device, &[]).unwrap();
    assert!(!found.text(&game).contains('\u{1b}'));
    assert!(found.csv(&game).lines().all(|line| !line.trim_start().starts_with(['=', '@'])));
    assert_eq!(
        given(&game, &device, &["\u{1b}[31mred\n"]).unwrap().given_probability,
        number("1/2")
    );
}
