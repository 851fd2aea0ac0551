//! Sheriff (Farina, Ling, Fang and Sandholm 2019).
//!
//! The smuggler hides some illegal items in a cargo. In each round the smuggler offers a bribe and
//! the sheriff says whether they would inspect; only the last round binds. Without an inspection
//! the smuggler gains the items' value and pays the bribe. With one, the smuggler pays a fine for
//! each item, or is compensated if there is none.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::script::{Next, enact};

pub(crate) const FAMILY: Family = Family {
    name: "sheriff",
    summary: "Sheriff: a smuggler bargains over a bribe to avoid inspection",
    parameters: &[
        Parameter::number("items", "3", (1, 1000), "most illegal items in the cargo"),
        Parameter::number("rounds", "1", (1, 20), "rounds of bargaining"),
        Parameter::number("bribe", "2", (0, 1000), "largest bribe"),
        Parameter::number("value", "5", (0, 1_000_000), "value of an item that gets through"),
        Parameter::number("fine", "1", (0, 1_000_000), "fine for an item that is found"),
        Parameter::number("compensation", "1", (0, 1_000_000), "paid for a vain inspection"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let [items, rounds, bribe] = ["items", "rounds", "bribe"].map(|name| values.get(name));
    let [value, fine, compensation] =
        ["value", "fine", "compensation"].map(|name| values.get(name) as i64);
    let label = |turn: usize, step: usize| match turn {
        0 => format!("load {step}"),
        _ if turn % 2 == 1 => format!("offer {step}"),
        _ => ["accept", "inspect"][step].into(),
    };
    enact(values.title("Sheriff"), ["Smuggler", "Sheriff"], &|past| {
        let turn = past.len();
        let seen =
            |from: usize| (from..turn).map(|at| label(at, past[at])).collect::<Vec<_>>().join(", ");
        let up_to = |most: usize| (0..=most).map(|step| label(turn, step));
        match *past {
            [] => Next::choice(0, "cargo", up_to(items)),
            [load, .., offer, inspects] if turn > 2 * rounds => {
                Next::end(match (inspects, load as i64) {
                    (0, load) => [load * value - offer as i64, offer as i64],
                    (_, 0) => [compensation, -compensation],
                    (_, load) => [-load * fine, load * fine],
                })
            }
            _ if turn % 2 == 1 => Next::choice(0, seen(0), up_to(bribe)),
            _ => Next::choice(1, seen(1), up_to(1)),
        }
    })
}
