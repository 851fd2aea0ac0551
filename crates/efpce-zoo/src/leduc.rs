//! Leduc hold'em (Southey et al. 2005), for any number of players.
//!
//! The deck has two suits. Each player antes a chip and gets one card. There are two rounds of
//! betting, with at most two raises each, of 2 chips and then of 4; between them one card is
//! turned up. A pair with it wins, or else the highest card; ties split the pot.

use efpce_game::Game;
use efpce_num::Rational;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::kuhn::rank_name;
use crate::position::{Position, Turn};
use crate::rules::{append, numbered_players, unfold};

const MAX_PLAYERS: usize = 4;
const MAX_RAISES: u8 = 2;

pub(crate) const FAMILY: Family = Family {
    name: "leduc",
    summary: "Leduc poker: one card each, one shared card, two rounds of betting",
    parameters: &[
        Parameter::number("players", "2", (2, MAX_PLAYERS as u64), "players"),
        Parameter::number("ranks", "players+1", (2, 100), "ranks, with two cards of each"),
        Parameter::switch("suits", "yes", "whether the two cards of a rank are told apart"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let players = values.get("players");
    let ranks = values.optional("ranks").map_or(players + 1, |ranks| ranks as usize);
    if 2 * ranks <= players {
        let least = players / 2 + 1;
        return Err(ZooError::Conflict(format!("{players} players need at least {least} ranks")));
    }
    let suits = values.is_on("suits");
    let suit = |card: usize| if suits { ["s", "h"][card % 2] } else { "" };
    let names: Vec<_> =
        (0..2 * ranks).map(|card| rank_name(card / 2, ranks) + suit(card)).collect();
    let start = Leduc {
        players,
        suits,
        names: &names,
        cards: [0; MAX_PLAYERS + 1],
        dealt: 0,
        stakes: [1; MAX_PLAYERS],
        folded: [false; MAX_PLAYERS],
        mover: 0,
        waiting: players,
        raises: 0,
        history: String::new(),
    };
    unfold(values.title("Leduc poker"), numbered_players(players), start)
}

#[derive(Clone)]
struct Leduc<'a> {
    players: usize,
    suits: bool,
    /// The name of each card. Cards `2r` and `2r + 1` have rank `r`.
    names: &'a [String],
    /// The players' cards, then the shared one.
    cards: [usize; MAX_PLAYERS + 1],
    dealt: usize,
    stakes: [i64; MAX_PLAYERS],
    folded: [bool; MAX_PLAYERS],
    mover: usize,
    /// How many players must still act in this round.
    waiting: usize,
    raises: u8,
    /// All that everybody saw.
    history: String,
}

#[derive(Clone, Copy)]
enum Move {
    Deal(usize),
    Fold,
    Call,
    Raise,
}

impl Leduc<'_> {
    fn still_in(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.players).filter(|&player| !self.folded[player])
    }

    fn is_second_round(&self) -> bool {
        self.dealt > self.players
    }

    fn is_dealing(&self) -> bool {
        self.dealt < self.players || self.waiting == 0
    }

    fn is_left(&self, card: usize) -> bool {
        !self.cards[..self.dealt].contains(&card)
    }

    fn highest_stake(&self) -> i64 {
        self.stakes.into_iter().fold(0, i64::max)
    }

    fn payoffs(&self) -> Vec<Rational> {
        let rank = |seat: usize| self.cards[seat] / 2;
        let hand = |player| (rank(player) == rank(self.players), rank(player));
        let best = self.still_in().map(hand).max();
        let wins = |player: usize| !self.folded[player] && Some(hand(player)) == best;
        let winners = (0..self.players).filter(|&player| wins(player)).count() as i64;
        let pot: i64 = self.stakes[..self.players].iter().sum();
        let share = |p| if wins(p) { pot } else { 0 } - self.stakes[p] * winners;
        (0..self.players).map(|player| Rational::new(share(player), winners)).collect()
    }

    fn word(&self, step: Move) -> &str {
        match step {
            Move::Deal(card) => &self.names[card],
            Move::Fold => "fold",
            Move::Call if self.raises == 0 => "check",
            Move::Call => "call",
            Move::Raise if self.raises == 0 => "bet",
            Move::Raise => "raise",
        }
    }

    fn deal(&mut self, card: usize) {
        self.cards[self.dealt] = card;
        self.dealt += 1;
        if self.is_second_round() {
            self.history.extend([" [", &self.names[card], "]"]);
            self.waiting = self.still_in().count();
            self.raises = 0;
            self.pass_turn_to(0);
        }
    }

    fn pass_turn_to(&mut self, seat: usize) {
        self.mover = seat % self.players;
        while self.folded[self.mover] {
            self.mover = (self.mover + 1) % self.players;
        }
    }
}

impl Position for Leduc<'_> {
    type Move = Move;

    fn turn(&self) -> Turn {
        if self.still_in().count() == 1 || (self.waiting == 0 && self.is_second_round()) {
            Turn::End(self.payoffs())
        } else if self.dealt < self.players {
            Turn::Chance(format!("deal to Player {}", self.dealt + 1))
        } else if self.waiting == 0 {
            Turn::Chance("shared card".into())
        } else {
            let colon = if self.history.is_empty() { "" } else { ": " };
            let card = &self.names[self.cards[self.mover]];
            Turn::Player(self.mover, [card, colon, &self.history].concat())
        }
    }

    fn moves(&self) -> Vec<Move> {
        if self.is_dealing() {
            // Without suits, the first card left of a rank stands for both.
            let stands =
                |card: usize| self.suits || card.is_multiple_of(2) || !self.is_left(card - 1);
            let cards = (0..self.names.len()).filter(|&card| self.is_left(card) && stands(card));
            return cards.map(Move::Deal).collect();
        }
        match self.raises {
            0 => vec![Move::Call, Move::Raise],
            MAX_RAISES => vec![Move::Fold, Move::Call],
            _ => vec![Move::Fold, Move::Call, Move::Raise],
        }
    }

    fn label(&self, step: Move) -> String {
        self.word(step).into()
    }

    fn play(&mut self, step: Move) {
        let mut history = std::mem::take(&mut self.history);
        if !matches!(step, Move::Deal(_)) {
            append(&mut history, " ", self.word(step));
        }
        self.history = history;
        match step {
            Move::Deal(card) => return self.deal(card),
            Move::Fold => self.folded[self.mover] = true,
            Move::Call => self.stakes[self.mover] = self.highest_stake(),
            Move::Raise => {
                let raise = if self.is_second_round() { 4 } else { 2 };
                self.stakes[self.mover] = self.highest_stake() + raise;
                self.raises += 1;
                self.waiting = self.still_in().count();
            }
        }
        self.waiting -= 1;
        self.pass_turn_to(self.mover + 1);
    }

    fn weight(&self, step: Move) -> i64 {
        match step {
            Move::Deal(card) if !self.suits && self.is_left(card ^ 1) => 2,
            _ => 1,
        }
    }
}
