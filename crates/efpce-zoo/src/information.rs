//! Games of information design, in which a mediator who knows the state can do more than one who does not.

use efpce_game::Game;
use efpce_num::Rational;

use crate::family::{Family, Parameter, Values};
use crate::script::{Next, enact};
use crate::textbook::either;
use crate::{ZooError, size};

pub(crate) const PERSUASION: Family = Family {
    name: "persuasion",
    summary: "Bayesian persuasion: a prosecutor wants a conviction, and a judge the right verdict",
    parameters: &[
        Parameter::number("prior", "30", (1, 99), "per cent of defendants who are guilty"),
        Parameter::number(
            "doubt",
            "50",
            (1, 99),
            "per cent sure that the judge must be to convict",
        ),
    ],
    build: persuasion,
};

/// Kamenica and Gentzkow (2011). The prosecutor has no move, and gets 1 for a conviction. With q the threshold of
/// doubt, the judge gets 2q for acquitting the innocent, and 2 − 2q for convicting the guilty.
fn persuasion(values: &Values) -> Result<Game, ZooError> {
    let doubt = values.get("doubt") as i64;
    enact(values.title("Persuasion"), ["Prosecutor", "Judge"], &|past| match *past {
        [] => either("defendant", ["guilty", "innocent"], values.get("prior")),
        [_] => Next::choice(1, "verdict", ["convict", "acquit"]),
        [innocent, .., acquit] => {
            let justice = if innocent == acquit { [100 - doubt, doubt][innocent] } else { 0 };
            Next::end([Rational::from(1 - acquit), Rational::new(justice, 50)])
        }
    })
}

pub(crate) const COMMON_VALUE: Family = Family {
    name: "common_value",
    summary: "A sealed-bid auction of a good whose value no bidder knows; the seller is the last player",
    parameters: &[
        Parameter::number("bidders", "2", (2, 8), "bidders"),
        Parameter::number(
            "values",
            "5",
            (2, 100),
            "equally likely values: 0, step, twice that, and so on",
        ),
        Parameter::number("step", "2", (1, 1000), "the step between values"),
        Parameter::number("bids", "6", (1, 100), "bids: 0, 1, 2, and so on"),
        Parameter::word("price", &["first", "second"], "which of the highest bids is paid"),
    ],
    build: common_value,
};

/// Those who tie for the highest bid have equal shares of the good and of its price.
fn common_value(values: &Values) -> Result<Game, ZooError> {
    let [bidders, count, step, bids] =
        ["bidders", "values", "step", "bids"].map(|name| values.get(name));
    size::admit(count as f64 * (bids as f64).powi(bidders as i32))?;
    let players = (1..=bidders).map(|bidder| format!("Bidder {bidder}")).chain(["Seller".into()]);
    enact(values.title("Common-value auction"), players, &|past| {
        let Some((value, made)) = past.split_first() else {
            return Next::chance("value", (0..count).map(|at| (format!("value {}", at * step), 1)));
        };
        if made.len() < bidders {
            return Next::choice(made.len(), "bid", (0..bids).map(|bid| format!("bid {bid}")));
        }
        crate::textbook::sale(made, values.get("price"), |_| value * step)
    })
}

pub(crate) const CHEAP_TALK: Family = Family {
    name: "cheap_talk",
    summary: "Cheap talk: a biased sender knows the state, and a receiver acts on what is said",
    parameters: &[
        Parameter::number("states", "4", (2, 100), "equally likely states, and as many messages"),
        Parameter::number(
            "bias",
            "2",
            (0, 200),
            "how much higher an action the sender likes, in halves",
        ),
    ],
    build: cheap_talk,
};

/// Crawford and Sobel (1982), on a grid. The states are 0, 1, 2 and so on, and the actions go by halves. The receiver
/// loses the square of the action's distance from the state; the sender, from the state plus the bias.
fn cheap_talk(values: &Values) -> Result<Game, ZooError> {
    let (states, bias) = (values.get("states"), values.get("bias") as i64);
    enact(values.title("Cheap talk"), ["Sender", "Receiver"], &|past| match *past {
        [] => Next::chance("state", (0..states).map(|state| (format!("state {state}"), 1))),
        [state] => Next::choice(
            0,
            format!("state {state}"),
            (1..=states).map(|word| format!("say {word}")),
        ),
        [_, word] => {
            let actions =
                (0..2 * states as i64 - 1).map(|halves| format!("do {}", Rational::new(halves, 2)));
            Next::choice(1, format!("heard {}", word + 1), actions)
        }
        [state, .., halves] => {
            let miss = halves as i64 - 2 * state as i64;
            Next::end([miss - bias, miss].map(|miss| Rational::new(-miss * miss, 4)))
        }
    })
}
