//! Battleship (Farina, Ling, Fang and Sandholm 2019).
//!
//! In turn the players place their ships in secret, each on a board of their own, and then fire,
//! never twice at one cell. Both see every shot, and whether it missed, hit or sank a ship. The
//! game ends when a fleet is sunk or the shots run out. Sinking a ship gains 1; losing one costs
//! more, so that both would rather keep the peace.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::position::{Position, Turn};
use crate::rules::{append, numbered_players, unfold};

pub(crate) const FAMILY: Family = Family {
    name: "battleship",
    summary: "Battleship: hide ships and fire in turn, where a loss outweighs a sinking",
    parameters: &[
        Parameter::number("width", "3", (1, 8), "columns of the board"),
        Parameter::number("height", "1", (1, 8), "rows of the board"),
        Parameter::number("shots", "2", (1, 64), "shots for each player"),
        Parameter::number("ships", "1", (1, 3), "ships for each player"),
        Parameter::number("length", "1", (1, 8), "cells that a ship covers"),
        Parameter::number("loss", "2", (0, 1_000_000), "cost of losing a ship"),
    ],
    build,
};

/// A set of cells, one bit each, row by row.
type Cells = u64;

struct Board {
    width: usize,
    cells: usize,
    shots: usize,
    ships: usize,
    loss: i64,
    /// Where a ship can lie: across first, then down.
    berths: Vec<Cells>,
}

fn build(values: &Values) -> Result<Game, ZooError> {
    let [width, height, shots, ships, length, loss] =
        ["width", "height", "shots", "ships", "length", "loss"].map(|name| values.get(name));
    let (cells, berths) = (width * height, berths(width, height, length));
    let board = Board { width, cells, shots, ships, loss: loss as i64, berths };
    if !board.has_room(0, ships) {
        let why =
            format!("a {width}x{height} board cannot hold {ships} ship(s) of length {length}");
        return Err(ZooError::Conflict(why));
    } else if shots > cells {
        return Err(ZooError::Conflict(format!("{shots} shots need at least {shots} cells")));
    }
    let start = Battleship { board: &board, moves: Vec::new() };
    unfold(values.title("Battleship"), numbered_players(2), start)
}

fn berths(width: usize, height: usize, length: usize) -> Vec<Cells> {
    let ship = |bow: usize, stride: usize| (0..length).map(|i| 1 << (bow + i * stride)).sum();
    let across = (0..width * height).filter(|cell| cell % width + length <= width);
    let down = (0..width * height).filter(|cell| length > 1 && cell / width + length <= height);
    across.map(|bow| ship(bow, 1)).chain(down.map(|bow| ship(bow, width))).collect()
}

impl Board {
    /// Where the first of `ships` more ships can lie, so that the rest still fit.
    fn free_berths(&self, taken: Cells, ships: usize) -> impl Iterator<Item = Cells> {
        let fits = move |ship: &Cells| ship & taken == 0 && self.has_room(ship | taken, ships - 1);
        self.berths.iter().copied().filter(fits)
    }

    fn has_room(&self, taken: Cells, ships: usize) -> bool {
        ships == 0 || self.free_berths(taken, ships).next().is_some()
    }

    /// "B1" for a cell, "A1-C1" for a ship.
    fn name(&self, cells: Cells) -> String {
        let name = |cell: u32| {
            let (row, column) = (cell as usize / self.width, cell as usize % self.width);
            format!("{}{}", char::from(b'A' + column as u8), row + 1)
        };
        let (first, last) = (cells.trailing_zeros(), cells.ilog2());
        if first == last { name(first) } else { format!("{}-{}", name(first), name(last)) }
    }
}

#[derive(Clone)]
struct Battleship<'a> {
    board: &'a Board,
    /// The ships and then the shots, the players alternating.
    moves: Vec<Cells>,
}

/// The share of `player` in a list of alternating moves.
fn own(moves: &[Cells], player: usize) -> impl Iterator<Item = Cells> {
    moves.iter().copied().skip(player).step_by(2)
}

impl Battleship<'_> {
    fn is_placing(&self) -> bool {
        self.moves.len() < 2 * self.board.ships
    }

    fn ships_and_shots(&self) -> (&[Cells], &[Cells]) {
        self.moves.split_at(self.moves.len().min(2 * self.board.ships))
    }

    fn lost(&self, player: usize) -> usize {
        let (ships, shots) = self.ships_and_shots();
        let struck: Cells = own(shots, 1 - player).sum();
        own(ships, player).filter(|ship| ship & !struck == 0).count()
    }

    fn view(&self, player: usize) -> String {
        let (ships, shots) = self.ships_and_shots();
        let mut view = String::new();
        for ship in own(ships, player) {
            append(&mut view, " ", &self.board.name(ship));
        }
        view = if view.is_empty() { "empty board".into() } else { format!("at {view}") };
        for (turn, &shot) in shots.iter().enumerate() {
            let struck: Cells = own(&shots[..=turn], turn % 2).sum();
            let result = match own(ships, 1 - turn % 2).find(|ship| ship & shot != 0) {
                None => "miss",
                Some(ship) if ship & !struck == 0 => "sunk",
                Some(_) => "hit",
            };
            let event = format!("{} {result}", self.board.name(shot));
            append(&mut view, if turn == 0 { ": " } else { ", " }, &event);
        }
        view
    }
}

impl Position for Battleship<'_> {
    type Move = Cells;

    fn turn(&self) -> Turn {
        let (board, lost) = (self.board, [self.lost(0), self.lost(1)]);
        if lost.contains(&board.ships) || self.moves.len() == 2 * (board.ships + board.shots) {
            let payoff = |player: usize| lost[1 - player] as i64 - board.loss * lost[player] as i64;
            return Turn::End(vec![payoff(0).into(), payoff(1).into()]);
        }
        let player = self.moves.len() % 2;
        Turn::Player(player, self.view(player))
    }

    fn moves(&self) -> Vec<Cells> {
        let ((ships, shots), player) = (self.ships_and_shots(), self.moves.len() % 2);
        if self.is_placing() {
            let left = self.board.ships - ships.len() / 2;
            return self.board.free_berths(own(ships, player).sum(), left).collect();
        }
        let struck: Cells = own(shots, player).sum();
        (0..self.board.cells).map(|cell| 1 << cell).filter(|shot| shot & struck == 0).collect()
    }

    fn label(&self, cells: Cells) -> String {
        format!("{} {}", if self.is_placing() { "place" } else { "fire" }, self.board.name(cells))
    }

    fn play(&mut self, cells: Cells) {
        self.moves.push(cells);
    }
}
