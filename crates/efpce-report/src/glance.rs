//! What a device does, in short: the likeliest plays, and how often each action is advised. The
//! terminal and the page say the same.

use std::collections::HashMap;

use efpce_game::{Component, Game, Node};
use efpce_num::Rational;

use crate::flow::Flow;
use crate::number::{COARSE, Style, counted};
use crate::outcomes::Outcome;
use crate::play::draws;

/// This many plays are listed, or one more if that is all.
const PLAYS_SHOWN: usize = 8;
/// Floats that differ by less than this share may be equal but for rounding.
const TIE: f32 = 1e-6;
/// Advice is listed until its infosets' nodes, times the components, come to this.
const MOST_ARRIVALS: usize = 1_000_000;

/// The advice at one infoset, given that it is reached.
pub(crate) struct Advised {
    pub(crate) infoset: usize,
    pub(crate) lottery: Vec<(usize, Rational)>,
    pub(crate) is_played: bool,
}

/// Where play goes, the strict part aside. Floats choose what to list, and all that is listed is exact.
pub(crate) struct Glance<'a> {
    flow: &'a Flow<'a>,
    /// By node, about how likely it is; `None` where play never goes.
    reach: Vec<Option<f32>>,
}

impl<'a> Glance<'a> {
    pub(crate) fn new(flow: &'a Flow<'a>) -> Self {
        let mut glance = Self { flow, reach: vec![None; flow.game.node_count()] };
        for (_, component) in flow.strict_part.rest(flow.device) {
            glance.play(component);
        }
        glance
    }

    fn play(&mut self, component: &Component) {
        let game = self.flow.game;
        let mut open = vec![(0, component.weight.to_f64())];
        while let Some((node, reach)) = open.pop() {
            *self.reach[node].get_or_insert(0.0) += reach as f32;
            let next = crate::play::moves(game, component, node);
            open.extend(next.map(|(child, p)| (child, reach * p.to_f64())));
        }
    }

    /// The likeliest plays, and a line on the others.
    pub(crate) fn plays(&self) -> (Vec<Outcome>, Option<String>) {
        let game = self.flow.game;
        let (mut likeliest, mut count) = (Vec::<(usize, f32)>::new(), 0);
        for (node, reach) in self.reach.iter().enumerate() {
            if let (Some(reach), Node::Leaf(_)) = (reach, game.node(node)) {
                let place = likeliest.partition_point(|(_, other)| other * (1.0 + TIE) >= *reach);
                likeliest.insert(place, (node, *reach));
                likeliest.truncate(PLAYS_SHOWN + 1);
                count += 1;
            }
        }
        let shown = if count > likeliest.len() { PLAYS_SHOWN } else { count };
        let exact =
            |&(node, _): &(usize, f32)| Outcome { node, probability: self.flow.reach(node) };
        let mut plays: Vec<Outcome> = likeliest[..shown].iter().map(exact).collect();
        plays.sort_by(|a, b| b.probability.cmp(&a.probability).then(a.node.cmp(&b.node)));
        let rest = Rational::ONE - plays.iter().map(|play| &play.probability).sum::<Rational>();
        let style = Style::of(plays.iter().map(|play| &play.probability).chain([&rest]), COARSE);
        let (more, p) = (count - shown, style.show(&rest));
        let others = format!("… and {}, with probability {p} in all", counted(more, "more play"));
        (plays, (more > 0).then_some(others))
    }

    /// By infoset, about how likely play is to reach it; `None` if it never does.
    pub(crate) fn infosets(&self) -> Vec<Option<f32>> {
        let mut sums = vec![None; self.flow.game.infosets().len()];
        for (node, reach) in self.reach.iter().enumerate() {
            if let (Some(reach), Node::Decision(infoset)) = (reach, self.flow.game.node(node)) {
                *sums[infoset].get_or_insert(0.0) += reach;
            }
        }
        sums
    }

    /// The advice at up to `most` infosets, the likeliest ones, by player; and the style of its probabilities.
    pub(crate) fn advice(&self, most: usize) -> (Vec<Advised>, Style) {
        let (flow, game, reach) = (self.flow, self.flow.game, self.infosets());
        let sets = game.infosets();
        let mut chosen: Vec<usize> = (0..sets.len()).collect();
        let likelihood = |at: usize| reach[at].unwrap_or(-1.0);
        chosen.sort_by(|&a, &b| {
            likelihood(b).total_cmp(&likelihood(a)).then(sets[a].depth().cmp(&sets[b].depth()))
        });
        chosen.truncate(most);
        let nodes = nodes_of(game, chosen.iter().copied().filter(|&at| !flow.is_shared(at)));
        let nodes = |at: usize| nodes.get(&at).map_or(&[][..], Vec::as_slice);
        let (components, mut work) = (draws(flow.device).len(), 0);
        chosen.retain(|&at| {
            let is_affordable = work < MOST_ARRIVALS || nodes(at).is_empty();
            work += nodes(at).len() * components;
            is_affordable
        });
        chosen.sort_by_key(|&at| (sets[at].player(), at));
        let advised = |infoset: usize| Advised {
            infoset,
            lottery: flow.advice(infoset, nodes(infoset)),
            is_played: reach[infoset].is_some(),
        };
        let advice: Vec<Advised> = chosen.into_iter().map(advised).collect();
        let mixed = advice.iter().filter(|at| at.lottery.len() > 1).flat_map(|at| &at.lottery);
        let style = Style::of(mixed.map(|(_, p)| p), COARSE);
        (advice, style)
    }
}

fn nodes_of(game: &Game, infosets: impl Iterator<Item = usize>) -> HashMap<usize, Vec<usize>> {
    let mut nodes: HashMap<usize, Vec<usize>> = infosets.map(|at| (at, Vec::new())).collect();
    for node in 0..game.node_count() {
        if let Node::Decision(infoset) = game.node(node)
            && let Some(own) = nodes.get_mut(&infoset)
        {
            own.push(node);
        }
    }
    nodes
}
