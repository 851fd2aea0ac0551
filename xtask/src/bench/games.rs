//! The games of the benchmark: small ones, and a ladder of larger ones.

use anyhow::Result;

use super::Options;
use crate::efpce::{Efpce, Info};
use crate::index::{self, Entry};
use crate::workspace;

/// The ladder when no folder is given: a name, the number of players, and the game.
const LADDER: [(&str, usize, &str); 16] = [
    ("battleship_2x2_s2", 2, "battleship,width=2,height=2"),
    ("battleship_3x1_s2", 2, "battleship"),
    ("battleship_3x2_s2", 2, "battleship,height=2"),
    ("goofspiel_c3_p3", 3, "goofspiel,players=3"),
    ("goofspiel_c4_p2", 2, "goofspiel,cards=4"),
    ("kuhn2", 2, "kuhn"),
    ("kuhn3", 3, "kuhn,players=3"),
    ("kuhn4", 4, "kuhn,players=4"),
    ("leduc2", 2, "leduc"),
    ("leduc2_iso", 2, "leduc,suits=no"),
    ("lewis_signaling", 2, "signalling"),
    ("liars_dice_s4", 2, "liars_dice"),
    ("sheriff_i10_r2", 2, "sheriff,items=10,rounds=2"),
    ("sheriff_i10_r3", 2, "sheriff,items=10,rounds=3"),
    ("sheriff_i2_r2", 2, "sheriff,items=2,rounds=2"),
    ("sheriff_i3_r1", 2, "sheriff"),
];

/// The small games and the ladder, each from its smallest game up.
pub(super) fn find(efpce: &Efpce, options: &Options) -> Result<(Vec<Entry>, Vec<Entry>)> {
    let mut entries = match &options.games {
        Some(folder) => index::read(folder)?,
        None => {
            let mut entries = index::read(&workspace::root().join("fixtures"))?;
            entries.extend(LADDER.map(|(name, players, spec)| Entry {
                name: format!("ladder/{name}"),
                path: format!("gen:{spec}").into(),
                players: Some(players),
                ..Entry::default()
            }));
            entries
        }
    };
    entries.retain(|entry| entry.refusal.is_none() && options.is_named(&entry.name));
    for entry in entries.iter_mut().filter(|e| e.nodes.is_none() || e.players.is_none()) {
        let Info { players, nodes, .. } = efpce.info(&entry.path)?;
        (entry.players, entry.nodes) = (Some(players), Some(nodes));
    }
    entries.retain(|entry| options.fits(nodes(entry)));
    entries.sort_by_key(nodes);
    Ok(entries.into_iter().partition(|entry| !entry.name.starts_with("ladder")))
}

pub(super) fn nodes(entry: &Entry) -> usize {
    entry.nodes.unwrap_or_default()
}

impl Options {
    pub(super) fn is_named(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|text| name.contains(text))
    }

    pub(super) fn fits(&self, nodes: usize) -> bool {
        self.max_nodes.is_none_or(|most| nodes <= most)
    }
}
