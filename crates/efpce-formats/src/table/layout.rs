//! Tells the rows of payoffs from the text above, between and below them.

use super::cell::Cell;
use super::split::{Delimiter, Line};
use crate::source::{Fault, count, position};

/// A line of payoffs.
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

/// The rows of `lines`, and the text below them. In a table of `pairs`, a lone number is a label.
pub(super) fn rows(
    lines: Vec<Line>,
    pairs: bool,
    delimiter: Delimiter,
) -> Result<(Vec<Row>, Vec<Line>), Fault> {
    let is_payoff = |cell: &Cell| cell.numbers > usize::from(pairs);
    let is_typed = matches!(delimiter, Delimiter::Spaces(_));
    let widest = lines.iter().map(|line| line.iter().filter(|cell| is_payoff(cell)).count()).max();
    let (mut rows, mut above, mut blanks) = (Vec::<Row>::new(), Vec::new(), 0);
    for mut line in lines {
        // Such as "Player 1" above a matrix, or a title with a year.
        let is_caption = !pairs
            && widest > Some(1)
            && line.iter().filter(|cell| is_payoff(cell)).count() == 1
            && line[0].numbers == 0
            && is_typed;
        match line.iter().position(is_payoff) {
            _ if line.is_empty() => blanks += 1,
            Some(first) if !is_caption => {
                let payoffs = line.split_off(first);
                rows.push(Row { above: std::mem::take(&mut above), blanks, labels: line, payoffs });
                blanks = 0;
            }
            _ => above.push(line),
        }
    }
    let is_labelled = rows.last().is_some_and(|row| !row.labels.is_empty());
    for line in above.iter().filter(|_| !rows.is_empty()) {
        let is_wide = !is_typed && line.len() > 1;
        if is_wide || line.iter().any(|cell| cell.numbers > 0) {
            return Err(no_payoff(&line[usize::from(is_labelled).min(line.len() - 1)], pairs));
        }
    }
    Ok((rows, above))
}

pub(super) fn no_payoff(cell: &Cell, pairs: bool) -> Fault {
    cell.fault(match pairs {
        true => "stands where a cell of two payoffs is expected, such as 3,1 or (3, 1)",
        false => "stands where a payoff is expected, such as 3, -1/2 or 0.25",
    })
}

/// Where numbers label the columns, moves them out of the payoffs, and those that label the rows.
///
/// The sign is the corner: it is blank, or is text above numbers, or reads like `Ann\Bob`.
pub(super) fn lift_numeric_labels(rows: &mut Vec<Row>, delimiter: Delimiter) {
    let [first, second, ..] = &rows[..] else { return };
    let width = first.payoffs.len();
    let is_indented = first.payoffs[0].column > 0 || matches!(delimiter, Delimiter::Spaces(_));
    let has_extra = |row: &Row| row.labels.is_empty() && row.payoffs.len() == width + 1;
    let is_header = match first.labels.last() {
        None => is_indented && (!second.labels.is_empty() || rows[1..].iter().all(has_extra)),
        Some(corner) => corner.text.contains('\\') || rows[1..].iter().all(has_extra),
    };
    if !is_header {
        return;
    }
    let Row { mut above, mut labels, payoffs, .. } = rows.remove(0);
    labels.extend(payoffs);
    above.push(labels);
    rows[0].above.splice(0..0, above);
    for row in rows.iter_mut().filter(|row| row.payoffs.len() == width + 1) {
        row.labels.push(row.payoffs.remove(0));
    }
}

/// Checks that `rows` are one block of payoffs, with no cell missing.
pub(super) fn check_block(
    text: &str,
    rows: &[Row],
    pairs: bool,
    delimiter: Delimiter,
) -> Result<(), Fault> {
    let first =
        &rows.iter().rev().max_by_key(|row| row.payoffs.len()).expect("there are rows").payoffs;
    let fewest_labels =
        rows.iter().map(|row| row.labels.len()).filter(|&n| n > 0).min().unwrap_or(0);
    for (index, row) in rows.iter().enumerate() {
        if let Some(line) = row.above.first().filter(|_| index > 0) {
            return Err(no_payoff(&line[usize::from(line.len() > 1)], pairs));
        } else if let Some(cell) = row.payoffs.iter().find(|cell| cell.numbers == 0) {
            return Err(no_payoff(cell, pairs));
        }
        let is_short = row.payoffs.len() < first.len();
        if let Some(cell) = row.labels.last()
            && is_short
            && (row.labels.len() > fewest_labels || cell.column == first[0].column)
        {
            return Err(no_payoff(cell, pairs));
        }
        let line = || position(text, first[0].at).0;
        if is_short {
            let (found, expected) = (count(row.payoffs.len(), "cell"), first.len());
            let cause = format!(
                "this row has {found} of payoffs, but line {} has {expected}: is a cell empty?",
                line()
            );
            return Err(Fault::new(row.payoffs[0].at, cause));
        }
        // Spaces and tabs may be repeated to line the cells up.
        let has_columns = matches!(delimiter, Delimiter::Mark(mark) if mark != '\t');
        let shifted = row.payoffs.iter().zip(first).find(|(cell, top)| cell.column != top.column);
        if let Some((cell, _)) = shifted.filter(|_| has_columns) {
            let cause = format!("is not below a payoff of line {}: is a cell empty?", line());
            return Err(cell.fault(&cause));
        }
    }
    Ok(())
}

/// Removes a first line that gives the numbers of rows and columns, and returns the first.
pub(super) fn take_size(rows: &mut Vec<Row>, matrices: usize) -> Result<Option<usize>, Fault> {
    let [first, second, rest @ ..] = &rows[..] else { return Ok(None) };
    let ([height, width], []) = (&first.payoffs[..], &first.labels[..]) else { return Ok(None) };
    let (Ok(height @ 1..), Ok(width @ 1..)) =
        (height.text.parse::<u32>(), width.text.parse::<u32>())
    else {
        return Ok(None);
    };
    let (height, width, found) = (height as usize, width as usize, rows.len() - 1);
    let stands_apart = second.blanks > rest.first().map_or(0, |third| third.blanks);
    let is_width = second.payoffs.len() == width;
    let fits = is_width && found == matrices.saturating_mul(height);
    if fits && (matrices == 2 || width != 2 || stands_apart) {
        let size = rows.remove(0);
        rows[0].above.splice(0..0, size.above);
        return Ok(Some(height));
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
    Ok(None)
}

/// Whether the widest gap among `rows` is the one in the middle.
pub(super) fn is_two_matrices(rows: &[Row]) -> bool {
    let gap = |index: usize| (rows[index].above.len(), rows[index].blanks);
    let middle = rows.len() / 2;
    rows.len().is_multiple_of(2)
        && middle > 1
        && (1..rows.len()).all(|index| index == middle || gap(index) < gap(middle))
}
