//! One matrix: its payoffs, and the labels, players and title that stand around them.

use super::cell::{Cell, count_up, joined};
use super::grid::{Grid, Line};
use super::reader::Reader;
use super::rows::Row;
use crate::source::{Fault, count, position, quote};

/// A word that a number follows in a title, and not in a row that lacks a payoff.
const CAPTIONS: [&str; 8] =
    ["player", "game", "table", "matrix", "figure", "example", "exercise", "problem"];

pub(super) struct Matrix {
    /// The lines above it that label nothing.
    pub(super) texts: Vec<String>,
    /// Of the rows, then of the columns.
    pub(super) players: [Option<String>; 2],
    pub(super) labels: [Option<Vec<String>>; 2],
    /// Row by row. None is empty, and all are as long.
    pub(super) cells: Vec<Vec<Cell>>,
}

impl Matrix {
    /// The matrix of `rows`, whose cells hold the payoffs of so many `players`.
    pub(super) fn new(
        reader: &mut Reader,
        mut rows: Vec<Row>,
        players: usize,
    ) -> Result<Self, Fault> {
        let grid = reader.grid;
        let mut above = std::mem::take(&mut rows[0].above);
        let mut names = [None, None];
        if players == 1 {
            lift_numbered_header(reader, &mut rows, &mut above);
            names[0] = take_index_name(grid, &rows, &mut above);
            take_row_numbers(grid, &mut rows, above.last())?;
        }
        check_block(grid, &rows, players)?;
        let header = match above.last() {
            Some(line) => Header::new(grid, line, &rows, players)?,
            None => None,
        };
        if let Some(Header { corner, .. }) = &header {
            let line = above.pop().unwrap_or_default();
            if let Some((row, column)) = corner.first().and_then(|own| own.text.split_once('\\')) {
                names = [row, column].map(|name| Some(name.trim().into()));
            }
            names[1] = take_column_player(grid, &rows[0], &mut above).or(names[1].take());
            check_above(reader, &above, Some(&line), &rows, players)?;
        } else {
            check_above(reader, &above, None, &rows, players)?;
        }
        let row_labels = row_labels(grid, &rows, header.as_ref(), &mut names[0], players)?;
        let payoffs = &rows[0].payoffs;
        let has_gap = payoffs.windows(2).any(|two| two[1].gap_after(&two[0]) > 0);
        if header.is_none() && has_gap && !matches!(grid.delimiter, b' ' | b'\t') {
            reader.note("an empty column between the payoffs was ignored");
        }
        Ok(Self {
            texts: above.iter().map(|line| joined(line)).collect(),
            players: names,
            labels: [row_labels, header.map(|own| own.labels.iter().map(Cell::label).collect())],
            cells: rows.into_iter().map(|row| row.payoffs).collect(),
        })
    }

    pub(super) fn size(&self) -> [usize; 2] {
        [self.cells.len(), self.cells[0].len()]
    }

    /// Checks that this has the rows and columns of `first`.
    pub(super) fn check_like(&self, first: &Self) -> Result<(), Fault> {
        let (at, [height, width]) = (self.cells[0][0].at, first.size());
        if self.size() != first.size() {
            let cause = format!("this matrix is not {height} by {width}, as the first is");
            return Err(Fault::new(at, cause));
        }
        for (side, name) in ["rows", "columns"].into_iter().enumerate() {
            if let (Some(own), Some(theirs)) = (&self.labels[side], &first.labels[side])
                && own != theirs
            {
                let cause = format!("this matrix must have the same {name} as the first, in order");
                return Err(Fault::new(at, cause));
            }
        }
        Ok(())
    }
}

