//! Where each node goes: its row, its layer, and its lane within the layer.

use std::collections::HashMap;

use efpce_game::{Game, Node};

use super::fold::View;

/// Nodes that are drawn one above another and joined: an infoset, or a lone node of chance.
pub(super) struct Group {
    /// Positions in the view, from the top.
    pub(super) spots: Vec<usize>,
    pub(super) layer: usize,
    /// Groups of a layer whose rows overlap get different lanes.
    pub(super) lane: usize,
}

pub(super) struct Grid {
    /// By position in the view.
    pub(super) rows: Vec<f64>,
    pub(super) row_count: usize,
    pub(super) groups: Vec<Group>,
    /// By position in the view; leaves have none.
    pub(super) group_of: Vec<Option<usize>>,
}

impl Grid {
    pub(super) fn new(game: &Game, view: &View) -> Self {
        let (rows, row_count) = rows(view);
        let mut grid = Self { rows, row_count, groups: Vec::new(), group_of: Vec::new() };
        grid.gather(game, view, false);
        if !grid.layer(view) {
            // No order of the infosets agrees with all paths, so join only nodes of equal depth.
            grid.gather(game, view, true);
            grid.layer(view);
        }
        grid.lanes();
        grid
    }

    fn gather(&mut self, game: &Game, view: &View, by_depth: bool) {
        let (mut known, mut groups) = (HashMap::new(), Vec::<Group>::new());
        let place = |(at, spot): (usize, &super::fold::Spot)| {
            let group = match game.node(spot.node) {
                Node::Leaf(_) => return None,
                Node::Chance(_) => groups.len(),
                Node::Decision(infoset) => {
                    *known.entry((infoset, by_depth.then_some(spot.depth))).or_insert(groups.len())
                }
            };
            if group == groups.len() {
                groups.push(Group { spots: Vec::new(), layer: 0, lane: 0 });
            }
            groups[group].spots.push(at);
            Some(group)
        };
        self.group_of = view.spots.iter().enumerate().map(place).collect();
        self.groups = groups;
    }

    /// Puts each group one layer after the last of its parents; false if they form a cycle.
    fn layer(&mut self, view: &View) -> bool {
        let mut later = vec![Vec::new(); self.groups.len()];
        let mut waiting = vec![0; self.groups.len()];
        for (spot, group) in view.spots.iter().zip(&self.group_of) {
            if let (Some(above), Some(group)) =
                (spot.parent.and_then(|at| self.group_of[at]), *group)
            {
                later[above].push(group);
                waiting[group] += 1;
            }
        }
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&at| waiting[at] == 0).collect();
        while let Some(group) = ready.pop() {
            for &next in &later[group] {
                self.groups[next].layer = self.groups[next].layer.max(self.groups[group].layer + 1);
                waiting[next] -= 1;
                ready.extend((waiting[next] == 0).then_some(next));
            }
        }
        waiting.iter().all(|&count| count == 0)
    }

    /// Groups come in preorder, so those of one layer come from the top.
    fn lanes(&mut self) {
        let mut bottoms: HashMap<usize, Vec<f64>> = HashMap::new();
        for group in &mut self.groups {
            let lanes = bottoms.entry(group.layer).or_default();
            let top = self.rows[group.spots[0]];
            group.lane = lanes.iter().position(|&bottom| bottom < top).unwrap_or(lanes.len());
            lanes.resize(lanes.len().max(group.lane + 1), 0.0);
            lanes[group.lane] = self.rows[group.spots[group.spots.len() - 1]];
        }
    }
}

/// Each end of the view has a row, and a parent lies midway between its outer children.
fn rows(view: &View) -> (Vec<f64>, usize) {
    let spots = &view.spots;
    let is_end = |at: usize| spots.get(at + 1).is_none_or(|next| next.parent != Some(at));
    let count = (0..spots.len()).filter(|&at| is_end(at)).count();
    let (mut rows, mut last_child, mut next) =
        (vec![0.0; spots.len()], vec![None; spots.len()], count);
    for at in (0..spots.len()).rev() {
        rows[at] = match last_child[at] {
            Some(last) => f64::midpoint(rows[at + 1], last),
            None => {
                next -= 1;
                next as f64
            }
        };
        if let Some(parent) = spots[at].parent {
            last_child[parent].get_or_insert(rows[at]);
        }
    }
    (rows, count)
}
