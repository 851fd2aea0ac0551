//! The report: one HTML page that needs no network.
//!
//! All markup is written here, with every label escaped. The page's script only chooses which of
//! the prepared fragments to show.

mod cards;
mod device;
mod glossary;
mod information;
mod pack;
mod polygons;
mod reasons;
mod sheets;
mod summary;
mod tags;

use std::collections::BTreeMap;

use efpce_game::{Device, Game};
use efpce_num::Cancel;
use serde::Serialize;

use crate::best::Best;
use crate::draw::ink::Ink;
use crate::draw::svg::dark_style;
use crate::flow::Flow;
use crate::glance::Glance;
use crate::information::Information;
use crate::markup::escaped;
use crate::table::clipped;
use crate::{Plot, ReportError, claims, json};
pub use cards::{Card, cards_html};
use glossary::Glossary;
use reasons::{ReasonJson, Reasons};
use sheets::{SheetJson, Sheets};
use tags::{note, prose};

const HEAD: &str = include_str!("../assets/head.html");
const TEMPLATE: &str = include_str!("../assets/page.html");
const STYLE: &str = include_str!("../assets/page.css");
const SCRIPT: &str = include_str!("../assets/page.js");

/// The fragments that the script chooses from.
#[derive(Serialize)]
struct PageJson<'a> {
    infosets: BTreeMap<String, ReasonJson<'a>>,
    sheets: BTreeMap<String, SheetJson<'a>>,
}

/// What a page shows of other searches.
#[derive(Debug, Default)]
pub struct Extras {
    /// The payoff polygons.
    pub plot: Plot,
    /// Each concept's name, the verdict on it, and why.
    pub ladder: Vec<[String; 3]>,
    /// The proof of the bound in words, under a heading.
    pub proof: String,
}

/// The report on `device`: what is played, its guarantee, the components, the advice, the tree, and
/// why each piece of advice is obeyed. Of the extras, those are shown that are not empty.
///
/// The device's claims are repeated, not checked; `caveat` and `minimises` are as for the text.
/// A large tree is folded, and where the page leaves something out it says so. What is not
/// ready when `hurry` is raised is left out too; `hurry` must share the flag of `cancel`.
pub fn html(
    game: &Game,
    device: &Device,
    caveat: Option<&str>,
    minimises: bool,
    Extras { plot, ladder, proof }: &Extras,
    cancel: &Cancel,
    hurry: &Cancel,
) -> Result<String, ReportError> {
    device.check(game)?;
    let flow = Flow::new(game, device);
    let sheets = Sheets::new(&flow, hurry);
    let reasons = Reasons::new(game, device, &sheets, hurry)?;
    cancel.check()?;
    let (glance, (paid, payoffs)) = (Glance::new(&flow), claims::payoffs(game, device));
    let data = PageJson { infosets: reasons.json(&sheets), sheets: sheets.json(game) };
    let (best, mut glossary) = (Best::of(game, device, minimises), Glossary::default());
    let limit = best.as_ref().and_then(|best| best.limit.as_ref());
    let part = |name: &str| match name {
        "play" => {
            let mut top = best.as_ref().map(information::best).unwrap_or_default();
            if let Some(flow) = limit.map(|own| Flow::new(game, own)) {
                top += &summary::plays("What is played in the limit", &flow, &Glance::new(&flow));
            }
            let heading = if limit.is_some() {
                "What a perfect device nearby plays"
            } else {
                "What is played"
            };
            glossary.card("play", &(top + &summary::plays(heading, &flow, &glance)))
                + &glossary.card("guarantee", &summary::guarantee(game, device, caveat, &payoffs))
        }
        "advice" => {
            let states = Information::of(game, limit.unwrap_or(device));
            glossary.card(
                "states",
                &states.map(|own| information::states(game, &own)).unwrap_or_default(),
            ) + &glossary.card("device", &device::section(&flow))
                + &glossary.card("advice", &summary::advice(game, &glance))
                + &glossary.card("trembles", &summary::trembles(game, device))
                + &glossary.card("objective", &summary::objective(game, device, minimises))
                + &glossary.card("proof", &information::proof(proof))
        }
        "ladder" => glossary.card("ladder", &summary::ladder(ladder)),
        "tree" => sheets.top().into(),
        "tree-note" => note("note", &sheets.note(game)),
        "options" => reasons.options(game),
        "orders" => note("note", reasons.orders),
        "setting" => note("note", &reasons.setting),
        // The tree of a matrix game adds little, so it comes after the polygons.
        "polygons-first" if !game.is_matrix() => String::new(),
        "polygons-last" if game.is_matrix() => String::new(),
        "polygons-first" | "polygons-last" => {
            glossary.card("polygons", &polygons::section(game, plot, &paid))
        }
        "script" => SCRIPT.into(),
        "data" => pack::packed(&json::compact(&data)),
        _ => unreachable!("the template has no other gap"),
    };
    Ok(head(game) + &filled(TEMPLATE, part))
}

/// `template`, with the `part` of each name that stands between two `@@`.
fn filled(template: &str, mut part: impl FnMut(&str) -> String) -> String {
    let pieces = template.split("@@").enumerate();
    pieces.map(|(at, piece)| if at % 2 == 0 { piece.into() } else { part(piece) }).collect()
}

/// All of a page up to the end of its header.
fn head(game: &Game) -> String {
    filled(HEAD, |name| match name {
        "title" => escaped(&clipped(&claims::title(game), 300)),
        "style" => format!("{}{}\n{STYLE}", palette(), dark_style()),
        "heading" => prose(&clipped(&claims::title(game), 300)),
        "size" => {
            let table = claims::table_line(game).map(|line| format!(". {}", escaped(&line)));
            claims::size_line(game) + &table.unwrap_or_default()
        }
        "comment" => note(
            "comment",
            &clipped(&game.comment().split_whitespace().collect::<Vec<_>>().join(" "), 1200),
        ),
        _ => unreachable!("the template has no other gap"),
    })
}

/// The inks as CSS variables.
fn palette() -> String {
    let variables = |colour: fn(Ink) -> &'static str| -> String {
        Ink::all().map(|ink| format!("--{}:#{};", ink.name(), colour(ink))).collect()
    };
    let (light, dark) = (variables(Ink::light), variables(Ink::dark));
    format!(":root{{{light}}}\n@media screen and (prefers-color-scheme:dark){{:root{{{dark}}}}}\n")
}