/// Where numbers label the columns, moves them above. The sign is the corner: it is blank, or is the
/// only word among numbers and they are in order, or reads like `Ann\Bob`.
fn lift_numbered_header(reader: &mut Reader, rows: &mut Vec<Row>, above: &mut Vec<Line>) {
    let [first, second, ..] = &rows[..] else { return };
    let width = first.labels.len() + first.payoffs.len();
    let is_indented = first.first().is_right_of(second.first());
    let fits = |row: &Row| row.payoffs.len() + usize::from(!row.labels.is_empty()) == width + 1;
    let are_numbered =
        rows[1..].iter().all(|row| row.labels.is_empty() && row.payoffs.len() == width);
    let values =
        || first.payoffs.iter().map(|cell| cell.text.replace(',', ".").parse::<f64>().ok());
    let are_sorted = values().is_sorted() || values().rev().is_sorted();
    let is_header = match &first.labels[..] {
        _ if is_indented && fits(second) => true,
        [] => !second.labels.is_empty() && second.payoffs.len() == width,
        [corner] => {
            corner.text.contains('\\') || (are_numbered && are_sorted && !corner.may_be_payoff())
        }
        _ => false,
    };
    // Below a line of labels, such a line is a row that lacks its own.
    let is_under_labels = above.last().is_some_and(|line| {
        line.len() == first.payoffs.len()
            && line.len() > 1
            && line[0].is_right_of(second.first())
            && reader.grid.phrases(line).len() > 1
    });
    if is_header && !is_under_labels {
        let Row { mut labels, payoffs, .. } = rows.remove(0);
        reader.note_line(payoffs[0].at, "was read as the labels of the columns, not as payoffs");
        let width = payoffs.len() + if is_indented { labels.len() } else { 0 };
        labels.extend(payoffs);
        // They are labels now, whatever they look like.
        above.push(labels.into_iter().map(as_text).collect());
        above.append(&mut rows[0].above);
        if rows.iter().all(|row| row.labels.is_empty() && row.payoffs.len() == width + 1) {
            rows.iter_mut().for_each(|row| row.labels.push(as_text(row.payoffs.remove(0))));
        }
    }
}

fn as_text(cell: Cell) -> Cell {
    let text = if cell.numbers > 0 { format!("'{}", cell.text) } else { cell.text };
    Cell { text, numbers: 0, is_quoted: true, ..cell }
}

/// Whether `labels` end with one in line with each of `cells`.
fn are_over(labels: &[Cell], cells: &[Cell]) -> bool {
    labels.len() >= cells.len()
        && labels.iter().rev().zip(cells.iter().rev()).all(|(a, b)| a.is_in_line_with(b))
}

/// pandas prints the name of the index on a line of its own, below the columns' labels.
fn take_index_name(grid: &Grid, rows: &[Row], above: &mut Vec<Line>) -> Option<String> {
    let [.., header, name] = &above[..] else { return None };
    let payoffs = &rows[0].payoffs[usize::from(rows[0].labels.is_empty())..];
    let is_name = grid.is_typed() && name.len() == 1 && name[0].columns.start == 0;
    // pandas pads that line with spaces, which tells it from a row that lacks its payoffs.
    let is_padded = grid.text.as_bytes().get(name[0].next.wrapping_sub(1)) == Some(&b' ');
    let is_below = payoffs.len() > 1 && are_over(&grid.phrases(header), payoffs);
    let is_name = is_name && is_below && (is_padded || rows[0].labels.is_empty());
    above.pop_if(|_| is_name).map(|name| joined(&name))
}

