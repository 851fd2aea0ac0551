//! The polygons of payoffs as text, as JSON and as a plot.

use efpce_report::{Drawing, Plot, json, readable_column};
use serde::Serialize;

use crate::{Corner, Frontier, Game, Polygon};

#[derive(Serialize)]
struct FrontierJson {
    complete: bool,
    efce: PolygonJson,
    efpce: PolygonJson,
    informed: bool,
    limit: PolygonJson,
    players: [usize; 2],
    /// Those of `limit`: `equal` or `given`.
    trembles: &'static str,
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
    named(frontier).map(|(name, polygon)| table(&players, &name, polygon)).join("\n")
        + "  This is a convex hull, to within a millionth of the payoffs' range.\n  No EFPCE need reach a point between its corners.\n"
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
        efpce: polygon(&frontier.efpce),
        informed: frontier.informed,
        limit: polygon(&frontier.limit),
        players: frontier.players,
        trembles: if has_equal_trembles(frontier) { "equal" } else { "given" },
    })
}

/// The polygons as an SVG file, with round ticks and a note if they coincide; `game` must be the game
/// of `frontier`.
///
/// ```
/// let game = efpce::zoo::generate("correlation_helps")?;
/// let frontier = efpce::frontier(&game, &Default::default())?;
/// assert!(efpce::report::frontier_svg(&game, &frontier).source.contains("coincide"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn frontier_svg(game: &Game, frontier: &Frontier) -> Drawing {
    plotted(frontier).svg(game)
}

/// The same picture as [`frontier_svg`], as a LaTeX document of class `standalone`. Its `tikzpicture`
/// needs only the package `tikz`.
pub fn frontier_tikz(game: &Game, frontier: &Frontier) -> Drawing {
    plotted(frontier).tikz(game)
}

pub(super) fn plotted(frontier: &Frontier) -> Plot {
    let plot = |(name, polygon): (String, &Polygon)| {
        let corners = polygon.corners.iter().map(|corner| (corner.payoffs.clone(), corner.proved));
        let mut plotted = efpce_report::Polygon::new(&name, corners);
        plotted.is_whole = polygon.proved;
        plotted
    };
    let [efce, limit, (name, efpce)] = named(frontier);
    let polygons = [efce, limit, (name + " (convex hull)", efpce)];
    Plot { players: frontier.players, polygons: polygons.map(plot).into() }
}

fn named(frontier: &Frontier) -> [(String, &Polygon); 3] {
    let limit = match has_equal_trembles(frontier) {
        true => "limit devices under equal trembles",
        false => "limit devices under the given trembles",
    };
    let informed = if frontier.informed { "informed " } else { "" };
    [("EFCEs", &frontier.efce), (limit, &frontier.limit), ("EFPCEs", &frontier.efpce)]
        .map(|(name, polygon)| (informed.to_owned() + name, polygon))
}

fn has_equal_trembles(frontier: &Frontier) -> bool {
    frontier.trembles == Default::default()
}

fn table(players: &[String; 2], name: &str, polygon: &Polygon) -> String {
    let mut rows = vec![[players[0].clone(), players[1].clone(), "corner".into()]];
    let [firsts, seconds] = [0, 1]
        .map(|side| readable_column(polygon.corners.iter().map(|corner| &corner.payoffs[side])));
    for ((first, second), corner) in firsts.into_iter().zip(seconds).zip(&polygon.corners) {
        let mark = if corner.proved { "proved" } else { "not proved" };
        rows.push([first, second, mark.into()]);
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
