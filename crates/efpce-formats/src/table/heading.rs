//! The title, players and strategies that the text around a table gives.

use super::cell::Cell;
use super::layout::{Row, no_payoff};
use super::split::{Delimiter, Line};
use crate::source::{Fault, count};

pub(super) struct Heading {
    pub(super) title: String,
    pub(super) comment: String,
    pub(super) players: [String; 2],
    /// Those of the rows, then those of the columns.
    pub(super) strategies: [Vec<String>; 2],
}

fn joined(cells: &[Cell]) -> String {
    cells.iter().map(Cell::label).collect::<Vec<_>>().join(" ")
}

fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// The heading of `rows`, which make `width` strategies of the column player.
pub(super) fn heading(rows: &[Row], width: usize, delimiter: Delimiter) -> Result<Heading, Fault> {
    let mut heading = Heading {
        title: String::new(),
        comment: String::new(),
        players: ["Row".into(), "Column".into()],
        strategies: [numbered(rows.len()), numbered(width)],
    };
    let is_typed = matches!(delimiter, Delimiter::Spaces(_));
    let mut row_player = None;
    for (index, row) in rows.iter().enumerate() {
        match &row.labels[..] {
            [] => {}
            [player @ .., label] if !player.is_empty() && delimiter != Delimiter::Spaces(1) => {
                // Text that differs from row to row names no player: a column of payoffs is spoilt.
                if row_player.get_or_insert_with(|| joined(player)) != &joined(player) {
                    return Err(label.fault("is neither a payoff nor the one label of its row"));
                }
                heading.players[0] = joined(player);
                heading.strategies[0][index] = label.label();
            }
            words => heading.strategies[0][index] = joined(words),
        }
    }
    let mut above = &rows[0].above[..];
    if let [rest @ .., last] = above
        && let Some(labels) = header(last, &rows[0], width, is_typed)?
    {
        let (corner, labels) = labels.split_at(labels.len() - width);
        heading.strategies[1] = labels.to_vec();
        if let Some((row, column)) = corner.first().and_then(|text| text.split_once('\\')) {
            heading.players = [row.trim().into(), column.trim().into()];
        }
        above = rest;
        if let [rest @ .., last] = above
            && let [player] = &last[..]
            && player.column >= rows[0].payoffs[0].column.max(1)
        {
            heading.players[1] = player.label();
            above = rest;
        }
    }
    let mut texts = above.iter().map(|line| joined(line));
    heading.title = texts.next().unwrap_or_default();
    heading.comment = texts.collect::<Vec<_>>().join("\n");
    Ok(heading)
}

/// The labels of the columns, after any corner, unless `line` is a title.
fn header(
    line: &Line,
    first: &Row,
    width: usize,
    is_typed: bool,
) -> Result<Option<Vec<String>>, Fault> {
    let is_labelled = !first.labels.is_empty();
    let fits = |found: usize| (width..=width + first.labels.len()).contains(&found);
    let is_title = line.len() == 1 && line[0].column < first.payoffs[0].column.max(1);
    // Numbers are labels only where the line cannot be a row that lacks half its payoffs.
    let has_corner = line.len() > width;
    let is_like_a_row = has_corner == is_labelled
        && !line[0].text.contains('\\')
        && first.labels.last().is_none_or(|label| label.numbers == 0);
    if let Some(number) = line.iter().find(|cell| cell.numbers > 0)
        && is_like_a_row
        && fits(line.len())
        && !is_typed
    {
        return Err(no_payoff(number, true));
    }
    let is_caption = matches!(&line[..], [word, number] if word.numbers == 0 && number.numbers > 0);
    if is_typed && is_caption {
        return Ok(None);
    } else if is_typed {
        let words: Vec<String> = joined(line).split_whitespace().map(String::from).collect();
        let cells: Vec<String> = line.iter().map(Cell::label).collect();
        return Ok([cells, words].into_iter().find(|labels| is_labelled && fits(labels.len())));
    } else if is_title {
        return Ok(None);
    } else if fits(line.len()) {
        return Ok(Some(line.iter().map(Cell::label).collect()));
    }
    let (found, columns) = (count(line.len(), "label"), count(width, "column"));
    Err(Fault::new(
        line[0].at,
        format!("this line has {found}, but the payoffs below have {columns}"),
    ))
}
