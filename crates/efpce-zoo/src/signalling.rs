//! The signalling game of Lewis (1969).
//!
//! Chance picks a state. The sender sees it and sends a message; the receiver sees only that, and
//! guesses the state. Both get 1 if the guess is right.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::unfold;

pub(crate) const FAMILY: Family = Family {
    name: "signalling",
    summary: "Lewis signalling: a sender and a receiver must agree on what messages mean",
    parameters: &[
        Parameter::number("states", "3", (1, 1000), "equally likely states"),
        Parameter::number("messages", "states", (1, 1000), "messages"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let states = values.get("states");
    let messages = values.optional("messages").map_or(states, |messages| messages as usize);
    let start = Signalling { states, messages, moves: Vec::new() };
    unfold(values.title("Lewis signalling"), ["Sender", "Receiver"], start)
}

#[derive(Clone)]
struct Signalling {
    states: usize,
    messages: usize,
    moves: Vec<usize>,
}

impl Position for Signalling {
    type Move = usize;

    fn turn(&self) -> Turn {
        match self.moves[..] {
            [] => Turn::Chance("state".into()),
            [state] => Turn::Player(0, format!("state {state}")),
            [_, message] => Turn::Player(1, format!("heard {message}")),
            [state, .., guess] => Turn::End(vec![i64::from(state == guess).into(); 2]),
        }
    }

    fn moves(&self) -> Vec<usize> {
        (1..=if self.moves.len() == 1 { self.messages } else { self.states }).collect()
    }

    fn label(&self, step: usize) -> String {
        format!("{} {step}", ["state", "say", "guess"][self.moves.len()])
    }

    fn play(&mut self, step: usize) {
        self.moves.push(step);
    }
}
