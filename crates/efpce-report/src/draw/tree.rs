//! Turns a view of the tree into shapes.

use efpce_game::{Game, Node, printable};
use efpce_num::Rational;

use super::fold::View;
use super::grid::Grid;
use super::ink::Ink;
use super::scene::{
    CHANCE, Edge, FONT, Join, MARGIN, Mark, PILL, Point, ROW, Scene, Shape, Stroke, Text,
    TextWidth, WEDGE,
};
use crate::names::{address, player_name};
use crate::number::{counted, short};
use crate::play::Flow;
use crate::table::clipped;

/// The most columns of payoffs.
pub(super) const PLAYERS_SHOWN: usize = 12;
/// The most letters in the label of a move.
const LABEL: usize = 36;
/// The least width of a strip of labels.
const LEAST_LABEL: f64 = 24.0;
/// The space between things on one row.
const GAP: f64 = 8.0;

/// How the move into a node is shown.
struct Move {
    name: String,
    odds: String,
    stroke: Stroke,
}

/// The strips of one layer, by their x.
#[derive(Clone, Default)]
struct Layer {
    /// The centre of each lane.
    lanes: Vec<f64>,
    labels_start: f64,
    labels_end: f64,
}

struct Painter<'a> {
    game: &'a Game,
    flow: Option<&'a Flow<'a>>,
    view: &'a View,
    measure: TextWidth,
    grid: Grid,
}

pub(crate) fn scene(game: &Game, flow: Option<&Flow>, view: &View, measure: TextWidth) -> Scene {
    let painter = Painter { game, flow, view, measure, grid: Grid::new(game, view) };
    let moves: Vec<Option<Move>> = (0..view.spots.len()).map(|at| painter.move_into(at)).collect();
    let (layers, ends) = painter.layers(&moves);
    let mut scene = Scene::default();
    let centre = |at: usize| {
        let group = painter.grid.group_of[at].map(|group| &painter.grid.groups[group]);
        (group.map_or(ends, |group| layers[group.layer].lanes[group.lane]), painter.y(at))
    };
    for (at, step) in moves.into_iter().enumerate() {
        if let Some((step, parent)) = step.zip(view.spots[at].parent) {
            let from =
                (centre(parent).0 + painter.node_width(parent) / 2.0 - 2.0, centre(parent).1);
            painter.edge(&mut scene, step, from, centre(at), &layers[painter.layer(parent)]);
        }
        painter.node(&mut scene, at, centre(at), ends);
    }
    for group in painter.grid.groups.iter().filter(|group| group.spots.len() > 1) {
        let (first, last) = (group.spots[0], group.spots[group.spots.len() - 1]);
        let ink = painter.ink(view.spots[first].node);
        scene.joins.push(Join { from: centre(first), to: centre(last), ink });
    }
    scene.width = scene.width.max(painter.outcomes(&mut scene, ends)) + MARGIN;
    scene.height = MARGIN * 1.5 + ROW * (painter.grid.row_count as f64 + 1.0);
    if view.omitted > 0 {
        let text = format!("and {}, not shown", counted(view.omitted, "more move"));
        scene.width = scene.width.max(measure(&text) + 2.0 * MARGIN);
        scene.texts.push(Text::left((MARGIN, scene.height), text, Ink::MUTED, measure));
        scene.height += ROW;
    }
    scene
}

/// The width of a player's node that holds `text`, which is bold.
pub(super) fn pill_width(text: &str, measure: TextWidth) -> f64 {
    (measure(text) * 1.1 + 12.0).max(PILL)
}

