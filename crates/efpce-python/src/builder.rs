//! A tree in the making, node by node in preorder.

use efpce::request::Failure;
use efpce::{ChanceHandle, GameBuilder, InfosetHandle};
use pyo3::prelude::*;

use crate::failure::{Raised, Result};
use crate::game::Game;
use crate::number::{Number, rationals, repair};

/// Infosets and moves of chance are known by the numbers that declaring them returns.
#[pyclass(module = "efpce._native")]
pub(crate) struct Builder {
    /// `None` once it is finished.
    tree: Option<GameBuilder>,
    infosets: Vec<InfosetHandle>,
    chance_sets: Vec<ChanceHandle>,
    /// Whether some probabilities were divided by a sum that was not quite 1.
    #[pyo3(get)]
    rounded: bool,
}

fn finished() -> Raised {
    Failure::fault("the tree is finished").into()
}

impl Builder {
    fn tree(&mut self) -> Result<&mut GameBuilder> {
        self.tree.as_mut().ok_or_else(finished)
    }
}

#[pymethods]
impl Builder {
    #[new]
    fn new(players: Vec<String>, title: &str) -> Result<Self> {
        let mut tree = GameBuilder::new(players)?;
        tree.title(title);
        Ok(Self { tree: Some(tree), infosets: Vec::new(), chance_sets: Vec::new(), rounded: false })
    }

    fn infoset(&mut self, player: usize, label: &str, actions: Vec<String>) -> Result<usize> {
        let handle = self.tree()?.infoset(player, label, actions)?;
        self.infosets.push(handle);
        Ok(self.infosets.len() - 1)
    }

    fn chance_set(&mut self, labels: Vec<String>, weights: Vec<Number>) -> Result<usize> {
        let mut weights = rationals(weights);
        self.rounded |= repair(&mut weights);
        let handle = self.tree()?.chance_set("", labels.into_iter().zip(weights))?;
        self.chance_sets.push(handle);
        Ok(self.chance_sets.len() - 1)
    }

    fn decision(&mut self, infoset: usize) -> Result<()> {
        let handle = self.infosets[infoset];
        Ok(self.tree()?.decision(handle).map(drop)?)
    }

    fn chance(&mut self, chance_set: usize) -> Result<()> {
        let handle = self.chance_sets[chance_set];
        Ok(self.tree()?.chance(handle).map(drop)?)
    }

    fn leaf(&mut self, payoffs: Vec<Number>) -> Result<()> {
        Ok(self.tree()?.leaf(rationals(payoffs)).map(drop)?)
    }

    fn finish(&mut self) -> Result<Game> {
        Ok(self.tree.take().ok_or_else(finished)?.finish()?.into())
    }
}
