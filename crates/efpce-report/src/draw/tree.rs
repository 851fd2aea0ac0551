//! Turns a view of the tree into shapes.

use std::collections::{BTreeMap, HashMap};

use efpce_game::{Game, Node, printable};
use efpce_num::Rational;

use super::fold::View;
use super::grid::{Grid, Group};
use super::ink::Ink;
use super::labels::abridged;
use super::moves::{LABEL, Move, ink, moves, stroke};
use super::scene::{
    CHANCE, Edge, FONT, Join, MARGIN, Mark, PILL, Point, ROW, Scene, Shape, Stroke, Subject, Text,
    TextWidth, WEDGE,
};
use crate::flow::Flow;
use crate::names::{address, player_name};
use crate::number::{BRIEF, COARSE, Style, column, counted};
use crate::table::clipped;

/// The most columns of payoffs.
pub(super) const PLAYERS_SHOWN: usize = 12;
/// The most letters in the label of an infoset.
const TAG: usize = 26;
/// The least width of a strip of labels.
const LEAST_LABEL: f64 = 24.0;
/// The space between things on one row.
const GAP: f64 = 8.0;
/// Infosets that interleave stand side by side if that is no wider than this. Otherwise their nodes
/// stand in one column, and the lines that join them run on rails before it.
const WIDEST_LANES: f64 = 250.0;
/// The space between rails.
const RAIL: f64 = 11.0;

/// The strips of one layer, by their x.
#[derive(Clone, Default)]
struct Layer {
    /// The centre of each lane, or its rail.
    lanes: Vec<f64>,
    /// Where the nodes start, if the lanes are rails.
    column: Option<f64>,
    labels_start: f64,
    labels_end: f64,
}

struct Painter<'a> {
    game: &'a Game,
    flow: Option<&'a Flow<'a>>,
    view: &'a View,
    measure: TextWidth,
    grid: Grid,
    /// By infoset, what its nodes say.
    tags: HashMap<usize, String>,
}

