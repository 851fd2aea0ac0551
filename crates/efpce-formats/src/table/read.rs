//! Reads a table as a game in which the row player and the column player move once, unseen.

use efpce_game::{Game, GameBuilder, GameError};
use efpce_num::Rational;

use super::heading::{Heading, heading};
use super::layout::{self, Row};
use super::split::{self, Delimiter};
use crate::OneMatrix;
use crate::gambit::INFOSET_LABEL;
use crate::numbers::Numbers;
use crate::source::{Fault, position, quote};

/// Both players' payoffs, row after row.
type Payoffs = Vec<[Rational; 2]>;

/// The game in `text`; `None` if it is nothing like a table.
pub(crate) fn read_table(
    text: &str,
    one_matrix: Option<OneMatrix>,
    numbers: &mut Numbers,
    notices: &mut Vec<String>,
) -> Result<Option<Game>, Fault> {
    let delimiter = split::delimiter(text);
    let lines = split::lines(text, delimiter);
    let mut tuples = lines.iter().flatten().filter(|cell| cell.numbers > 1);
    let pairs = match one_matrix {
        None => tuples.next().is_some(),
        Some(_) => match tuples.find(|cell| !cell.could_be_decimal()) {
            Some(cell) => {
                return Err(Fault::new(
                    cell.at,
                    format!("this cell holds both payoffs, {NO_OPTION}"),
                ));
            }
            None => false,
        },
    };
    let (mut rows, below) = layout::rows(lines, pairs, delimiter)?;
    let is_lone_cell = |row: &Row| row.payoffs.len() == 1 && row.above.is_empty();
    if rows.is_empty() || (rows.len() == 1 && is_lone_cell(&rows[0])) {
        return Ok(None);
    }
    let at = rows[0].payoffs[0].at;
    let mut reader = TableReader { text, delimiter, numbers, notices };
    let (heading, payoffs) = match one_matrix {
        Some(kind) => reader.one_matrix(&mut rows, kind)?,
        None if pairs => reader.pairs(&rows)?,
        None => reader.singles(&mut rows)?,
    };
    for label in heading.strategies.iter().filter_map(|labels| labels.last()) {
        if SUMMARIES.iter().any(|word| label.eq_ignore_ascii_case(word)) {
            notices.push(format!(
                "{} was read as a strategy; remove it if it only sums up the others",
                quote(label)
            ));
        }
    }
    if let Some(line) = below.first() {
        let line = position(text, line[0].at).0;
        notices.push(format!("the text below the table, from line {line}, was ignored"));
    }
    build(heading, payoffs).map(Some).map_err(|error| Fault::new(at, error))
}

/// What spreadsheets call a last row or column that is no strategy.
const SUMMARIES: [&str; 7] = ["total", "grand total", "sum", "mean", "average", "min", "max"];

const NO_OPTION: &str = "so `zero_sum` and `symmetric` do not apply";

struct TableReader<'a, 'n> {
    text: &'a str,
    delimiter: Delimiter,
    numbers: &'a mut Numbers<'n>,
    notices: &'a mut Vec<String>,
}

impl TableReader<'_, '_> {
    /// Each cell holds both payoffs.
    fn pairs(&mut self, rows: &[Row]) -> Result<(Heading, Payoffs), Fault> {
        layout::check_block(self.text, rows, true, self.delimiter)?;
        let cells = || rows.iter().flat_map(|row| &row.payoffs);
        let payoffs = cells().map(|cell| cell.pair(self.numbers)).collect::<Result<_, _>>()?;
        if cells().all(|cell| cell.could_be_decimal()) {
            self.notices.push(format!(
                "cells such as {} were read as two payoffs, not as a number with a decimal comma",
                quote(&rows[0].payoffs[0].text)
            ));
        }
        Ok((heading(rows, rows[0].payoffs.len(), self.delimiter)?, payoffs))
    }

    /// Each cell holds one number: there are two matrices, or two cells under each label.
    fn singles(&mut self, rows: &mut Vec<Row>) -> Result<(Heading, Payoffs), Fault> {
        if layout::take_size(rows, 2)?.is_some() || layout::is_two_matrices(rows) {
            let second = rows.split_off(rows.len() / 2);
            return self.two_matrices(std::mem::take(rows), second);
        }
        layout::lift_numeric_labels(rows, self.delimiter);
        let numbers = self.matrix(rows)?;
        let width = rows[0].payoffs.len();
        let is_halved = rows[0].above.last().is_some_and(|header| {
            header.len() * 2 == width && header.len() > 1 && header[0].column > 0
        });
        if !is_halved {
            let cause = "this table has one number to a cell. If they are the row player's payoffs, \
                         pass `zero_sum` or `symmetric`; otherwise write cells such as (3, 1), or a \
                         blank line and then the column player's matrix";
            return Err(Fault::new(rows[0].payoffs[0].at, cause));
        }
        self.notices
            .push("the two numbers under each label were read as the two players' payoffs".into());
        let payoffs = numbers.chunks(2).map(|pair| [pair[0].clone(), pair[1].clone()]);
        Ok((heading(rows, width / 2, self.delimiter)?, payoffs.collect()))
    }

