//! The layouts that are made of matrices: of pairs, one for each player, a single one, or boxes.

use efpce_num::Rational;

use super::cell::Cell;
use super::matrix::Matrix;
use super::reader::{Reader, Table};
use super::rows::{Row, is_two_matrices, rows, take_size};
use super::wide::{self, Grouping};
use crate::source::{Fault, quote};
use crate::{Layout, OneMatrix, ReadOptions};

pub(super) const NO_OPTION: &str = "so `zero_sum` and `symmetric` do not apply";

/// What spreadsheets call a last row or column that may be no strategy.
const SUMMARIES: [&str; 7] = ["total", "grand total", "sum", "mean", "average", "min", "max"];

/// The table that the grid's matrices make; `None` if it has no row of payoffs.
pub(super) fn read(reader: &mut Reader, options: &ReadOptions) -> Result<Option<Table>, Fault> {
    let cells = || reader.grid.lines.iter().flatten();
    let holding = |count| cells().filter(|cell| cell.numbers == count).count();
    let tuple = cells().find(|cell| cell.numbers > 1 && !cell.could_be_decimal());
    let players = match (options.one_matrix, tuple) {
        (Some(_), Some(cell)) => {
            return Err(Fault::new(cell.at, format!("this cell holds both payoffs, {NO_OPTION}")));
        }
        (Some(_), None) => 1,
        (None, None) if options.layout == Some(Layout::Matrices) => 1,
        _ if holding(3) > holding(2) => 3,
        _ => 1 + usize::from(cells().any(|cell| cell.numbers > 1)),
    };
    let rows = rows(reader, players)?;
    if rows.is_empty() || matches!(&rows[..], [r] if r.payoffs.len() == 1 && r.above.is_empty()) {
        return Ok(None);
    }
    let table = match (players, options.one_matrix) {
        (3, _) => boxes(reader, rows),
        (2, _) => pairs(reader, rows),
        (_, Some(kind)) => one_matrix(reader, rows, kind, options.layout),
        (_, None) => singles(reader, rows, options.layout),
    }?;
    for label in table.strategies.iter().filter_map(|labels| labels.last()) {
        if SUMMARIES.iter().any(|word| label.eq_ignore_ascii_case(word)) {
            let label = quote(label);
            reader.note(format!(
                "{label} was read as a strategy; remove it if it only sums up the others"
            ));
        }
    }
    Ok(Some(table))
}

fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

fn table(reader: &Reader, matrix: Matrix, payoffs: Vec<Vec<Rational>>) -> Table {
    let (size, usual) = (matrix.size(), reader.grid.players.clone());
    let usual = usual.unwrap_or(["Row".into(), "Column".into()]);
    let players = matrix.players.into_iter().zip(usual).map(|(own, usual)| own.unwrap_or(usual));
    let labels = matrix.labels.into_iter().zip(size);
    let strategies = labels.map(|(own, count)| own.unwrap_or_else(|| numbered(count))).collect();
    Table { texts: matrix.texts, players: players.collect(), strategies, payoffs }
}

/// Each cell holds both payoffs.
fn pairs(reader: &mut Reader, rows: Vec<Row>) -> Result<Table, Fault> {
    let matrix = Matrix::new(reader, rows, 2)?;
    let cells = || matrix.cells.iter().flatten();
    let payoffs = cells().map(|cell| reader.tuple(cell, 2)).collect::<Result<_, _>>()?;
    if cells().all(Cell::could_be_decimal) {
        reader.note(format!(
            "cells such as {} were read as two payoffs, not as a number with a decimal comma",
            quote(&matrix.cells[0][0].text)
        ));
    }
    Ok(table(reader, matrix, payoffs))
}

/// Each cell holds three payoffs, and the third player chooses among matrices one below another.
fn boxes(reader: &mut Reader, rows: Vec<Row>) -> Result<Table, Fault> {
    let has_text = rows[1..].iter().any(|row| !row.above.is_empty());
    let widest = rows[1..].iter().map(|row| row.blanks).max().unwrap_or(0).max(1);
    let starts = |row: &Row| if has_text { !row.above.is_empty() } else { row.blanks == widest };
    let blocks: Vec<_> = rows.chunk_by(|_, next| !starts(next)).collect();
    if blocks.len() == 1 || (blocks.len() == rows.len() && !has_text) {
        return Err(rows[0].payoffs[0].fault(
            "holds more than two numbers. For three players, write a matrix under a heading for each \
             strategy of the third; for any number, one row to a profile. Write decimals with a point",
        ));
    }
    let boxes = blocks.iter().map(|rows| Matrix::new(reader, rows.to_vec(), 3));
    let mut boxes = boxes.collect::<Result<Vec<_>, _>>()?;
    let mut names = numbered(boxes.len());
    for (index, matrix) in boxes.iter().enumerate().skip(1) {
        matrix.check_like(&boxes[0])?;
        if matrix.texts.len() > 1 {
            return Err(blocks[index][0].above[0][0].no_payoff(3));
        }
    }
    if boxes[1..].iter().any(|matrix| !matrix.texts.is_empty()) {
        for (name, matrix) in names.iter_mut().zip(&mut boxes) {
            *name = matrix.texts.pop().unwrap_or(std::mem::take(name));
        }
    }
    let ([height, width], mut payoffs) = (boxes[0].size(), Vec::new());
    for cell in 0..height * width {
        for matrix in &boxes {
            payoffs.push(reader.tuple(&matrix.cells[cell / width][cell % width], 3)?);
        }
    }
    reader.note("three players were read: the first chooses the row, the second the column, the third the box");
    let mut table = table(reader, boxes.swap_remove(0), payoffs);
    table.players.push("Box".into());
    table.strategies.push(names);
    Ok(table)
}

