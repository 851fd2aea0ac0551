//! How a game is played when everybody obeys and nobody slips.

use efpce_game::{Component, Device, Game, Lottery, Node};
use efpce_num::{Rational, Scalar};

/// Calls `visit` with each node that `component` reaches and the value there. The root has
/// `start`, and `step` carries a value along a move of some positive probability.
fn walk<T>(
    game: &Game,
    component: &Component,
    start: T,
    step: impl Fn(&T, &Rational) -> T,
    mut visit: impl FnMut(usize, &T),
) {
    let mut open = vec![(0, start)];
    while let Some((node, value)) = open.pop() {
        visit(node, &value);
        for (action, child) in game.children(node).enumerate() {
            let odds = match game.node(node) {
                Node::Decision(infoset) => component.advice[infoset].probability(action),
                Node::Chance(set) => game.chance_sets()[set].odds()[action].clone(),
                Node::Leaf(_) => break,
            };
            if !odds.is_zero() {
                open.push((child, step(&value, &odds)));
            }
        }
    }
}

/// The components that can be drawn, with their positions in the device.
pub(crate) fn draws(device: &Device) -> Vec<(usize, &Component)> {
    device.components.iter().enumerate().filter(|(_, part)| !part.weight.is_zero()).collect()
}

/// Whether each infoset is reached when `component` is drawn.
pub(crate) fn on_path(game: &Game, component: &Component) -> Vec<bool> {
    let mut reached = vec![false; game.infosets().len()];
    let mark = |node: usize, _: &()| {
        if let Node::Decision(infoset) = game.node(node) {
            reached[infoset] = true;
        }
    };
    walk(game, component, (), |_, _| (), mark);
    reached
}

/// A lottery by the game's labels: `a`, or `a (1/3), b (2/3)`.
pub(crate) fn lottery_text(game: &Game, infoset: usize, lottery: &Lottery) -> String {
    const SHOWN: usize = 12;
    let name = |action| crate::table::clipped(&game.action_name(infoset, action), 60);
    let entry = |(action, odds): (usize, Rational)| match odds.is_one() {
        true => name(action),
        false => format!("{} ({})", name(action), crate::number::short(&odds)),
    };
    let mut entries: Vec<String> = lottery.support().take(SHOWN).map(entry).collect();
    if let more @ 1.. = lottery.support().skip(SHOWN).count() {
        entries.push(format!("and {more} more"));
    }
    entries.join(", ")
}

/// How likely each node is, and each piece of advice.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    /// By node.
    pub(crate) reach: Vec<Rational>,
    /// By sequence, the probability that its action is advised.
    pub(crate) advice: Vec<Rational>,
}

impl Flow {
    pub(crate) fn new(game: &Game, device: &Device) -> Self {
        let mut reach = vec![Rational::ZERO; game.node_count()];
        let mut advice = vec![Rational::ZERO; game.sequence_count()];
        for (_, component) in draws(device) {
            let weight = &component.weight;
            walk(game, component, weight.clone(), Rational::times, |at, odds| reach[at] += odds);
            for (lottery, set) in component.advice.iter().zip(game.infosets()) {
                for (action, odds) in lottery.support() {
                    advice[set.sequences().start + action].add_product(weight, &odds);
                }
            }
        }
        Self { reach, advice }
    }
}
