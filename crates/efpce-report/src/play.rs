//! How a game is played when everybody obeys and nobody slips.

use std::cell::RefCell;
use std::collections::HashMap;

use efpce_game::{Component, Device, Game, Lottery, Node};
use efpce_num::{Rational, Scalar};

/// The probability of the move `action` at the node `parent`, when `component` is drawn.
fn odds(game: &Game, component: &Component, parent: usize, action: usize) -> Rational {
    match game.node(parent) {
        Node::Decision(infoset) => component.advice[infoset].probability(action),
        Node::Chance(set) => game.chance_sets()[set].odds()[action].clone(),
        Node::Leaf(_) => Rational::ZERO,
    }
}

/// The components that can be drawn, with their positions in the device.
pub(crate) fn draws(device: &Device) -> Vec<(usize, &Component)> {
    device.components.iter().enumerate().filter(|(_, part)| !part.weight.is_zero()).collect()
}

/// Whether each infoset is reached when `component` is drawn.
pub(crate) fn on_path(game: &Game, component: &Component) -> Vec<bool> {
    let mut reached = vec![false; game.infosets().len()];
    let mut node = 0;
    while node < game.node_count() {
        if game.parent(node).is_some_and(|(at, action)| odds(game, component, at, action).is_zero())
        {
            node = game.subtree_end(node);
            continue;
        }
        if let Node::Decision(infoset) = game.node(node) {
            reached[infoset] = true;
        }
        node += 1;
    }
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

/// The components that lead to a node, each with the probability that it is drawn and does.
type Arrivals = Vec<(usize, Rational)>;

/// How likely each node is, and each piece of advice.
#[derive(Clone, Debug)]
pub(crate) struct Flow<'a> {
    game: &'a Game,
    device: &'a Device,
    /// By node, for those asked about and their ancestors: a page shows few of a large tree's.
    arrivals: RefCell<HashMap<usize, Arrivals>>,
    /// By sequence, the probability that its action is advised.
    pub(crate) advice: Vec<Rational>,
}

impl<'a> Flow<'a> {
    pub(crate) fn new(game: &'a Game, device: &'a Device) -> Self {
        let (mut root, mut advice) = (Vec::new(), vec![Rational::ZERO; game.sequence_count()]);
        for (index, component) in draws(device) {
            root.push((index, component.weight.clone()));
            for (lottery, set) in component.advice.iter().zip(game.infosets()) {
                for (action, odds) in lottery.support() {
                    advice[set.sequences().start + action].add_product(&component.weight, &odds);
                }
            }
        }
        Self { game, device, arrivals: RefCell::new(HashMap::from([(0, root)])), advice }
    }

    /// The probability that play reaches `node`.
    pub(crate) fn reach(&self, node: usize) -> Rational {
        let mut known = self.arrivals.borrow_mut();
        let (mut path, mut at) = (Vec::new(), node);
        while let Some((parent, action)) = self.game.parent(at).filter(|_| !known.contains_key(&at))
        {
            path.push((parent, action, at));
            at = parent;
        }
        for (parent, action, child) in path.into_iter().rev() {
            let step = |(part, reach): &(usize, Rational)| {
                (*part, reach * &odds(self.game, &self.device.components[*part], parent, action))
            };
            let next =
                known[&parent].iter().map(step).filter(|(_, reach)| !reach.is_zero()).collect();
            known.insert(child, next);
        }
        known[&node].iter().map(|(_, reach)| reach).sum()
    }
}
