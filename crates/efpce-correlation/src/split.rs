//! Turns a correlation plan back into pure profiles.
//!
//! It takes a profile all of whose tuples have probabilities left, subtracts as much of it as it can, and repeats.
//! Forced choices come first, then those along the profile's own play. With two players and no chance,
//! the other player's choices that bear on an infoset then lie on that one path, and some action has probabilities
//! beside the last of them (von Stengel and Forges 2008). Otherwise a choice may have to be taken back,
//! and there may be no such profile at all.

use std::collections::VecDeque;

use efpce_game::Node;
use efpce_num::{Cancel, Cancelled, Rational};

use crate::budget::BACKTRACKS;
use crate::finding::Mixture;
use crate::tuples::{EMPTY, Tuples};

/// The profiles that were found within a plan.
pub(crate) struct Split {
    pub(crate) profiles: Mixture,
    /// Whether they add up to it.
    pub(crate) is_whole: bool,
}

impl Split {
    pub(crate) fn whole(self) -> Option<Mixture> {
        self.is_whole.then_some(self.profiles)
    }
}

/// Splits `plan`, which starts with the probabilities of each tuple, and advises only `allowed` sequences.
pub(crate) fn split(
    tuples: &Tuples,
    mut plan: Vec<Rational>,
    allowed: &[bool],
    cancel: &Cancel,
) -> Result<Split, Cancelled> {
    let mut sizes: Vec<f64> = plan.iter().map(size).collect();
    let mut chooser = Chooser::new(tuples, allowed);
    let mut profiles = Vec::new();
    while plan[EMPTY].is_positive() {
        cancel.check()?;
        let Some(actions) = chooser.profile(&sizes) else { break };
        let advised = tuples.advised(&actions);
        let weight = advised.iter().map(|&tuple| &plan[tuple]).min().cloned().unwrap_or_default();
        for tuple in advised {
            plan[tuple] -= &weight;
            sizes[tuple] = size(&plan[tuple]);
        }
        profiles.push((weight, actions));
    }
    tracing::debug!(profiles = profiles.len(), left = sizes[EMPTY], "split a plan");
    Ok(Split { profiles, is_whole: plan[EMPTY].is_zero() })
}

/// A float that is positive just if `prob` are.
fn size(prob: &Rational) -> f64 {
    if prob.is_positive() { prob.to_f64().max(f64::MIN_POSITIVE) } else { 0.0 }
}

/// Seeks a profile whose tuples all have some size, by choosing actions and taking them back.
pub(crate) struct Chooser<'a> {
    tuples: &'a Tuples<'a>,
    /// The blocks of several infosets in which each infoset stands.
    blocks: Vec<Vec<usize>>,
    /// The tuple of each sequence alone.
    alone: Vec<usize>,
    /// The action for infosets that a profile does not reach.
    fillers: Vec<usize>,
    chosen: Vec<Option<usize>>,
    /// For each sequence, the least size of the tuples that it would make with those chosen.
    room: Vec<f64>,
    /// Each change of room so far, with the room before it.
    trail: Vec<(usize, f64)>,
}

/// A choice that may be taken back.
struct Choice {
    infoset: usize,
    /// The actions not yet tried, the roomiest last.
    untried: Vec<usize>,
    trail_length: usize,
    /// The other infosets that were waiting for a choice.
    waiting: Vec<usize>,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(tuples: &'a Tuples<'a>, allowed: &[bool]) -> Self {
        let infosets = tuples.form.game().infosets();
        let mut blocks = vec![Vec::new(); infosets.len()];
        for (index, block) in tuples.blocks.iter().enumerate().filter(|(_, b)| b.places.len() > 1) {
            for (infoset, _) in &block.places {
                blocks[*infoset].push(index);
            }
        }
        let filler =
            |set: &efpce_game::Infoset| set.sequences().position(|s| allowed[s]).unwrap_or(0);
        Self {
            tuples,
            blocks,
            alone: (0..tuples.form.empty()).map(|sequence| tuples.index([sequence])).collect(),
            fillers: infosets.iter().map(filler).collect(),
            chosen: Vec::new(),
            room: Vec::new(),
            trail: Vec::new(),
        }
    }

