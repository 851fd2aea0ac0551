//! Which part of a large tree is shown.

use efpce_game::{Game, Node};

/// A node that is shown.
pub(crate) struct Spot {
    pub(crate) node: usize,
    /// The position of its parent in the view.
    pub(crate) parent: Option<usize>,
    pub(crate) depth: usize,
    /// Whether it has a subtree that is not shown.
    pub(crate) folded: bool,
}

/// The top of a subtree, in preorder.
pub(crate) struct View {
    pub(crate) spots: Vec<Spot>,
    /// How many of the root's moves there is no room for.
    pub(crate) omitted: usize,
}

fn is_inner(game: &Game, node: usize) -> bool {
    !matches!(game.node(node), Node::Leaf(_))
}

/// For each depth from 1, the number of rows and the nodes that a cut there would fold, for as
/// long as the rows are at most `rows`.
fn cuts(game: &Game, root: usize, rows: usize, moves: usize) -> Vec<(usize, Vec<usize>)> {
    let (mut cuts, mut frontier, mut leaves) = (Vec::new(), vec![root], 0);
    while cuts.len() < moves && !frontier.is_empty() {
        let children = frontier.iter().flat_map(|&node| game.children(node)).take(rows + 1);
        let (inner, ends): (Vec<_>, Vec<_>) = children.partition(|&node| is_inner(game, node));
        leaves += ends.len();
        if leaves + inner.len() > rows {
            break;
        }
        cuts.push((leaves + inner.len(), inner.clone()));
        frontier = inner;
    }
    cuts
}

impl View {
    /// As much of the subtree at `root` as fits in `rows` rows and `moves` moves.
    pub(crate) fn deepest(game: &Game, root: usize, rows: usize, moves: usize) -> Self {
        Self::cut(game, root, cuts(game, root, rows, moves).len().max(1), rows)
    }

    /// The whole subtree if it fits. Otherwise a shorter view, and if possible the shortest of a
    /// fair size whose folded subtrees each fit whole, so that a reader opens few of them.
    pub(crate) fn browsable(game: &Game, root: usize, rows: usize, moves: usize) -> Self {
        let fits = |node| cuts(game, node, rows, moves).pop().is_some_and(|cut| cut.1.is_empty());
        if fits(root) {
            return Self::deepest(game, root, rows, moves);
        }
        let short = cuts(game, root, rows / 2, moves);
        let enough = short.iter().position(|(shown, folded)| {
            *shown >= rows / 6 && folded.iter().all(|&node| fits(node))
        });
        Self::cut(game, root, enough.map_or(short.len().max(1), |at| at + 1), rows * 4)
    }

    fn cut(game: &Game, root: usize, depth: usize, branches: usize) -> Self {
        let mut spots = Vec::new();
        let mut open = vec![Spot { node: root, parent: None, depth: 0, folded: false }];
        while let Some(mut spot) = open.pop() {
            spot.folded = spot.depth == depth && is_inner(game, spot.node);
            let children = game.children(spot.node).take(if spot.folded { 0 } else { branches });
            let (parent, depth, first) = (Some(spots.len()), spot.depth + 1, open.len());
            open.extend(children.map(|node| Spot { node, parent, depth, folded: false }));
            open[first..].reverse();
            spots.push(spot);
        }
        Self { spots, omitted: game.children(root).skip(branches).count() }
    }
}
