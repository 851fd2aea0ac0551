//! Kuhn poker (Kuhn 1950), for any number of players.
//!
//! Each player antes a chip and gets one card. In turn they check or bet a chip; after a bet each
//! of the others folds or calls, once. The highest card still in takes the pot.

use efpce_game::Game;

use crate::family::{Family, Parameter, Values};
use crate::rules::{append, numbered_players};
use crate::script::{Next, enact};
use crate::{ZooError, size};

pub(crate) const FAMILY: Family = Family {
    name: "kuhn",
    summary: "Kuhn poker: one card each, one round, one bet",
    parameters: &[
        Parameter::number("players", "2", (2, 7), "players"),
        Parameter::number("ranks", "players+1", (2, 1000), "cards in the deck"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let players = values.get("players");
    let ranks = values.optional("ranks").map_or(players + 1, |ranks| ranks as usize);
    if ranks < players {
        return Err(ZooError::Conflict(format!("{players} players need at least {players} ranks")));
    }
    // Sampling is slow for a huge deck, whose deals alone are too many.
    size::admit((0..players).map(|dealt| (ranks - dealt) as f64).product())?;
    enact(values.title("Kuhn poker"), numbered_players(players), &|past| next(players, ranks, past))
}

/// The name of a rank, from 0 for the lowest. The highest is the king, in decks that have one.
pub(crate) fn rank_name(rank: usize, ranks: usize) -> String {
    match ranks - rank {
        _ if ranks > 12 => (rank + 1).to_string(),
        1 => "K".into(),
        2 => "Q".into(),
        3 => "J".into(),
        below => (14 - below).to_string(),
    }
}

/// What follows `past`: each card's place in what was left of the deck, then the chips of each move.
fn next(players: usize, ranks: usize, past: &[usize]) -> Next {
    let (deals, bets) = past.split_at(players.min(past.len()));
    let mut deck: Vec<usize> = (0..ranks).collect();
    let cards: Vec<usize> = deals.iter().map(|&at| deck.remove(at)).collect();
    if cards.len() < players {
        let left = deck.into_iter().map(|card| (rank_name(card, ranks), 1));
        return Next::chance(format!("deal to Player {}", cards.len() + 1), left);
    }
    let opener = bets.iter().position(|&chips| chips == 1);
    if bets.len() == opener.unwrap_or(0) + players {
        let stake = |player| 1 + bets.iter().skip(player).step_by(players).sum::<usize>() as i64;
        let winner = (0..players).max_by_key(|&player| (stake(player), cards[player]));
        let pot: i64 = (0..players).map(stake).sum();
        return Next::end((0..players).map(|p| if Some(p) == winner { pot } else { 0 } - stake(p)));
    }
    let actions = |turn| match opener.is_some_and(|opener| opener < turn) {
        true => ["fold", "call"],
        false => ["check", "bet"],
    };
    let player = bets.len() % players;
    let mut view = rank_name(cards[player], ranks);
    for (turn, &chips) in bets.iter().enumerate() {
        append(&mut view, if turn == 0 { ": " } else { " " }, actions(turn)[chips]);
    }
    Next::choice(player, view, actions(bets.len()))
}
