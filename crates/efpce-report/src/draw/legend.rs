//! The key under a drawing. It names only what the drawing uses.

use efpce_game::Game;

use super::ink::Ink;
use super::scene::{Edge, Join, MARGIN, Mark, PILL, ROW, Scene, Shape, Stroke, Text, TextWidth};
use super::tree::{PLAYERS_SHOWN, pill_width};
use crate::flow::Flow;
use crate::names::player_name;
use crate::table::clipped;

/// The length of a sample of a line.
const SAMPLE: f64 = 26.0;
/// The key may widen a drawing to this.
const NARROWEST: f64 = 400.0;

enum Key {
    Player(usize),
    Chance,
    Join,
    Line(Stroke),
}

/// The keys of the nodes, and those of the edges.
fn keys(scene: &Scene, game: &Game, flow: Option<&Flow>) -> [Vec<(Key, String)>; 2] {
    let player = |player| (Key::Player(player), clipped(&player_name(game, player), 32));
    let mut nodes: Vec<_> = (0..game.players().len().min(PLAYERS_SHOWN)).map(player).collect();
    if scene.marks.iter().any(|mark| matches!(mark.shape, Shape::Chance)) {
        nodes.push((Key::Chance, "chance".into()));
    }
    if !scene.joins.is_empty() {
        nodes.push((Key::Join, "one infoset".into()));
    }
    let used = |stroke: &Stroke| {
        let strokes = scene.edges.iter().map(|edge| edge.stroke);
        let kind = |stroke: Stroke| (stroke.dashed, stroke.ink == Ink::FAINT);
        flow.is_some() && strokes.map(kind).any(|other| other == kind(*stroke))
    };
    let is_strict = flow.is_some_and(|flow| !flow.strict_part.is_empty());
    let edges = [
        (Stroke::likely(Ink::MUTED, 0.4), "played"),
        (Stroke::off_path(Ink::MUTED), "advised off the path"),
        (
            Stroke::IDLE,
            if is_strict { "not advised, but with a small weight" } else { "not advised" },
        ),
    ];
    let edges = edges.into_iter().filter(|(stroke, _)| used(stroke));
    [nodes, edges.map(|(stroke, name)| (Key::Line(stroke), name.into())).collect()]
}

pub(crate) fn append(scene: &mut Scene, game: &Game, flow: Option<&Flow>, measure: TextWidth) {
    let room = scene.width.max(NARROWEST);
    let mut y = scene.height - ROW / 2.0;
    for line in keys(scene, game, flow) {
        let mut x = f64::INFINITY;
        for (key, name) in line {
            let sample = match key {
                Key::Player(player) => pill_width(&(player + 1).to_string(), measure),
                Key::Chance => PILL * 0.7,
                Key::Join | Key::Line(_) => SAMPLE,
            };
            let width = sample + 7.0 + measure(&name);
            if x + width + MARGIN > room {
                x = MARGIN;
                y += ROW;
            }
            draw(scene, &key, (x, y), sample);
            scene.texts.push(Text::left((x + sample + 7.0, y), name, Ink::TEXT, measure));
            scene.width = scene.width.max(x + width + MARGIN);
            x += width + 14.0;
        }
    }
    scene.height = y + PILL / 2.0 + MARGIN;
}

fn draw(scene: &mut Scene, key: &Key, from: (f64, f64), width: f64) {
    let (at, to) = ((from.0 + width / 2.0, from.1), (from.0 + width, from.1));
    match *key {
        Key::Player(player) => {
            let (text, ink) = ((player + 1).to_string(), Ink::player(player));
            scene.marks.push(Mark {
                node: None,
                at,
                shape: Shape::Pill { width, text, ink, subject: None },
            });
        }
        Key::Chance => scene.marks.push(Mark { node: None, at, shape: Shape::Chance }),
        Key::Join => scene.joins.push(Join { from, to, ink: Ink::MUTED }),
        Key::Line(stroke) => scene.edges.push(Edge { from, bend: from, end: to.0, stroke }),
    }
}
