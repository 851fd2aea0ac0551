//! Tells the rows of payoffs from the text above, between and below them.

use super::cell::Cell;
use super::grid::Line;
use super::reader::Reader;
use crate::source::{Fault, count};

/// A line of payoffs.
#[derive(Clone)]
pub(super) struct Row {
    /// The lines of text between the last row and this one.
    pub(super) above: Vec<Line>,
    /// The blank lines there.
    pub(super) blanks: usize,
    /// The cells to the left of the payoffs.
    pub(super) labels: Vec<Cell>,
    /// At least one.
    pub(super) payoffs: Vec<Cell>,
}

impl Row {
    pub(super) fn first(&self) -> &Cell {
        self.labels.first().unwrap_or(&self.payoffs[0])
    }

    /// How much parts it from the last row.
    pub(super) fn gap(&self) -> (usize, usize) {
        (self.above.len(), self.blanks)
    }
}

/// The rows whose cells hold the payoffs of so many `players`. With several, a lone number is a label.
pub(super) fn rows(reader: &mut Reader, players: usize) -> Result<Vec<Row>, Fault> {
    let grid = reader.grid;
    let is_payoff = |cell: &Cell| cell.numbers > usize::from(players > 1);
    let run = |line: &Line| line.iter().rev().take_while(|cell| is_payoff(cell)).count();
    let has_captions = grid.is_typed() && players == 1 && grid.lines.iter().any(|l| run(l) > 1);
    let (mut rows, mut above, mut blanks) = (Vec::<Row>::new(), Vec::new(), 0);
    for line in &grid.lines {
        // Such as "Player 1" above a matrix, or a title with a year.
        let is_caption = has_captions
            && line.first().is_some_and(|first| first.numbers == 0)
            && !line.windows(2).any(|two| two.iter().all(is_payoff));
        match line.iter().position(is_payoff) {
            _ if line.is_empty() => blanks += 1,
            Some(first) if !is_caption => {
                let (labels, payoffs) = (line[..first].to_vec(), line[first..].to_vec());
                rows.push(Row { above: std::mem::take(&mut above), blanks, labels, payoffs });
                blanks = 0;
            }
            _ => above.push(line.clone()),
        }
    }
    if let Some(last) = rows.last() {
        below(reader, &above, last.labels.len(), last.payoffs.len(), players)?;
    }
    Ok(rows)
}

/// Notes the `lines` below a last row of so many `labels` and `payoffs`, unless one may be a spoilt row.
pub(super) fn below(
    reader: &mut Reader,
    lines: &[Line],
    labels: usize,
    payoffs: usize,
    players: usize,
) -> Result<(), Fault> {
    for line in lines {
        let is_remark = line.iter().take(2).any(|cell| cell.text.ends_with(':'));
        let is_lone_label = labels > 0 && line.len() == 1 && !line[0].text.contains(' ');
        let is_wide = reader.grid.phrases(line).len() > 1 || line.len() == labels + payoffs;
        let is_like_a_row = !is_remark && (is_lone_label || (is_wide && line.len() > 1));
        let doubtful = line.iter().find(|cell| cell.may_be_payoff()).filter(|_| !is_remark);
        if let Some(cell) = doubtful {
            return Err(cell.no_payoff(players));
        } else if is_like_a_row {
            return Err(line[labels.min(line.len() - 1)].no_payoff(players));
        }
    }
    if let Some(line) = lines.first() {
        reader.note_line(line[0].at, "and any other text below the table was ignored");
    }
    Ok(())
}

/// Removes a first line that gives the numbers of rows and columns, and says whether there was one.
pub(super) fn take_size(rows: &mut Vec<Row>, matrices: usize) -> Result<bool, Fault> {
    let [first, second, rest @ ..] = &rows[..] else { return Ok(false) };
    let ([height, width], []) = (&first.payoffs[..], &first.labels[..]) else { return Ok(false) };
    let (Ok(height @ 1..), Ok(width @ 1..)) =
        (height.text.parse::<u16>(), width.text.parse::<u16>())
    else {
        return Ok(false);
    };
    let (height, width, found) = (usize::from(height), usize::from(width), rows.len() - 1);
    let stands_apart = second.blanks > rest.first().map_or(0, |third| third.blanks);
    let is_width = second.payoffs.len() == width;
    let fits = is_width && found == matrices.saturating_mul(height);
    if fits && (matrices == 2 || width != 2 || stands_apart) {
        let size = rows.remove(0);
        rows[0].above.splice(0..0, size.above);
        return Ok(true);
    } else if stands_apart && is_width {
        let expected = match matrices {
            1 => "one matrix of that size",
            _ => "two matrices of that size, or one with `zero_sum` or `symmetric`",
        };
        let found = count(found, "row");
        let cause = format!(
            "this reads as a size, {height} by {width}, but is followed by {found}: expected {expected}"
        );
        return Err(Fault::new(first.payoffs[0].at, cause));
    }
    Ok(false)
}

/// Whether the widest gap among `rows` is the one in the middle.
pub(super) fn is_two_matrices(rows: &[Row]) -> bool {
    let middle = rows.len() / 2;
    rows.len().is_multiple_of(2)
        && middle > 1
        && (1..rows.len()).all(|index| index == middle || rows[index].gap() < rows[middle].gap())
}
