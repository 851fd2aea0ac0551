//! The card on the payoffs that devices can reach.

use efpce_game::Game;
use efpce_num::Rational;

use super::tags::label;
use crate::draw::scene::sans_width;
use crate::draw::svg;
use crate::number::{BRIEF, Style};
use crate::{Plot, Polygon};

/// The plot and its corners; nothing if there are none.
pub(super) fn section(game: &Game, plot: &Plot, paid: &[Rational]) -> String {
    let corners = plot.polygons.iter().flat_map(|polygon| &polygon.corners);
    let ([Some(x), Some(y)], Some(_)) =
        (plot.players.map(|at| paid.get(at)), corners.clone().next())
    else {
        return String::new();
    };
    let style = Style::of(corners.flat_map(|(place, _)| place), BRIEF);
    let corner = |([x, y], proved): &([Rational; 2], bool)| {
        let doubt = if *proved { "" } else { " <small>not proved</small>" };
        format!("<li>({}, {}){doubt}", style.show(x), style.show(y))
    };
    let entry = |polygon: &Polygon| {
        let corners: String = polygon.corners.iter().map(corner).collect();
        format!("<h3>Corners for {}</h3><ul>{corners}</ul>", label(&polygon.name))
    };
    format!(
        "<h2>What mediators can reach</h2><div class=plot>{}<div>{}</div></div>",
        svg::inline(&plot.scene(game, Some([x, y]), sans_width), "The polygons listed beside it"),
        plot.polygons.iter().map(entry).collect::<String>(),
    )
}
