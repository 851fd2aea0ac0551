//! A scene as SVG.
//!
//! Attributes carry the light colours, which every converter understands; a style sheet swaps in
//! the dark ones by class.

use std::collections::BTreeMap;

use super::ink::Ink;
use super::scene::{
    Anchor, CHANCE, FONT, Figure, Mark, PILL, Scene, Shape, Stroke, Subject, TINT, Text, WEDGE,
    rounded,
};
use crate::markup::escaped;

const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";

fn fill(ink: Ink) -> String {
    format!("class=\"f-{}\" fill=\"#{}\"", ink.name(), ink.light())
}

fn stroke(ink: Ink) -> String {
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
fn frame(width: f64, height: f64) -> String {
    let (width, height) = (width.ceil(), height.ceil());
    format!(
        "width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONTS}\" font-size=\"{FONT}\""
    )
}

/// A file that brings its own paper, and so reads well on any background.
pub(crate) fn file(scene: &Scene, title: &str) -> String {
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
pub(crate) fn inline(scene: &Scene, name: &str) -> String {
    let frame = frame(scene.width, scene.height);
    format!("<svg {frame} role=\"group\" aria-label=\"{name}\">{}</svg>", shapes(scene, true))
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
            let [first, second] = edge.controls().map(point);
            let (from, bend, end) = (point(edge.from), point(edge.bend), rounded(edge.end));
            (pen(edge.stroke), format!("<path d=\"M{from}C{first} {second} {bend}H{end}\"/>"))
        })
    };
    let texts = scene.texts.iter().map(text);
    let marks: String = scene.marks.iter().map(|one| mark(one, buttons)).collect();
    let figures: String = scene.figures.iter().map(figure).collect();
    [figures, grouped(edges(true)), grouped(edges(false)), grouped(joins), marks, grouped(texts)]
        .concat()
}

fn pen(line: Stroke) -> String {
    let dashes = if line.dashed { " stroke-dasharray=\"7 4\"" } else { "" };
    format!("{} stroke-width=\"{}\"{dashes}", stroke(line.ink), rounded(line.width))
}

fn figure(figure: &Figure) -> String {
    let points = figure.points.iter().map(|(x, y)| format!("{},{}", rounded(*x), rounded(*y)));
    let (points, pen) = (points.collect::<Vec<_>>().join(" "), pen(figure.stroke));
    if !figure.is_area {
        return format!("<polyline points=\"{points}\" {pen}/>\n");
    }
    format!(
        "<polygon points=\"{points}\" {} opacity=\"{TINT}\"/><polygon points=\"{points}\" {pen} stroke-linejoin=\"round\"/>\n",
        fill(figure.stroke.ink)
    )
}

/// The attributes that `text` may share with others, and its element.
fn text(text: &Text) -> (String, String) {
    let (x, y) = text.at;
    let (anchor, (x, y)) = match text.anchor {
        Anchor::Left => ("", (x, y)),
        Anchor::Middle => (" text-anchor=\"middle\"", (x, y)),
        Anchor::Right => (" text-anchor=\"end\"", (x, y)),
        Anchor::Upright => (" text-anchor=\"middle\" transform=\"rotate(-90)\"", (-y, x)),
    };
    let p =
        text.probability_of.map(|node| format!(" data-probability=\"{node}\"")).unwrap_or_default();
    let (x, y, words) = (rounded(x), baseline(y), escaped(&text.text));
    (format!("{}{anchor}", fill(text.ink)), format!("<text x=\"{x}\" y=\"{y}\"{p}>{words}</text>"))
}

fn mark(mark: &Mark, buttons: bool) -> String {
    let (x, y) = (rounded(mark.at.0), rounded(mark.at.1));
    let button = |key: &str, index: usize| match buttons {
        true => format!(" data-{key}=\"{index}\" role=\"button\" tabindex=\"0\""),
        false => String::new(),
    };
    let node = mark.node.map(|node| format!(" data-node=\"{node}\"")).unwrap_or_default();
    // A page selects only the players' nodes.
    let other_node = if buttons { "" } else { &node };
    match &mark.shape {
        Shape::Dot { ink, radius, is_hollow } => {
            let disc = |radius: f64, ink| {
                let (radius, fill) = (rounded(radius), fill(ink));
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {fill}{other_node}/>\n")
            };
            disc(*radius, *ink)
                + &if *is_hollow { disc(radius - 1.2, Ink::PAPER) } else { String::new() }
        }
        Shape::Chance => format!(
            "<path d=\"M{x} {y}m-{r} 0l{r} -{r} {r} {r} -{r} {r}z\" {}{other_node}/>\n",
            fill(Ink::MUTED),
            r = CHANCE + 1.5,
        ),
        Shape::Pill { width, text, ink, subject } => {
            let about = subject.as_ref().map(|Subject { infoset, about }| {
                format!("{node}{}><title>{}</title", button("infoset", *infoset), escaped(about))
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
