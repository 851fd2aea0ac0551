//! Follows a tree that is listed in preorder, to say where it is cut short.

use efpce_game::GameError;

use crate::names::listed;
use crate::source::{count, position};

/// The nodes that still lack subtrees: where each stands in the file, and how many it lacks.
#[derive(Default)]
pub(crate) struct Unfinished(Vec<(usize, usize)>);

impl Unfinished {
    /// Records the next node, which stands `at` a byte and has so many `branches`.
    pub(crate) fn add(&mut self, at: usize, branches: usize) {
        if let Some((parent, lacking @ 2..)) = self.0.pop() {
            self.0.push((parent, lacking - 1));
        }
        if branches > 0 {
            self.0.push((at, branches));
        }
    }

    /// `error`, and the unfinished nodes of `text`, the deepest first.
    pub(crate) fn explain(&self, error: &GameError, text: &str) -> String {
        if self.0.is_empty() {
            return error.to_string();
        }
        let node = |&(at, lacking): &(usize, usize)| {
            format!("the node on line {} lacks {}", position(text, at).0, count(lacking, "subtree"))
        };
        format!("the tree is incomplete: {}", listed(self.0.iter().rev().map(node), self.0.len()))
    }
}

/// `error`, which two nodes of an infoset cause, with their lines.
pub(crate) fn forgetful(error: &GameError, text: &str, first: usize, second: usize) -> String {
    format!("{error} on lines {} and {}", position(text, first).0, position(text, second).0)
}
