//! A picture as plain shapes, in pixels from the top left. SVG and TikZ show the same scene.

use unicode_width::UnicodeWidthChar;

use super::ink::Ink;

/// The size of all text.
pub(crate) const FONT: f64 = 13.0;
/// The height of a row.
pub(crate) const ROW: f64 = 28.0;
/// The height of a player's node.
pub(crate) const PILL: f64 = 20.0;
/// The empty border.
pub(crate) const MARGIN: f64 = 16.0;
/// The radius of a node of chance.
pub(crate) const CHANCE: f64 = 6.0;
/// How opaque the inside of an area is.
pub(crate) const TINT: f64 = 0.12;
/// The length of the triangle that stands for a folded subtree.
pub(crate) const WEDGE: f64 = 18.0;

pub(crate) type Point = (f64, f64);
/// The width to leave for a text.
pub(crate) type TextWidth = fn(&str) -> f64;

#[derive(Default)]
pub(crate) struct Scene {
    pub(crate) width: f64,
    pub(crate) height: f64,
    pub(crate) figures: Vec<Figure>,
    pub(crate) joins: Vec<Join>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) texts: Vec<Text>,
}

/// Straight lines through some points. An area is closed and tinted.
pub(crate) struct Figure {
    pub(crate) points: Vec<Point>,
    pub(crate) stroke: Stroke,
    pub(crate) is_area: bool,
}

/// The line through the nodes of an infoset.
pub(crate) struct Join {
    pub(crate) from: Point,
    pub(crate) to: Point,
    pub(crate) ink: Ink,
}

/// A curve from `from` to `bend`, then a level line to `end`.
pub(crate) struct Edge {
    pub(crate) from: Point,
    pub(crate) bend: Point,
    pub(crate) end: f64,
    pub(crate) stroke: Stroke,
}

#[derive(Clone, Copy)]
pub(crate) struct Stroke {
    pub(crate) ink: Ink,
    pub(crate) width: f64,
    pub(crate) dashed: bool,
}

pub(crate) struct Mark {
    /// The node of the game that it stands for, if any.
    pub(crate) node: Option<usize>,
    pub(crate) at: Point,
    pub(crate) shape: Shape,
}

pub(crate) enum Shape {
    /// A player's node, centred. Only those in the legend have no subject.
    Pill {
        width: f64,
        text: String,
        ink: Ink,
        subject: Option<Subject>,
    },
    Chance,
    Dot {
        ink: Ink,
        radius: f64,
        is_hollow: bool,
    },
    /// The folded subtree at `node`, from its tip, with a caption of this width after it.
    Fold {
        node: usize,
        text: String,
        width: f64,
    },
}

/// The infoset of the node that a pill stands for.
pub(crate) struct Subject {
    pub(crate) infoset: usize,
    /// Its player and infoset, in full.
    pub(crate) about: String,
}

/// The point of a text that is placed, at half its height.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Left,
    Middle,
    Right,
    /// The middle of a text that runs upwards.
    Upright,
}

/// A line of text.
pub(crate) struct Text {
    pub(crate) at: Point,
    pub(crate) text: String,
    pub(crate) width: f64,
    pub(crate) ink: Ink,
    pub(crate) anchor: Anchor,
    /// If it is the probability of a move, the node that the move leads to.
    pub(crate) probability_of: Option<usize>,
}

impl Text {
    pub(crate) fn left(at: Point, text: String, ink: Ink, measure: TextWidth) -> Self {
        Self { at, width: measure(&text), text, ink, anchor: Anchor::Left, probability_of: None }
    }

    pub(crate) fn right(at: Point, text: String, ink: Ink, measure: TextWidth) -> Self {
        Self { anchor: Anchor::Right, ..Self::left(at, text, ink, measure) }
    }
}

impl Edge {
    /// The two control points of the curve.
    pub(crate) fn controls(&self) -> [Point; 2] {
        let middle = (self.from.0 + self.bend.0) / 2.0;
        [(middle, self.from.1), (middle, self.bend.1)]
    }
}

impl Stroke {
    /// A move that is never advised.
    pub(crate) const IDLE: Self = Self { ink: Ink::FAINT, width: 1.0, dashed: false };

    /// A move that is made with this probability.
    pub(crate) fn likely(ink: Ink, probability: f64) -> Self {
        Self { ink, width: 1.5 + 4.5 * probability.sqrt(), dashed: false }
    }

    /// A move that is advised, but is reached only after a tremble.
    pub(crate) fn off_path(ink: Ink) -> Self {
        Self { ink, width: 1.8, dashed: true }
    }
}

/// The width of `text` in the wider of the common sans-serif fonts.
pub(crate) fn sans_width(text: &str) -> f64 {
    let ems = |letter: char| match letter {
        'i' | 'j' | 'l' | 'I' | 'J' | '\'' => 0.3,
        ' ' | '.' | ',' | ':' | ';' | '/' | '\\' | '|' | '-' | 'f' | '·' => 0.36,
        'r' | 't' | '(' | ')' | '[' | ']' | '!' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 1.0,
        'a'..='z' | '0'..='9' | 'à'..='ÿ' => 0.64,
        'A'..='Z' => 0.78,
        _ if letter.is_ascii() || letter == '≈' => 0.84,
        _ if letter.width() == Some(2) => 1.3,
        _ => 1.0,
    };
    text.chars().map(ems).sum::<f64>() * FONT
}

/// A coordinate, to a tenth.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}
