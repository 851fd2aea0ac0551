//! Lays a game out for the kernel.

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Rational};

use super::block::{Block, Bundle};
use super::order::{group, lines_of_play};
use super::pack::{LANES, Pack, lane_mut};
use super::sums::{MAX_WIDTH, Sums, Term};
use super::{Kernel, Link};
use crate::float::Float;

/// The table entry that is always 1.
const UNIT: u32 = 0;

/// Where an infoset or a sequence lies among its player's blocks.
#[derive(Clone, Copy, Default)]
struct Place {
    block: u32,
    index: u32,
}

struct Places {
    /// `None` where there is only one action.
    infosets: Vec<Option<Place>>,
    sequences: Vec<Place>,
    /// For each sequence, the last on its way that was a choice. It has the same plan.
    choices: Vec<Option<u32>>,
    /// The table entry of each choice, and how many entries are taken.
    entries: Vec<u32>,
    entry_count: usize,
}

impl Places {
    fn new(game: &Game) -> Self {
        let mut choices: Vec<Option<u32>> = vec![None; game.sequence_count()];
        for set in game.infosets() {
            let before = set.parent_sequence().and_then(|parent| choices[parent]);
            for sequence in set.sequences() {
                choices[sequence] =
                    if set.actions().len() > 1 { Some(sequence as u32) } else { before };
            }
        }
        Self {
            infosets: vec![None; game.infosets().len()],
            sequences: vec![Place::default(); choices.len()],
            entries: vec![UNIT; choices.len()],
            entry_count: LANES,
            choices,
        }
    }

    /// Where the plan of `sequence` lies; `None` if it is 1.
    fn of(&self, sequence: Option<usize>) -> Option<Place> {
        Some(self.sequences[self.choices[sequence?]? as usize])
    }

    fn entry(&self, sequence: Option<usize>) -> u32 {
        let choice = sequence.and_then(|sequence| self.choices[sequence]);
        choice.map_or(UNIT, |choice| self.entries[choice as usize])
    }
}

impl<N: Float> Kernel<N> {
    /// The kernel of `game` when each sequence has its tremble in `floors`.
    pub(crate) fn new(game: &Game, floors: &[N], cancel: &Cancel) -> Result<Self, Cancelled> {
        let players = game.players().len();
        let lines = lines_of_play(game);
        let mut places = Places::new(game);
        let mut sides: Vec<Vec<Block<N>>> = Vec::new();
        for mut groups in group(game) {
            for group in &mut groups {
                group.sort_by_key(|&set| lines[set as usize]);
            }
            let lay = |(index, group)| lay_out(game, floors, index, group, &mut places);
            sides.push(groups.into_iter().enumerate().map(lay).collect());
        }
        let links = if players > MAX_WIDTH + 1 { links(game, &places) } else { Vec::new() };
        let range = game.payoff_range();
        let unit = if range.is_zero() { Rational::ONE } else { range };
        for (player, blocks) in sides.iter_mut().enumerate() {
            if !blocks.is_empty() {
                let scale = Scale::new(game, player, &unit);
                fill(game, player, &scale, &places, !links.is_empty(), blocks, cancel)?;
            }
        }
        let size = |block: &Block<N>| block.payoffs.len() + 8 * block.sequences.len();
        let work = sides.iter().flatten().map(size).sum();
        let (sequence_count, infoset_count) = (game.sequence_count(), game.infosets().len());
        let entry_count = places.entry_count;
        Ok(Self { sides, links, sequence_count, infoset_count, entry_count, work, unit })
    }
}

/// The block of `infosets`, as yet without terms.
fn lay_out<N: Float>(
    game: &Game,
    floors: &[N],
    index: usize,
    mut infosets: Vec<u32>,
    places: &mut Places,
) -> Block<N> {
    let set = |infoset: &u32| &game.infosets()[*infoset as usize];
    let shape = |infoset: &u32| (set(infoset).depth(), set(infoset).actions().len());
    let place = |at: usize| Place { block: index as u32, index: at as u32 };
    infosets.sort_by_key(shape);
    let mut block = Block {
        bundles: Vec::new(),
        infosets: Vec::new(),
        sequences: Vec::new(),
        first_entry: places.entry_count,
        floors: vec![Pack::ZERO],
        payoffs: Sums::new(1, 0, Vec::new()),
        nodes: Sums::new(1, 0, Vec::new()),
    };
    for alike in infosets.chunk_by(|a, b| shape(a) == shape(b)).flat_map(|run| run.chunks(LANES)) {
        let packs = block.floors.len()..block.floors.len() + shape(&alike[0]).1;
        block.floors.resize(packs.end, Pack::ZERO);
        let mut bundle = Bundle { packs, parents: [0; LANES], room: Pack::ZERO };
        for (lane, infoset) in alike.iter().enumerate() {
            let (own, at) = (set(infoset), place(LANES * block.bundles.len() + lane));
            places.infosets[*infoset as usize] = Some(at);
            block.infosets.push((*infoset, at.index));
            bundle.parents[lane] = places.of(own.parent_sequence()).map_or(0, |above| above.index);
            let left = floors[own.sequences()].iter().fold(N::ONE, |left, &floor| left - floor);
            bundle.room.0[lane] = left.larger(N::ZERO);
            for (sequence, pack) in own.sequences().zip(bundle.packs.clone()) {
                let slot = LANES * pack + lane;
                places.sequences[sequence] = place(slot);
                places.entries[sequence] = (block.first_entry + slot) as u32;
                block.sequences.push((sequence as u32, slot as u32));
                *lane_mut(&mut block.floors, slot) = floors[sequence];
            }
        }
        block.bundles.push(bundle);
    }
    places.entry_count += LANES * block.floors.len();
    block
}

