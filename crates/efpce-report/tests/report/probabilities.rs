//! The probabilities on the edges of a drawing, against the extended game.

use std::collections::HashMap;

use efpce_game::{Device, Game, Node, Trembles, Witness};
use efpce_num::{Poly, Random, Rational};
use efpce_report::svg;

use crate::common::{best_sheriff, game, node_after, number, random_device};

/// The text of the probabilities on each edge that has any, by the node that it leads to.
fn drawn(game: &Game, device: &Device) -> HashMap<usize, String> {
    let entry = |piece: &str| {
        let (node, rest) = piece.split_once("\">").unwrap();
        (node.parse().unwrap(), rest.split('<').next().unwrap().into())
    };
    svg(game, Some(device))
        .unwrap()
        .source
        .split("data-probability=\"")
        .skip(1)
        .map(entry)
        .collect()
}

/// Obedient play in the extended game with trembles, and how often it passes each node of the game.
struct Walk<'a> {
    game: &'a Game,
    extended: &'a Game,
    reach: Vec<Rational>,
}

impl Walk<'_> {
    fn branches(&self, at: usize) -> Vec<(usize, Rational)> {
        let Node::Chance(set) = self.extended.node(at) else { panic!("chance should move") };
        self.extended.children(at).zip(self.extended.chance_sets()[set].odds().to_vec()).collect()
    }

    /// The extended game is at `at`, and the game at `node`.
    fn visit(&mut self, at: usize, node: usize, probability: &Rational) {
        let moving = match (self.game.node(node), self.extended.node(at)) {
            (Node::Leaf(_), _) => None,
            (Node::Chance(_), _) => Some(at),
            // The advice is still to be drawn.
            (Node::Decision(_), Node::Chance(_)) => {
                return self
                    .branches(at)
                    .iter()
                    .for_each(|(next, p)| self.visit(*next, node, &(probability * p)));
            }
            (Node::Decision(infoset), Node::Decision(set)) => {
                let label = self.extended.infosets()[set].label();
                let is_advised = |&action: &usize| {
                    label
                        .split('⟩')
                        .next()
                        .unwrap()
                        .ends_with(&self.game.action_name(infoset, action))
                };
                self.extended.children(at).nth((0..).find(is_advised).unwrap())
            }
            (Node::Decision(_), Node::Leaf(_)) => panic!("the extended game ends too soon"),
        };
        self.reach[node] += probability;
        let children: Vec<usize> = self.game.children(node).collect();
        for (child, (next, p)) in
            children.into_iter().zip(moving.map_or(Vec::new(), |at| self.branches(at)))
        {
            self.visit(next, child, &(probability * &p));
        }
    }
}

/// By node, its probability under `trembles` at a tiny ε.
fn reach(game: &Game, device: &Device, trembles: &Trembles) -> Vec<Rational> {
    let extended =
        efpce_extended::extend(game, device, Some((trembles, &number("1e-12")))).unwrap();
    let mut walk =
        Walk { game, extended: &extended, reach: vec![Rational::ZERO; game.node_count()] };
    for (drawn, probability) in walk.branches(0) {
        walk.visit(drawn, 0, &probability);
    }
    walk.reach
}

#[test]
fn every_edge_has_the_probabilities_of_the_extended_game() {
    let (mut on_path, mut off_path) = (0, 0);
    for seed in 0..36 {
        let random =
            format!("random,seed={seed},players={},depth=4,stop=10,hidden=70", 2 + seed % 2);
        let game =
            game(["figure1", "sheriff,items=1,bribe=1", &random, &random][seed as usize % 4]);
        let (mut device, mut witness) =
            (random_device(&game, 2 + seed as usize % 3, seed), Witness::default());
        let mut random = Random::new(seed);
        for sequence in (0..game.sequence_count()).filter(|_| seed % 3 > 0) {
            let (infoset, action) = game.sequence(sequence);
            let bound = Poly::monomial((1 + random.below(3)).into(), 1 + random.below(2));
            witness.trembles.set(infoset, action, bound);
        }
        let reach = reach(&game, &device, &witness.trembles);
        device.witness = Some(witness);
        let drawn = drawn(&game, &device);
        for node in 1..game.node_count() {
            let parent = game.parent(node).unwrap().0;
            let expected = (&reach[node] / &reach[parent]).to_f64();
            let Some(text) = drawn.get(&node) else {
                assert!(
                    expected.min(1.0 - expected) < 1e-8,
                    "seed {seed}, node {node}: {expected}"
                );
                continue;
            };
            let slack = if text.starts_with('≈') { 5.1e-4 } else { 1e-8 };
            let shown = number(text.trim_start_matches('≈')).to_f64();
            assert!(
                (shown - expected).abs() < slack,
                "seed {seed}, node {node}: {text}, not {expected}"
            );
            *if reach[parent].to_f64() > 1e-8 { &mut on_path } else { &mut off_path } += 1;
        }
    }
    assert!(on_path > 100 && off_path > 50, "{on_path} and {off_path}");
}

/// The Sheriff is told to accept an offer of 1 in a fifth of all draws, but in ten elevenths of those
/// that would have the Smuggler offer 1 with a load of 2: they weigh 0.1956, and the others 0.01956.
#[test]
fn off_the_path_the_probabilities_are_given_the_path() {
    let (game, device) = best_sheriff();
    let drawn = drawn(&game, &device);
    assert_eq!(drawn[&node_after(&game, "load 2, offer 1, accept")], "≈0.909");
    // Only the strict part loads 0.
    assert!(!drawn.contains_key(&node_after(&game, "load 0")));
}

/// Only the strict part loads 0, or loads 3 and offers 1. What is shown there is what the device
/// without it does, which the extended game gives.
#[test]
fn the_strict_part_does_not_decide_what_follows_a_tremble() {
    let (game, device) = best_sheriff();
    let mut rest = device.components.clone();
    rest.retain(|part| part.weight > number("1e-5"));
    let total: Rational = rest.iter().map(|part| &part.weight).sum();
    rest.iter_mut().for_each(|part| part.weight = &part.weight / &total);
    let reach = reach(&game, &Device::new(rest), &device.witness.as_ref().unwrap().trembles);
    let drawn = drawn(&game, &device);
    for node in 1..game.node_count() {
        let expected = (&reach[node] / &reach[game.parent(node).unwrap().0]).to_f64();
        let shown = drawn.get(&node).map(|text| number(text.trim_start_matches('≈')).to_f64());
        let error = shown.unwrap_or(expected.round()) - expected;
        assert!(error.abs() < 6e-4, "{:?}: {shown:?}, not {expected}", game.history(node));
    }
}
