//! Local search for profiles whose tuples have a high value: the players respond best in turn.

use efpce_num::Random;

use crate::budget::NOISE;
use crate::tuples::{Block, Tuples};

/// The value of each tuple.
pub(crate) struct Landscape<'a> {
    tuples: &'a Tuples<'a>,
    allowed: &'a [bool],
    expected: &'a [f64],
    /// The blocks in which some tuple has a value.
    blocks: Vec<&'a Block>,
    /// Gains up to this are rounding.
    pub(crate) noise: f64,
}

impl<'a> Landscape<'a> {
    pub(crate) fn new(tuples: &'a Tuples<'a>, allowed: &'a [bool], expected: &'a [f64]) -> Self {
        let matters =
            |block: &&Block| expected[block.start..][..block.size].iter().any(|&x| x != 0.0);
        let noise = NOISE * expected.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        Self {
            tuples,
            allowed,
            expected,
            blocks: tuples.blocks.iter().filter(matters).collect(),
            noise,
        }
    }

    /// The total value of the tuples of the profile with these `actions`.
    pub(crate) fn value(&self, actions: &[usize]) -> f64 {
        let reached = self.tuples.reached(actions);
        let advised =
            self.blocks.iter().filter(|block| block.places.iter().all(|(at, _)| reached[*at]));
        advised.map(|block| self.expected[block.at(actions)]).sum()
    }

    /// Improves `actions` until no player can, starting with `first`.
    pub(crate) fn climb(&self, actions: &mut [usize], first: usize) {
        let players = self.tuples.form.game().players().len();
        let mut content = 0;
        for turn in first..first + 20 * players {
            content = if self.respond(actions, turn % players) { 1 } else { content + 1 };
            if content == players {
                break;
            }
        }
    }

    /// Draws all `actions` at random, where the draw is allowed.
    pub(crate) fn scatter(&self, actions: &mut [usize], random: &mut Random) {
        for (action, set) in actions.iter_mut().zip(self.tuples.form.game().infosets()) {
            let drawn = random.below(set.actions().len());
            if self.allowed[set.sequences().start + drawn] {
                *action = drawn;
            }
        }
    }

    /// Changes a few of one player's `actions` at random, and lets the others respond first.
    pub(crate) fn shake(&self, actions: &mut [usize], random: &mut Random) {
        let game = self.tuples.form.game();
        let player = random.below(game.players().len());
        for _ in 0..1 + random.below(3) {
            let reached = self.tuples.reached(actions);
            let own: Vec<usize> =
                game.infosets_of(player).iter().copied().filter(|&at| reached[at]).collect();
            let Some(&infoset) = own.get(random.below(own.len().max(1))) else { break };
            let sequences = game.infosets()[infoset].sequences();
            let action = random.below(sequences.len());
            if self.allowed[sequences.start + action] {
                actions[infoset] = action;
            }
        }
        self.climb(actions, player + 1);
    }

    /// Gives `player` their best plan, and says whether an action changed. A tie changes nothing.
    fn respond(&self, actions: &mut [usize], player: usize) -> bool {
        let (form, infosets) = (self.tuples.form, self.tuples.form.game().infosets());
        let reached = self.tuples.reached(actions);
        let mut expected = vec![0.0; form.empty() + 1];
        for block in &self.blocks {
            let is_own = |at: usize| infosets[at].player() == player;
            if !block.places.iter().all(|&(at, _)| reached[at] || is_own(at)) {
                continue;
            }
            let Some(&(own, stride)) = block.places.iter().find(|(at, _)| is_own(*at)) else {
                continue;
            };
            let first = block.at(actions) - actions[own] * stride;
            for (action, sequence) in infosets[own].sequences().enumerate() {
                expected[sequence] += self.expected[first + action * stride];
            }
        }
        let mut changed = false;
        for &infoset in form.game().infosets_of(player).iter().rev() {
            let sequences = infosets[infoset].sequences();
            let mut best = sequences.start + actions[infoset];
            for sequence in sequences.clone().filter(|&sequence| self.allowed[sequence]) {
                if !self.allowed[best] || expected[sequence] > expected[best] + self.noise / 100.0 {
                    best = sequence;
                    changed = true;
                }
            }
            actions[infoset] = best - sequences.start;
            expected[form.parent(infoset)] += expected[best];
        }
        changed
    }
}
