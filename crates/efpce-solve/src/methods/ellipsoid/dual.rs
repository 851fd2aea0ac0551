//! The coordinates of the dual LP.
//!
//! With the obedience rows there is one multiplier for each row. With the trigger rows the multipliers
//! of a trigger are a flow: a trembled plan of its agent, less the trembles. What enters an infoset
//! fixes the flow on its last action, so that one is no coordinate; only its sign is a constraint.

use std::collections::HashMap;

use efpce_game::Game;
use efpce_game::concept::{Described, Deviator};
use efpce_incentives::{Cut, Evaluation, Gate, PerturbedGame, SequenceForm};
use efpce_num::{Real, Rough};

use crate::pose::problem::Problem;

pub(super) struct Dual {
    blocks: Vec<Block>,
    dimension: usize,
}

/// The multipliers of one gate: each sequence switched to, with its coordinate if it has one.
struct Block {
    gate: Gate,
    /// For a trigger, infoset by infoset, each after its parent.
    switches: Vec<(usize, Option<usize>)>,
}

impl Dual {
    /// `None` if there would be more than `most` coordinates.
    pub(super) fn new(problem: &Problem, most: usize) -> Option<Self> {
        let mut dual = Self { blocks: Vec::new(), dimension: 0 };
        match problem.conditions.description().deviator {
            Deviator::OneStep => dual.add_histories(problem.game, most)?,
            Deviator::Trigger | Deviator::Arriving | Deviator::Deaf | Deviator::Told => {
                dual.add_triggers(problem.form, most)?
            }
        }
        Some(dual)
    }

    fn add_triggers(&mut self, form: &SequenceForm, most: usize) -> Option<()> {
        let infosets = form.game().infosets();
        for (first, set) in infosets.iter().enumerate() {
            let mut switches = Vec::new();
            for infoset in form.subtree(first) {
                let own = infosets[infoset].sequences();
                switches.extend(own.clone().map(|s| (s, infoset == first || s + 1 < own.end)));
            }
            for advice in set.sequences() {
                self.add(Gate::Trigger(advice), switches.iter().copied(), most)?;
            }
        }
        Some(())
    }

    fn add_histories(&mut self, game: &Game, most: usize) -> Option<()> {
        // By infoset, every history of advice that ends there, the last advice first.
        let mut histories: Vec<Vec<Vec<usize>>> = Vec::new();
        for set in game.infosets() {
            let start = [Vec::new()];
            let before = set
                .parent_sequence()
                .map_or(&start[..], |parent| &histories[game.sequence(parent).0]);
            let heard = set.sequences().flat_map(|advice| {
                before.iter().map(move |before| [&[advice], &before[..]].concat())
            });
            let heard: Vec<Vec<usize>> = heard.take(most + 1).collect();
            for history in &heard {
                let others = set.sequences().filter(|&other| other != history[0]);
                self.add(Gate::History(history.clone()), others.map(|other| (other, true)), most)?;
            }
            histories.push(heard);
        }
        Some(())
    }

