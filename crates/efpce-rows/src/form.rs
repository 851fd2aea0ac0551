//! A game reduced to what its payoffs depend on: each player's last move.

use std::collections::HashMap;

use efpce_game::{Game, Node};
use efpce_num::Rational;

/// The sequence form (Romanovskii 1962; von Stengel 1996).
///
/// A *term* stands for all leaves that follow the same last sequence of every player. Vectors over
/// sequences have one more place at the end, [`empty`](Self::empty), for the empty sequence.
#[derive(Debug)]
pub struct SequenceForm<'g> {
    game: &'g Game,
    /// For each term, each player's sequence.
    sequences: Vec<usize>,
    /// For each term, each player's payoff times the odds of chance.
    payoffs: Vec<Rational>,
    /// The infosets that follow each sequence directly.
    children: Vec<Vec<usize>>,
}

impl<'g> SequenceForm<'g> {
    /// The sequence form of `game`.
    pub fn new(game: &'g Game) -> Self {
        let empty = game.sequence_count();
        let mut form = Self {
            game,
            sequences: Vec::new(),
            payoffs: Vec::new(),
            children: vec![Vec::new(); empty + 1],
        };
        for infoset in 0..game.infosets().len() {
            let parent = form.parent(infoset);
            form.children[parent].push(infoset);
        }
        let mut terms: HashMap<Vec<usize>, usize> = HashMap::new();
        let mut last = vec![empty; game.players().len()];
        // The nodes above the present one, each with its odds.
        let mut path: Vec<(usize, Rational)> = Vec::new();
        for node in 0..game.node_count() {
            while let Some((done, _)) = path.pop_if(|(above, _)| game.subtree_end(*above) <= node) {
                if let Node::Decision(infoset) = game.node(done) {
                    last[game.infosets()[infoset].player()] = form.parent(infoset);
                }
            }
            let mut odds = path.last().map_or(Rational::ONE, |(_, odds)| odds.clone());
            match game.parent(node).map(|(parent, action)| (game.node(parent), action)) {
                Some((Node::Decision(infoset), action)) => {
                    let set = &game.infosets()[infoset];
                    last[set.player()] = set.sequences().start + action;
                }
                Some((Node::Chance(set), action)) => {
                    odds *= &game.chance_sets()[set].odds()[action]
                }
                _ => {}
            }
            match game.node(node) {
                Node::Leaf(_) if odds.is_zero() => {}
                Node::Leaf(payoffs) => form.add_leaf(&mut terms, &last, payoffs, &odds),
                _ => path.push((node, odds)),
            }
        }
        form
    }

    fn add_leaf(
        &mut self,
        terms: &mut HashMap<Vec<usize>, usize>,
        last: &[usize],
        payoffs: &[Rational],
        odds: &Rational,
    ) {
        let start = *terms.entry(last.to_vec()).or_insert(self.sequences.len());
        if start == self.sequences.len() {
            self.sequences.extend(last);
            self.payoffs.resize(self.sequences.len(), Rational::ZERO);
        }
        self.payoffs[start..]
            .iter_mut()
            .zip(payoffs)
            .for_each(|(sum, payoff)| *sum += payoff * odds);
    }

    /// The game.
    pub fn game(&self) -> &'g Game {
        self.game
    }

    /// The place of the empty sequence.
    #[inline]
    pub fn empty(&self) -> usize {
        self.game.sequence_count()
    }

    /// The sequence that `infoset` follows.
    #[inline]
    pub fn parent(&self, infoset: usize) -> usize {
        self.game.infosets()[infoset].parent_sequence().unwrap_or(self.empty())
    }

    /// The infosets that follow `sequence` directly; for the empty one, those of all players.
    pub fn children(&self, sequence: usize) -> &[usize] {
        &self.children[sequence]
    }

    /// `infoset` and all its player's infosets below it, each after its parent.
    pub fn subtree(&self, infoset: usize) -> Vec<usize> {
        let mut found = vec![infoset];
        let mut next = 0;
        while let Some(&infoset) = found.get(next) {
            found.extend(self.game.infosets()[infoset].sequences().flat_map(|s| self.children(s)));
            next += 1;
        }
        found
    }

    /// Each term: the players' sequences, and their payoffs weighted by chance.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[usize], &[Rational])> {
        let players = self.game.players().len();
        self.sequences.chunks_exact(players).zip(self.payoffs.chunks_exact(players))
    }
}