/// Where the first number of each row is its name, or the end of it, makes it a label.
fn take_row_numbers(grid: &Grid, rows: &mut [Row], header: Option<&Line>) -> Result<(), Fault> {
    let first = &rows[0];
    let (name, rest) = (&first.payoffs[0], &first.payoffs[1..]);
    let is_alike =
        |row: &Row| joined(&row.labels) == joined(&first.labels) && row.payoffs.len() > 1;
    if !rows.iter().all(is_alike) {
        return Ok(());
    }
    let counts = rows.len() > 1 && count_up(rows.iter().map(|row| &row.payoffs[0]));
    let forms = header.map(|line| [grid.phrases(line), line.clone()]);
    let labels = forms.iter().flatten().find(|line| line.len() == rest.len());
    let is_name = if let Some(word) = first.labels.last() {
        // "Plan 1" and "Plan 2", or a player's name and numbered rows.
        let is_over = labels.is_some_and(|labels| are_over(labels, rest));
        (grid.is_typed() && rows.len() > 1 && !word.may_be_payoff()) || is_over
    } else if let Some(labels) = labels {
        let is_indented = labels[0].is_right_of(name);
        let is_quoted = name.is_quoted && !rest[0].is_quoted;
        let is_one_word = rest.len() == 1 && !is_indented;
        if counts && !is_indented && !is_quoted && !is_one_word && grid.is_typed() {
            return Err(name.fault(
                "may name its row or be a payoff: put the columns' labels in line with their \
                 payoffs, or quote a title",
            ));
        }
        (is_indented && are_over(labels, rest))
            || (is_quoted && !is_one_word)
            || (counts && !is_one_word)
    } else {
        let corner = header.filter(|line| line.len() == rest.len() + 1).map(|line| &*line[0].text);
        corner.is_some_and(|own| own.contains('\\') || ["index", "Unnamed: 0"].contains(&own))
    };
    if is_name {
        for row in rows {
            let name = row.payoffs.remove(0);
            row.labels.push(Cell { is_quoted: false, ..as_text(name) });
        }
    }
    Ok(())
}

/// Checks that `rows` are one block of payoffs, with no cell missing.
fn check_block(grid: &Grid, rows: &[Row], players: usize) -> Result<(), Fault> {
    let full = &rows.iter().rev().max_by_key(|row| row.payoffs.len()).expect("has rows").payoffs;
    let fewest_labels = rows.iter().map(|row| row.labels.len()).filter(|&n| n > 0).min();
    let end = |cells: &[Cell]| cells.last().map(|cell| cell.columns.start);
    let has_columns = match grid.delimiter {
        b' ' => false,
        // Tabs may be repeated to line the cells up.
        b'\t' => {
            let is_followed = |cell: &Cell| grid.text.as_bytes()[cell.next - 1] == b'\t';
            rows.iter().all(|row| end(&row.payoffs) == end(full))
                || rows.iter().any(|row| row.payoffs.last().is_some_and(is_followed))
        }
        _ => true,
    };
    let line = || position(grid.text, full[0].at).0;
    for row in rows {
        let is_short = row.payoffs.len() < full.len();
        if let Some(line) = row.above.first() {
            return Err(line[usize::from(line.len() > 1)].no_payoff(players));
        } else if let Some(cell) = row.payoffs.iter().find(|cell| cell.numbers == 0) {
            return Err(cell.no_payoff(players));
        } else if let Some(cell) = row.labels.last().filter(|_| is_short)
            && (Some(row.labels.len()) > fewest_labels || cell.is_in_line_with(&full[0]))
        {
            return Err(cell.no_payoff(players));
        } else if is_short {
            let (found, expected) = (count(row.payoffs.len(), "cell"), full.len());
            let cause = format!(
                "this row has {found} of payoffs, but line {} has {expected}: is a cell empty?",
                line()
            );
            return Err(Fault::new(row.payoffs[0].at, cause));
        }
        let shifted = row.payoffs.iter().zip(full).find(|(cell, top)| !cell.is_in_line_with(top));
        if let Some((cell, _)) = shifted.filter(|_| has_columns) {
            let cause = format!("is not below a payoff of line {}: is a cell empty?", line());
            return Err(cell.fault(&cause));
        }
    }
    Ok(())
}

/// The line that labels the columns.
struct Header {
    /// What stands above the rows' labels.
    corner: Vec<Cell>,
    labels: Vec<Cell>,
}

