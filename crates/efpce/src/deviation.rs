//! A deviation as JSON, with the indices of device files.

use serde::Serialize;

use crate::{Deviation, Game};

#[derive(Serialize)]
pub(crate) struct DeviationJson {
    advised: usize,
    better: usize,
    gain: String,
    heard: Vec<HeardJson>,
    infoset: usize,
    name: String,
    order: usize,
    player: usize,
}

#[derive(Serialize)]
struct HeardJson {
    action: usize,
    infoset: usize,
}

impl DeviationJson {
    pub(crate) fn new(game: &Game, deviation: &Deviation) -> Self {
        let index = |infoset: usize| game.infosets()[infoset].index();
        let heard = |&(at, action): &(usize, usize)| HeardJson { action, infoset: index(at) };
        Self {
            advised: deviation.advised,
            better: deviation.better,
            gain: deviation.gain.to_string(),
            heard: deviation.heard.iter().map(heard).collect(),
            infoset: index(deviation.infoset),
            name: game.infoset_name(deviation.infoset),
            order: deviation.order,
            player: deviation.player,
        }
    }
}
