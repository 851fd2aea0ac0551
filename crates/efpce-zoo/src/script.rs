//! Rules written as one function, from the moves so far to what happens next.

use std::rc::Rc;

use efpce_game::Game;
use efpce_num::Rational;

use crate::ZooError;
use crate::position::{Position, Turn};
use crate::rules::unfold;

/// What happens next, with the label and the relative weight of each move.
pub(crate) struct Next {
    turn: Turn,
    moves: Vec<(String, i64)>,
}

impl Next {
    pub(crate) fn chance(
        label: impl Into<String>,
        moves: impl IntoIterator<Item = (impl Into<String>, i64)>,
    ) -> Self {
        let moves = moves.into_iter().map(|(name, weight)| (name.into(), weight)).collect();
        Self { turn: Turn::Chance(label.into()), moves }
    }

    /// A move of `player`, who knows just what `view` says.
    pub(crate) fn choice(
        player: usize,
        view: impl Into<String>,
        actions: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let moves = actions.into_iter().map(|name| (name.into(), 1)).collect();
        Self { turn: Turn::Player(player, view.into()), moves }
    }

    pub(crate) fn end(payoffs: impl IntoIterator<Item = impl Into<Rational>>) -> Self {
        Self { turn: Turn::End(payoffs.into_iter().map(Into::into).collect()), moves: Vec::new() }
    }
}

type Rules<'a> = &'a dyn Fn(&[usize]) -> Next;

/// The game in which `rules` says what follows each list of moves, given by their positions.
pub(crate) fn enact(
    title: String,
    players: impl IntoIterator<Item = impl Into<String>>,
    rules: Rules,
) -> Result<Game, ZooError> {
    unfold(title, players, Script { rules, past: Vec::new(), next: rules(&[]).into() })
}

#[derive(Clone)]
struct Script<'a> {
    rules: Rules<'a>,
    past: Vec<usize>,
    next: Rc<Next>,
}

impl Position for Script<'_> {
    type Move = usize;

    fn turn(&self) -> Turn {
        self.next.turn.clone()
    }

    fn moves(&self) -> Vec<usize> {
        (0..self.next.moves.len()).collect()
    }

    fn label(&self, step: usize) -> String {
        self.next.moves[step].0.clone()
    }

    fn weight(&self, step: usize) -> i64 {
        self.next.moves[step].1
    }

    fn play(&mut self, step: usize) {
        self.past.push(step);
        self.next = (self.rules)(&self.past).into();
    }
}
