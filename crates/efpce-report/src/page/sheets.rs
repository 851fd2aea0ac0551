//! The tree as sheets: the top, and one more for each folded subtree. One is shown at a time.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, VecDeque};

use efpce_game::{Game, Node};
use efpce_num::Cancel;
use serde::Serialize;

use super::tags::label;
use crate::draw::fold::View;
use crate::draw::scene::{Scene, sans_width};
use crate::draw::{legend, svg, tree};
use crate::names::history;
use crate::number::counted;
use crate::play::Flow;

/// The most rows, and the most moves on one path, of a sheet.
const ROWS: usize = 128;
const MOVES: usize = 10;
/// The width, in pixels, beyond which a sheet is folded further.
const WIDEST: f64 = 1120.0;
/// No more sheets are drawn once they hold this many nodes.
const MOST_NODES: usize = 30_000;

struct Sheet {
    /// The root of the sheet on which this one is folded.
    above: Option<usize>,
    svg: String,
}

#[derive(Serialize)]
pub(super) struct SheetJson<'a> {
    above: Option<usize>,
    /// The history of its root.
    after: String,
    svg: Option<&'a str>,
}

pub(super) struct Sheets {
    /// By root.
    sheets: BTreeMap<usize, Sheet>,
    /// Each infoset that is drawn, with the root of the first sheet that shows it; nearest first.
    pub(super) infosets: Vec<usize>,
    pub(super) homes: HashMap<usize, usize>,
    /// How many nodes are on some sheet.
    drawn: usize,
}

/// The subtree at `root`, folded until it is narrow enough for a laptop's screen.
fn narrow(game: &Game, flow: &Flow, root: usize) -> (View, Scene) {
    let mut view = View::browsable(game, root, ROWS, MOVES);
    loop {
        let scene = tree::scene(game, Some(flow), &view, sans_width);
        let depth = view.spots.iter().map(|spot| spot.depth).max().unwrap_or(0);
        if scene.width <= WIDEST || depth <= 2 {
            return (view, scene);
        }
        view = View::deepest(game, root, ROWS, depth - 1);
    }
}

impl Sheets {
    /// The top sheet, and as many more as are ready before `hurry` is raised.
    pub(super) fn new(game: &Game, flow: &Flow, hurry: &Cancel) -> Self {
        let mut all =
            Self { sheets: BTreeMap::new(), infosets: Vec::new(), homes: HashMap::new(), drawn: 1 };
        let mut waiting = VecDeque::from([(0, None)]);
        while let Some((root, above)) = waiting.pop_front().filter(|_| all.drawn < MOST_NODES) {
            if above.is_some() && hurry.is_cancelled() {
                break;
            }
            let (view, mut scene) = narrow(game, flow, root);
            legend::append(&mut scene, game, true, sans_width);
            all.sheets.insert(root, Sheet { above, svg: svg::inline(&scene) });
            all.drawn += view.spots.len() - 1;
            for spot in &view.spots {
                if spot.folded {
                    waiting.push_back((spot.node, Some(root)));
                }
                if let Node::Decision(infoset) = game.node(spot.node)
                    && let Entry::Vacant(home) = all.homes.entry(infoset)
                {
                    home.insert(root);
                    all.infosets.push(infoset);
                }
            }
        }
        all
    }

    pub(super) fn top(&self) -> &str {
        &self.sheets[&0].svg
    }

    /// How to read the tree, and what it leaves out.
    pub(super) fn note(&self, game: &Game) -> String {
        let mut note = String::from(
            "A node shows its player and infoset. Edges are as thick as they are likely; a number \
             on one is the probability of that move, once there.",
        );
        if self.sheets.len() > 1 {
            note += " The tree is folded: select a triangle to open it.";
        }
        if self.drawn < game.node_count() {
            let (drawn, all) = (counted(self.drawn, "node"), counted(game.node_count(), "node"));
            note += &format!(" This page holds only the first {drawn} of the game's {all}.");
        }
        note
    }

    /// The sheets by root. The top one is in the page already.
    pub(super) fn json(&self, game: &Game) -> BTreeMap<String, SheetJson<'_>> {
        let entries = self.sheets.iter().map(|(&root, sheet)| {
            let svg = (root > 0).then_some(sheet.svg.as_str());
            let after = label(&history(game, root));
            (root.to_string(), SheetJson { above: sheet.above, after, svg })
        });
        entries.collect()
    }
}
