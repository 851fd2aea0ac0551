//! How a game is played when everybody obeys and nobody trembles.

use efpce_game::{Component, Device, Game, Informed, Lottery, Node};
use efpce_num::Rational;

use crate::number::{COARSE, Style};
use crate::table::clipped;

/// The probability of the move `action` at the node `parent`, when `component` is drawn.
pub(crate) fn move_probability(
    game: &Game,
    component: &Component,
    parent: usize,
    action: usize,
) -> Rational {
    match game.node(parent) {
        Node::Decision(infoset) => component.advice[infoset].probability(action),
        Node::Chance(set) => match opening_move(game, component, parent) {
            Some(seen) => i32::from(seen == action).into(),
            None => game.chance_sets()[set].odds()[action].clone(),
        },
        Node::Leaf(_) => Rational::ZERO,
    }
}

/// The move of chance at `node`, if that is on the way to the state of `component`.
pub(crate) fn opening_move(game: &Game, component: &Component, node: usize) -> Option<usize> {
    let first = game.states()[component.state(game)?].node;
    let mut way = std::iter::successors(game.parent(first), |&(above, _)| game.parent(above));
    way.find(|(above, _)| *above <= node)
        .filter(|(above, _)| *above == node)
        .map(|(_, action)| action)
}

/// Whether each infoset can be reached, by any moves, when `component` is drawn.
pub(crate) fn possible(game: &Game, component: &Component) -> Vec<bool> {
    let all = || vec![true; game.infosets().len()];
    component.state(game).map_or_else(all, |state| game.infosets_in(state))
}

/// The nodes that can follow `node` when `component` is drawn, with their probabilities.
pub(crate) fn moves<'a>(
    game: &'a Game,
    component: &'a Component,
    node: usize,
) -> impl Iterator<Item = (usize, Rational)> + 'a {
    let step = move |(action, child)| (child, move_probability(game, component, node, action));
    game.children(node).enumerate().map(step).filter(|(_, p)| !p.is_zero())
}

/// The components that can be drawn, with their positions in the device.
pub(crate) fn draws(device: &Device) -> Vec<(usize, &Component)> {
    device.components.iter().enumerate().filter(|(_, part)| !part.weight.is_zero()).collect()
}

/// The infosets, player by player.
pub(crate) fn by_player(game: &Game) -> impl Iterator<Item = usize> {
    (0..game.players().len()).flat_map(|player| game.infosets_of(player)).copied()
}

/// Whether each infoset is reached when `component` is drawn.
pub(crate) fn on_path(game: &Game, component: &Component) -> Vec<bool> {
    let mut reached = vec![false; game.infosets().len()];
    let mut open = vec![0];
    while let Some(node) = open.pop() {
        if let Node::Decision(infoset) = game.node(node) {
            reached[infoset] = true;
        }
        open.extend(moves(game, component, node).map(|(child, _)| child));
    }
    reached
}

/// The most actions that the text of a lottery names.
const ACTIONS_SHOWN: usize = 12;

/// Advice by the game's labels: `a`, or `a (1/3), b (2/3)`.
pub(crate) fn advice_text(
    game: &Game,
    infoset: usize,
    advice: &[(usize, Rational)],
    style: Style,
) -> String {
    let entry = |(action, p): &(usize, Rational)| {
        let name = clipped(&game.action_name(infoset, *action), 60);
        if advice.len() == 1 { name } else { format!("{name} ({})", style.show(p)) }
    };
    let mut entries: Vec<String> = advice.iter().take(ACTIONS_SHOWN).map(entry).collect();
    if advice.len() > ACTIONS_SHOWN {
        entries.push(format!("and {} more", advice.len() - ACTIONS_SHOWN));
    }
    entries.join(", ")
}

/// The same for a lottery that stands by itself.
pub(crate) fn lottery_text(game: &Game, infoset: usize, lottery: &Lottery) -> String {
    let advice: Vec<_> = lottery.support().collect();
    advice_text(game, infoset, &advice, Style::of(advice.iter().map(|(_, p)| p), COARSE))
}
