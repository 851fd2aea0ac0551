//! Turns the rules of a game into its tree, without recursion.

use std::collections::HashMap;

use efpce_game::{ChanceHandle, Game, GameBuilder, InfosetHandle};
use efpce_num::Rational;

use crate::position::{Position, Turn};
use crate::{ZooError, size};

/// "Player 1", "Player 2" and so on.
pub(crate) fn numbered_players(count: usize) -> Vec<String> {
    (1..=count).map(|player| format!("Player {player}")).collect()
}

/// Adds `event` to a list that is kept as text.
pub(crate) fn append(list: &mut String, separator: &str, event: &str) {
    if !list.is_empty() {
        list.push_str(separator);
    }
    list.push_str(event);
}

/// The whole tree below `start`.
pub(crate) fn unfold<P: Position>(
    title: String,
    players: impl IntoIterator<Item = impl Into<String>>,
    start: P,
) -> Result<Game, ZooError> {
    size::admit(size::estimate(&start))?;
    let mut tree = GameBuilder::new(players)?;
    tree.title(title);
    let mut declared = DeclaredSets::default();
    let mut pending = vec![start];
    while let Some(position) = pending.pop() {
        let moves = declared.add(&mut tree, &position)?;
        pending.extend(moves.into_iter().rev().map(|step| position.after(step)));
    }
    Ok(tree.finish()?)
}

type Branches = Vec<(String, Rational)>;

/// The infosets and moves of chance that were declared so far.
#[derive(Default)]
struct DeclaredSets {
    infosets: HashMap<(usize, String), InfosetHandle>,
    chance: HashMap<(String, Branches), ChanceHandle>,
}

impl DeclaredSets {
    /// Adds the node of `position` and returns its moves.
    fn add<P: Position>(
        &mut self,
        tree: &mut GameBuilder,
        position: &P,
    ) -> Result<Vec<P::Move>, ZooError> {
        use std::collections::hash_map::Entry::{Occupied, Vacant};
        match position.turn() {
            Turn::End(payoffs) => {
                tree.leaf(payoffs)?;
                Ok(Vec::new())
            }
            Turn::Player(player, view) => {
                let moves = position.moves();
                let infoset = match self.infosets.entry((player, view)) {
                    Occupied(entry) => *entry.get(),
                    Vacant(entry) => {
                        let actions = moves.iter().map(|&step| position.label(step));
                        let infoset = tree.infoset(player, &entry.key().1, actions)?;
                        *entry.insert(infoset)
                    }
                };
                tree.decision(infoset)?;
                Ok(moves)
            }
            Turn::Chance(label) => {
                let moves = position.moves();
                let set = match self.chance.entry((label, branches(position, &moves))) {
                    Occupied(entry) => *entry.get(),
                    Vacant(entry) => {
                        let set = tree.chance_set(&entry.key().0, entry.key().1.clone())?;
                        *entry.insert(set)
                    }
                };
                tree.chance(set)?;
                Ok(moves)
            }
        }
    }
}

fn branches<P: Position>(position: &P, moves: &[P::Move]) -> Branches {
    let total = moves.iter().map(|&step| position.weight(step)).sum();
    let p = |step| Rational::new(position.weight(step), total);
    moves.iter().map(|&step| (position.label(step), p(step))).collect()
}
