//! A game, and its parts.

use std::sync::Arc;

use efpce::formats::{self, Names};
use pyo3::prelude::*;

use crate::failure::Result;

#[pyclass(frozen, from_py_object, module = "efpce._native")]
#[derive(Clone)]
pub(crate) struct Game(pub(crate) Arc<efpce::Game>);

impl From<efpce::Game> for Game {
    fn from(game: efpce::Game) -> Self {
        Self(Arc::new(game))
    }
}

#[pymethods]
impl Game {
    #[getter]
    fn title(&self) -> &str {
        self.0.title()
    }

    #[getter]
    fn nodes(&self) -> usize {
        self.0.node_count()
    }

    fn is_matrix(&self) -> bool {
        self.0.is_matrix()
    }

    fn players(&self) -> Vec<String> {
        (0..self.0.players().len()).map(|player| self.0.player_name(player)).collect()
    }

    /// The player, the index among theirs, the label, the name and the actions of each.
    fn infosets(&self) -> Vec<(usize, usize, &str, String, Vec<String>)> {
        let game = &self.0;
        let describe = |at: usize| {
            let set = &game.infosets()[at];
            let actions = (0..set.actions().len()).map(|action| game.action_name(at, action));
            (set.player(), set.index(), set.label(), game.infoset_title(at), actions.collect())
        };
        (0..game.infosets().len()).map(describe).collect()
    }

    /// The name, the prior and the opening moves of each.
    fn states(&self) -> Vec<(String, String, Vec<usize>)> {
        let game = &self.0;
        let describe = |(at, state): (usize, &efpce::State)| {
            (game.state_name(at), state.prior.to_string(), game.state_moves(at))
        };
        game.states().iter().enumerate().map(describe).collect()
    }

    /// The infosets that have a node in `state`.
    fn infosets_in(&self, state: usize) -> std::collections::BTreeSet<usize> {
        let (game, first) = (&self.0, self.0.states()[state].node);
        let infoset = |node| match game.node(node) {
            efpce::Node::Decision(infoset) => Some(infoset),
            _ => None,
        };
        (first..game.subtree_end(first)).filter_map(infoset).collect()
    }

    fn fingerprint(&self) -> String {
        formats::fingerprint(&self.0)
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn player(&self, name: &str) -> Result<usize> {
        Ok(Names::new(&self.0).player(name)?)
    }
}

/// A family's name and summary, and the name, default, range and summary of each parameter.
type Family = (&'static str, &'static str, Vec<[String; 4]>);

#[pyfunction]
pub(crate) fn families() -> Vec<Family> {
    let parameter = |one: &efpce::zoo::Parameter| {
        [one.name().into(), one.default().into(), one.range(), one.summary().into()]
    };
    let family = |one: &efpce::zoo::Family| {
        (one.name(), one.summary(), one.parameters().iter().map(parameter).collect())
    };
    efpce::zoo::families().iter().map(family).collect()
}

/// `text` with its control characters written as escapes.
#[pyfunction]
pub(crate) fn printable(text: &str) -> String {
    efpce::printable(text).into()
}
