//! The recommendations that survive the steps of a proof.

use efpce_game::Game;
use efpce_game::proof::Step;

use crate::dominance::reachable_nodes;

/// What is known of the recommendations of every device in question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Survivors {
    /// Whether each sequence may be recommended, on the path or off it, and also after a player's own tremble.
    pub allowed: Vec<bool>,
    /// Whether play without trembles is known never to take each sequence.
    pub off_path: Vec<bool>,
    /// The nodes of each infoset that chance can reach.
    pub nodes: Vec<Vec<usize>>,
}

impl Survivors {
    /// Before any step.
    pub fn all(game: &Game) -> Self {
        let count = game.sequence_count();
        Self {
            allowed: vec![true; count],
            off_path: vec![false; count],
            nodes: reachable_nodes(game),
        }
    }

    /// Takes `step` for granted.
    pub fn apply(&mut self, step: &Step) {
        match step {
            Step::Dominated(worse, _) => self.allowed[*worse] = false,
            Step::OffPath(sequences, _) => sequences.iter().for_each(|&s| self.off_path[s] = true),
            Step::RuledOut(sequences, _) => sequences.iter().for_each(|&s| self.allowed[s] = false),
        }
    }
}