    fn two_matrices(
        &mut self,
        mut first: Vec<Row>,
        mut second: Vec<Row>,
    ) -> Result<(Heading, Payoffs), Fault> {
        layout::lift_numeric_labels(&mut first, self.delimiter);
        layout::lift_numeric_labels(&mut second, self.delimiter);
        let (of_row, of_column) = (self.matrix(&first)?, self.matrix(&second)?);
        let (width, at) = (first[0].payoffs.len(), second[0].payoffs[0].at);
        if second.len() != first.len() || second[0].payoffs.len() != width {
            let cause = format!("this matrix is not {} by {width}, as the first is", first.len());
            return Err(Fault::new(at, cause));
        }
        let named = heading(&first, width, self.delimiter)?;
        let again = heading(&second, width, self.delimiter)?;
        if !second[0].labels.is_empty() && again.strategies[0] != named.strategies[0] {
            return Err(Fault::new(
                at,
                "this matrix must have the same rows as the first, in their order",
            ));
        }
        self.notices.push(
            "two matrices were read, the row player's and then the column player's, with the same \
             rows and columns"
                .into(),
        );
        Ok((named, of_row.into_iter().zip(of_column).map(<[Rational; 2]>::from).collect()))
    }

    fn one_matrix(
        &mut self,
        rows: &mut Vec<Row>,
        kind: OneMatrix,
    ) -> Result<(Heading, Payoffs), Fault> {
        if layout::take_size(rows, 1)?.is_none() && layout::is_two_matrices(rows) {
            let at = rows[rows.len() / 2].payoffs[0].at;
            return Err(Fault::new(at, format!("a second matrix starts here, {NO_OPTION}")));
        }
        layout::lift_numeric_labels(rows, self.delimiter);
        let own = self.matrix(rows)?;
        let (height, width) = (rows.len(), rows[0].payoffs.len());
        if kind == OneMatrix::Symmetric && height != width {
            let cause =
                format!("`symmetric` needs a square table, but this is {height} by {width}");
            return Err(Fault::new(rows[0].payoffs[0].at, cause));
        }
        let other = |cell: usize| match kind {
            OneMatrix::ZeroSum => -own[cell].clone(),
            OneMatrix::Symmetric => own[cell % width * width + cell / width].clone(),
        };
        let payoffs = (0..own.len()).map(|cell| [own[cell].clone(), other(cell)]).collect();
        Ok((heading(rows, width, self.delimiter)?, payoffs))
    }

    fn matrix(&mut self, rows: &[Row]) -> Result<Vec<Rational>, Fault> {
        layout::check_block(self.text, rows, false, self.delimiter)?;
        let cells = || rows.iter().flat_map(|row| &row.payoffs);
        if let Some(cell) = rows[0].above.last().into_iter().flatten().find(|cell| cell.numbers > 0)
        {
            let line = position(self.text, cell.at).0;
            self.notices
                .push(format!("line {line} was read as a heading or labels, not as payoffs"));
        }
        if let Some(cell) = cells().find(|cell| cell.could_be_thousands()) {
            if cells().any(|cell| cell.could_be_decimal()) {
                return Err(cell.fault("has a point, but other cells have decimal commas: write no thousands separators"));
            } else if self.delimiter == Delimiter::Mark(';') {
                self.notices.push(format!(
                    "the point in {} was read as a decimal point",
                    quote(&cell.text)
                ));
            }
        }
        cells().map(|cell| cell.single(self.numbers)).collect()
    }
}

fn build(heading: Heading, payoffs: Payoffs) -> Result<Game, GameError> {
    let Heading { title, comment, players, strategies: [rows, columns] } = heading;
    let width = columns.len();
    let mut tree = GameBuilder::new(players)?;
    tree.title(title).comment(comment);
    let row = tree.infoset(0, INFOSET_LABEL, rows)?;
    let column = tree.infoset(1, INFOSET_LABEL, columns)?;
    tree.decision(row)?;
    for (cell, pair) in payoffs.into_iter().enumerate() {
        if cell % width == 0 {
            tree.decision(column)?;
        }
        tree.leaf(pair)?;
    }
    tree.finish()
}
