//! Devices as other programs print them: a matrix of joint probabilities, and Gambit's `NE,…` line.

use efpce_game::{Component, Game, Lottery};
use efpce_num::Rational;

use crate::data::{Kind, Value};
use crate::numbers::exact;
use crate::source::{Fault, quote};
use crate::table::{Grid, read_numbers};

/// Checks probabilities that should sum to 1, and perhaps repairs them.
pub(super) type Check<'a> = &'a mut dyn FnMut(&mut [Rational]) -> Result<(), String>;

/// The components that `text` gives, if it is in one of these forms.
pub(super) fn components(
    text: &str,
    game: &Game,
    check: Check,
    notices: &mut Vec<String>,
) -> Result<Option<Vec<Component>>, Fault> {
    let start = text.trim_start();
    if start.starts_with("NE,") && is_gambit(start) {
        return gambit(text, game, check, notices).map(Some);
    } else if start.starts_with('(')
        || text.contains('{')
        || ["recommend", "components", "Device("].iter().any(|key| text.contains(key))
    {
        return Ok(None);
    }
    let grid = crate::table::notation(text)?.unwrap_or_else(|| Grid::of_text(text));
    joint(&grid, game, check, notices)
}

/// The lottery of each player of a table, if `recommend` is just a list of those.
pub(super) fn mixed_strategies<'v>(
    recommend: &'v Value,
    game: &Game,
) -> Option<Vec<Option<&'v Value>>> {
    let Kind::List(parts) = &recommend.kind else { return None };
    let is_lottery = |(part, set): (&Value, &efpce_game::Infoset)| matches!(&part.kind, Kind::List(own) if own.len() == set.actions().len() && part.numbers().is_ok());
    // Lists of one entry each are the usual advice, infoset by infoset.
    let fits = parts.len() == game.infosets().len()
        && game.infosets().iter().any(|set| set.actions().len() > 1)
        && parts.iter().zip(game.infosets()).all(is_lottery)
        && game.is_matrix();
    fits.then(|| parts.iter().map(Some).collect())
}

/// `NE` may also be the corner of a matrix, whose other lines start otherwise.
fn is_gambit(text: &str) -> bool {
    text.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with("NE,"))
}

/// The probabilities of all actions, player by player and infoset by infoset.
fn gambit(
    text: &str,
    game: &Game,
    check: Check,
    notices: &mut Vec<String>,
) -> Result<Vec<Component>, Fault> {
    let place = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let line = lines.next().unwrap_or(text);
    if let Some(second) = lines.next() {
        return Err(Fault::new(place(second), "this is a second equilibrium: keep one line"));
    }
    let mut cells: Vec<_> = line.trim_end_matches(',').split(',').skip(1).map(str::trim).collect();
    let actions: usize = game.infosets().iter().map(|set| set.actions().len()).sum();
    if cells.len() != actions {
        let cause = format!(
            "this line has {} probabilities, but the game has {actions} actions; for a tree, Gambit \
             must print a behaviour profile",
            cells.len()
        );
        return Err(Fault::new(place(line), cause));
    }
    let mut advice = vec![Lottery::Certain(0); game.infosets().len()];
    for &infoset in (0..game.players().len()).flat_map(|player| game.infosets_of(player)).rev() {
        let own = cells.split_off(cells.len() - game.infosets()[infoset].actions().len());
        let read = |cell: &&str| exact(cell).map_err(|cause| Fault::new(place(cell), cause));
        let mut probabilities = own.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        check(&mut probabilities).map_err(|fault| {
            let name = quote(&game.infoset_title(infoset));
            Fault::new(place(own[0]), format!("the probabilities at {name} {fault}"))
        })?;
        advice[infoset] = Lottery::new(probabilities);
    }
    if !game.is_matrix() {
        notices.push(
            "each player's infosets were taken in order of first appearance in the tree".into(),
        );
    }
    Ok(vec![Component::new(Rational::ONE, advice)])
}

fn joint(
    grid: &Grid,
    game: &Game,
    check: Check,
    notices: &mut Vec<String>,
) -> Result<Option<Vec<Component>>, Fault> {
    let Some(matrix) = read_numbers(grid, notices)? else { return Ok(None) };
    let (at, [height, width]) = (matrix.numbers[0].0, matrix.size);
    let sizes = game.infosets().iter().map(|set| set.actions().len());
    if !game.is_matrix() || !sizes.eq(matrix.size) {
        let cause = format!(
            "a matrix of joint probabilities is a device for a table of two players and of its own \
             size, {height} by {width}; for any other game, write {{\"recommend\": …}}"
        );
        return Err(Fault::new(at, cause));
    }
    let mut order = |player: usize| {
        let labels = matrix.labels[player].as_deref();
        actions_of(labels, game.infosets()[player].actions(), notices)
            .map_err(|e| Fault::new(at, e))
    };
    let (rows, columns) = (order(0)?, order(1)?);
    if let Some((at, negative)) = matrix.numbers.iter().find(|(_, p)| p.is_negative()) {
        return Err(Fault::new(*at, format!("the probability {negative} is negative")));
    }
    let mut weights: Vec<_> = matrix.numbers.into_iter().map(|(_, p)| p).collect();
    let hint = match weights.iter().sum::<Rational>() == 2.into() {
        true => "; write a mixed strategy for each player as {\"recommend\": [[…], […]]}",
        false => "",
    };
    check(&mut weights)
        .map_err(|e| Fault::new(at, format!("the joint probabilities {e}{hint}")))?;
    let drawn = weights.into_iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    let pure = |(cell, weight): (usize, _)| {
        Component::pure(weight, [rows[cell / width], columns[cell % width]])
    };
    Ok(Some(drawn.map(pure).collect()))
}

/// The action that each row, or each column, stands for: by its label, or else by its place.
fn actions_of(
    labels: Option<&[String]>,
    actions: &[String],
    notices: &mut Vec<String>,
) -> Result<Vec<usize>, String> {
    let in_order: Vec<usize> = (0..actions.len()).collect();
    let Some(labels) = labels.filter(|labels| *labels != actions) else { return Ok(in_order) };
    let counts =
        |own: &[String], from: usize| own.iter().zip(from..).all(|(l, n)| *l == n.to_string());
    let mut free: std::collections::HashMap<_, _> = actions.iter().zip(0..).collect();
    let found: Result<Vec<usize>, _> =
        labels.iter().map(|own| free.remove(own).ok_or(own)).collect();
    match found {
        Ok(found) => Ok(found),
        Err(_) if counts(labels, 0) || counts(labels, 1) || counts(actions, 1) => {
            notices
                .push("the labels are not the game's, so the matrix was read by position".into());
            Ok(in_order)
        }
        Err(label) => Err(format!(
            "{} is not just one of the strategies of its player, who has the rows if they are the \
             first, and else the columns",
            quote(label)
        )),
    }
}
