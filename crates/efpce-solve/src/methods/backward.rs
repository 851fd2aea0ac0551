//! Backward induction under trembles, for games of perfect information.

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Scalar};

/// The best action at each infoset when each sequence has the bound `eta`; `None` if the numbers
/// cannot tell.
pub(super) fn induce<S: Scalar>(
    game: &Game,
    eta: &[S],
    cancel: &Cancel,
) -> Result<Option<Vec<usize>>, Cancelled> {
    let players = game.players().len();
    let mut profile = vec![0; game.infosets().len()];
    // The players' values at the subtrees whose parents are yet to come, the first child on top.
    let mut stack: Vec<S> = Vec::new();
    for node in (0..game.node_count()).rev() {
        if node % 64 == 0 {
            cancel.check()?;
        }
        let prob: Vec<S> = match game.node(node) {
            Node::Leaf(payoffs) => {
                stack.extend(payoffs.iter().map(S::from_rational));
                continue;
            }
            Node::Chance(set) => {
                game.chance_sets()[set].odds().iter().map(S::from_rational).collect()
            }
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                let expected =
                    |action: usize| &stack[stack.len() - (action + 1) * players + set.player()];
                for action in 1..set.actions().len() {
                    match expected(action).minus(expected(profile[infoset])).sign() {
                        Some(sign) if sign.is_gt() => profile[infoset] = action,
                        Some(_) => {}
                        None => return Ok(None),
                    }
                }
                let mut prob = eta[set.sequences()].to_vec();
                let room = S::one().minus(&S::total(&prob));
                prob[profile[infoset]].accumulate(&room);
                prob
            }
        };
        let start = stack.len() - prob.len() * players;
        let mut values = vec![S::zero(); players];
        for (child, prob) in stack[start..].chunks_exact(players).rev().zip(&prob) {
            for (sum, value) in values.iter_mut().zip(child) {
                sum.add_product(prob, value);
            }
        }
        stack.truncate(start);
        stack.append(&mut values);
    }
    Ok(Some(profile))
}