/// Each cell holds one number, and there are some for each player.
fn singles(
    reader: &mut Reader,
    mut rows: Vec<Row>,
    layout: Option<Layout>,
) -> Result<Table, Fault> {
    let grid = reader.grid;
    if layout != Some(Layout::Pairs) && (take_size(&mut rows, 2)? || is_two_matrices(&rows)) {
        let second = rows.split_off(rows.len() / 2);
        return two_matrices(reader, [rows, second]);
    }
    let at = rows[0].payoffs[0].at;
    let grouping = match layout {
        Some(Layout::Pairs) => Grouping::Pairs,
        Some(Layout::Matrices) => Grouping::Halves,
        _ => wide::grouping(grid, &rows),
    };
    match grouping {
        Grouping::Halves => two_matrices(reader, wide::halves(grid, rows)?),
        Grouping::Pairs | Grouping::LikelyPairs => {
            reader.note("each two numbers in a row were read as the two players' payoffs");
            if grouping == Grouping::LikelyPairs {
                reader.note("if they are two matrices side by side, pass `layout = matrices`");
            }
            pairs(reader, wide::paired(grid, rows)?)
        }
        Grouping::PairsOrHalves => Err(flaw(&rows).unwrap_or(Fault::new(
            at,
            "these numbers may be pairs of payoffs, or two matrices side by side: pass \
             `layout = pairs` or `layout = matrices`",
        ))),
        Grouping::None => {
            numbers(reader, rows, 0)?;
            let cause = "this table has one number to a cell. If they are the row player's payoffs, \
                         pass `zero_sum` or `symmetric`; otherwise write cells such as (3, 1), or a \
                         blank line and then the column player's matrix, or pass `layout`";
            Err(Fault::new(at, cause))
        }
    }
}

/// What is wrong with `rows` under any layout: text among the numbers, or a short row.
fn flaw(rows: &[Row]) -> Option<Fault> {
    let most = rows.iter().map(|row| row.payoffs.len()).max()?;
    let mut texts = rows.iter().flat_map(|row| row.labels.iter().skip(1).chain(&row.payoffs));
    let text = texts.find(|cell| cell.numbers == 0).map(|cell| cell.no_payoff(1));
    let short = rows.iter().find(|row| row.payoffs.len() < most);
    text.or(short.map(|row| row.first().fault("starts a row that lacks a payoff")))
}

fn two_matrices(reader: &mut Reader, [first, second]: [Vec<Row>; 2]) -> Result<Table, Fault> {
    let (mut first, of_row) = numbers(reader, first, 0)?;
    let (second, of_column) = numbers(reader, second, 1)?;
    second.check_like(&first)?;
    let names = |matrix: &Matrix, words: [&str; 2]| {
        let heading = matrix.texts.last().map_or(String::new(), |own| own.to_lowercase());
        heading.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word))
    };
    let (row, column) = (["row", "1"], ["column", "2"]);
    if names(&first, column)
        && !names(&first, row)
        && names(&second, row)
        && !names(&second, column)
    {
        let cause = "by its heading this is the row player's matrix, which must come first";
        return Err(Fault::new(second.cells[0][0].at, cause));
    }
    let heading = match &second.texts[..] {
        [] => String::new(),
        texts => format!(", headed {}", quote(&texts.join(" "))),
    };
    reader.note(format!(
        "two matrices were read, the row player's and then the column player's{heading}, with the \
         same rows and columns"
    ));
    for (own, other) in first.labels.iter_mut().zip(second.labels) {
        *own = own.take().or(other);
    }
    let payoffs = of_row.into_iter().zip(of_column).map(|(a, b)| vec![a, b]).collect();
    Ok(table(reader, first, payoffs))
}

