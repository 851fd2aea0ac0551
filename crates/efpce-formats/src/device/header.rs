//! What a device file says of itself and of its game.

use efpce_game::{Game, Node};

use crate::data::{Fields, Misfit};

pub(super) const FORMAT: &str = "efpce-device";
pub(super) const PROOF_FORMAT: &str = "efpce-proof";

/// The version of a file. One about an informed mediator has a later one, so that no earlier reader takes it for blind.
pub(super) const fn version(is_informed: bool) -> i64 {
    if is_informed { 2 } else { 1 }
}

/// Refuses a `file` whose version is not the one that it should have. `mark` is the key that an informed one has.
pub(super) fn check_version(file: &Fields, is_informed: bool, mark: &str) -> Result<(), Misfit> {
    match file.get("version") {
        Some(stated) if stated.number()? != version(is_informed).into() => {
            Err(stated.misfit(match is_informed {
                true => format!("a file with \"{mark}\" is of version 2"),
                false => {
                    format!("version 2 is for an informed mediator, but \"{mark}\" is missing")
                }
            }))
        }
        _ => Ok(()),
    }
}

/// Sixteen hexadecimal digits that tell the shape of `game`: who moves where, in which infoset and
/// among how many actions. Labels, probabilities and payoffs do not count.
///
/// It is the 64-bit FNV-1a hash of a list of numbers, each as eight bytes, the lowest first: the
/// number of players; then for each node in preorder, its player from 1 (0 for chance or a leaf),
/// its infoset's index (0 likewise) and its number of children.
pub fn fingerprint(game: &Game) -> String {
    let nodes = (0..game.node_count()).flat_map(|node| match game.node(node) {
        Node::Decision(infoset) => {
            let set = &game.infosets()[infoset];
            [set.player() + 1, set.index(), set.actions().len()]
        }
        Node::Chance(set) => [0, 0, game.chance_sets()[set].actions().len()],
        Node::Leaf(_) => [0; 3],
    });
    let numbers = std::iter::once(game.players().len()).chain(nodes);
    let hash = numbers
        .flat_map(|number| (number as u64).to_le_bytes())
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
    format!("{hash:016x}")
}