pub(crate) fn scene(game: &Game, flow: Option<&Flow>, view: &View, measure: TextWidth) -> Scene {
    let (grid, tags) = (Grid::new(game, view), tags(game, view));
    let painter = Painter { game, flow, view, measure, grid, tags };
    let moves = moves(game, flow, view);
    let shown = painter.probabilities(&moves);
    let (layers, ends) = painter.layers(&moves, &shown);
    let mut scene = Scene::default();
    let centre = |at: usize| {
        let x = painter.grid.group_of[at].map_or(ends, |group| {
            let Group { layer, lane, .. } = painter.grid.groups[group];
            let on_rails = layers[layer].column.map(|start| start + painter.node_width(at) / 2.0);
            on_rails.unwrap_or(layers[layer].lanes[lane])
        });
        (x, painter.y(at))
    };
    for (at, (step, p)) in moves.into_iter().zip(shown).enumerate() {
        if let Some((step, parent)) = step.zip(view.spots[at].parent) {
            let from =
                (centre(parent).0 + painter.node_width(parent) / 2.0 - 2.0, centre(parent).1);
            let (layer, (end, y)) = (&layers[painter.layer(parent)], centre(at));
            scene.edges.push(Edge {
                from,
                bend: (layer.labels_start, y),
                end,
                stroke: step.stroke,
            });
            painter.captions(&mut scene, at, step, p, layer);
        }
        painter.node(&mut scene, at, centre(at), ends);
    }
    for group in painter.grid.groups.iter().filter(|group| group.spots.len() > 1) {
        painter.join(&mut scene, group, &layers[group.layer]);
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

/// For each infoset in `view`, its player's number with its label, `1 · I`; or else with its own
/// number, `1:3`. No two are the same.
fn tags(game: &Game, view: &View) -> HashMap<usize, String> {
    let mut by_player = BTreeMap::<usize, BTreeMap<usize, String>>::new();
    for spot in &view.spots {
        if let Node::Decision(infoset) = game.node(spot.node) {
            let set = &game.infosets()[infoset];
            let own = by_player.entry(set.player()).or_default();
            own.entry(infoset).or_insert_with(|| printable(set.label()).trim().into());
        }
    }
    let mut tags = HashMap::new();
    for (player, own) in by_player {
        let (infosets, labels): (Vec<_>, Vec<_>) = own.into_iter().unzip();
        let labels = abridged(&labels, TAG);
        for (infoset, label) in infosets.into_iter().zip(&labels) {
            let tag = match labels.iter().filter(|&other| other == label).count() {
                _ if label.is_empty() => address(game, infoset),
                1 => format!("{} · {label}", player + 1),
                _ => format!("{} · {label}", address(game, infoset)),
            };
            tags.insert(infoset, tag);
        }
    }
    tags
}

impl Painter<'_> {
    fn y(&self, at: usize) -> f64 {
        MARGIN + ROW * (self.grid.rows[at] + 1.3)
    }

    fn layer(&self, at: usize) -> usize {
        self.grid.group_of[at].map_or(0, |group| self.grid.groups[group].layer)
    }

    fn node_width(&self, at: usize) -> f64 {
        match self.game.node(self.view.spots[at].node) {
            Node::Decision(infoset) => pill_width(&self.tags[&infoset], self.measure),
            _ => 2.0 * CHANCE,
        }
    }

    /// The text of each move's probability, in one style for each layer.
    fn probabilities(&self, moves: &[Option<Move>]) -> Vec<String> {
        let placed = |at: usize| {
            Some((
                self.layer(self.view.spots[at].parent?),
                moves[at].as_ref()?.probability.as_ref()?,
            ))
        };
        let mut by_layer = HashMap::<usize, Vec<&Rational>>::new();
        for (layer, p) in (0..moves.len()).filter_map(placed) {
            by_layer.entry(layer).or_default().push(p);
        }
        let styles: HashMap<usize, Style> =
            by_layer.into_iter().map(|(layer, p)| (layer, Style::of(p, COARSE))).collect();
        let text = |at| placed(at).map(|(layer, p)| styles[&layer].show(p));
        (0..moves.len()).map(|at| text(at).unwrap_or_default()).collect()
    }

    /// The strips of each layer, and the x of the leaves.
    fn layers(&self, moves: &[Option<Move>], shown: &[String]) -> (Vec<Layer>, f64) {
        let count = self.grid.groups.iter().map(|group| group.layer + 1).max().unwrap_or(0);
        let (mut lanes, mut labels) = (vec![Vec::<f64>::new(); count], vec![0f64; count]);
        let (mut drops, mut rails) = (vec![0f64; count], vec![0; count]);
        for group in &self.grid.groups {
            let widths = &mut lanes[group.layer];
            widths.resize(widths.len().max(group.lane + 1), 0.0);
            widths[group.lane] = widths[group.lane].max(self.node_width(group.spots[0]));
            if group.spots.len() > 1 {
                rails[group.layer] = rails[group.layer].max(group.lane + 1);
            }
        }
        for (at, (step, p)) in moves.iter().zip(shown).enumerate() {
            if let Some((step, parent)) = step.as_ref().zip(self.view.spots[at].parent) {
                let p = if p.is_empty() { 0.0 } else { GAP + (self.measure)(p) };
                let layer = self.layer(parent);
                labels[layer] = labels[layer].max((self.measure)(&step.name) + p);
                drops[layer] = drops[layer].max((self.y(at) - self.y(parent)).abs());
            }
        }
        let (mut layers, mut x) = (vec![Layer::default(); count], MARGIN);
        for (at, layer) in layers.iter_mut().enumerate() {
            if lanes[at].len() > 1 && lanes[at].iter().sum::<f64>() > WIDEST_LANES {
                layer.lanes = (0..lanes[at].len()).map(|lane| x + RAIL * lane as f64).collect();
                x += RAIL * rails[at] as f64;
                layer.column = Some(x);
                x += lanes[at].iter().copied().fold(0.0, f64::max);
            } else {
                for width in &lanes[at] {
                    layer.lanes.push(x + width / 2.0);
                    x += width + GAP / 2.0;
                }
            }
            layer.labels_start = x + (22.0 + drops[at] / 6.0).min(48.0);
            layer.labels_end = layer.labels_start + labels[at].max(LEAST_LABEL);
            x = if labels[at] > 0.0 { layer.labels_end + GAP * 1.5 } else { x + GAP };
        }
        (layers, x)
    }

    /// The name and the probability of the move into `at`, above its line.
    fn captions(&self, scene: &mut Scene, at: usize, step: Move, p: String, layer: &Layer) {
        let Move { name, stroke, .. } = step;
        let y = self.y(at) - stroke.width / 2.0 - FONT * 0.76;
        let [plain, own] =
            if stroke.ink == Ink::FAINT { [Ink::MUTED; 2] } else { [Ink::TEXT, stroke.ink] };
        scene.texts.push(Text::left((layer.labels_start, y), name, plain, self.measure));
        if !p.is_empty() {
            let text = Text::right((layer.labels_end, y), p, own, self.measure);
            scene.texts.push(Text { probability_of: Some(self.view.spots[at].node), ..text });
        }
    }

    /// The line through the nodes of an infoset. On a rail, a dot marks each of them.
    fn join(&self, scene: &mut Scene, group: &Group, layer: &Layer) {
        let place = |&at: &usize| (layer.lanes[group.lane], self.y(at));
        let stops: Vec<Point> = group.spots.iter().map(place).collect();
        let ink = ink(self.game, self.view.spots[group.spots[0]].node);
        scene.joins.push(Join { from: stops[0], to: stops[stops.len() - 1], ink });
        if layer.column.is_some() {
            let dot = |at| Mark {
                node: None,
                at,
                shape: Shape::Dot { ink, radius: 4.0, is_hollow: false },
            };
            scene.marks.extend(stops.into_iter().map(dot));
        }
    }

    fn node(&self, scene: &mut Scene, at: usize, centre: Point, ends: f64) {
        let (game, node) = (self.game, self.view.spots[at].node);
        let shape = match game.node(node) {
            Node::Decision(infoset) => {
                let player = player_name(game, game.infosets()[infoset].player());
                let about = clipped(&format!("{player} at {}", game.infoset_title(infoset)), 240);
                let (width, text) = (self.node_width(at), self.tags[&infoset].clone());
                let subject = Some(Subject { infoset, about });
                Shape::Pill { width, text, ink: ink(game, node), subject }
            }
            Node::Chance(_) => Shape::Chance,
            Node::Leaf(_) => {
                let ink = if self.is_idle(node) { Ink::FAINT } else { Ink::TEXT };
                Shape::Dot { ink, radius: 2.5, is_hollow: false }
            }
        };
        scene.marks.push(Mark { node: Some(node), at: centre, shape });
        if self.view.spots[at].folded {
            let text = counted(game.subtree_end(node) - node - 1, "more node");
            let (width, tip) = ((self.measure)(&text), (ends, centre.1));
            scene.width = scene.width.max(ends + WEDGE + GAP + width);
            let stroke =
                self.flow.map_or(Stroke::IDLE, |flow| stroke(game, Some(flow), node, node));
            scene.edges.push(Edge { from: centre, bend: centre, end: ends + 6.0, stroke });
            scene.marks.push(Mark {
                node: None,
                at: tip,
                shape: Shape::Fold { node, text, width },
            });
        }
    }

    fn is_idle(&self, node: usize) -> bool {
        self.flow.is_some_and(|flow| !flow.is_played(node))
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
        let mut add = |head: String, ink: Ink, texts: Vec<String>| {
            let mut cells = vec![Text::right((0.0, top), head, ink, measure)];
            for (&(y, node, _), text) in
                leaves.iter().zip(texts).filter(|(_, text)| !text.is_empty())
            {
                let ink = if self.is_idle(node) { Ink::MUTED } else { Ink::TEXT };
                cells.push(Text::right((0.0, y), text, ink, measure));
            }
            if cells.len() > 1 {
                x += GAP * 1.75 + cells.iter().map(|cell| cell.width).fold(0.0, f64::max);
                scene
                    .texts
                    .extend(cells.into_iter().map(|cell| Text { at: (x, cell.at.1), ..cell }));
            }
        };
        for player in 0..game.players().len().min(PLAYERS_SHOWN) {
            let paid = column(leaves.iter().map(|(.., paid)| &paid[player]), BRIEF);
            add(format!("u{}", player + 1), Ink::player(player), paid);
        }
        let played = |node: usize| Some(self.flow.filter(|flow| flow.is_played(node))?.reach(node));
        let reach: Vec<Option<Rational>> =
            leaves.iter().map(|&(_, node, _)| played(node)).collect();
        let style = Style::of(reach.iter().flatten(), COARSE);
        let shown = |p: &Option<Rational>| p.as_ref().map_or(String::new(), |p| style.show(p));
        add("prob.".into(), Ink::MUTED, reach.iter().map(shown).collect());
        let label = |&(_, node, _): &(f64, usize, &[Rational])| {
            printable(game.outcome(node).map_or("", |outcome| outcome.1.trim())).into_owned()
        };
        add(
            "outcome".into(),
            Ink::MUTED,
            abridged(&leaves.iter().map(label).collect::<Vec<_>>(), LABEL),
        );
        x
    }
}
