//! Kuhn poker (Kuhn 1950), for any number of players.
//!
//! Each player antes a chip and gets one card. In turn they check or bet a chip; after a bet each
//! of the others folds or calls, once. The highest card still in takes the pot.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::{append, numbered_players, unfold};

pub(crate) const FAMILY: Family = Family {
    name: "kuhn",
    summary: "Kuhn poker: one card each, one round, one bet",
    parameters: &[
        Parameter::number("players", "2", (2, 7), "players"),
        Parameter::number("ranks", "players+1", (2, 1000), "cards in the deck"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let players = values.get("players");
    let ranks = values.optional("ranks").map_or(players + 1, |ranks| ranks as usize);
    if ranks < players {
        return Err(ZooError::Conflict(format!("{players} players need at least {players} ranks")));
    }
    let start = Kuhn { players, ranks, cards: vec![], bets: vec![], history: String::new() };
    unfold(values.title("Kuhn poker"), numbered_players(players), start)
}

/// The name of a rank, from 0 for the lowest. The highest is the king, in decks that have one.
pub(crate) fn rank_name(rank: usize, ranks: usize) -> String {
    match ranks - rank {
        _ if ranks > 12 => (rank + 1).to_string(),
        1 => "K".into(),
        2 => "Q".into(),
        3 => "J".into(),
        below => (14 - below).to_string(),
    }
}

#[derive(Clone)]
struct Kuhn {
    players: usize,
    ranks: usize,
    cards: Vec<usize>,
    /// Whether each move so far put in a chip.
    bets: Vec<bool>,
    history: String,
}

#[derive(Clone, Copy)]
enum Move {
    Deal(usize),
    Bet(bool),
}

impl Kuhn {
    fn opener(&self) -> Option<usize> {
        self.bets.iter().position(|&bet| bet)
    }

    fn payoffs(&self) -> Vec<i64> {
        let mut stakes = vec![1; self.players];
        for (turn, &bet) in self.bets.iter().enumerate() {
            stakes[turn % self.players] += i64::from(bet);
        }
        let winner = (0..self.players).max_by_key(|&player| (stakes[player], self.cards[player]));
        let pot: i64 = stakes.iter().sum();
        (0..self.players).map(|p| if Some(p) == winner { pot } else { 0 } - stakes[p]).collect()
    }
}

impl Position for Kuhn {
    type Move = Move;

    fn turn(&self) -> Turn {
        if self.cards.len() < self.players {
            return Turn::Chance(format!("deal to Player {}", self.cards.len() + 1));
        } else if self.bets.len() == self.opener().unwrap_or(0) + self.players {
            return Turn::End(self.payoffs().into_iter().map(Into::into).collect());
        }
        let player = self.bets.len() % self.players;
        let mut view = rank_name(self.cards[player], self.ranks);
        if !self.history.is_empty() {
            append(&mut view, ": ", &self.history);
        }
        Turn::Player(player, view)
    }

    fn moves(&self) -> Vec<Move> {
        if self.cards.len() == self.players {
            return vec![Move::Bet(false), Move::Bet(true)];
        }
        (0..self.ranks).filter(|card| !self.cards.contains(card)).map(Move::Deal).collect()
    }

    fn label(&self, step: Move) -> String {
        match (step, self.opener()) {
            (Move::Deal(card), _) => rank_name(card, self.ranks),
            (Move::Bet(false), None) => "check".into(),
            (Move::Bet(true), None) => "bet".into(),
            (Move::Bet(false), Some(_)) => "fold".into(),
            (Move::Bet(true), Some(_)) => "call".into(),
        }
    }

    fn play(&mut self, step: Move) {
        match step {
            Move::Deal(card) => self.cards.push(card),
            Move::Bet(bet) => {
                let label = self.label(step);
                append(&mut self.history, " ", &label);
                self.bets.push(bet);
            }
        }
    }
}
