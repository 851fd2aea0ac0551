//! Drawings of a game tree, with or without a device.
//!
//! The tree grows from left to right. Each subtree has a band of rows to itself, and each layer has
//! one strip for nodes, one for the fans of edges and one for labels, so nothing can overlap.

pub(crate) mod fold;
mod grid;
pub(crate) mod ink;
mod labels;
pub(crate) mod legend;
pub(crate) mod moves;
pub(crate) mod scene;
pub(crate) mod svg;
pub(crate) mod tikz;
pub(crate) mod tree;

use efpce_game::{Device, Game};

use crate::flow::Flow;
use crate::number::counted;
use crate::{ReportError, claims};
use fold::View;
use scene::{Scene, TextWidth};

/// The most rows, that is leaves and folded subtrees, in a drawing.
const MOST_ROWS: usize = 240;
/// The most moves on one path of a drawing.
const MOST_MOVES: usize = 48;
/// The longest side of a drawing, in pixels. TeX cannot count much further.
const LONGEST_SIDE: f64 = 20_000.0;

/// The source of a picture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawing {
    /// The whole file.
    pub source: String,
    /// What the picture leaves out, in sentences to pass on.
    pub notices: Vec<String>,
}

/// The game tree as an SVG file, which follows the reader's light or dark theme.
///
/// With a device, edges are as thick as they are likely and advice off the path is dashed. A number
/// on an edge is the probability of that move, given the path to it. A tree of more than 240 leaves,
/// or more than 48 moves deep, is folded.
pub fn svg(game: &Game, device: Option<&Device>) -> Result<Drawing, ReportError> {
    let (scene, notices) = compose(game, device, scene::sans_width)?;
    Ok(Drawing { source: svg::file(&scene, &claims::title(game)), notices })
}

/// The same picture as [`svg`], as a LaTeX document of class `standalone`. Its `tikzpicture` needs
/// only the package `tikz`, and can be copied into a paper.
pub fn tikz(game: &Game, device: Option<&Device>) -> Result<Drawing, ReportError> {
    let (scene, notices) = compose(game, device, tikz::width)?;
    Ok(tikz::drawing(&scene, notices))
}

fn compose(
    game: &Game,
    device: Option<&Device>,
    measure: TextWidth,
) -> Result<(Scene, Vec<String>), ReportError> {
    if let Some(device) = device {
        device.check(game)?;
    }
    let flow = device.map(|device| Flow::new(game, device));
    let (mut rows, mut moves) = (MOST_ROWS, MOST_MOVES);
    loop {
        let view = View::deepest(game, 0, rows, moves);
        let mut scene = tree::scene(game, flow.as_ref(), &view, measure);
        legend::append(&mut scene, game, flow.as_ref(), measure);
        if scene.width.max(scene.height) <= LONGEST_SIDE || rows <= 2 {
            return Ok((scene, notices(game, &view)));
        }
        rows /= 2;
        moves = moves.div_ceil(2);
    }
}

fn notices(game: &Game, view: &View) -> Vec<String> {
    let mut notices = Vec::new();
    if view.spots.len() < game.node_count() {
        notices.push(format!(
            "The tree is too large to draw whole: {} of its {} are shown, and the rest are folded.",
            view.spots.len(),
            counted(game.node_count(), "node"),
        ));
    }
    if game.players().len() > tree::PLAYERS_SHOWN {
        notices.push(format!("Only the first {} players' payoffs are shown.", tree::PLAYERS_SHOWN));
    }
    notices
}
