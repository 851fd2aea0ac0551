//! A scene as SVG.
//!
//! Attributes carry the light colours, which every converter understands; a style sheet swaps in
//! the dark ones by class.

use std::collections::BTreeMap;

use super::ink::Ink;
use super::scene::{CHANCE, FONT, LEAF, Mark, PILL, Scene, Shape, WEDGE, rounded};
use crate::markup::escaped;

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";

pub(crate) fn fill(ink: Ink) -> String {
    format!("class=\"f-{}\" fill=\"#{}\"", ink.name(), ink.light())
}

pub(crate) fn stroke(ink: Ink) -> String {
    format!("class=\"s-{}\" stroke=\"#{}\" fill=\"none\"", ink.name(), ink.light())
}

/// The rules that turn a drawing dark on a dark screen.
pub(crate) fn dark_style() -> String {
    let rules =
        |ink: Ink| format!(".f-{0}{{fill:#{1}}}.s-{0}{{stroke:#{1}}}", ink.name(), ink.dark());
    let rules: String = Ink::all().map(rules).collect();
    format!("@media screen and (prefers-color-scheme:dark){{{rules}}}")
}

/// The attributes of an `svg` element of this size.
pub(crate) fn frame(width: f64, height: f64) -> String {
    let (width, height) = (width.ceil(), height.ceil());
    format!(
        "width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONTS}\" font-size=\"{FONT}\""
    )
}

/// A file that brings its own paper, and so reads well on any background.
pub(super) fn file(scene: &Scene, title: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {} role=\"img\">\n<title>{}</title>\n\
         <style>{}</style>\n<rect width=\"100%\" height=\"100%\" rx=\"10\" {}/>\n{}</svg>\n",
        frame(scene.width, scene.height),
        escaped(title),
        dark_style(),
        fill(Ink::PAPER),
        shapes(scene, false),
    )
}

/// An element for a page, whose infosets and folds are buttons.
pub(crate) fn inline(scene: &Scene) -> String {
    let frame = frame(scene.width, scene.height);
    format!("<svg {frame} role=\"group\" aria-label=\"Game tree\">{}</svg>", shapes(scene, true))
}

fn baseline(middle: f64) -> f64 {
    rounded(middle + FONT * 0.35)
}

/// Elements that share their attributes, in one `g` each.
fn grouped(elements: impl Iterator<Item = (String, String)>) -> String {
    let mut groups = BTreeMap::<String, String>::new();
    for (shared, element) in elements {
        *groups.entry(shared).or_default() += &element;
    }
    groups.iter().map(|(shared, elements)| format!("<g {shared}>{elements}</g>\n")).collect()
}

fn shapes(scene: &Scene, buttons: bool) -> String {
    let point = |(x, y): (f64, f64)| format!("{} {}", rounded(x), rounded(y));
    let joins = scene.joins.iter().map(|join| {
        let dots = "stroke-width=\"2.2\" stroke-linecap=\"round\" stroke-dasharray=\"0.1 5\"";
        let path = format!("<path d=\"M{}L{}\"/>", point(join.from), point(join.to));
        (format!("{} {dots}", stroke(join.ink)), path)
    });
    let edges = |idle: bool| {
        let edges = scene.edges.iter().filter(move |edge| (edge.stroke.ink == Ink::FAINT) == idle);
        edges.map(|edge| {
            let (line, [first, second]) = (edge.stroke, edge.controls().map(point));
            let dashes = if line.dashed { " stroke-dasharray=\"7 4\"" } else { "" };
            let (from, bend, end) = (point(edge.from), point(edge.bend), rounded(edge.end));
            let shared =
                format!("{} stroke-width=\"{}\"{dashes}", stroke(line.ink), rounded(line.width));
            (shared, format!("<path d=\"M{from}C{first} {second} {bend}H{end}\"/>"))
        })
    };
    let texts = scene.texts.iter().map(|text| {
        let anchor = if text.right { " text-anchor=\"end\"" } else { "" };
        let (x, y, words) = (rounded(text.at.0), baseline(text.at.1), escaped(&text.text));
        (format!("{}{anchor}", fill(text.ink)), format!("<text x=\"{x}\" y=\"{y}\">{words}</text>"))
    });
    let marks: String = scene.marks.iter().map(|one| mark(one, buttons)).collect();
    [grouped(edges(true)), grouped(edges(false)), grouped(joins), marks, grouped(texts)].concat()
}

fn mark(mark: &Mark, buttons: bool) -> String {
    let (x, y) = (rounded(mark.at.0), rounded(mark.at.1));
    let button = |key: &str, index: usize| match buttons {
        true => format!(" data-{key}=\"{index}\" role=\"button\" tabindex=\"0\""),
        false => String::new(),
    };
    match &mark.shape {
        Shape::Leaf(ink) => {
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{LEAF}\" {}/>\n", fill(*ink))
        }
        Shape::Chance => format!(
            "<path d=\"M{x} {y}m-{r} 0l{r} -{r} {r} {r} -{r} {r}z\" {}/>\n",
            fill(Ink::MUTED),
            r = CHANCE + 1.5,
        ),
        Shape::Pill { width, text, ink, infoset } => {
            let about = infoset.as_ref().map(|(infoset, about)| {
                format!("{}><title>{}</title", button("infoset", *infoset), escaped(about))
            });
            format!(
                "<g{}><rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{PILL}\" rx=\"{}\" {}/>\
                 <text x=\"{x}\" y=\"{}\" text-anchor=\"middle\" font-weight=\"bold\" \
                 font-size=\"12\" {}>{}</text></g>\n",
                about.unwrap_or_default(),
                rounded(x - width / 2.0),
                rounded(y - PILL / 2.0),
                rounded(*width),
                PILL / 2.0,
                fill(*ink),
                baseline(y - 0.3),
                fill(Ink::PAPER),
                escaped(text),
            )
        }
        Shape::Fold { node, text, .. } => format!(
            "<g{}><path d=\"M{x} {y}l{WEDGE} -8v16z\" {}/><text x=\"{}\" y=\"{}\" {}>{}</text></g>\n",
            button("fold", *node),
            fill(Ink::FAINT),
            rounded(x + WEDGE + 6.0),
            baseline(y),
            fill(Ink::MUTED),
            escaped(text),
        ),
    }
}
