//! Reads a table as a game in which each player moves once, unseen.

use efpce_game::{Game, GameBuilder, GameError};
use efpce_num::Rational;

use super::grid::Grid;
use super::matrices;
use super::profiles::Profiles;
use super::reader::{Reader, Table};
use super::rows::rows;
use crate::gambit::INFOSET_LABEL;
use crate::source::Fault;
use crate::{Layout, ReadOptions};

/// The game in `grid`; `None` if it is nothing like a table.
pub(crate) fn read_table(
    grid: &Grid,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Result<Option<Game>, Fault> {
    let reader = || Reader::new(grid, options.literal_numbers);
    let (mut of_list, mut of_matrices) = (reader(), reader());
    let may_be_list = matches!(options.layout, None | Some(Layout::Profiles));
    let (table, reader) = match may_be_list.then(|| Profiles::find(grid, options)).flatten() {
        None if options.layout == Some(Layout::Profiles) => {
            let cause = "one row to a profile takes a strategy and a payoff for each player";
            return Err(Fault::new(0, cause));
        }
        None => (matrices::read(&mut of_matrices, options)?, of_matrices),
        Some(list) if list.is_certain => {
            list.check_option(options)?;
            (Some(list.read(&mut of_list, options)?), of_list)
        }
        Some(list) => {
            match (list.read(&mut of_list, options), matrices::read(&mut of_matrices, options)) {
                (Ok(_), Ok(Some(_))) => return Err(Fault::new(list.at(), two_readings(options))),
                (Err(_), Ok(Some(table))) => (Some(table), of_matrices),
                (Err(_), Err(fault)) if options.one_matrix.is_some() => return Err(fault),
                (Err(Fault { at, cause }), _) => {
                    let cause = format!(
                        "if this has one row to a profile, {cause}; if it is the row player's \
                         matrix, pass `zero_sum` or `symmetric`"
                    );
                    return Err(Fault { at, cause });
                }
                (Ok(table), _) => (list.check_option(options).map(|()| Some(table))?, of_list),
            }
        }
    };
    notices.extend(reader.notes());
    table.map(build).transpose().map_err(|error| Fault::new(0, error))
}

fn two_readings(options: &ReadOptions) -> &'static str {
    match options.one_matrix {
        Some(_) => {
            "this may have one row to a profile, or be one matrix: pass `layout = profiles`, \
             without `zero_sum` or `symmetric` if every player has a column of payoffs, or add \
             `layout = matrix`"
        }
        None => {
            "this may have one row to a profile, or be two matrices: pass `layout = profiles` or \
             `layout = matrices`"
        }
    }
}

/// A matrix of numbers that are no payoffs.
pub(crate) struct NumberMatrix {
    /// Of the rows and of the columns, where it has any.
    pub(crate) labels: [Option<Vec<String>>; 2],
    pub(crate) size: [usize; 2],
    /// Row by row, each with its place in the file.
    pub(crate) numbers: Vec<(usize, Rational)>,
}

/// The one matrix in `grid`, with its decimals as they are written; `None` if it has no numbers.
pub(crate) fn read_numbers(
    grid: &Grid,
    notices: &mut Vec<String>,
) -> Result<Option<NumberMatrix>, Fault> {
    let mut reader = Reader::new(grid, true);
    let rows = rows(&mut reader, 1)?;
    if rows.is_empty() {
        return Ok(None);
    }
    let (matrix, numbers) = matrices::numbers(&mut reader, rows, 0)?;
    notices.extend(reader.notes());
    let numbers = matrix.cells.iter().flatten().map(|cell| cell.at).zip(numbers).collect();
    Ok(Some(NumberMatrix { size: matrix.size(), labels: matrix.labels, numbers }))
}

fn build(Table { texts, players, strategies, payoffs }: Table) -> Result<Game, GameError> {
    let mut tree = GameBuilder::new(players)?;
    if let Some((title, comment)) = texts.split_first() {
        tree.title(title).comment(comment.join("\n"));
    }
    // Each player's infoset, with the number of profiles below one of its nodes.
    let (mut moves, mut below) = (Vec::new(), payoffs.len());
    for (player, labels) in strategies.into_iter().enumerate() {
        let count = labels.len();
        moves.push((tree.infoset(player, INFOSET_LABEL, labels)?, below));
        below /= count;
    }
    for (profile, paid) in payoffs.into_iter().enumerate() {
        for &(infoset, _) in moves.iter().filter(|(_, below)| profile % below == 0) {
            tree.decision(infoset)?;
        }
        tree.leaf(paid)?;
    }
    tree.finish()
}
