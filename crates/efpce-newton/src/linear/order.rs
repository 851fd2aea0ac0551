//! The order of elimination: least degree first, gathered into dense fronts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use efpce_num::Cancel;

use super::Matrix;
use crate::budget::MAX_FILL;
use crate::error::NewtonError;

/// A front joins its parent if that adds at most one block in this many to it.
const PADDING: usize = 8;

/// Blocks that are eliminated together, in one dense matrix.
#[derive(Clone, Default)]
pub(super) struct Front {
    pub(super) pivots: Vec<u32>,
    /// The later blocks that their elimination changes.
    pub(super) border: Vec<u32>,
    /// The links whose first block to go is one of the pivots.
    pub(super) links: Vec<u32>,
    /// How many fronts hand their borders on to this one. They are the last that have not yet.
    pub(super) children: usize,
}

/// The fronts, each straight after its descendants.
pub(crate) struct Order {
    pub(super) fronts: Vec<Front>,
}

/// The graph during elimination. A front stands for the clique on its border, and has the number
/// of its last pivot.
struct Graph {
    /// Per block: its neighbours with their links, and the fronts on whose border it lies.
    neighbours: Vec<Vec<(u32, u32)>>,
    cliques: Vec<Vec<u32>>,
    gone: Vec<bool>,
    fronts: Vec<Front>,
    children: Vec<Vec<u32>>,
    has_parent: Vec<bool>,
    seen: Vec<bool>,
}

impl Order {
    /// An order for `matrix`, whose blocks will have at most these `sizes`.
    pub(crate) fn new(
        sizes: &[usize],
        matrix: &Matrix,
        cancel: &Cancel,
    ) -> Result<Self, NewtonError> {
        let mut graph = Graph::new(sizes.len(), &matrix.links);
        // These are lower bounds on the degrees. Only the least is ever made exact.
        let mut degrees: Vec<usize> = graph.neighbours.iter().map(Vec::len).collect();
        let mut queue: BinaryHeap<_> = degrees.iter().copied().zip(0..).map(Reverse).collect();
        let mut fill = 0;
        while let Some(Reverse((degree, block))) = queue.pop() {
            if graph.gone[block] || degree != degrees[block] {
                continue;
            }
            cancel.check()?;
            let border = graph.border(block);
            if border.len() > degree {
                degrees[block] = border.len();
                queue.push(Reverse((border.len(), block)));
                continue;
            }
            let width: usize = border.iter().map(|&other| sizes[other as usize]).sum();
            fill += sizes[block] * (sizes[block] + width);
            if fill > MAX_FILL {
                return Err(NewtonError::TooLarge);
            }
            for other in border.iter().map(|&other| other as usize) {
                degrees[other] = degrees[other].max(border.len()) - 1;
                queue.push(Reverse((degrees[other], other)));
            }
            graph.eliminate(block, border);
        }
        Ok(Self { fronts: graph.into_postorder() })
    }
}

impl Graph {
    fn new(blocks: usize, links: &[[u32; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); blocks];
        for (link, &[i, j]) in (0..).zip(links) {
            neighbours[i as usize].push((j, link));
            neighbours[j as usize].push((i, link));
        }
        Self {
            neighbours,
            cliques: vec![Vec::new(); blocks],
            gone: vec![false; blocks],
            fronts: vec![Front::default(); blocks],
            children: vec![Vec::new(); blocks],
            has_parent: vec![false; blocks],
            seen: vec![false; blocks],
        }
    }

    /// The blocks that `block` meets now.
    fn border(&mut self, block: usize) -> Vec<u32> {
        self.neighbours[block].retain(|&(other, _)| !self.gone[other as usize]);
        self.cliques[block].retain(|&front| !self.has_parent[front as usize]);
        let direct = self.neighbours[block].iter().map(|(other, _)| other);
        let filled = self.cliques[block].iter().flat_map(|&f| &self.fronts[f as usize].border);
        let mut border = Vec::new();
        for &other in direct.chain(filled) {
            if other as usize != block && !self.seen[other as usize] {
                self.seen[other as usize] = true;
                border.push(other);
            }
        }
        for &other in &border {
            self.seen[other as usize] = false;
        }
        border
    }

    fn eliminate(&mut self, block: usize, border: Vec<u32>) {
        self.gone[block] = true;
        for &other in &border {
            self.cliques[other as usize].push(block as u32);
        }
        let mut front = Front { border, ..Front::default() };
        for child in std::mem::take(&mut self.cliques[block]) {
            let index = child as usize;
            self.has_parent[index] = true;
            let size = front.pivots.len() + 1 + front.border.len();
            if size - self.fronts[index].border.len() <= 1 + size / PADDING {
                let mut joined = std::mem::take(&mut self.fronts[index]);
                front.pivots.append(&mut joined.pivots);
                front.links.append(&mut joined.links);
                let mut grandchildren = std::mem::take(&mut self.children[index]);
                self.children[block].append(&mut grandchildren);
            } else {
                self.children[block].push(child);
            }
        }
        front.pivots.push(block as u32);
        front.links.extend(self.neighbours[block].iter().map(|(_, link)| link));
        front.children = self.children[block].len();
        self.fronts[block] = front;
    }

    fn into_postorder(mut self) -> Vec<Front> {
        let mut open: Vec<usize> = (0..self.gone.len()).filter(|&f| !self.has_parent[f]).collect();
        let mut order = Vec::new();
        while let Some(front) = open.pop() {
            open.extend(self.children[front].iter().map(|&child| child as usize));
            order.push(std::mem::take(&mut self.fronts[front]));
        }
        order.reverse();
        order
    }
}
