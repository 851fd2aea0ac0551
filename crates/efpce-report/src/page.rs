//! The report: one HTML page that needs no network.
//!
//! All markup is written here, with every label escaped. The page's script only chooses which of
//! the prepared fragments to show.

mod device;
mod polygons;
mod reasons;
mod sheets;
mod tags;

use std::collections::BTreeMap;

use efpce_game::{Device, Game};
use efpce_num::Cancel;
use serde::Serialize;

use crate::draw::ink::Ink;
use crate::draw::svg::dark_style;
use crate::markup::escaped;
use crate::play::Flow;
use crate::table::clipped;
use crate::{ReportError, claims, json};
pub use polygons::Polygon;
use reasons::{ReasonJson, Reasons};
use sheets::{SheetJson, Sheets};
use tags::{label, note, player};

const TEMPLATE: &str = include_str!("../assets/page.html");
const STYLE: &str = include_str!("../assets/page.css");
const SCRIPT: &str = include_str!("../assets/page.js");

/// The fragments that the script chooses from.
#[derive(Serialize)]
struct PageJson<'a> {
    infosets: BTreeMap<String, ReasonJson<'a>>,
    sheets: BTreeMap<String, SheetJson<'a>>,
}

/// The report on `device`: its guarantee, the payoffs, the tree, why each piece of advice is
/// obeyed, and the device itself. `polygons` are plotted if the game has two players.
///
/// The device's claims are repeated, not checked; `caveat` is a sentence on how they were checked.
/// A large tree is folded, and where the page leaves something out it says so. What is not
/// ready when `hurry` is raised is left out too; `hurry` must share the flag of `cancel`.
pub fn html(
    game: &Game,
    device: &Device,
    caveat: Option<&str>,
    polygons: &[Polygon],
    cancel: &Cancel,
    hurry: &Cancel,
) -> Result<String, ReportError> {
    device.check(game)?;
    let flow = Flow::new(game, device);
    let sheets = Sheets::new(game, &flow, hurry);
    let reasons = Reasons::new(game, device, &sheets, hurry)?;
    cancel.check()?;
    let (paid, payoffs): (Vec<_>, Vec<_>) = claims::payoffs(game, device).into_iter().unzip();
    let data = PageJson { infosets: reasons.json(&sheets), sheets: sheets.json(game) };
    let part = |name: &str| match name {
        "title" => escaped(&clipped(&claims::title(game), 300)),
        "size" => claims::size_line(game),
        "comment" => note(
            "comment",
            &clipped(&game.comment().split_whitespace().collect::<Vec<_>>().join(" "), 1200),
        ),
        "guarantee" => device.guarantee.map_or("none", |claim| claim.name()).into(),
        "meaning" => {
            let caveat = caveat.map(|caveat| format!(" {caveat}")).unwrap_or_default();
            escaped(&(claims::guarantee_sentence(device) + &caveat))
        }
        "origin" => {
            escaped(&claims::origin_sentence(device).replacen(" `", " “", 1).replace("` ", "” "))
        }
        "payoffs" => {
            let row = |(i, payoff)| format!("<tr><th scope=row>{}<td>{}", player(game, i), payoff);
            payoffs.iter().enumerate().map(row).collect::<String>()
        }
        "objective" => objective(game, device),

        "tree" => sheets.top().into(),
        "tree-note" => note("note", &sheets.note(game)),
        "options" => reasons.options(game),
        "setting" => note("note", &reasons.setting),
        // A matrix game is read from its table, and any other from its tree.
        "device-first" if !game.is_matrix() => String::new(),
        "device-last" if game.is_matrix() => String::new(),
        "device-first" | "device-last" => format!(
            "<div class=summary><section class=card id=device><h2>The device</h2>{}</section>{}</div>",
            device::section(game, device, &flow),
            polygons::section(game, polygons, &paid),
        ),
        "style" => format!("{}{}\n{STYLE}", palette(), dark_style()),
        "script" => SCRIPT.into(),
        // Labels are escaped by now, so only our own closing tags could end the script element.
        "data" => json::compact(&data).replace("</", "<\\/"),
        _ => unreachable!("the template has no other gap"),
    };
    let pieces = TEMPLATE.split("@@").enumerate();
    Ok(pieces.map(|(at, piece)| if at % 2 == 0 { piece.into() } else { part(piece) }).collect())
}

/// The inks as CSS variables.
fn palette() -> String {
    let variables = |colour: fn(Ink) -> &'static str| -> String {
        Ink::all().map(|ink| format!("--{}:#{};", ink.name(), colour(ink))).collect()
    };
    let (light, dark) = (variables(Ink::light), variables(Ink::dark));
    format!(":root{{{light}}}\n@media screen and (prefers-color-scheme:dark){{:root{{{dark}}}}}\n")
}

fn objective(game: &Game, device: &Device) -> String {
    let Some((heading, facts)) = crate::goal::facts(game, device) else { return String::new() };
    let row = |[name, value, meaning]: [String; 3]| {
        format!("<tr><th scope=row>{name}<td>{} <small>{meaning}</small>", escaped(&value))
    };
    format!(
        "<section class=card id=objective><h2>{}</h2><table class=facts>{}</table></section>",
        label(&heading),
        facts.into_iter().map(row).collect::<String>(),
    )
}