impl Painter<'_> {
    fn y(&self, at: usize) -> f64 {
        MARGIN + ROW * (self.grid.rows[at] + 1.3)
    }

    fn layer(&self, at: usize) -> usize {
        self.grid.group_of[at].map_or(0, |group| self.grid.groups[group].layer)
    }

    fn ink(&self, node: usize) -> Ink {
        match self.game.node(node) {
            Node::Decision(infoset) => Ink::player(self.game.infosets()[infoset].player()),
            _ => Ink::MUTED,
        }
    }

    /// The player's number with the infoset's label, `1 · I`, or else with its number, `1:3`.
    fn tag(&self, infoset: usize) -> String {
        let set = &self.game.infosets()[infoset];
        if set.label().trim().is_empty() {
            return address(self.game, infoset);
        }
        format!("{} · {}", set.player() + 1, clipped(&printable(set.label()), LABEL / 2))
    }

    fn node_width(&self, at: usize) -> f64 {
        match self.game.node(self.view.spots[at].node) {
            Node::Decision(infoset) => pill_width(&self.tag(infoset), self.measure),
            _ => 2.0 * CHANCE,
        }
    }

    fn move_into(&self, at: usize) -> Option<Move> {
        let (game, node) = (self.game, self.view.spots[at].node);
        self.view.spots[at].parent?;
        let (parent, action) = game.parent(node)?;
        let ink = self.ink(parent);
        let reach = self.flow.map(|flow| flow.reach(node)).filter(|reach| !reach.is_zero());
        let plain = Stroke { ink, width: 1.3, dashed: false };
        let likely = reach.map(|reach| Stroke::likely(ink, reach.to_f64()));
        let (stroke, odds) = match (game.node(parent), self.flow) {
            (Node::Chance(set), flow) => {
                let unreached = if flow.is_some() { Stroke::IDLE } else { plain };
                (likely.unwrap_or(unreached), Some(game.chance_sets()[set].odds()[action].clone()))
            }
            (Node::Decision(infoset), Some(flow)) => {
                let advice = &flow.advice[game.infosets()[infoset].sequences().start + action];
                match likely {
                    Some(stroke) => (stroke, Some(flow.reach(node) / flow.reach(parent))),
                    None if flow.reach(parent).is_zero() && !advice.is_zero() => {
                        (Stroke::off_path(ink), Some(advice.clone()))
                    }
                    None => (Stroke::IDLE, None),
                }
            }
            _ => (plain, None),
        };
        let odds = odds.filter(|odds| !odds.is_one()).as_ref().map(short).unwrap_or_default();
        Some(Move { name: clipped(&game.move_name(node)?, LABEL), odds, stroke })
    }

    /// The strips of each layer, and the x of the leaves.
    fn layers(&self, moves: &[Option<Move>]) -> (Vec<Layer>, f64) {
        let count = self.grid.groups.iter().map(|group| group.layer + 1).max().unwrap_or(0);
        let (mut lanes, mut labels) = (vec![Vec::<f64>::new(); count], vec![0f64; count]);
        let mut drops = vec![0f64; count];
        for group in &self.grid.groups {
            let widths = &mut lanes[group.layer];
            widths.resize(widths.len().max(group.lane + 1), 0.0);
            widths[group.lane] = widths[group.lane].max(self.node_width(group.spots[0]));
        }
        for (at, step) in moves.iter().enumerate() {
            if let Some((step, parent)) = step.as_ref().zip(self.view.spots[at].parent) {
                let odds =
                    if step.odds.is_empty() { 0.0 } else { GAP + (self.measure)(&step.odds) };
                let layer = self.layer(parent);
                labels[layer] = labels[layer].max((self.measure)(&step.name) + odds);
                drops[layer] = drops[layer].max((self.y(at) - self.y(parent)).abs());
            }
        }
        let (mut layers, mut x) = (vec![Layer::default(); count], MARGIN);
        for (at, layer) in layers.iter_mut().enumerate() {
            for width in &lanes[at] {
                layer.lanes.push(x + width / 2.0);
                x += width + GAP / 2.0;
            }
            layer.labels_start = x + (28.0 + drops[at] / 5.0).min(56.0);
            layer.labels_end = layer.labels_start + labels[at].max(LEAST_LABEL);
            x = if labels[at] > 0.0 { layer.labels_end + GAP * 1.5 } else { x + GAP };
        }
        (layers, x)
    }

    fn edge(&self, scene: &mut Scene, step: Move, from: Point, to: Point, layer: &Layer) {
        let Move { name, odds, stroke } = step;
        scene.edges.push(Edge { from, bend: (layer.labels_start, to.1), end: to.0, stroke });
        let y = to.1 - stroke.width / 2.0 - FONT * 0.76;
        let ink = if stroke.ink == Ink::FAINT { Ink::MUTED } else { Ink::TEXT };
        scene.texts.push(Text::left((layer.labels_start, y), name, ink, self.measure));
        if !odds.is_empty() {
            let ink = if stroke.ink == Ink::FAINT { Ink::MUTED } else { stroke.ink };
            scene.texts.push(Text::right((layer.labels_end, y), odds, ink, self.measure));
        }
    }

    fn node(&self, scene: &mut Scene, at: usize, centre: Point, ends: f64) {
        let (game, node) = (self.game, self.view.spots[at].node);
        let shape = match game.node(node) {
            Node::Decision(infoset) => {
                let player = player_name(game, game.infosets()[infoset].player());
                let about = clipped(&format!("{player} at {}", game.infoset_title(infoset)), 240);
                let (width, text, ink) = (self.node_width(at), self.tag(infoset), self.ink(node));
                Shape::Pill { width, text, ink, infoset: Some((infoset, about)) }
            }
            Node::Chance(_) => Shape::Chance,
            Node::Leaf(_) => Shape::Leaf(if self.is_idle(node) { Ink::FAINT } else { Ink::TEXT }),
        };
        scene.marks.push(Mark { at: centre, shape });
        if self.view.spots[at].folded {
            let text = counted(game.subtree_end(node) - node - 1, "more node");
            let (width, tip) = ((self.measure)(&text), (ends, centre.1));
            scene.width = scene.width.max(ends + WEDGE + GAP + width);
            scene.edges.push(Edge { from: centre, bend: centre, end: ends, stroke: Stroke::IDLE });
            scene.marks.push(Mark { at: tip, shape: Shape::Fold { node, text, width } });
        }
    }

    fn is_idle(&self, node: usize) -> bool {
        self.flow.is_some_and(|flow| flow.reach(node).is_zero())
    }

    /// The table beside the leaves: payoffs, probability and the outcome's label. Returns its
    /// right edge.
    fn outcomes(&self, scene: &mut Scene, ends: f64) -> f64 {
        let (game, measure) = (self.game, self.measure);
        let leaf = |(at, spot): (usize, &super::fold::Spot)| match game.node(spot.node) {
            Node::Leaf(payoffs) => Some((self.y(at), spot.node, payoffs)),
            _ => None,
        };
        let leaves: Vec<(f64, usize, &[Rational])> =
            self.view.spots.iter().enumerate().filter_map(leaf).collect();
        let (top, mut x) = (MARGIN + ROW * 0.3, ends);
        let mut column = |head: String, ink: Ink, cell: &dyn Fn(usize, &[Rational]) -> String| {
            let mut cells = vec![Text::right((0.0, top), head, ink, measure)];
            for &(y, node, payoffs) in &leaves {
                let ink = if self.is_idle(node) { Ink::MUTED } else { Ink::TEXT };
                cells.push(Text::right((0.0, y), cell(node, payoffs), ink, measure));
            }
            cells.retain(|cell| !cell.text.is_empty());
            if cells.len() > 1 {
                x += GAP * 1.75 + cells.iter().map(|cell| cell.width).fold(0.0, f64::max);
                scene
                    .texts
                    .extend(cells.into_iter().map(|cell| Text { at: (x, cell.at.1), ..cell }));
            }
        };
        for player in 0..game.players().len().min(PLAYERS_SHOWN) {
            column(format!("u{}", player + 1), Ink::player(player), &|_, paid| {
                short(&paid[player])
            });
        }
        column("prob.".into(), Ink::MUTED, &|node, _| {
            let reach = self.flow.map(|flow| flow.reach(node));
            reach.filter(|reach| !reach.is_zero()).as_ref().map(short).unwrap_or_default()
        });
        column("outcome".into(), Ink::MUTED, &|node, _| {
            clipped(&printable(game.outcome(node).map_or("", |outcome| outcome.1.trim())), LABEL)
        });
        x
    }
}
