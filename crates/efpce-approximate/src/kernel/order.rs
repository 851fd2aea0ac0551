//! Orders infosets so that numbers used together lie together in memory.

use std::collections::HashMap;

use efpce_game::{Game, Node};

/// A block takes further trees of infosets until it has this many sequences.
const BLOCK_SEQUENCES: usize = 2048;

/// For each infoset, a number for the players' moves that lead to its first node.
///
/// Infosets that differ only by what chance dealt get the same number. A row's terms range over just
/// such infosets of the other players, so it pays to keep them together.
pub(super) fn lines_of_play(game: &Game) -> Vec<u32> {
    let (mut known, mut lines) = (HashMap::new(), Vec::with_capacity(game.infosets().len()));
    let mut path: Vec<(usize, u32)> = Vec::new();
    for node in (0..game.node_count()).filter(|&node| game.subtree_end(node) > node + 1) {
        let (parent, action) = game.parent(node).unwrap_or_default();
        while path.pop_if(|(above, _)| *above != parent).is_some() {}
        let mut line = path.last().map_or(0, |&(_, line)| line);
        if node > 0 && matches!(game.node(parent), Node::Decision(_)) {
            let fresh = known.len() as u32 + 1;
            line = *known.entry(u64::from(line) << 32 | action as u64).or_insert(fresh);
        }
        if game.node(node) == Node::Decision(lines.len()) {
            lines.push(line);
        }
        path.push((node, line));
    }
    lines
}

/// Splits each player's infosets that have a choice into groups of whole trees.
pub(super) fn group(game: &Game) -> Vec<Vec<Vec<u32>>> {
    let infosets = game.infosets();
    let mut roots = Vec::with_capacity(infosets.len());
    let mut sizes = vec![0; infosets.len()];
    for (infoset, set) in infosets.iter().enumerate() {
        roots.push(set.parent_sequence().map_or(infoset, |last| roots[game.sequence(last).0]));
        sizes[roots[infoset]] += set.actions().len();
    }
    let mut homes = vec![0; infosets.len()];
    let split = |player| {
        let (mut groups, mut filled) = (Vec::<Vec<u32>>::new(), BLOCK_SEQUENCES);
        for &infoset in game.infosets_of(player) {
            if roots[infoset] == infoset {
                if filled >= BLOCK_SEQUENCES {
                    groups.push(Vec::new());
                    filled = 0;
                }
                filled += sizes[infoset];
                homes[infoset] = groups.len() - 1;
            }
            groups[homes[roots[infoset]]].push(infoset as u32);
        }
        for group in &mut groups {
            group.retain(|&infoset| infosets[infoset as usize].actions().len() > 1);
        }
        groups
    };
    (0..game.players().len()).map(split).collect()
}