fn one_matrix(
    reader: &mut Reader,
    mut rows: Vec<Row>,
    kind: OneMatrix,
    layout: Option<Layout>,
) -> Result<Table, Fault> {
    if !take_size(&mut rows, 1)? && layout != Some(Layout::Matrix) {
        let doubt = match wide::grouping(reader.grid, &rows) {
            _ if is_two_matrices(&rows) => Some((rows.len() / 2, "a second matrix starts here")),
            Grouping::None => None,
            Grouping::Halves => Some((0, "these are two matrices side by side")),
            _ => Some((0, "these numbers come in pairs")),
        };
        if let Some((row, doubt)) = doubt {
            let cause =
                format!("{doubt}, {NO_OPTION}; if all is one matrix, add `layout = matrix`");
            return Err(Fault::new(rows[row].payoffs[0].at, cause));
        }
    }
    let (matrix, own) = numbers(reader, rows, 0)?;
    let [height, width] = matrix.size();
    if kind == OneMatrix::Symmetric {
        let at = matrix.cells[0][0].at;
        if height != width {
            let cause =
                format!("`symmetric` needs a square table, but this is {height} by {width}");
            return Err(Fault::new(at, cause));
        } else if let [Some(rows), Some(columns)] = &matrix.labels
            && rows != columns
            && rows.iter().all(|label| columns.contains(label))
        {
            return Err(Fault::new(at, "`symmetric` needs the rows in the order of the columns"));
        }
    }
    note_extremes(reader, "column", own.chunks(width).map(|row| row.iter().collect()));
    let column = |first| own.iter().skip(first).step_by(width).collect();
    note_extremes(reader, "row", (0..width).map(column));
    let payoffs =
        (0..own.len()).map(|cell| vec![own[cell].clone(), other_payoff(kind, &own, width, cell)]);
    Ok(table(reader, matrix, payoffs.collect()))
}

/// What the column player gets in a `cell` of the row player's matrix.
pub(super) fn other_payoff(
    kind: OneMatrix,
    own: &[Rational],
    width: usize,
    cell: usize,
) -> Rational {
    match kind {
        OneMatrix::ZeroSum => -own[cell].clone(),
        OneMatrix::Symmetric => own[cell % width * width + cell / width].clone(),
    }
}

/// Notes a last row or column that has just the least or the greatest of each of the `lines` across it.
fn note_extremes<'a>(
    reader: &mut Reader,
    side: &str,
    lines: impl Iterator<Item = Vec<&'a Rational>>,
) {
    let (mut are_least, mut are_greatest, mut count) = (true, true, 0);
    for line in lines {
        let [rest @ .., last] = &line[..] else { return };
        are_least &= rest.len() > 1 && rest.iter().min() == Some(last);
        are_greatest &= rest.len() > 1 && rest.iter().max() == Some(last);
        count += 1;
    }
    if count > 1 && are_least != are_greatest {
        let what = if are_least { "minima" } else { "maxima" };
        reader.note(format!(
            "the last {side} has just the {what} of the others, and was read as a strategy; remove \
             it if it is none"
        ));
    }
}

/// Whether `label` is like "Row min" or "column maxima", as textbooks head the margins of a matrix.
fn is_margin(label: &str) -> bool {
    let label = label.to_lowercase();
    let words: Vec<_> = label.split([' ', '_', '.']).filter(|word| !word.is_empty()).collect();
    let extremes = ["min", "max", "minimum", "maximum", "minima", "maxima"];
    matches!(words[..], ["row" | "col" | "column", what] if extremes.contains(&what))
}

/// A matrix of one number to a cell, and those numbers row by row. They are those of `player`.
pub(super) fn numbers(
    reader: &mut Reader,
    mut rows: Vec<Row>,
    player: usize,
) -> Result<(Matrix, Vec<Rational>), Fault> {
    let left_out = |side, label: &str| {
        format!(
            "the {side} {} was left out: it sums up the others, and is no strategy",
            quote(label)
        )
    };
    let label = super::cell::joined(&rows[rows.len() - 1].labels);
    if rows.len() > 2 && is_margin(&label) {
        rows.pop();
        reader.note(left_out("row", &label));
    }
    let mut matrix = Matrix::new(reader, rows, 1)?;
    let columns = matrix.labels[1].as_mut().filter(|labels| labels.len() > 2);
    if let Some(label) = columns.and_then(|labels| labels.pop_if(|label| is_margin(label))) {
        matrix.cells.iter_mut().for_each(|row| row.truncate(row.len() - 1));
        reader.note(left_out("column", &label));
    }
    let cells = || matrix.cells.iter().flatten();
    if let Some(cell) = cells().find(|cell| cell.could_be_thousands()) {
        if cells().any(Cell::could_be_decimal) {
            return Err(cell.fault(
                "has a point, but other cells have decimal commas: write no thousands separators",
            ));
        } else if reader.grid.delimiter == b';' {
            reader.note(format!("the point in {} was read as a decimal point", quote(&cell.text)));
        }
    }
    let numbers = cells().map(|cell| reader.single(cell, player)).collect::<Result<_, _>>()?;
    Ok((matrix, numbers))
}
