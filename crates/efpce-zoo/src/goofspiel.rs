//! Goofspiel (Ross 1971), by default with hidden bids (Lanctot et al. 2009).
//!
//! Each player holds the cards 1 to n. Prizes worth 1 to n come up one by one, and all bid a card
//! at once. The single highest bid takes the prize; on a tie nobody does. The last round, which
//! leaves no choice, is not in the tree.

use efpce_game::Game;
use efpce_num::Rational;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::{append, numbered_players, unfold};

pub(crate) const FAMILY: Family = Family {
    name: "goofspiel",
    summary: "Goofspiel: bid your cards for prizes, all at once",
    parameters: &[
        Parameter::number("players", "2", (2, 10), "players"),
        Parameter::number("cards", "3", (2, 7), "cards in each hand, and prizes"),
        Parameter::word("order", &["descending", "ascending", "random"], "order of the prizes"),
        Parameter::switch("hidden", "yes", "whether players learn only who won, not the bids"),
        Parameter::word("payoff", &["win", "points"], "play to win (zero-sum) or for the prizes"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let (players, cards) = (values.get("players"), values.get("cards"));
    let prizes = match values.get("order") {
        0 => (1..=cards).rev().collect(),
        1 => (1..=cards).collect(),
        _ => Vec::new(),
    };
    let (hidden, for_points) = (values.is_on("hidden"), values.get("payoff") == 1);
    let start = Goofspiel { players, cards, hidden, for_points, prizes, bids: Vec::new() };
    unfold(values.title("Goofspiel"), numbered_players(players), start)
}

#[derive(Clone)]
struct Goofspiel {
    players: usize,
    cards: usize,
    hidden: bool,
    for_points: bool,
    /// The prizes whose order is settled.
    prizes: Vec<usize>,
    /// Round by round, each player's bid.
    bids: Vec<usize>,
}

fn winner(bids: &[usize]) -> Option<usize> {
    let highest = bids.iter().max()?;
    let first = bids.iter().position(|bid| bid == highest);
    first.filter(|_| bids.iter().filter(|&bid| bid == highest).count() == 1)
}

impl Goofspiel {
    fn round(&self) -> usize {
        self.bids.len() / self.players
    }

    fn is_drawing(&self) -> bool {
        self.prizes.len() == self.round()
    }

    fn view(&self, player: usize) -> String {
        let mut view = String::new();
        for (bids, prize) in self.bids.chunks_exact(self.players).zip(&self.prizes) {
            let seen = match winner(bids) {
                _ if !self.hidden => {
                    let bids: Vec<_> = bids.iter().map(usize::to_string).collect();
                    format!("bids {}", bids.join("-"))
                }
                None => format!("bid {}, tied", bids[player]),
                Some(winner) if winner == player => format!("bid {}, won", bids[player]),
                Some(winner) => format!("bid {}, lost to {}", bids[player], winner + 1),
            };
            append(&mut view, "; ", &format!("prize {prize}: {seen}"));
        }
        append(&mut view, "; ", &format!("prize {}", self.prizes[self.round()]));
        view
    }

    fn payoffs(&self) -> Vec<Rational> {
        let mut end = self.clone();
        while end.round() < self.cards {
            end.play(end.moves()[0]);
        }
        let mut points = vec![0; self.players];
        for (bids, &prize) in end.bids.chunks(self.players).zip(&end.prizes) {
            if let Some(winner) = winner(bids) {
                points[winner] += prize as i64;
            }
        }
        let best = points.iter().copied().fold(0, i64::max);
        let winners = points.iter().filter(|&&own| own == best).count() as i64;
        let losers = self.players as i64 - winners;
        let payoff = |own: i64| match own {
            _ if self.for_points => own.into(),
            _ if losers == 0 => Rational::ZERO,
            _ if own == best => Rational::new(1, winners),
            _ => Rational::new(-1, losers),
        };
        points.into_iter().map(payoff).collect()
    }
}

impl Position for Goofspiel {
    type Move = usize;

    fn turn(&self) -> Turn {
        let player = self.bids.len() % self.players;
        if self.round() + 1 == self.cards {
            Turn::End(self.payoffs())
        } else if self.is_drawing() {
            Turn::Chance("next prize".into())
        } else {
            Turn::Player(player, self.view(player))
        }
    }

    fn moves(&self) -> Vec<usize> {
        let own = || self.bids.iter().skip(self.bids.len() % self.players).step_by(self.players);
        let is_gone = |card: &usize| {
            if self.is_drawing() { self.prizes.contains(card) } else { own().any(|b| b == card) }
        };
        (1..=self.cards).filter(|card| !is_gone(card)).collect()
    }

    fn label(&self, card: usize) -> String {
        format!("{} {card}", if self.is_drawing() { "prize" } else { "bid" })
    }

    fn play(&mut self, card: usize) {
        if self.is_drawing() { self.prizes.push(card) } else { self.bids.push(card) }
    }
}