fn links(game: &Game, places: &Places) -> Vec<Link> {
    let link = |node| {
        let (parent, action) = game.parent(node).unwrap_or_default();
        let mut link = Link { parent: parent as u32, player: 0, before: UNIT, after: UNIT };
        if let (Node::Decision(infoset), true) = (game.node(parent), node > 0) {
            let set = &game.infosets()[infoset];
            link.player = set.player() as u32;
            link.before = places.entry(set.parent_sequence());
            link.after = places.entry(Some(set.sequences().start + action));
        }
        link
    };
    (0..game.node_count()).map(link).collect()
}

/// Turns one player's payoffs into floats in units of the payoff range.
struct Scale<'a> {
    unit: &'a Rational,
    float_unit: f64,
    /// What to subtract first, and exactly, if floats would overflow or lose the differences.
    origin: Option<&'a Rational>,
}

impl<'a> Scale<'a> {
    fn new(game: &'a Game, player: usize, unit: &'a Rational) -> Self {
        let float_unit = unit.to_f64();
        let fits = |payoff: &Rational| {
            (1e-100..1e100).contains(&float_unit) && payoff.to_f64().abs() <= 16.0 * float_unit
        };
        let first = game.leaves().next().map(|payoffs| &payoffs[player]);
        Self { unit, float_unit, origin: first.filter(|payoff| !fits(payoff)) }
    }

    fn apply(&self, payoff: &Rational) -> f64 {
        match self.origin {
            None => payoff.to_f64() / self.float_unit,
            Some(origin) => (&(payoff - origin) / self.unit).to_f64(),
        }
    }
}

/// A node on the path from the root, with the moves that lead to it.
#[derive(Clone, Copy)]
struct Step<N> {
    node: usize,
    chance: N,
    own: Option<Place>,
    others: [u32; MAX_WIDTH],
}

/// Gives the blocks of `player` their terms. If `linked`, a term's one factor is its node.
fn fill<N: Float>(
    game: &Game,
    player: usize,
    scale: &Scale,
    places: &Places,
    linked: bool,
    blocks: &mut [Block<N>],
    cancel: &Cancel,
) -> Result<(), Cancelled> {
    let mut leaves = vec![Vec::new(); blocks.len()];
    let mut nodes = leaves.clone();
    let mut path = vec![Step { node: 0, chance: N::ONE, own: None, others: [UNIT; MAX_WIDTH] }];
    for node in 0..game.node_count() {
        if node % (1 << 16) == 0 {
            cancel.check()?;
        }
        let (parent, action) = game.parent(node).unwrap_or_default();
        while path[path.len() - 1].node != parent {
            path.pop();
        }
        let mut step = Step { node, ..path[path.len() - 1] };
        match game.node(parent) {
            _ if node == 0 => {}
            Node::Chance(set) => {
                step.chance = step.chance * N::of_exact(&game.chance_sets()[set].odds()[action]);
            }
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                let (mover, sequence) = (set.player(), Some(set.sequences().start + action));
                if mover == player {
                    step.own = places.of(sequence);
                } else if !linked {
                    step.others[mover - usize::from(mover > player)] = places.entry(sequence);
                }
            }
            Node::Leaf(_) => {}
        }
        if linked {
            step.others[0] = node as u32;
        }
        let term = |row, coefficient| Term { row, factors: step.others, coefficient };
        match (game.node(node), step.own) {
            (Node::Leaf(payoffs), Some(Place { block, index })) => {
                let expected = step.chance * N::of(scale.apply(&payoffs[player]));
                leaves[block as usize].push(term(index, expected));
            }
            (Node::Decision(infoset), _) if game.infosets()[infoset].player() == player => {
                if let Some(Place { block, index }) = places.infosets[infoset] {
                    nodes[block as usize].push(term(index, step.chance));
                }
            }
            _ => {}
        }
        path.push(step);
    }
    let width = if linked { 1 } else { (game.players().len() - 1).max(1) };
    for ((block, leaves), nodes) in blocks.iter_mut().zip(leaves).zip(nodes) {
        cancel.check()?;
        block.payoffs = Sums::new(width, LANES * block.floors.len(), leaves);
        block.nodes = Sums::new(width, LANES * block.bundles.len(), nodes);
    }
    Ok(())
}
