//! Rows with both players' payoffs as numbers of their own: in pairs, or as two matrices side by side.

use super::cell::Cell;
use super::grid::{Grid, Line};
use super::rows::Row;
use crate::source::Fault;

/// What the spacing and the labels of rows of numbers say.
#[derive(PartialEq)]
pub(super) enum Grouping {
    None,
    Pairs,
    /// Pairs, though two matrices of two columns would look much the same.
    LikelyPairs,
    Halves,
    PairsOrHalves,
}

/// Where the right half of the payoffs of `row` starts, with its label if it has one.
fn middle(row: &Row) -> usize {
    let label = row.payoffs.iter().position(|cell| cell.numbers == 0);
    label.unwrap_or(row.payoffs.len().div_ceil(2))
}

/// Whether the gaps before the cells that `start` a group are wider than all others.
fn is_grouped(cells: &[Cell], starts: impl Fn(usize) -> bool) -> bool {
    let gaps = |between: bool| {
        let places = (1..cells.len()).filter(|&at| starts(at) == between);
        places.map(|at| cells[at].gap_after(&cells[at - 1])).collect::<Vec<_>>()
    };
    cells.len() >= 4 && gaps(true).iter().min() > gaps(false).iter().max()
}

/// The texts of the two halves of `line`, after any corner, if they are the same but for their order.
fn repeated(line: &[Cell]) -> Option<[Vec<&str>; 2]> {
    let halves = [&line[line.len() % 2..line.len().div_ceil(2)], &line[line.len().div_ceil(2)..]];
    let texts = halves.map(|half| half.iter().map(|cell| &*cell.text).collect::<Vec<_>>());
    let mut sorted = texts.clone();
    sorted.iter_mut().for_each(|half| half.sort_unstable());
    (sorted[0] == sorted[1] && sorted[0].first() != sorted[0].last()).then_some(texts)
}

/// The line above `rows` in phrases and in words.
fn headers(grid: &Grid, rows: &[Row]) -> Vec<Line> {
    rows[0].above.last().map_or(Vec::new(), |line| vec![grid.phrases(line), line.clone()])
}

/// Whether the first of `rows` numbers the pairs of the second.
fn numbers_the_pairs(rows: &[Row]) -> bool {
    matches!(rows, [first, second, ..] if first.labels.is_empty()
        && first.payoffs.len() > 1
        && first.payoffs.len() == second.payoffs.len() / 2
        && first.first().is_right_of(second.first()))
}

pub(super) fn grouping(grid: &Grid, rows: &[Row]) -> Grouping {
    let (width, headers) = (rows[rows.len() - 1].payoffs.len(), headers(grid, rows));
    let is_labelled = !rows[rows.len() - 1].labels.is_empty();
    let in_halves = rows.iter().all(|row| is_grouped(&row.payoffs, |at| at == middle(row)));
    let in_pairs =
        width % 2 == 0 && rows.iter().all(|row| is_grouped(&row.payoffs, |at| at % 2 == 0));
    let repeats_label = |row: &Row| {
        let again = row.payoffs.get(middle(row)).map(|cell| &cell.text);
        again.is_some() && again == row.labels.last().map(|label| &label.text)
    };
    let is_full = |line: &&Line| line.len() + 1 >= width;
    let repeats_header = headers.iter().filter(is_full).any(|line| repeated(line).is_some());
    let is_set_off = |line: &&Line| line[0].columns.start > 0 || grid.phrases(line).len() > 1;
    let has_labels = |count| headers.iter().filter(is_set_off).any(|line| line.len() == count);
    let is_indented = headers.first().is_some_and(|line| line[0].columns.start > 0);
    if rows[rows.len() / 2..].iter().all(repeats_label) || (repeats_header && in_halves) {
        Grouping::Halves
    } else if repeats_header {
        Grouping::PairsOrHalves
    } else if has_labels(width) || (has_labels(width + 1) && is_labelled) {
        Grouping::None
    } else if numbers_the_pairs(rows) || (in_pairs && width > 4) {
        Grouping::Pairs
    } else if in_halves && width > 4 {
        Grouping::Halves
    } else if width >= 4 && width % 2 == 0 && has_labels(width / 2) && (is_indented || in_pairs) {
        if in_halves { Grouping::LikelyPairs } else { Grouping::Pairs }
    } else if in_pairs && is_labelled && grid.is_typed() {
        Grouping::LikelyPairs
    } else if in_pairs {
        Grouping::PairsOrHalves
    } else {
        Grouping::None
    }
}

