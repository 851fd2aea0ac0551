//! Proper subgames, and the stages into which they cut a game.
//!
//! A node starts a *proper subgame* if no infoset has nodes both in its subtree and outside. A *stage*
//! is a subgame without the subgames inside it, each of which becomes a leaf. Every infoset lies in
//! one stage, so a game can be solved backward, stage by stage.

use std::collections::HashMap;

use efpce_num::Rational;

use crate::{Game, GameBuilder, GameError, Node, Trembles};

/// A subgame without the subgames inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// Its first node.
    pub root: usize,
    /// Its infosets, ascending. Infoset i of the [cut](Stages::cut) game is `infosets[i]` of the whole.
    pub infosets: Vec<usize>,
    /// The stages that stand at its leaves, ascending.
    pub children: Vec<usize>,
    /// The stage at one of whose leaves it stands.
    pub parent: Option<usize>,
}

/// A game in stages. They are numbered in preorder: 0 holds the root, and each precedes its children.
#[derive(Clone, Debug)]
pub struct Stages<'g> {
    game: &'g Game,
    stages: Vec<Stage>,
}

impl<'g> Stages<'g> {
    /// Cuts `game` at every proper subgame in which a player moves.
    pub fn new(game: &'g Game) -> Self {
        Self::keeping(game, |_| true)
    }

    /// Cuts `game` only at those such subgames whose root `is_wanted`.
    pub fn keeping(game: &'g Game, mut is_wanted: impl FnMut(usize) -> bool) -> Self {
        let starts = subgame_starts(game);
        let mut stages: Vec<Stage> = Vec::new();
        // The stages that hold the present node, from the root down.
        let mut open: Vec<usize> = Vec::new();
        for (node, &is_start) in starts.iter().enumerate() {
            while open.pop_if(|stage| game.subtree_end(stages[*stage].root) <= node).is_some() {}
            if node == 0 || (is_start && is_wanted(node)) {
                let (index, parent) = (stages.len(), open.last().copied());
                if let Some(parent) = parent {
                    stages[parent].children.push(index);
                }
                stages.push(Stage {
                    root: node,
                    infosets: Vec::new(),
                    children: Vec::new(),
                    parent,
                });
                open.push(index);
            }
            if let (Node::Decision(infoset), Some(&stage)) = (game.node(node), open.last())
                && game.infosets()[infoset].first_node() == node
            {
                stages[stage].infosets.push(infoset);
            }
        }
        Self { game, stages }
    }

    /// The stages.
    pub fn all(&self) -> &[Stage] {
        &self.stages
    }

    /// One stage as a game of its own, with the same players and no labels.
    ///
    /// Its leaves pay what they do in the whole game. A child pays `value(child)`, one number per player.
    pub fn cut(
        &self,
        stage: usize,
        value: impl FnMut(usize) -> Vec<Rational>,
    ) -> Result<Game, GameError> {
        self.cut_with(stage, <[Rational]>::to_vec, value)
    }

    /// As [`cut`](Self::cut), but the payoffs at each leaf of the whole game go through `convert`.
    pub fn cut_with(
        &self,
        stage: usize,
        mut convert: impl FnMut(&[Rational]) -> Vec<Rational>,
        mut value: impl FnMut(usize) -> Vec<Rational>,
    ) -> Result<Game, GameError> {
        let (game, stage) = (self.game, &self.stages[stage]);
        let mut tree = GameBuilder::new(game.players().iter().map(|_| ""))?;
        let mut handles = HashMap::new();
        for &infoset in &stage.infosets {
            let set = &game.infosets()[infoset];
            let actions = set.actions().iter().map(|_| "");
            handles.insert(infoset, tree.infoset(set.player(), "", actions)?);
        }
        let mut children = stage.children.iter().copied().peekable();
        let mut node = stage.root;
        while node < game.subtree_end(stage.root) {
            if let Some(child) = children.next_if(|&child| self.stages[child].root == node) {
                tree.leaf(value(child))?;
                node = game.subtree_end(node);
                continue;
            }
            match game.node(node) {
                Node::Leaf(payoffs) => tree.leaf(convert(payoffs))?,
                Node::Decision(infoset) => tree.decision(handles[&infoset])?,
                Node::Chance(set) => {
                    let prob = game.chance_sets()[set].odds().iter();
                    let set = tree.chance_set("", prob.map(|prob| ("", prob.clone())))?;
                    tree.chance(set)?
                }
            };
            node += 1;
        }
        tree.finish()
    }

