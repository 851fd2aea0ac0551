//! Reads .nfg, as a tree in which the players move in turn and see nothing.

use std::borrow::Cow;

use efpce_game::limits::{MAX_NODES, MAX_SIZE};
use efpce_game::{Game, GameBuilder, GameError, OutcomeHandle};

use super::lexer::Lexer;
use crate::numbers::Numbers;
use crate::source::{Fault, count};

/// The label given to each player's one infoset.
pub(crate) const INFOSET_LABEL: &str = "choice";

/// A player's strategies. Where the file only counts them, they are named once it proves that long.
struct Strategies<'a> {
    count: usize,
    names: Option<Vec<Cow<'a, str>>>,
}

/// The outcome of each cell, player 1's strategy changing fastest.
type Cells = Vec<Option<OutcomeHandle>>;

/// Reads what follows the keyword `NFG`.
pub(crate) fn read_nfg<'a>(mut lexer: Lexer<'a>, numbers: &mut Numbers<'a>) -> Result<Game, Fault> {
    let (mut tree, players) = lexer.header("1")?;
    let at = lexer.at();
    let shape = shape(&mut lexer)?;
    let size = cell_count(&shape, players).map_err(|cause| Fault::new(at, cause))?;
    tree.comment(lexer.optional_label()?);
    let cells = if lexer.sees(b'{') {
        outcome_cells(&mut lexer, numbers, &mut tree, players, size)?
    } else {
        payoff_cells(&mut lexer, numbers, &mut tree, players, size)?
    };
    grow(tree, shape, &cells).map_err(|error| Fault::new(at, error))
}

fn shape<'a>(lexer: &mut Lexer<'a>) -> Result<Vec<Strategies<'a>>, Fault> {
    lexer.open("the strategies")?;
    let mut shape = Vec::new();
    while !lexer.eat(b'}') {
        shape.push(if lexer.sees(b'{') {
            let names = lexer.labels("the strategies")?;
            Strategies { count: names.len(), names: Some(names) }
        } else {
            let count = lexer.whole("a number of strategies, their names in braces, or }")?;
            Strategies { count: count.try_into().unwrap_or(usize::MAX), names: None }
        });
    }
    Ok(shape)
}

fn cell_count(shape: &[Strategies], players: usize) -> Result<usize, String> {
    if shape.len() != players {
        let given = count(shape.len(), "player");
        return Err(format!("strategies are given for {given}, but the game has {players}"));
    }
    let (mut cells, mut nodes) = (1usize, 1usize);
    for (player, strategies) in shape.iter().enumerate() {
        if strategies.count == 0 {
            return Err(format!("player {} has no strategy", player + 1));
        }
        cells = cells.saturating_mul(strategies.count);
        nodes = nodes.saturating_add(cells);
    }
    if nodes > MAX_NODES {
        return Err(format!("the table has too many cells: {}", GameError::TooManyNodes));
    } else if nodes.saturating_mul(players) > MAX_SIZE {
        return Err(format!("the table makes a tree of {nodes} nodes: {}", GameError::TooLarge));
    }
    Ok(cells)
}

/// Reads entries to the end of the file, where there must be `expected` of them.
fn entries<'a>(
    lexer: &mut Lexer<'a>,
    expected: usize,
    noun: &str,
    mut entry: impl FnMut(&mut Lexer<'a>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut found, mut at) = (0, lexer.text().trim_end().len());
    while !lexer.rest().is_empty() {
        if found == expected {
            at = lexer.at();
        }
        entry(lexer).map_err(|fault| {
            if found == expected { Fault::new(at, "text after the last cell") } else { fault }
        })?;
        found += 1;
    }
    if found == expected {
        return Ok(());
    }
    Err(Fault::new(at, format!("{} expected, {found} found", count(expected, noun))))
}

fn payoff_cells<'a>(
    lexer: &mut Lexer<'a>,
    numbers: &mut Numbers<'a>,
    tree: &mut GameBuilder,
    players: usize,
    size: usize,
) -> Result<Cells, Fault> {
    let (mut cells, mut cell) = (Vec::new(), Vec::new());
    entries(lexer, size.saturating_mul(players), "payoff", |lexer| {
        cell.push(lexer.number("a payoff", numbers)?);
        if cell.len() == players {
            let outcome = tree.outcome("", cell.drain(..));
            cells.push(Some(outcome.map_err(|error| Fault::new(lexer.at(), error))?));
        }
        Ok(())
    })?;
    Ok(cells)
}

fn outcome_cells<'a>(
    lexer: &mut Lexer<'a>,
    numbers: &mut Numbers<'a>,
    tree: &mut GameBuilder,
    players: usize,
    size: usize,
) -> Result<Cells, Fault> {
    let (mut outcomes, mut cells) = (vec![None], Vec::new());
    lexer.open("the outcomes")?;
    while !lexer.eat(b'}') {
        lexer.open("an outcome, or } after the last")?;
        let label = lexer.optional_label()?;
        let outcome = tree.outcome(&label, lexer.payoffs(players, numbers)?);
        outcomes.push(Some(outcome.map_err(|error| Fault::new(lexer.at(), error))?));
    }
    entries(lexer, size, "outcome number", |lexer| {
        let (at, number) = (lexer.at(), lexer.whole("an outcome's number")?);
        let outcome = usize::try_from(number).ok().and_then(|number| outcomes.get(number));
        let listed = outcomes.len() - 1;
        let unknown = || format!("there is no outcome {number}: the file lists {listed}");
        cells.push(*outcome.ok_or_else(|| Fault::new(at, unknown()))?);
        Ok(())
    })?;
    Ok(cells)
}

fn grow(mut tree: GameBuilder, shape: Vec<Strategies>, cells: &Cells) -> Result<Game, GameError> {
    let counts: Vec<usize> = shape.iter().map(|strategies| strategies.count).collect();
    let mut sets = Vec::new();
    for (player, Strategies { count, names }) in shape.into_iter().enumerate() {
        let names = names.unwrap_or_else(|| (1..=count).map(|n| n.to_string().into()).collect());
        sets.push(tree.infoset(player, INFOSET_LABEL, names)?);
    }
    let (mut profile, mut first_new) = (vec![0; counts.len()], 0);
    loop {
        for &set in &sets[first_new..] {
            tree.decision(set)?;
        }
        let cell = profile.iter().zip(&counts).rev().fold(0, |cell, (s, count)| cell * count + s);
        if let Some(outcome) = cells[cell] {
            tree.paying(outcome);
        }
        tree.terminal()?;
        let Some(mover) = (0..counts.len()).rfind(|&p| profile[p] + 1 < counts[p]) else {
            return tree.finish();
        };
        profile[mover] += 1;
        first_new = mover + 1;
        profile[first_new..].fill(0);
    }
}
