//! The tree as sheets: the top, and one more for each folded subtree. One is shown at a time.

use std::collections::{BTreeMap, HashMap, VecDeque};

use efpce_game::{Game, Node};
use efpce_num::Cancel;
use serde::Serialize;

use super::tags::label;
use crate::Term;
use crate::draw::fold::View;
use crate::draw::scene::{Scene, sans_width};
use crate::draw::{legend, svg, tree};
use crate::flow::Flow;
use crate::names::history;
use crate::number::counted;

/// The most rows, and the most moves on one path, of a sheet.
const ROWS: usize = 128;
const MOVES: usize = 10;
/// The most rows of a sheet below the top.
const ROWS_BELOW: usize = 64;
/// The width, in pixels, beyond which a sheet that is folded anyway is folded further.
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

/// The likeliest node of an infoset, among those that are drawn.
pub(super) struct Home {
    pub(super) node: usize,
    /// The root of the last sheet that shows it, which has its moves too.
    pub(super) sheet: usize,
    likelihood: Term,
}

pub(super) struct Sheets {
    /// By root.
    sheets: BTreeMap<usize, Sheet>,
    /// The infosets that are drawn, nearest first.
    pub(super) infosets: Vec<usize>,
    pub(super) homes: HashMap<usize, Home>,
    /// How many nodes are on some sheet.
    drawn: usize,
}

/// The subtree at `root`: whole if it is small, and else folded until it fits a laptop's screen.
fn narrow(flow: &Flow, root: usize) -> (View, Scene) {
    let mut view =
        View::browsable(flow.game, root, if root == 0 { ROWS } else { ROWS_BELOW }, MOVES);
    loop {
        let scene = tree::scene(flow.game, Some(flow), &view, sans_width);
        let depth = view.spots.iter().map(|spot| spot.depth).max().unwrap_or(0);
        if scene.width <= WIDEST || depth <= 2 || view.spots.iter().all(|spot| !spot.folded) {
            return (view, scene);
        }
        view = View::deepest(flow.game, root, ROWS, depth - 1);
    }
}

impl Sheets {
    /// The top sheet, and as many more as are ready before `hurry` is raised.
    pub(super) fn new(flow: &Flow, hurry: &Cancel) -> Self {
        let mut all =
            Self { sheets: BTreeMap::new(), infosets: Vec::new(), homes: HashMap::new(), drawn: 1 };
        let mut waiting = VecDeque::from([(0, None)]);
        while let Some((root, above)) = waiting.pop_front().filter(|_| all.drawn < MOST_NODES) {
            if above.is_some() && hurry.is_cancelled() {
                break;
            }
            let (view, mut scene) = narrow(flow, root);
            legend::append(&mut scene, flow.game, Some(flow), sans_width);
            all.sheets.insert(root, Sheet { above, svg: svg::inline(&scene, "Game tree") });
            all.drawn += view.spots.len() - 1;
            for spot in &view.spots {
                if spot.folded {
                    waiting.push_back((spot.node, Some(root)));
                }
                all.meet(flow, spot.node, root);
            }
        }
        all
    }

    /// Makes `node`, on `sheet`, the home of its infoset if none so far is likelier.
    fn meet(&mut self, flow: &Flow, node: usize, sheet: usize) {
        let Node::Decision(infoset) = flow.game.node(node) else { return };
        let likelihood = flow.likelihood(node);
        match self.homes.get(&infoset) {
            None => self.infosets.push(infoset),
            Some(home) if home.node == node || likelihood.rarity() < home.likelihood.rarity() => {}
            Some(_) => return,
        }
        self.homes.insert(infoset, Home { node, sheet, likelihood });
    }

    pub(super) fn top(&self) -> &str {
        &self.sheets[&0].svg
    }

    /// How to read the tree, and what it leaves out.
    pub(super) fn note(&self, game: &Game) -> String {
        let mut note = String::from(
            "A node shows its player and infoset. Edges are as thick as they are likely; a number \
             on one is the probability of that move, given the path to it.",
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
