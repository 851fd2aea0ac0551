//! What a layout makes of a grid: its payoffs, and the notes on how they were read.

use std::collections::HashMap;

use efpce_num::Rational;

use super::cell::{Cell, Figure, around_comma, figures};
use super::grid::Grid;
use crate::numbers::Numbers;
use crate::source::{Fault, position, quote};

/// A game in strategic form.
pub(super) struct Table {
    /// The title, and then the lines of the comment.
    pub(super) texts: Vec<String>,
    pub(super) players: Vec<String>,
    pub(super) strategies: Vec<Vec<String>>,
    /// For each profile, with the last player's strategy changing fastest.
    pub(super) payoffs: Vec<Vec<Rational>>,
}

/// One attempt to read a grid.
pub(super) struct Reader<'a> {
    pub(super) grid: &'a Grid<'a>,
    numbers: Numbers<'a>,
    notes: Vec<String>,
    /// For each player, the unit of their first payoff other than 0.
    units: HashMap<usize, Option<char>>,
    is_marked: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, literal_numbers: bool) -> Self {
        let numbers = Numbers::new(literal_numbers);
        let mut reader =
            Self { grid, numbers, notes: Vec::new(), units: HashMap::new(), is_marked: false };
        if let Some(at) = grid.skipped {
            reader.note_line(at, "has a number outside the table, which was ignored");
        }
        reader
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        // Many boxes may have the same to note.
        if self.notes.len() < 20 && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn note_line(&mut self, at: usize, remark: &str) {
        if self.notes.len() < 20 {
            self.note(format!("line {} {remark}", position(self.grid.text, at).0));
        }
    }

    pub(super) fn notes(self) -> impl Iterator<Item = String> {
        self.notes.into_iter().chain(self.numbers.notices())
    }

    /// The payoff of `player` that is all of `cell`.
    pub(super) fn single(&mut self, cell: &Cell, player: usize) -> Result<Rational, Fault> {
        let decimal = || Figure { digits: cell.text.clone(), unit: None, is_marked: false };
        match &figures(&cell.text)[..] {
            [figure] => self.number(cell, figure, player),
            _ if cell.could_be_decimal() => self.number(cell, &decimal(), player),
            _ => Err(cell.no_payoff(1)),
        }
    }

    /// The payoffs of all `players`, which `cell` holds.
    pub(super) fn tuple(&mut self, cell: &Cell, players: usize) -> Result<Vec<Rational>, Fault> {
        let figures = figures(&cell.text);
        if figures.len() == 1 {
            return Err(cell.fault(
                "is one number, but other cells hold several payoffs; if they hold decimal commas, \
                 write 1.5 for 1,5",
            ));
        } else if figures.len() != players {
            return Err(cell.fault(&format!(
                "holds {} numbers, not {players}. Write decimals with a point and no thousands \
                 separators, and a game of many players with one row to a profile",
                figures.len()
            )));
        } else if around_comma(&cell.text).is_some_and(|(_, n)| n.len() > 1 && n.starts_with('0')) {
            return Err(cell.fault("reads like one number with a comma, not like two payoffs"));
        }
        figures.iter().enumerate().map(|(player, one)| self.number(cell, one, player)).collect()
    }

    /// A comma that is left in one number is a decimal comma, unless it could part thousands.
    fn number(&mut self, cell: &Cell, figure: &Figure, player: usize) -> Result<Rational, Fault> {
        let read = match around_comma(&figure.digits) {
            Some((whole, part)) if part.len() == 3 && whole.len() <= 3 && whole != "0" => {
                let cause =
                    "has a comma that may mark decimals or thousands: write a point, or no mark";
                return Err(cell.fault(cause));
            }
            Some(_) => self.numbers.read_with_decimal_comma(&figure.digits),
            None => self.numbers.read_afresh(&figure.digits),
        };
        let number = read.map_err(|cause| Fault::new(cell.at, cause))?;
        if figure.is_marked && !std::mem::replace(&mut self.is_marked, true) {
            self.note(format!("marks beside payoffs, as in {}, were ignored", quote(&cell.text)));
        }
        if number.is_zero() {
            return Ok(number);
        }
        let units = [*self.units.entry(player).or_insert(figure.unit), figure.unit];
        if units[0] != units[1] && (units.contains(&Some('%')) || !units.contains(&None)) {
            return Err(cell.fault("is not in the unit of the numbers before it"));
        } else if figure.unit == Some('%') {
            self.note("percentages were read as hundredths: 50% is 1/2");
            return Ok(number / &Rational::from(100));
        }
        Ok(number)
    }
}