    /// The `trembles` of the whole game, as those of one stage's cut game.
    pub fn trembles(&self, stage: usize, trembles: &Trembles) -> Trembles {
        let mut own = Trembles::uniform(trembles.default_bound().clone());
        for (index, &infoset) in self.stages[stage].infosets.iter().enumerate() {
            for action in 0..self.game.infosets()[infoset].actions().len() {
                own.set(index, action, trembles.bound(infoset, action).clone());
            }
        }
        own
    }
}

/// Whether each node starts a proper subgame in which a player moves.
fn subgame_starts(game: &Game) -> Vec<bool> {
    let mut last_nodes = vec![0; game.infosets().len()];
    for node in 0..game.node_count() {
        if let Node::Decision(infoset) = game.node(node) {
            last_nodes[infoset] = node;
        }
    }
    // For each subtree, the first and the last node of all the infosets that it meets.
    let mut firsts = vec![usize::MAX; game.node_count()];
    let mut lasts = vec![0; game.node_count()];
    let mut starts = vec![false; game.node_count()];
    for node in (0..game.node_count()).rev() {
        if let Node::Decision(infoset) = game.node(node) {
            firsts[node] = firsts[node].min(game.infosets()[infoset].first_node());
            lasts[node] = lasts[node].max(last_nodes[infoset]);
        }
        let subtree = node..game.subtree_end(node);
        starts[node] = subtree.contains(&firsts[node]) && subtree.contains(&lasts[node]);
        if let Some((parent, _)) = game.parent(node) {
            firsts[parent] = firsts[parent].min(firsts[node]);
            lasts[parent] = lasts[parent].max(lasts[node]);
        }
    }
    starts
}

#[cfg(test)]
mod tests {
    use efpce_num::Poly;

    use super::*;

    /// The first player stays out, or enters a game of matching pennies.
    fn entry_then_pennies() -> Result<Game, GameError> {
        let mut tree = GameBuilder::new(["A", "B"])?;
        let entry = tree.infoset(0, "entry", ["in", "out"])?;
        let first = tree.infoset(0, "first", ["H", "T"])?;
        let second = tree.infoset(1, "second", ["h", "t"])?;
        tree.decision(entry)?.decision(first)?;
        tree.decision(second)?.leaf([1, 0])?.leaf([0, 1])?;
        tree.decision(second)?.leaf([0, 1])?.leaf([1, 0])?;
        tree.leaf([5, 6])?;
        tree.finish()
    }

    #[test]
    fn an_infoset_is_never_cut_and_a_subgame_becomes_a_leaf() {
        let game = entry_then_pennies().unwrap();
        let stages = Stages::new(&game);
        let root = Stage { root: 0, infosets: vec![0], children: vec![1], parent: None };
        let pennies = Stage { root: 1, infosets: vec![1, 2], children: vec![], parent: Some(0) };
        assert_eq!(stages.all(), [root, pennies]);

        let top = stages.cut(0, |_| vec![7.into(), 8.into()]).unwrap();
        let payoffs: Vec<String> = top.leaves().flatten().map(Rational::to_string).collect();
        assert_eq!(payoffs, ["7", "8", "5", "6"]);
        assert!(stages.cut(1, |_| Vec::new()).unwrap().is_matrix());
        assert_eq!(Stages::keeping(&game, |_| false).all().len(), 1);
    }

    #[test]
    fn trembles_follow_their_infosets() {
        let (game, rare) = (entry_then_pennies().unwrap(), Poly::monomial(Rational::ONE, 2));
        let mut trembles = Trembles::default();
        trembles.set(2, 1, rare.clone());
        let own = Stages::new(&game).trembles(1, &trembles);
        assert_eq!(own.overrides().collect::<Vec<_>>(), [(1, 1, &rare)]);
    }
}