impl Header {
    /// `None` if `line` is a title.
    fn new(grid: &Grid, line: &Line, rows: &[Row], players: usize) -> Result<Option<Self>, Fault> {
        let Row { labels: left, payoffs, .. } = &rows[0];
        let (width, phrases) = (payoffs.len(), grid.phrases(line));
        let is_indented = left.last().is_some_and(|label| line[0].is_right_of(label));
        let most = width + if is_indented { 0 } else { grid.phrases(left).len() };
        let forms = [&phrases, line];
        let is_shifted = !grid.is_typed() && left.is_empty() && line[0].is_right_of(&payoffs[0]);
        let found =
            forms.into_iter().find(|form| (width..=most).contains(&form.len()) && !is_shifted);
        if phrases.len() == 1 && is_title(grid, line, found, rows) {
            return Ok(None);
        }
        let Some(found) = found else {
            let is_spare = |label: &&Cell| {
                label.is_right_of(rows[0].first())
                    && !payoffs.iter().any(|cell| cell.is_in_line_with(label))
            };
            let spare =
                line.iter().find(is_spare).filter(|_| !grid.is_typed() && line.len() >= width);
            let row = || left.iter().chain(payoffs);
            let under =
                |label: &Cell| row().rfind(|cell| label.columns.start >= cell.columns.start);
            return Err(match spare.and_then(|label| Some((label, under(label)?))) {
                Some((label, cell)) if cell.is_in_line_with(label) => cell.no_payoff(players),
                Some((label, before)) => {
                    let cause = format!("the cell below {} is empty", quote(&label.text));
                    Fault::new(before.next, cause)
                }
                None => {
                    let (found, columns) = (count(phrases.len(), "label"), count(width, "column"));
                    let cause =
                        format!("this line has {found}, but the payoffs below have {columns}");
                    Fault::new(line[0].at, cause)
                }
            });
        };
        let (corner, labels) = found.split_at(found.len() - width);
        // Only the corner tells labels that look like payoffs from a row of spoilt ones.
        let is_set_off = is_indented
            || corner.first().is_some_and(|own| own.text.contains('\\'))
            || (corner.is_empty() && !left.is_empty() && labels.iter().all(|l| l.numbers == 1));
        let are_numbered = players > 1 && left.last().is_some_and(|label| label.numbers == 1);
        let is_doubtful = |cell: &&Cell| match cell.numbers {
            0 => is_spoilt(cell, labels.iter()) || (cell.starts_with_number() && corner.is_empty()),
            _ => !are_numbered,
        };
        match labels.iter().find(is_doubtful).filter(|_| !is_set_off) {
            Some(cell) => Err(cell.no_payoff(players)),
            None => Ok(Some(Self { corner: corner.to_vec(), labels: labels.to_vec() })),
        }
    }
}

/// Whether `cell` may be a payoff rather than one of `labels`. A word such as `NA` is a label beside other words.
fn is_spoilt<'a>(cell: &Cell, labels: impl Iterator<Item = &'a Cell>) -> bool {
    cell.may_be_payoff() && (cell.starts_with_number() || labels.take(16).all(Cell::may_be_payoff))
}

/// Whether `line`, which is one cell or one phrase, is a title rather than the labels that it `fits` as.
fn is_title(grid: &Grid, line: &Line, fits: Option<&Line>, rows: &[Row]) -> bool {
    let Row { labels: left, payoffs, .. } = &rows[0];
    if !grid.is_typed() {
        return line[0].columns.start < payoffs[0].columns.start.max(1);
    }
    let Some(labels) = fits else {
        // Single letters are no title.
        return line.len() == 1 || line.iter().any(|word| word.text.chars().count() > 1);
    };
    let is_caption = labels[0].numbers == 0 && labels.iter().any(|word| word.numbers > 0);
    let is_spaced = |row: &Row| row.labels.last().is_some_and(|l| row.payoffs[0].gap_after(l) > 1);
    match left.last() {
        _ if is_caption => true,
        None => !are_over(labels, payoffs),
        Some(label) => !line[0].is_right_of(label) && rows.iter().all(is_spaced),
    }
}

/// One name above the labels of the columns, perhaps repeated over each.
fn take_column_player(grid: &Grid, first: &Row, above: &mut Vec<Line>) -> Option<String> {
    let line = grid.phrases(above.last()?);
    let is_inside = match first.labels.last() {
        Some(label) => line[0].is_right_of(label),
        None => line[0].columns.start >= first.payoffs[0].columns.start.max(1),
    };
    let is_name = is_inside && line.iter().all(|cell| cell.text == line[0].text);
    above.pop_if(|_| is_name).map(|_| line[0].label())
}