    /// Adds a gate with its `switches`: each a sequence, and whether it is a coordinate.
    fn add(
        &mut self,
        gate: Gate,
        switches: impl Iterator<Item = (usize, bool)>,
        most: usize,
    ) -> Option<()> {
        let mut block = Block { gate, switches: Vec::new() };
        for (sequence, is_coordinate) in switches {
            block.switches.push((sequence, is_coordinate.then_some(self.dimension)));
            self.dimension += usize::from(is_coordinate);
        }
        self.blocks.push(block);
        (self.dimension <= most).then_some(())
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    /// The rows that `point` weighs; or, if it makes a multiplier negative, the normal that cuts it off.
    pub(super) fn cuts<F: Real>(
        &self,
        perturbed: &PerturbedGame<F>,
        point: &[F],
    ) -> Result<Vec<Cut<F>>, Vec<F>> {
        let mut cuts = Vec::new();
        for block in &self.blocks {
            let switches = block.multipliers(perturbed, point);
            if let Some(negative) = switches.iter().position(|(_, y)| y.rough() < Rough::ZERO) {
                let (mut prices, mut normal) =
                    (vec![F::zero(); switches.len()], vec![F::zero(); self.dimension]);
                prices[negative] = F::one().negated();
                block.pull_back(perturbed, prices, &mut normal);
                return Err(normal);
            }
            cuts.push(Cut { gate: block.gate.clone(), switches });
        }
        Ok(cuts)
    }

    /// G(π) in these coordinates.
    pub(super) fn normal<F: Real>(
        &self,
        perturbed: &PerturbedGame<F>,
        profile: &Evaluation<F>,
    ) -> Vec<F> {
        let mut normal = vec![F::zero(); self.dimension];
        for block in &self.blocks {
            let single = |sequence: usize| Cut {
                gate: block.gate.clone(),
                switches: vec![(sequence, F::one())],
            };
            if !block.gate.probability(perturbed, &profile.rho, &profile.plan).is_zero() {
                let prices = block
                    .switches
                    .iter()
                    .map(|(sequence, _)| single(*sequence).entry(perturbed, profile));
                block.pull_back(perturbed, prices.collect(), &mut normal);
            }
        }
        normal
    }
}

impl Block {
    /// The positions of each infoset's switches, with the infoset.
    fn infosets<F: Real>(
        &self,
        perturbed: &PerturbedGame<F>,
    ) -> Vec<(usize, std::ops::Range<usize>)> {
        let infoset = |switch: &(usize, Option<usize>)| perturbed.game().sequence(switch.0).0;
        let (mut infosets, mut start) = (Vec::new(), 0);
        for same in self.switches.chunk_by(|a, b| infoset(a) == infoset(b)) {
            infosets.push((infoset(&same[0]), start..start + same.len()));
            start += same.len();
        }
        infosets
    }

    /// The multiplier of each switch at `point`.
    fn multipliers<F: Real>(&self, perturbed: &PerturbedGame<F>, point: &[F]) -> Vec<(usize, F)> {
        let mut switches: Vec<(usize, F)> = self
            .switches
            .iter()
            .map(|(s, at)| (*s, at.map_or_else(F::zero, |at| point[at].clone())))
            .collect();
        let mut flow: HashMap<usize, F> = HashMap::new();
        for (infoset, range) in self.infosets(perturbed) {
            let chosen = F::total(switches[range.clone()].iter().map(|(_, y)| y));
            let into = flow.get(&perturbed.form.parent(infoset)).cloned();
            if let Some(into) = &into {
                switches[range.end - 1].1 = into.times(&perturbed.room[infoset]).minus(&chosen);
            }
            let into = into.unwrap_or_else(|| chosen.over(&perturbed.room[infoset]));
            flow.extend(
                switches[range].iter().map(|(s, y)| (*s, y.plus(&into.times(&perturbed.eta[*s])))),
            );
        }
        switches
    }

    /// Adds to `normal` the linear form, in the coordinates, of the multipliers at these `prices`.
    fn pull_back<F: Real>(
        &self,
        perturbed: &PerturbedGame<F>,
        mut prices: Vec<F>,
        normal: &mut [F],
    ) {
        // The value of a unit of flow on each sequence further down.
        let mut onward: HashMap<usize, F> = HashMap::new();
        for (infoset, range) in self.infosets(perturbed).into_iter().rev() {
            let mut trembled = F::zero();
            for at in range.clone() {
                let sequence = self.switches[at].0;
                if let Some(expected) = onward.get(&sequence) {
                    prices[at].accumulate(expected);
                    trembled.add_product(&perturbed.eta[sequence], expected);
                }
            }
            let shift = if range.start == 0 {
                trembled.over(&perturbed.room[infoset])
            } else {
                let last = &prices[range.end - 1];
                trembled.add_product(&perturbed.room[infoset], last);
                onward
                    .entry(perturbed.form.parent(infoset))
                    .or_insert_with(F::zero)
                    .accumulate(&trembled);
                last.negated()
            };
            for at in range {
                if let Some(coordinate) = self.switches[at].1 {
                    normal[coordinate] = prices[at].plus(&shift);
                }
            }
        }
    }
}
