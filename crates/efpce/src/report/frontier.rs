//! The polygons of payoffs as text, as JSON and for the page.

use efpce_report::{json, readable};
use serde::Serialize;

use crate::{Corner, Frontier, Game, Polygon};

#[derive(Serialize)]
struct FrontierJson {
    complete: bool,
    efce: PolygonJson,
    limit: PolygonJson,
    players: [usize; 2],
}

#[derive(Serialize)]
struct PolygonJson {
    corners: Vec<CornerJson>,
    proved: bool,
}

#[derive(Serialize)]
struct CornerJson {
    payoffs: Vec<String>,
    proved: bool,
}

/// The corners of each polygon as a table; `game` must be the game of `frontier`.
pub fn frontier_text(game: &Game, frontier: &Frontier) -> String {
    let players = frontier.players.map(|player| game.player_name(player));
    named(frontier).map(|(name, polygon)| table(&players, name, polygon)).join("\n")
}

/// The JSON of `efpce frontier`.
pub fn frontier_json(frontier: &Frontier) -> String {
    let corner = |corner: &Corner| CornerJson {
        payoffs: json::exact(&corner.payoffs),
        proved: corner.proved,
    };
    let polygon = |polygon: &Polygon| PolygonJson {
        corners: polygon.corners.iter().map(corner).collect(),
        proved: polygon.proved,
    };
    json::pretty(&FrontierJson {
        complete: frontier.complete,
        efce: polygon(&frontier.efce),
        limit: polygon(&frontier.limit),
        players: frontier.players,
    })
}

/// The polygons as the page plots them.
pub(super) fn plotted(frontier: &Frontier) -> Vec<efpce_report::Polygon> {
    let plot = |(name, polygon): (&str, &Polygon)| {
        let corners = polygon.corners.iter().map(|corner| (corner.payoffs.clone(), corner.proved));
        efpce_report::Polygon::new(name, corners)
    };
    named(frontier).map(plot).into()
}

fn named(frontier: &Frontier) -> [(&'static str, &Polygon); 2] {
    [("EFCEs", &frontier.efce), ("limit devices", &frontier.limit)]
}

fn table(players: &[String; 2], name: &str, polygon: &Polygon) -> String {
    let mut rows = vec![[players[0].clone(), players[1].clone(), "corner".into()]];
    for Corner { payoffs: [first, second], proved, .. } in &polygon.corners {
        let mark = if *proved { "proved" } else { "not proved" };
        rows.push([readable(first), readable(second), mark.into()]);
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (left, right) = (width(0), width(1));
    // A width in `format!` may not pass 65,535, and a label may.
    let pad =
        |text: &str, width: usize| text.to_owned() + &" ".repeat(width - text.chars().count());
    let extent = if polygon.proved { "proved to be all" } else { "more may be reachable" };
    let mut text = format!("Payoffs of {name} ({extent})\n");
    for [first, second, mark] in &rows {
        text += &format!("  {}  {}  {mark}\n", pad(first, left), pad(second, right));
    }
    text
}
