//! On seeded games the verdicts keep to the partial order, and sequential witnesses meet the definition itself.

use efpce_game::concept::described;
use efpce_game::{Component, Concept, Device, Game, Lottery, Node};
use efpce_num::{Cancel, Rational};
use efpce_refinement::Inquiry;
use efpce_verify::Verdict;

/// The probability of each sequence: that of the profile, and at `epsilon` the tremble where that is 0.
fn played(game: &Game, device: &Device, epsilon: &Rational) -> Vec<Rational> {
    let trembles = device.witness.as_ref().unwrap().trembles.at(game, epsilon);
    let one = |(sequence, tremble): (usize, Rational)| {
        let (infoset, action) = game.sequence(sequence);
        Some(device.components[0].advice[infoset].probability(action))
            .filter(Rational::is_positive)
            .unwrap_or(tremble)
    };
    trembles.into_iter().enumerate().map(one).collect()
}

fn probability(game: &Game, played: &[Rational], node: usize, action: usize) -> Rational {
    match game.node(node) {
        Node::Decision(infoset) => {
            played[game.infosets()[infoset].sequences().start + action].clone()
        }
        Node::Chance(set) => game.chance_sets()[set].odds()[action].clone(),
        Node::Leaf(_) => unreachable!(),
    }
}

fn value(game: &Game, played: &[Rational], node: usize, player: usize) -> Rational {
    let Node::Leaf(payoffs) = game.node(node) else {
        let branch = |(action, child)| {
            probability(game, played, node, action) * value(game, played, child, player)
        };
        return game.children(node).enumerate().map(branch).sum();
    };
    payoffs[player].clone()
}

/// Kreps and Wilson (1982): Bayes' rule under tiny trembles gives the beliefs, and no pure strategy does better under them.
fn meets_the_definition(game: &Game, device: &Device) {
    let (steady, trembling) = (
        played(game, device, &Rational::ZERO),
        played(game, device, &Rational::new(1, 10).pow(12)),
    );
    for (infoset, set) in game.infosets().iter().enumerate() {
        let nodes: Vec<usize> = (0..game.node_count())
            .filter(|&node| matches!(game.node(node), Node::Decision(own) if own == infoset))
            .collect();
        let reach = |&node: &usize| {
            let way = std::iter::successors(game.parent(node), |&(up, _)| game.parent(up));
            way.fold(Rational::ONE, |all, (up, action)| {
                all * probability(game, &trembling, up, action)
            })
        };
        let (total, beliefs): (Rational, _) =
            (nodes.iter().map(reach).sum(), &device.beliefs.as_ref().unwrap()[infoset]);
        assert!(
            nodes.iter().zip(beliefs).all(|(node, belief)| (reach(node) / &total - belief).abs()
                < Rational::new(1, 1_000_000))
        );
        let expected = |played: &[Rational]| -> Rational {
            nodes
                .iter()
                .zip(beliefs)
                .map(|(&node, belief)| belief * value(game, played, node, set.player()))
                .sum()
        };
        let own = game.infosets_of(set.player());
        for bits in 0..1usize << own.len() {
            let mut deviating = steady.clone();
            for (place, &at) in own.iter().enumerate() {
                for (action, sequence) in game.infosets()[at].sequences().enumerate() {
                    deviating[sequence] = i32::from(action == bits >> place & 1).into();
                }
            }
            assert!(expected(&deviating) <= expected(&steady));
        }
    }
}

#[test]
fn verdicts_that_are_found_apart_keep_to_the_partial_order() {
    let (cancel, mut counts) = (Cancel::new(), [0; 6]);
    for seed in 0..40 {
        let game = efpce_zoo::generate(&format!(
            "random,players={},depth=4,payoffs=3,hidden=80,seed={seed}",
            2 + seed % 2
        ))
        .unwrap();
        for number in 0..200usize {
            // One digit in eight is an even lottery.
            let digit = |at: usize| (number * 2_654_435_761 + seed * 40_503) >> (2 * at % 40) & 7;
            let lottery = |at| {
                if digit(at) == 7 {
                    Lottery::Mixed(vec![Rational::new(1, 2); 2])
                } else {
                    Lottery::Certain(digit(at) % 2)
                }
            };
            let device = Device::new(vec![Component::new(
                Rational::ONE,
                (0..game.infosets().len()).map(lottery).collect(),
            )]);
            let inquiry = Inquiry::new(&game, &device, None, &cancel).unwrap();
            if matches!(inquiry.place(Concept::Nash).unwrap(), Verdict::Fails(_)) && number % 20 > 0
            {
                continue;
            }
            let verdicts: Vec<_> =
                Concept::LADDER.iter().map(|&own| (own, inquiry.place(own).unwrap())).collect();
            for (at, (concept, verdict)) in verdicts.iter().enumerate() {
                let Verdict::Holds(found) = verdict else { continue };
                counts.get_mut(at).into_iter().for_each(|count| *count += 1);
                for (wider, other) in &verdicts {
                    let is_implied = described(*concept, 1).implies(described(*wider, 1));
                    assert!(
                        !(is_implied && matches!(other, Verdict::Fails(_))),
                        "{seed}, {number}: {concept:?} but not {wider:?}"
                    );
                }
                if *concept == Concept::Sequential {
                    meets_the_definition(&game, found.device());
                }
            }
        }
    }
    assert!(
        counts[0] > counts[2] && counts[2] > counts[3] && counts[3] > counts[5] && counts[5] > 10,
        "{counts:?}"
    );
}
