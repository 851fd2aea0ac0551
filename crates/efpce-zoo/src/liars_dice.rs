//! Liar's Dice for two players, in one round.
//!
//! Each rolls their dice in secret. In turn they claim that so many of all the dice show some
//! face, each claim higher than the last, until one calls the other a liar. The highest face is
//! wild. Whoever was right wins 1 from the other.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::{append, numbered_players, unfold};

pub(crate) const FAMILY: Family = Family {
    name: "liars_dice",
    summary: "Liar's Dice: ever higher claims about hidden dice, until one is challenged",
    parameters: &[
        Parameter::number("sides", "4", (2, 9), "sides of a die"),
        Parameter::number("dice", "1", (1, 4), "dice for each player"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let (sides, dice) = (values.get("sides"), values.get("dice"));
    let start = LiarsDice { sides, dice, rolls: Vec::new(), claims: Vec::new(), called: false };
    unfold(values.title("Liar's Dice"), numbered_players(2), start)
}

#[derive(Clone)]
struct LiarsDice {
    sides: usize,
    dice: usize,
    rolls: Vec<usize>,
    claims: Vec<Claim>,
    called: bool,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Claim {
    count: usize,
    face: usize,
}

#[derive(Clone, Copy)]
enum Move {
    Roll(usize),
    Claim(Claim),
    Liar,
}

impl LiarsDice {
    fn is_true(&self, claim: &Claim) -> bool {
        let matching = self.rolls.iter().filter(|&&roll| roll == claim.face || roll == self.sides);
        matching.count() >= claim.count
    }

    fn view(&self, player: usize) -> String {
        let mut own = self.rolls[player * self.dice..][..self.dice].to_vec();
        own.sort_unstable();
        let mut view = String::from("rolled");
        for roll in own {
            append(&mut view, " ", &roll.to_string());
        }
        for (turn, &claim) in self.claims.iter().enumerate() {
            append(&mut view, if turn == 0 { ": " } else { " " }, &self.label(Move::Claim(claim)));
        }
        view
    }
}

impl Position for LiarsDice {
    type Move = Move;

    fn turn(&self) -> Turn {
        let (rolled, player) = (self.rolls.len(), self.claims.len() % 2);
        match self.claims.last() {
            None if rolled < 2 * self.dice => {
                let (owner, die) = (rolled / self.dice + 1, rolled % self.dice + 1);
                Turn::Chance(format!("die {die} of Player {owner}"))
            }
            Some(claim) if self.called => {
                let first: i64 = if self.is_true(claim) == (player == 1) { 1 } else { -1 };
                Turn::End(vec![first.into(), (-first).into()])
            }
            _ => Turn::Player(player, self.view(player)),
        }
    }

    fn moves(&self) -> Vec<Move> {
        if self.rolls.len() < 2 * self.dice {
            return (1..=self.sides).map(Move::Roll).collect();
        }
        let last = self.claims.last();
        let claims = (1..=2 * self.dice)
            .flat_map(|count| (1..=self.sides).map(move |face| Claim { count, face }));
        let higher = claims.filter(|claim| Some(claim) > last);
        higher.map(Move::Claim).chain(last.map(|_| Move::Liar)).collect()
    }

    fn label(&self, step: Move) -> String {
        match step {
            Move::Roll(face) => face.to_string(),
            Move::Claim(Claim { count, face }) => format!("{count}x{face}"),
            Move::Liar => "liar".into(),
        }
    }

    fn play(&mut self, step: Move) {
        match step {
            Move::Roll(face) => self.rolls.push(face),
            Move::Claim(claim) => self.claims.push(claim),
            Move::Liar => self.called = true,
        }
    }
}
