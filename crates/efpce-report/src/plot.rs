//! The plot of the payoffs that devices can give two players.

mod axis;

use efpce_game::{Game, printable};
use efpce_num::Rational;

use crate::draw::ink::Ink;
use crate::draw::scene::{
    Anchor, Figure, MARGIN, Mark, Point, Scene, Shape, Stroke, Text, TextWidth, sans_width,
};
use crate::draw::{Drawing, svg, tikz};
use crate::names::player_name;
use crate::table::clipped;
use axis::Axis;

/// The side of the plot, and the space between its frame and its outermost ticks.
const SIDE: f64 = 290.0;
const INSET: f64 = 14.0;
/// The height of a line of the key.
const LINE: f64 = 21.0;
/// The length of a sample in the key.
const SAMPLE: f64 = 26.0;

/// A convex set of pairs of payoffs, by its corners.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygon {
    pub(crate) name: String,
    pub(crate) corners: Vec<([Rational; 2], bool)>,
    /// Whether it is proved that nothing outside it can be reached.
    pub is_whole: bool,
}

impl Polygon {
    /// The polygon called `name`. Each corner is the two players' payoffs and whether it is proved
    /// to be a corner; they may come in any order.
    pub fn new(name: &str, corners: impl IntoIterator<Item = ([Rational; 2], bool)>) -> Self {
        Self {
            name: printable(name).into(),
            corners: corners.into_iter().collect(),
            is_whole: true,
        }
    }

    fn places(&self) -> Vec<&[Rational; 2]> {
        let mut places: Vec<_> = self.corners.iter().map(|(place, _)| place).collect();
        places.sort_unstable();
        places
    }
}

/// Polygons in the plane of two players' payoffs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plot {
    /// The player whose payoff runs across, and the one whose payoff runs up.
    pub players: [usize; 2],
    /// From the outermost.
    pub polygons: Vec<Polygon>,
}

impl Plot {
    /// The plot as an SVG file.
    pub fn svg(&self, game: &Game) -> Drawing {
        let title = format!("Payoffs in {}", crate::claims::title(game));
        Drawing {
            source: svg::file(&self.scene(game, None, sans_width), &title),
            notices: Vec::new(),
        }
    }

    /// The plot as a LaTeX document of class `standalone`.
    pub fn tikz(&self, game: &Game) -> Drawing {
        tikz::drawing(&self.scene(game, None, tikz::width), Vec::new())
    }

    /// An earlier polygon with the corners of the one at `index`.
    fn twin(&self, index: usize) -> Option<&Polygon> {
        self.polygons[..index].iter().find(|twin| twin.places() == self.polygons[index].places())
    }

    /// A sentence for each polygon that has the corners of an earlier one.
    fn coincidences(&self) -> Vec<String> {
        let sentence = |(at, polygon): (usize, &Polygon)| {
            let twin = self.twin(at)?;
            let is_sure = [twin, polygon]
                .iter()
                .all(|own| own.is_whole && own.corners.iter().all(|(_, proved)| *proved));
            let so_far = if is_sure { "" } else { ", as far as they were found" };
            let both = if self.polygons.len() == 2 {
                "The two polygons".into()
            } else {
                format!("The polygons of {} and {}", twin.name, polygon.name)
            };
            (!polygon.corners.is_empty()).then(|| format!("{both} coincide{so_far}."))
        };
        self.polygons.iter().enumerate().filter_map(sentence).collect()
    }

    /// The plot and its key, with a cross at the payoffs `paid`.
    pub(crate) fn scene(
        &self,
        game: &Game,
        paid: Option<[&Rational; 2]>,
        measure: TextWidth,
    ) -> Scene {
        let corners = self.polygons.iter().flat_map(|polygon| &polygon.corners);
        let axes = [0, 1].map(|side| {
            Axis::new(corners.clone().map(|(at, _)| &at[side]).chain(paid.map(|paid| paid[side])))
        });
        let widest = axes[1].ticks().iter().map(|(_, label)| measure(label)).fold(0.0, f64::max);
        let mut canvas = Canvas { scene: Scene::default(), left: MARGIN + 28.0 + widest, measure };
        canvas.frame(&axes, self.players.map(|player| clipped(&player_name(game, player), 28)));
        let left = canvas.left;
        let place = |[x, y]: [&Rational; 2]| (across(left, axes[0].share(x)), up(axes[1].share(y)));
        for (index, polygon) in self.polygons.iter().enumerate() {
            let corners = polygon.corners.iter().map(|([x, y], proved)| (place([x, y]), *proved));
            canvas.polygon(index, corners.collect(), self.twin(index).is_none());
            let doubt = if polygon.is_whole { "" } else { " (more may be reachable)" };
            let at = canvas.key(&format!("{}{doubt}", polygon.name));
            canvas.line(
                vec![(at.0 - SAMPLE / 2.0, at.1), (at.0 + SAMPLE / 2.0, at.1)],
                outline(index),
            );
            canvas.scene.marks.push(corner(index, at, true));
        }
        if let Some(paid) = paid {
            let sample = canvas.key("this device");
            canvas.cross(sample);
            canvas.cross(place(paid));
        }
        if corners.clone().any(|(_, proved)| !proved) {
            let at = canvas.key("a corner that is not proved");
            let shape = Shape::Dot { ink: Ink::MUTED, radius: 3.5, is_hollow: true };
            canvas.scene.marks.push(Mark { node: None, at, shape });
        }
        for sentence in self.coincidences() {
            canvas.caption(left, sentence);
        }
        canvas.scene.height += MARGIN;
        canvas.scene
    }
}

