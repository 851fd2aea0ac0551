//! A game reduced to what its payoffs depend on: each player's last move.

use std::collections::HashMap;
use std::sync::OnceLock;

use efpce_game::concept::Trembling;
use efpce_game::{Game, Node};
use efpce_num::Rational;

/// The sequence form (Romanovskii 1962; von Stengel 1996).
///
/// A *term* stands for all leaves that follow the same last sequence of every player. Vectors over
/// sequences have one more place at the end, [`empty`](Self::empty), for the empty sequence.
#[derive(Debug)]
pub struct SequenceForm<'g> {
    game: &'g Game,
    trembling: Trembling,
    /// Built on first use, as some methods never need them.
    tables: OnceLock<Tables>,
}

#[derive(Debug, Default)]
struct Tables {
    /// For each term, each player's sequence.
    sequences: Vec<usize>,
    /// For each term, each player's payoff times the probability of chance.
    payoffs: Vec<Rational>,
    /// For each term, the probability of chance.
    probs: Vec<Rational>,
    /// The infosets that follow each sequence directly.
    children: Vec<Vec<usize>>,
    /// The term of each leaf that chance can reach, with the probability of chance, by node.
    leaves: Vec<(usize, usize, Rational)>,
}

impl Tables {
    fn new(form: &SequenceForm) -> Self {
        let (game, empty) = (form.game, form.empty());
        let mut tables = Self { children: vec![Vec::new(); empty + 1], ..Self::default() };
        for infoset in 0..game.infosets().len() {
            tables.children[form.parent(infoset)].push(infoset);
        }
        let mut terms: HashMap<Vec<usize>, usize> = HashMap::new();
        let mut last = vec![empty; game.players().len()];
        // The nodes above the present one, each with its probability.
        let mut path: Vec<(usize, Rational)> = Vec::new();
        for node in 0..game.node_count() {
            while let Some((done, _)) = path.pop_if(|(above, _)| game.subtree_end(*above) <= node) {
                if let Node::Decision(infoset) = game.node(done) {
                    last[game.infosets()[infoset].player()] = form.parent(infoset);
                }
            }
            let mut probs = path.last().map_or(Rational::ONE, |(_, probs)| probs.clone());
            match game.parent(node).map(|(parent, action)| (game.node(parent), action)) {
                Some((Node::Decision(infoset), action)) => {
                    let set = &game.infosets()[infoset];
                    last[set.player()] = set.sequences().start + action;
                }
                Some((Node::Chance(set), action)) => {
                    probs *= &game.chance_sets()[set].odds()[action]
                }
                _ => {}
            }
            match game.node(node) {
                Node::Leaf(_) if probs.is_zero() => {}
                Node::Leaf(payoffs) => {
                    let term = tables.add_leaf(&mut terms, &last, payoffs, &probs);
                    tables.leaves.push((node, term, probs));
                }
                _ => path.push((node, probs)),
            }
        }
        tables
    }

    fn add_leaf(
        &mut self,
        terms: &mut HashMap<Vec<usize>, usize>,
        last: &[usize],
        payoffs: &[Rational],
        probs: &Rational,
    ) -> usize {
        let start = *terms.entry(last.to_vec()).or_insert(self.sequences.len());
        if start == self.sequences.len() {
            self.sequences.extend(last);
            self.payoffs.resize(self.sequences.len(), Rational::ZERO);
            self.probs.push(Rational::ZERO);
        }
        self.probs[start / last.len()] += probs;
        for (sum, payoff) in self.payoffs[start..].iter_mut().zip(payoffs) {
            *sum += payoff * probs;
        }
        start / last.len()
    }
}

impl<'g> SequenceForm<'g> {
    /// The sequence form of `game`.
    pub fn new(game: &'g Game) -> Self {
        Self::fearing(game, Trembling::Everybody)
    }

    /// The same for players who reckon only with the trembles of `trembling`.
    pub fn fearing(game: &'g Game, trembling: Trembling) -> Self {
        Self { game, trembling, tables: OnceLock::new() }
    }

    /// Whose trembles a player reckons with.
    pub fn trembling(&self) -> Trembling {
        self.trembling
    }

    /// Whether those are their own later ones too.
    #[inline]
    pub fn is_own_feared(&self) -> bool {
        self.trembling == Trembling::Everybody
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(self))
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
        &self.tables().children[sequence]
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

    /// For each term, the probability of chance, summed over its leaves.
    pub fn chance(&self) -> &[Rational] {
        &self.tables().probs
    }

    /// The players' sequences in `term`.
    pub fn sequences_of(&self, term: usize) -> &[usize] {
        let players = self.game.players().len();
        &self.tables().sequences[term * players..][..players]
    }

    /// The term of the leaf at `node`, and the probability of chance there, unless those are 0.
    pub fn term_of(&self, node: usize) -> Option<(usize, Rational)> {
        let leaves = &self.tables().leaves;
        let (_, term, probs) = &leaves[leaves.binary_search_by_key(&node, |leaf| leaf.0).ok()?];
        Some((*term, probs.clone()))
    }

    /// Each term: the players' sequences, and their payoffs weighted by chance.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[usize], &[Rational])> {
        let players = self.game.players().len();
        self.tables()
            .sequences
            .chunks_exact(players)
            .zip(self.tables().payoffs.chunks_exact(players))
    }
}