/// Checks that the lines `above` the `header` are titles, and hide no labels or spoilt payoffs.
fn check_above(
    reader: &mut Reader,
    above: &[Line],
    header: Option<&Line>,
    rows: &[Row],
    players: usize,
) -> Result<(), Fault> {
    let (grid, first) = (reader.grid, &rows[0]);
    let most_labels = rows.iter().map(|row| row.labels.len()).max().unwrap_or(0);
    for (index, line) in above.iter().enumerate() {
        let phrases = grid.phrases(line);
        let is_labels = [&phrases, line].into_iter().any(|own| {
            // The first number of a row may be its name.
            let spare = first.payoffs.len().checked_sub(own.len());
            own.len() > 1
                && spare.is_some_and(|spare| spare <= 1 && are_over(own, &first.payoffs[spare..]))
        });
        let is_labels = is_labels && (phrases.len() > 1 || line[0].is_right_of(first.first()));
        if let Some(next) = above.get(index + 1).or(header).filter(|_| is_labels) {
            return Err(next[usize::from(next.len() > 1 && most_labels > 0)].no_payoff(players));
        }
        let Some(place) = line.iter().position(Cell::may_be_payoff) else { continue };
        let is_caption = CAPTIONS.iter().any(|word| line[0].text.eq_ignore_ascii_case(word));
        // How Julia heads a matrix: `2×2 Matrix{Int64}:`.
        let is_type = line[0].text.contains('×') && line[line.len() - 1].text.ends_with(':');
        let is_like_a_row = match header {
            None => place <= most_labels && (line.len() > 1 || first.payoffs.len() == 1),
            Some(_) => line.len() >= first.payoffs.len().max(2) && phrases.len() > 2,
        };
        let is_box = players > 2 && line[place].numbers == 1 && phrases.len() == 1;
        if is_caption || is_type || is_box {
            continue;
        } else if is_like_a_row {
            return Err(line[place].no_payoff(players));
        }
        reader.note_line(line[place].at, "was read as a title, not as payoffs");
    }
    Ok(())
}

/// The labels of the rows, if any has one. Text to their left names the row `player`.
fn row_labels(
    grid: &Grid,
    rows: &[Row],
    header: Option<&Header>,
    player: &mut Option<String>,
    players: usize,
) -> Result<Option<Vec<String>>, Fault> {
    let lefts: Vec<Line> = rows.iter().map(|row| grid.phrases(&row.labels)).collect();
    let lasts = || lefts.iter().filter_map(|left| left.last());
    let corner = header.map(|header| header.corner.last());
    let is_set_off = corner.is_some_and(|own| own.is_none_or(|own| own.text.contains('\\')));
    let are_numbers = lasts().all(|label| label.numbers == 1)
        && (header.is_some() || (rows.len() > 1 && count_up(lasts())));
    let is_constant =
        rows.len() > 1 && lasts().all(|own| Some(&own.text) == lasts().next().map(|l| &l.text));
    let (mut labels, mut named) = (Vec::new(), None);
    for (index, left) in lefts.iter().enumerate() {
        let Some((label, before)) = left.split_last() else {
            labels.push((index + 1).to_string());
            continue;
        };
        let last_word = &rows[index].labels[rows[index].labels.len() - 1];
        let is_doubtful = is_spoilt(label, lasts())
            || (last_word.numbers == 0 && is_spoilt(last_word, lasts()))
            || (header.is_none() && (label.starts_with_number() || is_constant));
        if is_doubtful && !is_set_off && !are_numbers {
            return Err(last_word.no_payoff(players));
        }
        // Text that differs from row to row names no player: a column of payoffs is spoilt.
        if !before.is_empty() && *named.get_or_insert_with(|| joined(before)) != joined(before) {
            return Err(label.fault("is neither a payoff nor the one label of its row"));
        }
        labels.push(label.label());
    }
    *player = named.or(player.take());
    Ok(lasts().next().map(|_| labels))
}
