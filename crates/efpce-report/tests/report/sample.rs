//! The mediator and samples. Frequencies must lie within 4.5 standard deviations of their probabilities.

use efpce_game::{Component, Device};
use efpce_num::Rational;
use efpce_report::SampleFormat::{Csv, JsonLines};
use efpce_report::{Mediator, Sampler};
use serde_json::{Value, json};

use crate::common::{fixture, game, hostile, number, random_device};

const DRAWS: usize = 12_000;

fn assert_frequency(count: usize, probability: f64) {
    let (mean, variance) =
        (DRAWS as f64 * probability, DRAWS as f64 * probability * (1.0 - probability));
    assert!((count as f64 - mean).abs() <= 4.5 * variance.sqrt(), "{count} is far from {mean}");
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn records(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Vec<Value> {
    written(write).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn profiles_have_the_joint_probabilities_of_the_device() {
    let third = 1.0 / 3.0;
    for (name, probability) in
        [("figure1.thirds", [third, third, third, 0.0]), ("figure1.lotteries", [0.25; 4])]
    {
        let (game, device) = fixture(name);
        let mut sampler = Sampler::new(&game, &device, 1).unwrap();
        let lines = records(|out| sampler.write_profiles(DRAWS as u64, JsonLines, out));
        for (cell, probability) in probability.into_iter().enumerate() {
            let profile = json!({"recommend": [[0, cell / 2, 0, 1], [cell % 2, 1]]});
            assert_frequency(lines.iter().filter(|&line| *line == profile).count(), probability);
        }
    }
}

#[test]
fn the_mediator_draws_as_the_sampler_does() {
    let game = game("kuhn");
    let device = random_device(&game, 3, 5);
    let mut mediator = Mediator::new(&game, &device, 9).unwrap();
    let sample = |seed| {
        records(|out| {
            Sampler::new(&game, &device, seed).unwrap().write_profiles(20, JsonLines, out)
        })
    };
    for line in sample(9) {
        for (at, set) in game.infosets().iter().enumerate().rev() {
            assert_eq!(line["recommend"][set.player()][set.index()], mediator.advise(at));
        }
        mediator.redraw();
    }
    assert_ne!(sample(9), sample(10));
}

/// Here player 1 is advised H a third of the time, and trembles to H by ε and to T by 2ε.
#[test]
fn plays_follow_chance_and_the_witnesss_trembles() {
    let (game, device) = fixture("fitted_trembles.fitted");
    let sampler = || Sampler::new(&game, &device, 2).unwrap();
    let mut trembling = sampler().trembling(&number("1/10")).unwrap();
    let plays = records(|out| trembling.write_plays(DRAWS as u64, JsonLines, out));
    let count = |advice: usize, action: usize| {
        let matches = |moves: &Value| {
            moves[0]["label"] == "p" && moves[1]["advice"] == advice && moves[1]["action"] == action
        };
        plays.iter().filter(|play| matches(&play["moves"])).count()
    };
    assert_frequency(count(0, 0), 0.5 / 3.0 * 0.8);
    assert_frequency(count(0, 1), 0.5 / 3.0 * 0.2);
    assert_frequency(count(1, 0), 1.0 / 3.0 * 0.1);

    let profiles = records(|out| trembling.write_profiles(DRAWS as u64, JsonLines, out));
    let trembled = |line: &&Value| line["recommend"][2][0] != line["played"][2][0];
    assert_frequency(profiles.iter().filter(trembled).count(), 0.1);
    assert!(sampler().trembling(&number("1/3")).is_err());
}

#[test]
fn a_play_ends_with_its_payoffs() {
    let (game, device) = fixture("figure1.thirds");
    let text = written(|out| Sampler::new(&game, &device, 3).unwrap().write_plays(30, Csv, out));
    let mut rows: Vec<&str> = text.lines().map(|line| line.split_once(',').unwrap().1).collect();
    rows.sort_unstable();
    rows.dedup();
    let expected = [
        "a > m > c,a > m > c,0,2,2",
        "a > m > d,a > m > d,0,3,1",
        "a > n > c,a > n > c,0,1,3",
        "moves,advice,slips,payoff of Player 1,payoff of Player 2",
    ];
    assert_eq!(rows, expected);
}

/// The cells of a line of CSV.
fn cells(line: &str) -> Vec<String> {
    let (mut cells, mut quoted, mut last) = (vec![String::new()], false, ' ');
    for letter in line.chars() {
        quoted ^= letter == '"';
        match letter {
            ',' if !quoted => cells.push(String::new()),
            '"' if !(quoted && last == '"') => {}
            _ => cells.last_mut().unwrap().push(letter),
        }
        last = letter;
    }
    cells
}

#[test]
fn no_cell_is_a_formula() {
    let (game, device) = hostile();
    let mut sampler = Sampler::new(&game, &device, 4).unwrap();
    let profiles = written(|out| sampler.write_profiles(200, Csv, out));
    let plays = written(|out| sampler.write_plays(200, Csv, out));
    for (text, columns) in [(&profiles, 2), (&plays, 6)] {
        assert_eq!(text.lines().count(), 201);
        for row in text.lines().map(cells) {
            assert_eq!(row.len(), columns);
            let runs = |cell: &String| cell.trim_start().starts_with(['=', '+', '-', '@']);
            assert!(row.iter().all(|cell| !runs(cell) || cell == "-1"), "{row:?}");
        }
    }
    let advice: Vec<String> = profiles.lines().map(|line| cells(line).remove(0)).collect();
    for label in ["'=1+1", "\"a\", 'b' & `c`", "\\u{1b}[31mred\\n", "игрок 玩家 لاعب"] {
        assert!(advice.iter().any(|cell| cell == label), "{label}");
    }
}

#[test]
fn an_informed_mediator_draws_within_its_state() {
    // The guilty are convicted, and the innocent acquitted.
    let game = game("persuasion");
    let part =
        |(state, tenths)| Component::pure(Rational::new(tenths, 10), vec![state]).in_state(state);
    let device = Device::new([(0, 3), (1, 7)].map(part).into());
    for seed in 0..10 {
        let mut mediator = Mediator::new(&game, &device, seed).unwrap();
        assert_eq!(mediator.state(), Some(mediator.advise(0)));
        for state in [0, 1] {
            mediator.redraw_in(state);
            assert_eq!((mediator.state(), mediator.advise(0)), (Some(state), state));
        }
    }
}
