//! Keeps a component's histories few, by drawing some of its advice in advance.
//!
//! Regrets are linear in each lottery. So a component with drawn advice has, on average, the regrets
//! of the one that it was drawn from, and Blackwell's condition holds in expectation.

use efpce_game::Game;
use efpce_num::Random;

use crate::budget::HISTORIES;

/// Makes certain those lotteries of `advice` that would pass on too many histories.
pub(super) fn thin_histories(game: &Game, advice: &mut [f64], random: &mut Random) {
    let mut has_next = vec![false; game.infosets().len()];
    for last in game.infosets().iter().filter_map(|set| set.parent_sequence()) {
        has_next[game.sequence(last).0] = true;
    }
    // Per infoset, the histories that end with advice there.
    let mut histories: Vec<usize> = Vec::with_capacity(has_next.len());
    for (set, has_next) in game.infosets().iter().zip(has_next) {
        let before = set.parent_sequence().map_or(1, |last| histories[game.sequence(last).0]);
        let lottery = &mut advice[set.sequences()];
        let after = before * lottery.iter().filter(|&&prob| prob > 0.0).count();
        if after > HISTORIES && has_next {
            draw(lottery, random);
            histories.push(before);
        } else {
            histories.push(after);
        }
    }
}

fn draw(lottery: &mut [f64], random: &mut Random) {
    let (mut left, mut drawn) = (random.unit(), 0);
    for (action, prob) in lottery.iter().enumerate().filter(|(_, prob)| **prob > 0.0) {
        if left >= 0.0 {
            drawn = action;
        }
        left -= prob;
    }
    lottery.fill(0.0);
    lottery[drawn] = 1.0;
}
