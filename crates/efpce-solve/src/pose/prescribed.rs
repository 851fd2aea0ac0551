//! Play that is prescribed in part, as constraints on the nodes that it comes to.
//!
//! Up to the first infoset that a component leaves free, it says how likely each node is. Beyond that it says only how
//! play goes on from the nodes at which it advises.

use std::collections::BTreeMap;

use efpce_game::{Component, Device, Game, Informed, Lottery, Node, Question};
use efpce_num::Rational;

/// Whether `lottery` leaves its infoset free.
fn is_free(lottery: &Lottery) -> bool {
    matches!(lottery, Lottery::Mixed(probabilities) if probabilities.is_empty())
}

/// Adds to `question` what `device` prescribes, or says why it cannot be.
pub(super) fn prescribe(
    game: &Game,
    device: &Device,
    question: &mut Question,
) -> Result<(), String> {
    let mut filled = Device::new(device.components.clone());
    let lotteries = filled.components.iter_mut().flat_map(|own| &mut own.advice);
    lotteries.filter(|own| is_free(own)).for_each(|own| *own = Lottery::Certain(0));
    filled.check(game).map_err(|fault| fault.to_string())?;
    let mut found = Prescription::default();
    for component in device.components.iter().filter(|own| !own.weight.is_zero()) {
        found.follow(game, component);
    }
    let is_stop = |(node, _): &(usize, Rational)| found.stops.contains(node);
    question.reach = found.reach.into_iter().filter(is_stop).collect();
    for (node, (lotteries, _)) in found.advice.iter().filter(|(_, (_, is_late))| *is_late) {
        let [lottery] = &lotteries[..] else {
            let Node::Decision(infoset) = game.node(*node) else { continue };
            return Err(format!(
                "its components differ at infoset {}, which follows one that they leave free",
                game.infoset_title(infoset)
            ));
        };
        let children: Vec<usize> = game.children(*node).collect();
        question.onward.extend(lottery.support().map(|(action, least)| (children[action], least)));
    }
    Ok(())
}

#[derive(Default)]
struct Prescription {
    /// The probability of coming to each node by prescribed moves alone.
    reach: BTreeMap<usize, Rational>,
    /// The nodes at which those end.
    stops: std::collections::BTreeSet<usize>,
    /// The different lotteries at each node that play may come to, and whether any follows a free choice.
    advice: BTreeMap<usize, (Vec<Lottery>, bool)>,
}

impl Prescription {
    fn follow(&mut self, game: &Game, component: &Component) {
        let game = game.playing(std::slice::from_ref(component));
        // Each node, with its probability unless a free choice comes before it.
        let mut open = vec![(0, Some(component.weight.clone()))];
        while let Some((node, reach)) = open.pop() {
            if let Some(reach) = &reach {
                *self.reach.entry(node).or_default() += reach;
            }
            let lottery = match game.node(node) {
                Node::Chance(set) => Lottery::Mixed(game.chance_sets()[set].odds().to_vec()),
                Node::Decision(infoset) if game.infosets()[infoset].actions().len() == 1 => {
                    Lottery::Certain(0)
                }
                Node::Decision(infoset) => {
                    let lottery = match &component.advice[infoset] {
                        Lottery::Mixed(probabilities) => Lottery::new(probabilities.clone()),
                        certain => certain.clone(),
                    };
                    let (known, is_late) = self.advice.entry(node).or_default();
                    known.extend((!known.contains(&lottery)).then(|| lottery.clone()));
                    *is_late |= reach.is_none() && !is_free(&lottery);
                    lottery
                }
                Node::Leaf(_) => Lottery::Mixed(Vec::new()),
            };
            if is_free(&lottery) {
                self.stops.extend(reach.map(|_| node));
                open.extend(game.children(node).map(|child| (child, None)));
                continue;
            }
            let children: Vec<usize> = game.children(node).collect();
            let onward = |(action, p): (usize, Rational)| {
                (children[action], reach.as_ref().map(|own| own * p))
            };
            open.extend(lottery.support().map(onward));
        }
    }
}
