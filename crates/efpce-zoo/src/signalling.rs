//! The signalling game of Lewis (1969).
//!
//! Chance picks a state. The sender sees it and sends a message; the receiver sees only that, and
//! guesses the state. Both get 1 if the guess is right.

use efpce_game::Game;

use crate::family::{Family, Parameter, Values};
use crate::script::{Next, enact};
use crate::{ZooError, size};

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
    size::admit((states * messages * states) as f64)?;
    let named = |word: &'static str, count| (1..=count).map(move |at| format!("{word} {at}"));
    enact(values.title("Lewis signalling"), ["Sender", "Receiver"], &|past| match *past {
        [] => Next::chance("state", named("state", states).map(|name| (name, 1))),
        [state] => Next::choice(0, format!("state {}", state + 1), named("say", messages)),
        [_, said] => Next::choice(1, format!("heard {}", said + 1), named("guess", states)),
        [state, .., guess] => Next::end([i64::from(state == guess); 2]),
    })
}
