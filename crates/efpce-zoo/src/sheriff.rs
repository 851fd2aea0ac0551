//! Sheriff (Farina, Ling, Fang and Sandholm 2019).
//!
//! The smuggler hides some illegal items in a cargo. In each round the smuggler offers a bribe and
//! the sheriff says whether they would inspect; only the last round binds. Without an inspection
//! the smuggler gains the items' value and pays the bribe. With one, the smuggler pays a fine for
//! each item, or is compensated if there is none.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::{append, unfold};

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

struct Terms {
    items: i64,
    rounds: usize,
    bribe: i64,
    value: i64,
    fine: i64,
    compensation: i64,
}

fn build(values: &Values) -> Result<Game, ZooError> {
    let [items, bribe, value, fine, compensation] =
        ["items", "bribe", "value", "fine", "compensation"].map(|name| values.get(name) as i64);
    let terms = Terms { items, rounds: values.get("rounds"), bribe, value, fine, compensation };
    let start = Sheriff { terms: &terms, moves: Vec::new() };
    unfold(values.title("Sheriff"), ["Smuggler", "Sheriff"], start)
}

#[derive(Clone)]
struct Sheriff<'a> {
    terms: &'a Terms,
    moves: Vec<Move>,
}

#[derive(Clone, Copy)]
enum Move {
    Load(i64),
    Offer(i64),
    Inspect(bool),
}

impl Sheriff<'_> {
    fn told(&self, moves: &[Move]) -> String {
        let mut view = String::new();
        for &step in moves {
            append(&mut view, ", ", &self.label(step));
        }
        view
    }
}

impl Position for Sheriff<'_> {
    type Move = Move;

    fn turn(&self) -> Turn {
        let terms = self.terms;
        match self.moves[..] {
            [] => Turn::Player(0, "cargo".into()),
            [Move::Load(items), .., Move::Offer(bribe), Move::Inspect(inspects)]
                if self.moves.len() > 2 * terms.rounds =>
            {
                let payoffs = match (inspects, items) {
                    (false, _) => [items * terms.value - bribe, bribe],
                    (true, 0) => [terms.compensation, -terms.compensation],
                    (true, _) => [-items * terms.fine, items * terms.fine],
                };
                Turn::End(payoffs.map(Into::into).into())
            }
            [.., Move::Offer(_)] => Turn::Player(1, self.told(&self.moves[1..])),
            _ => Turn::Player(0, self.told(&self.moves)),
        }
    }

    fn moves(&self) -> Vec<Move> {
        match self.moves.last() {
            None => (0..=self.terms.items).map(Move::Load).collect(),
            Some(Move::Offer(_)) => vec![Move::Inspect(false), Move::Inspect(true)],
            Some(_) => (0..=self.terms.bribe).map(Move::Offer).collect(),
        }
    }

    fn label(&self, step: Move) -> String {
        match step {
            Move::Load(items) => format!("load {items}"),
            Move::Offer(bribe) => format!("offer {bribe}"),
            Move::Inspect(false) => "accept".into(),
            Move::Inspect(true) => "inspect".into(),
        }
    }

    fn play(&mut self, step: Move) {
        self.moves.push(step);
    }
}