/// `rows`, with each two numbers made one cell.
pub(super) fn paired(grid: &Grid, mut rows: Vec<Row>) -> Result<Vec<Row>, Fault> {
    let is_numbered = numbers_the_pairs(&rows);
    if is_numbered {
        let Row { mut above, payoffs, .. } = rows.remove(0);
        above.push(payoffs);
        rows[0].above.splice(0..0, above);
    } else if headers(grid, &rows).iter().any(|line| repeated(line).is_some()) {
        // It names the players under each label.
        rows[0].above.pop();
    }
    for row in &mut rows {
        if is_numbered
            && row.labels.is_empty()
            && row.payoffs.len() % 2 == 1
            && row.payoffs.len() > 1
        {
            row.labels.push(row.payoffs.remove(0));
        }
        let pair = |two: &[Cell]| match (two, two.iter().find(|cell| cell.numbers != 1)) {
            (_, Some(cell)) => Err(cell.no_payoff(1)),
            ([a, b], _) if grid.is_typed() || b.gap_after(a) == 0 => {
                Ok(a.through(b, format!("({}; {})", a.text, b.text)))
            }
            _ => Err(two[0].fault("lacks the other payoff of its pair: is a cell empty?")),
        };
        row.payoffs = row.payoffs.chunks(2).map(pair).collect::<Result<_, _>>()?;
    }
    Ok(rows)
}

/// The left and the right matrix of `rows`.
pub(super) fn halves(grid: &Grid, mut rows: Vec<Row>) -> Result<[Vec<Row>; 2], Fault> {
    let mut right = Vec::new();
    for row in &mut rows {
        let mut payoffs = row.payoffs.split_off(middle(row));
        let Some(first) = payoffs.iter().position(|cell| cell.numbers > 0) else {
            let cell = payoffs.first().unwrap_or(&row.payoffs[0]);
            return Err(cell.fault("is in a row that has no payoffs of a second matrix"));
        };
        let labels = payoffs.drain(..first).collect();
        right.push(Row { above: Vec::new(), blanks: 0, labels, payoffs });
    }
    let headers = headers(grid, &rows);
    let mut above = std::mem::take(&mut rows[0].above);
    if let [earlier @ .., last] = &above[..]
        && earlier
            .iter()
            .any(|line| line.len() + 1 >= 2 * right[0].payoffs.len() && repeated(line).is_some())
    {
        return Err(last[usize::from(last.len() > 1)].no_payoff(1));
    }
    if let Some((line, [left, again])) = headers.iter().find_map(|l| Some((l, repeated(l)?))) {
        let (own, other) = line.split_at(line.len().div_ceil(2));
        if left != again {
            return Err(other[0].fault("starts columns that must be the first matrix's, in order"));
        }
        above.pop();
        headings_apart(grid, &mut above, &mut right[0]);
        above.push(own.to_vec());
    } else {
        headings_apart(grid, &mut above, &mut right[0]);
    }
    rows[0].above = above;
    Ok([rows, right])
}

/// Where the last line `above` has a heading for each matrix, gives the second to the `right` one.
fn headings_apart(grid: &Grid, above: &mut [Line], right: &mut Row) {
    if let Some(line) = above.last_mut()
        && let [first, second] = &grid.phrases(line)[..]
    {
        let title = |cell: &Cell| vec![Cell { columns: 0..0, ..cell.clone() }];
        *line = title(first);
        right.above.push(title(second));
    }
}