fn across(left: f64, share: f64) -> f64 {
    left + INSET + share * (SIDE - 2.0 * INSET)
}

fn up(share: f64) -> f64 {
    MARGIN + SIDE - INSET - share * (SIDE - 2.0 * INSET)
}

/// Polygons differ in their dashes and in the size of their corners, so that one shows through another.
fn outline(index: usize) -> Stroke {
    Stroke { ink: Ink::player(index), width: 1.8, dashed: index % 2 == 1 }
}

fn corner(index: usize, at: Point, proved: bool) -> Mark {
    let radius = if index == 0 { 5.0 } else { 2.8 };
    Mark {
        node: None,
        at,
        shape: Shape::Dot { ink: outline(index).ink, radius, is_hollow: !proved },
    }
}

struct Canvas {
    scene: Scene,
    /// The x of the frame's left side.
    left: f64,
    measure: TextWidth,
}

impl Canvas {
    fn line(&mut self, points: Vec<Point>, stroke: Stroke) {
        self.scene.figures.push(Figure { points, stroke, is_area: false });
    }

    fn text(&mut self, at: Point, anchor: Anchor, text: String) {
        let text = Text { anchor, ..Text::left(at, text, Ink::TEXT, self.measure) };
        let reach = match anchor {
            Anchor::Left => text.width,
            Anchor::Middle => text.width / 2.0,
            Anchor::Right | Anchor::Upright => 0.0,
        };
        self.scene.width = self.scene.width.max(at.0 + reach + MARGIN);
        self.scene.texts.extend(Some(text).filter(|text| !text.text.is_empty()));
    }

    /// The grid, the axes, and their ticks and names.
    fn frame(&mut self, axes: &[Axis; 2], [first, second]: [String; 2]) {
        let (left, right, bottom) = (self.left, self.left + SIDE, MARGIN + SIDE);
        let (grid, rule) =
            (Stroke { width: 0.4, ..Stroke::IDLE }, Stroke { ink: Ink::TEXT, ..Stroke::IDLE });
        let ticks = axes[0].ticks();
        let room = (SIDE - 2.0 * INSET) / (ticks.len() - 1) as f64;
        let is_crowded = ticks
            .windows(2)
            .any(|pair| pair.iter().all(|(_, label)| (self.measure)(label) + 6.0 > room));
        for (at, (share, label)) in ticks.into_iter().enumerate() {
            let x = across(left, share);
            self.line(vec![(x, MARGIN), (x, bottom)], grid);
            self.line(vec![(x, bottom), (x, bottom + 4.0)], rule);
            if !is_crowded || at % 2 == 0 {
                self.text((x, bottom + 15.0), Anchor::Middle, label);
            }
        }
        for (share, label) in axes[1].ticks() {
            self.line(vec![(left, up(share)), (right, up(share))], grid);
            self.line(vec![(left - 4.0, up(share)), (left, up(share))], rule);
            self.text((left - 8.0, up(share)), Anchor::Right, label);
        }
        self.line(vec![(left, MARGIN), (left, bottom), (right, bottom)], rule);
        self.text((left + SIDE / 2.0, bottom + 38.0), Anchor::Middle, format!("Payoff of {first}"));
        self.text(
            (MARGIN + 4.0, MARGIN + SIDE / 2.0),
            Anchor::Upright,
            format!("Payoff of {second}"),
        );
        self.scene.width = self.scene.width.max(right + MARGIN);
        self.scene.height = bottom + 46.0;
    }

    fn polygon(&mut self, index: usize, mut corners: Vec<(Point, bool)>, is_tinted: bool) {
        let mean = |part: fn(&Point) -> f64| {
            corners.iter().map(|(at, _)| part(at)).sum::<f64>() / corners.len() as f64
        };
        let centre = (mean(|at| at.0), mean(|at| at.1));
        let angle = |(x, y): Point| (y - centre.1).atan2(x - centre.0);
        corners.sort_by(|a, b| angle(a.0).total_cmp(&angle(b.0)));
        let mut points: Vec<Point> = corners.iter().map(|(at, _)| *at).collect();
        let is_area = is_tinted && points.len() > 2;
        if points.len() > 2 && !is_area {
            points.push(points[0]);
        }
        if points.len() > 1 {
            self.scene.figures.push(Figure { points, stroke: outline(index), is_area });
        }
        self.scene.marks.extend(corners.into_iter().map(|(at, proved)| corner(index, at, proved)));
    }

    fn cross(&mut self, (x, y): Point) {
        let stroke = Stroke { ink: Ink::TEXT, width: 2.2, dashed: false };
        self.line(vec![(x - 8.0, y - 8.0), (x + 8.0, y + 8.0)], stroke);
        self.line(vec![(x - 8.0, y + 8.0), (x + 8.0, y - 8.0)], stroke);
    }

    /// Adds a line of text at the bottom.
    fn caption(&mut self, x: f64, text: String) {
        self.scene.height += LINE;
        self.text((x, self.scene.height), Anchor::Left, text);
    }

    /// Adds a line to the key, and returns the centre of its sample.
    fn key(&mut self, name: &str) -> Point {
        self.caption(self.left + SAMPLE + 8.0, clipped(name, 60));
        (self.left + SAMPLE / 2.0, self.scene.height)
    }
}
