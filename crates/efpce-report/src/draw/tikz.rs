//! A scene as TikZ.

use super::Drawing;
use super::ink::Ink;
use super::scene::{
    Anchor, CHANCE, Mark, PILL, Point, Scene, Shape, Stroke, TINT, WEDGE, rounded, sans_width,
};
use crate::tex::{FOREIGN_LETTERS, escaped, native};

/// Points to a pixel, which makes the text 8 points.
const SCALE: f64 = 0.62;
/// How far a text's baseline is below its middle, in pixels.
const DESCENT: f64 = 4.3;

const FONT_NOTICE: &str = "Some letters are not in TeX's own fonts, and are shown by \
    their code points. To see them, compile with lualatex or xelatex and a font that has them.";

const OPENING: &str = r##"% Drawn by efpce. Compile this file, or copy its tikzpicture into a document that loads tikz.
\documentclass[tikz,border=4pt]{standalone}
\begin{document}
\begin{tikzpicture}[x=1pt, y=-1pt, font=\footnotesize, inner sep=0pt,
    infoset/.style={line width=1.3pt, line cap=round, dash pattern=on 0pt off 3pt},
    broken/.style={dash pattern=on 4.3pt off 2.5pt}]
% \efpcefit{width}{text} shrinks a text that is wider than its place.
\def\efpcefit#1#2{\sbox0{#2}\ifdim\wd0>#1pt\resizebox{#1pt}{!}{\usebox0}\else\usebox0\fi}
"##;

/// The room for `text`, whose letters may come out as code points.
pub(crate) fn width(text: &str) -> f64 {
    let foreign = text.chars().filter(|&letter| native(letter).is_none()).count();
    // TeX's minus and its bold spaces are wider than those of a sans-serif font.
    let wide = text.matches(['-', '·']).count();
    sans_width(text) * 0.94 + foreign as f64 * sans_width("U+000") + wide as f64 * 4.0
}

fn needs_fonts(scene: &Scene) -> bool {
    let pills = scene.marks.iter().filter_map(|mark| match &mark.shape {
        Shape::Pill { text, .. } => Some(text),
        _ => None,
    });
    let mut letters =
        scene.texts.iter().map(|text| &text.text).chain(pills).flat_map(|t| t.chars());
    letters.any(|letter| native(letter).is_none())
}

fn points(pixels: f64) -> f64 {
    rounded(pixels * SCALE)
}

fn point((x, y): Point) -> String {
    format!("({},{})", points(x), points(y))
}

fn colour(ink: Ink) -> String {
    format!("efpce{}", ink.name())
}

/// A node that sets `text` within `room`, anchored at `side` of its baseline.
fn label(at: Point, side: &str, ink: Ink, room: f64, style: &str, text: &str) -> String {
    let words = escaped(text);
    let (at, ink, room) = (point((at.0, at.1 + DESCENT)), colour(ink), points(room));
    format!(
        "\\node[{ink}, anchor=base{side}] at {at} {{\\efpcefit{{{room}}}{{{style}{words}}}}};\n"
    )
}

fn pen(stroke: Stroke) -> String {
    let dashes = if stroke.dashed { ", broken" } else { "" };
    format!("{}, line width={}pt{dashes}", colour(stroke.ink), points(stroke.width))
}

/// The document that shows `scene`, with `notices` and any on its fonts.
pub(crate) fn drawing(scene: &Scene, mut notices: Vec<String>) -> Drawing {
    notices.extend(needs_fonts(scene).then(|| FONT_NOTICE.into()));
    Drawing { source: file(scene), notices }
}

fn file(scene: &Scene) -> String {
    let mut source = String::from(OPENING) + FOREIGN_LETTERS;
    for ink in Ink::all() {
        source += &format!("\\definecolor{{{}}}{{HTML}}{{{}}}\n", colour(ink), ink.light());
    }
    for figure in &scene.figures {
        let path = figure.points.iter().map(|&at| point(at)).collect::<Vec<_>>().join(" -- ");
        source += &match figure.is_area {
            true => format!(
                "\\draw[{}, line join=round, fill, fill opacity={TINT}] {path} -- cycle;\n",
                pen(figure.stroke)
            ),
            false => format!("\\draw[{}] {path};\n", pen(figure.stroke)),
        };
    }
    let (idle, used): (Vec<_>, Vec<_>) =
        scene.edges.iter().partition(|e| e.stroke.ink == Ink::FAINT);
    for edge in idle.into_iter().chain(used) {
        let [first, second] = edge.controls().map(point);
        source += &format!(
            "\\draw[{}] {} .. controls {first} and {second} .. {} -- {};\n",
            pen(edge.stroke),
            point(edge.from),
            point(edge.bend),
            point((edge.end, edge.bend.1)),
        );
    }
    for join in &scene.joins {
        let (ink, from, to) = (colour(join.ink), point(join.from), point(join.to));
        source += &format!("\\draw[{ink}, infoset] {from} -- {to};\n");
    }
    source.extend(scene.marks.iter().map(mark));
    for text in &scene.texts {
        let (x, y) = text.at;
        let (side, at) = match text.anchor {
            Anchor::Left => (" west", (x, y)),
            Anchor::Middle => ("", (x, y)),
            Anchor::Right => (" east", (x, y)),
            Anchor::Upright => (", rotate=90", (x + DESCENT, y - DESCENT)),
        };
        source += &label(at, side, text.ink, text.width + 4.0, "", &text.text);
    }
    source + "\\end{tikzpicture}\n\\end{document}\n"
}

fn mark(mark: &Mark) -> String {
    let (x, y) = mark.at;
    let polygon = |ink: Ink, corners: &[Point]| {
        let path: String = corners.iter().map(|&corner| point(corner) + " -- ").collect();
        format!("\\fill[{}] {path}cycle;\n", colour(ink))
    };
    match &mark.shape {
        Shape::Dot { ink, radius, is_hollow } => {
            let disc = |radius: f64, ink| {
                format!(
                    "\\fill[{}] {} circle ({}pt);\n",
                    colour(ink),
                    point(mark.at),
                    points(radius)
                )
            };
            disc(*radius, *ink)
                + &if *is_hollow { disc(radius - 1.2, Ink::PAPER) } else { String::new() }
        }
        Shape::Chance => {
            let r = CHANCE + 1.5;
            polygon(Ink::MUTED, &[(x - r, y), (x, y - r), (x + r, y), (x, y + r)])
        }
        Shape::Pill { width, text, ink, .. } => {
            let corner = |sign: f64| point((x + sign * width / 2.0, y + sign * PILL / 2.0));
            let (fill, radius, from, to) =
                (colour(*ink), points(PILL / 2.0), corner(-1.0), corner(1.0));
            format!("\\fill[{fill}, rounded corners={radius}pt] {from} rectangle {to};\n")
                + &label(mark.at, "", Ink::PAPER, width - 8.0, "\\bfseries ", text)
        }
        Shape::Fold { text, width, .. } => {
            polygon(Ink::FAINT, &[mark.at, (x + WEDGE, y - 8.0), (x + WEDGE, y + 8.0)])
                + &label((x + WEDGE + 6.0, y), " west", Ink::MUTED, *width, "", text)
        }
    }
}
