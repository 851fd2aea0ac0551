//! The plot of the payoffs that devices can reach in a game of two players.

use efpce_game::{Game, printable};
use efpce_num::Rational;

use super::tags::label;
use crate::draw::ink::Ink;
use crate::draw::scene::{Point, rounded, sans_width};
use crate::draw::svg::{fill, frame, stroke};
use crate::markup::escaped;
use crate::names::player_name;
use crate::number::short;
use crate::table::clipped;

/// The side of the plot, and the space between its axes and the outermost points.
const SIDE: f64 = 250.0;
const INSET: f64 = 18.0;
/// The dashes of each polygon in turn.
const DASHES: [&str; 3] = ["none", "7 4", "2 4"];

/// A convex set of pairs of payoffs, by its corners.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygon {
    name: String,
    corners: Vec<([Rational; 2], bool)>,
}

impl Polygon {
    /// The polygon called `name`. Each corner is the two players' payoffs and whether it is proved
    /// to be a corner; they may come in any order.
    pub fn new(name: &str, corners: impl IntoIterator<Item = ([Rational; 2], bool)>) -> Self {
        Self { name: printable(name).into(), corners: corners.into_iter().collect() }
    }
}

/// One player's payoffs that appear in the plot, ascending.
struct Axis(Vec<Rational>);

impl Axis {
    fn new(polygons: &[Polygon], paid: &[Rational], player: usize) -> Self {
        let corners = polygons.iter().flat_map(|polygon| &polygon.corners);
        let mut values: Vec<Rational> = corners.map(|(at, _)| at[player].clone()).collect();
        values.push(paid[player].clone());
        values.sort();
        values.dedup();
        Self(values)
    }

    /// The distance of `value` from the origin of the plot.
    fn offset(&self, value: &Rational) -> f64 {
        let range = &self.0[self.0.len() - 1] - &self.0[0];
        let share = if range.is_zero() { 0.5 } else { ((value - &self.0[0]) / range).to_f64() };
        INSET + share * (SIDE - 2.0 * INSET)
    }

    /// The offsets and texts of the values that have room, the two ends first.
    fn ticks(&self, size: fn(&str) -> f64) -> Vec<(f64, String)> {
        let mut ticks: Vec<(f64, String)> = Vec::new();
        for value in self.0.last().into_iter().chain(&self.0) {
            let (offset, text) = (self.offset(value), short(value));
            let clear = |(at, other): &(f64, String)| {
                (offset - at).abs() > (size(&text) + size(other)) / 2.0 + 4.0
            };
            if ticks.iter().all(clear) {
                ticks.push((offset, text));
            }
        }
        ticks
    }
}

fn ink(index: usize) -> Ink {
    Ink::player(index + 2)
}

pub(super) fn section(game: &Game, polygons: &[Polygon], paid: &[Rational]) -> String {
    if paid.len() != 2 || polygons.iter().all(|polygon| polygon.corners.is_empty()) {
        return String::new();
    }
    let entry = |(index, polygon): (usize, &Polygon)| {
        let corner = |([x, y], proved): &([Rational; 2], bool)| {
            let doubt = if *proved { "" } else { " <small>not proved</small>" };
            format!("<li>({}, {}){doubt}", short(x), short(y))
        };
        format!(
            "<h3><svg width=30 height=10 aria-hidden=true><path d=\"M0 5h30\" {}/></svg> {}</h3><ul>{}</ul>",
            outline(index),
            label(&polygon.name),
            polygon.corners.iter().map(corner).collect::<String>(),
        )
    };
    format!(
        "<section class=card id=polygons><h2>What mediators can reach</h2><div class=plot>{}<div>{}\
         <p class=note>The cross is this device. A filled corner is proved; a hollow one is not.</p>\
         </div></div></section>",
        plot(game, polygons, paid),
        polygons.iter().enumerate().map(entry).collect::<String>(),
    )
}

fn outline(index: usize) -> String {
    format!("{} stroke-width=\"2\" stroke-dasharray=\"{}\"", stroke(ink(index)), DASHES[index % 3])
}

fn plot(game: &Game, polygons: &[Polygon], paid: &[Rational]) -> String {
    let axes = [0, 1].map(|player| Axis::new(polygons, paid, player));
    let (across, up) = (axes[0].ticks(sans_width), axes[1].ticks(|_| 14.0));
    let left = 34.0 + up.iter().map(|(_, text)| sans_width(text)).fold(0.0, f64::max);
    let place = |at: &[Rational]| (left + axes[0].offset(&at[0]), SIDE - axes[1].offset(&at[1]));
    let text = |x: f64, y: f64, more: &str, words: &str| {
        let (x, y, ink, words) = (rounded(x), rounded(y), fill(Ink::MUTED), escaped(words));
        format!("<text x=\"{x}\" y=\"{y}\" {ink} {more}>{words}</text>")
    };
    let (mut grid, mut marks, middle) = (String::new(), String::new(), "text-anchor=\"middle\"");
    for (offset, words) in &across {
        grid += &format!("M{} 0v{SIDE}", rounded(left + offset));
        marks += &text(left + offset, SIDE + 17.0, middle, words);
    }
    for (offset, words) in &up {
        grid += &format!("M{} {}h{SIDE}", rounded(left), rounded(SIDE - offset));
        marks += &text(left - 6.0, SIDE - offset + 4.5, "text-anchor=\"end\"", words);
    }
    let name = |player| clipped(&player_name(game, player), 18);
    marks += &text(left + SIDE / 2.0, SIDE + 38.0, middle, &name(0));
    marks += &text(-SIDE / 2.0, 14.0, &format!("{middle} transform=\"rotate(-90)\""), &name(1));
    for (index, polygon) in polygons.iter().enumerate() {
        marks +=
            &shape(index, polygon.corners.iter().map(|(at, sure)| (place(at), *sure)).collect());
    }
    let (x, y) = place(paid);
    format!(
        "<svg {} role=img aria-label=\"The polygons listed beside it\">\
         <path d=\"{grid}\" {} stroke-width=\"0.5\"/><path d=\"M{} 0v{SIDE}h{SIDE}\" {}/>{marks}\
         <path d=\"M{} {}m-7 -7l14 14m0 -14l-14 14\" {} stroke-width=\"2.5\"/></svg>",
        frame(left + SIDE + 24.0, SIDE + 44.0),
        stroke(Ink::FAINT),
        rounded(left),
        stroke(Ink::MUTED),
        rounded(x),
        rounded(y),
        stroke(Ink::TEXT),
    )
}

fn shape(index: usize, mut corners: Vec<(Point, bool)>) -> String {
    let mean = |part: fn(&Point) -> f64| {
        corners.iter().map(|(at, _)| part(at)).sum::<f64>() / corners.len() as f64
    };
    let centre = (mean(|at| at.0), mean(|at| at.1));
    let angle = |(x, y): Point| (y - centre.1).atan2(x - centre.0);
    corners.sort_by(|a, b| angle(a.0).total_cmp(&angle(b.0)));
    let points: String = corners.iter().map(|((x, y), _)| format!("{x:.1},{y:.1} ")).collect();
    let (ink, radius) = (ink(index), if index == 0 { 5.0 } else { 3.2 });
    let corner = |&((x, y), proved): &(Point, bool)| {
        let paint = if proved { fill(ink) } else { stroke(ink) };
        format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" {paint} stroke-width=\"1.5\"/>")
    };
    format!(
        "<polygon points=\"{points}\" {} opacity=\"0.13\"/><polygon points=\"{points}\" {}/>{}",
        fill(ink),
        outline(index),
        corners.iter().map(corner).collect::<String>(),
    )
}