    /// A profile whose tuples all have positive `sizes`, and large ones where there is a choice.
    pub(crate) fn profile(&mut self, sizes: &[f64]) -> Option<Vec<usize>> {
        let form = self.tuples.form;
        self.chosen = vec![None; self.fillers.len()];
        self.room = self.alone.iter().map(|&tuple| sizes[tuple]).collect();
        self.trail.clear();
        let mut waiting = form.children(form.empty()).to_vec();
        let (mut choices, mut backtracks) = (Vec::<Choice>::new(), 0);
        while let Some(infoset) = self.next(&waiting) {
            waiting.retain(|&other| other != infoset);
            let own = &self.room[form.game().infosets()[infoset].sequences()];
            let mut untried: Vec<usize> =
                (0..own.len()).filter(|&action| own[action] > 0.0).collect();
            untried.sort_by(|&a, &b| own[a].total_cmp(&own[b]));
            backtracks += usize::from(untried.is_empty());
            choices.push(Choice { infoset, untried, trail_length: self.trail.len(), waiting });
            while let Some(spent) = choices.pop_if(|choice| choice.untried.is_empty()) {
                self.chosen[spent.infoset] = None;
            }
            let choice = choices.last_mut().filter(|_| backtracks <= BACKTRACKS)?;
            for (sequence, room) in self.trail.drain(choice.trail_length..).rev() {
                self.room[sequence] = room;
            }
            let action = choice.untried.pop()?;
            let sequence = form.game().infosets()[choice.infoset].sequences().start + action;
            waiting = [&choice.waiting[..], form.children(sequence)].concat();
            self.choose(choice.infoset, action, sizes);
        }
        Some(
            self.chosen
                .iter()
                .zip(&self.fillers)
                .map(|(own, filler)| own.unwrap_or(*filler))
                .collect(),
        )
    }

    /// Of the infosets `waiting`, one with no choice left, or else the first that play comes to.
    fn next(&self, waiting: &[usize]) -> Option<usize> {
        let game = self.tuples.form.game();
        let options = |&infoset: &usize| {
            self.room[game.infosets()[infoset].sequences()]
                .iter()
                .filter(|&&room| room > 0.0)
                .count()
        };
        let tightest = waiting.iter().copied().min_by_key(options)?;
        if options(&tightest) <= 1 {
            return Some(tightest);
        }
        let mut played = VecDeque::from([0]);
        while let Some(node) = played.pop_front() {
            let Node::Decision(infoset) = game.node(node) else {
                played.extend(game.children(node));
                continue;
            };
            let Some(action) = self.chosen[infoset] else { return Some(infoset) };
            played.extend(game.children(node).nth(action));
        }
        Some(tightest)
    }

    /// Narrows the room of each infoset that is now the last open one of a block.
    fn choose(&mut self, infoset: usize, action: usize, sizes: &[f64]) {
        self.chosen[infoset] = Some(action);
        for &block in &self.blocks[infoset] {
            let block = &self.tuples.blocks[block];
            let mut open = block.places.iter().filter(|(at, _)| self.chosen[*at].is_none());
            let (Some(&(last, stride)), None) = (open.next(), open.next()) else { continue };
            let offsets =
                block.places.iter().filter_map(|&(at, step)| Some(self.chosen[at]? * step));
            let first = block.start + offsets.sum::<usize>();
            for (action, s) in self.tuples.form.game().infosets()[last].sequences().enumerate() {
                let size = sizes[first + action * stride];
                if size < self.room[s] {
                    self.trail.push((s, self.room[s]));
                    self.room[s] = size;
                }
            }
        }
    }
}
