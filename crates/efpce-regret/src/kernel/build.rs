//! Lays a game out for the kernel.

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Rational};

use super::block::{Block, Run};
use super::order::{group, lines_of_play, table_entries};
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
    infosets: Vec<Place>,
    sequences: Vec<Place>,
    /// The table entry of each sequence.
    entries: Vec<u32>,
}

impl<N: Float> Kernel<N> {
    /// The kernel of `game` when each sequence has its tremble in `floors`.
    pub(crate) fn new(game: &Game, floors: &[N], cancel: &Cancel) -> Result<Self, Cancelled> {
        let players = game.players().len();
        let lines = lines_of_play(game);
        let mut places = Places {
            infosets: vec![Place::default(); game.infosets().len()],
            sequences: vec![Place::default(); game.sequence_count()],
            entries: table_entries(game, &lines),
        };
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
        let size = |block: &Block<N>| block.payoffs.len() + 8 * block.slot_count();
        let work = sides.iter().flatten().map(size).sum();
        Ok(Self { sides, links, sequence_count: game.sequence_count(), work, unit })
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
    let (mut runs, mut sequences) = (Vec::new(), vec![0]);
    let mut first_infoset = 0;
    for alike in infosets.chunk_by(|a, b| shape(a) == shape(b)) {
        let (count, actions) = (alike.len(), shape(&alike[0]).1);
        runs.push(Run { first_infoset, first_slot: sequences.len(), count, actions });
        first_infoset += count;
        for action in 0..actions {
            for sequence in alike.iter().map(|infoset| set(infoset).sequences().start + action) {
                places.sequences[sequence] = place(sequences.len());
                sequences.push(sequence as u32);
            }
        }
    }
    for (at, &infoset) in infosets.iter().enumerate() {
        places.infosets[infoset as usize] = place(at);
    }
    let parent = |infoset| set(infoset).parent_sequence().map_or(0, |s| places.sequences[s].index);
    let room = |infoset| {
        let left = floors[set(infoset).sequences()].iter().fold(N::ONE, |left, &f| left - f);
        left.larger(N::ZERO)
    };
    Block {
        entries: sequences.iter().map(|&sequence| places.entries[sequence as usize]).collect(),
        runs,
        parents: infosets.iter().map(parent).collect(),
        room: infosets.iter().map(room).collect(),
        floors: sequences.iter().map(|&sequence| floors[sequence as usize]).collect(),
        infosets,
        sequences,
        payoffs: Sums::new(1, 0, Vec::new()),
        nodes: Sums::new(1, 0, Vec::new()),
    }
}

fn links(game: &Game, places: &Places) -> Vec<Link> {
    let link = |node| {
        let (parent, action) = game.parent(node).unwrap_or_default();
        let mut link = Link { parent: parent as u32, player: 0, before: UNIT, after: UNIT };
        if let (Node::Decision(infoset), true) = (game.node(parent), node > 0) {
            let set = &game.infosets()[infoset];
            link.player = set.player() as u32;
            link.before = set.parent_sequence().map_or(UNIT, |last| places.entries[last]);
            link.after = places.entries[set.sequences().start + action];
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
                let (mover, sequence) = (set.player(), set.sequences().start + action);
                if mover == player {
                    step.own = Some(places.sequences[sequence]);
                } else if !linked {
                    step.others[mover - usize::from(mover > player)] = places.entries[sequence];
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
                let worth = step.chance * N::of(scale.apply(&payoffs[player]));
                leaves[block as usize].push(term(index, worth));
            }
            (Node::Decision(infoset), _) if game.infosets()[infoset].player() == player => {
                let Place { block, index } = places.infosets[infoset];
                nodes[block as usize].push(term(index, step.chance));
            }
            _ => {}
        }
        path.push(step);
    }
    let width = if linked { 1 } else { (game.players().len() - 1).max(1) };
    for ((block, leaves), nodes) in blocks.iter_mut().zip(leaves).zip(nodes) {
        cancel.check()?;
        block.payoffs = Sums::new(width, block.slot_count(), leaves);
        block.nodes = Sums::new(width, block.infosets.len(), nodes);
    }
    Ok(())
}
