//! A curve encloses, at every prefix, the gap that is measured afresh in exact numbers.

use efpce_game::{Component, Device, Game, Lottery, Trembles};
use efpce_num::{Cancel, Random, Rational};
use efpce_verify::{Curve, Measure, VerifyError, gap};

/// Small whole probabilities, often 0, over their sum.
fn distribution(random: &mut Random, count: usize) -> Vec<Rational> {
    let mut probs: Vec<i64> = (0..count).map(|_| random.below(3) as i64).collect();
    probs[random.below(count)] += 1;
    probs.iter().map(|&own| Rational::new(own, probs.iter().sum())).collect()
}

fn iterate(random: &mut Random, game: &Game) -> Device {
    let count = 1 + random.below(2);
    let components = distribution(random, count).into_iter().map(|weight| {
        let sets = game.infosets().iter();
        let advice = sets.map(|set| Lottery::new(distribution(random, set.actions().len())));
        Component::new(weight, advice.collect())
    });
    Device::new(components.collect())
}

#[test]
fn every_prefix_has_the_gap_of_its_mixture() {
    let (trembles, epsilon, cancel) = (Trembles::default(), Rational::new(1, 20), Cancel::new());
    let trembling = [Measure::OneStep(&trembles, &epsilon), Measure::Trigger(&trembles, &epsilon)];
    let steady = [Measure::Efce, Measure::Efcce, Measure::Nfcce, Measure::Nfce];
    let (mut random, mut positive) = (Random::new(17), 0);
    for seed in 0..20 {
        let spec = format!("random,seed={seed},players={},depth=4,actions=3", 1 + seed % 3);
        let game = efpce_zoo::generate(&spec).unwrap();
        for measure in trembling.into_iter().chain(steady) {
            let mut curve = Curve::new(&game, measure).unwrap();
            let (mut so_far, mut total) = (Vec::new(), Rational::ZERO);
            for weight in [2, 0, 1, 5].map(Rational::from) {
                let next = iterate(&mut random, &game);
                let found = curve.add(&game, &next, &weight, &cancel).unwrap();
                total += &weight;
                so_far.extend(next.components.into_iter().map(|own| (weight.clone(), own)));
                let share = |(weight, own): &(Rational, Component)| {
                    Component::new(weight * &own.weight / &total, own.advice.clone())
                };
                let mixture = Device::new(so_far.iter().map(share).collect());
                let afresh = gap(&game, &mixture, measure, &cancel).unwrap();
                assert!(afresh.is_exact());
                for (found, exact) in found.players.iter().zip(&afresh.players) {
                    let is_enclosed = found.at_least <= exact.gain && exact.gain <= found.gain;
                    assert!(is_enclosed, "{spec}, {measure:?}: {found:?} against {exact:?}");
                    assert!((&found.gain - &found.at_least).to_f64() < 1e-9);
                    positive += usize::from(exact.gain.is_positive());
                }
            }
        }
    }
    assert!(positive > 700, "{positive}");
}

#[test]
fn sums_that_would_not_fit_are_refused() {
    let game = efpce_zoo::generate("centipede,moves=60").unwrap();
    let (trembles, epsilon) = (Trembles::default(), Rational::new(1, 20));
    let mut curve = Curve::new(&game, Measure::OneStep(&trembles, &epsilon)).unwrap();
    let device = iterate(&mut Random::new(0), &game);
    let refusal = curve.add(&game, &device, &Rational::ONE, &Cancel::new());
    assert!(matches!(refusal, Err(VerifyError::TooLarge(_))));
}

#[test]
fn a_coarse_gap_of_many_long_lotteries_is_enclosed() {
    // In matching pennies Odd shows heads, and Even does so with probability p. Even gains 2(1 − p) by heads.
    let mut tree = efpce_game::GameBuilder::new(["Even", "Odd"]).unwrap();
    let [even, odd] = [0, 1].map(|player| tree.infoset(player, "", ["heads", "tails"]).unwrap());
    tree.decision(even).unwrap();
    for won in [1, -1] {
        tree.decision(odd).unwrap().leaf([won, -won]).unwrap().leaf([-won, won]).unwrap();
    }
    let tails = |k: i64| Rational::new(1 << 58, (1 << 60) + k);
    let component = |k| {
        let advice =
            vec![Lottery::new(vec![Rational::ONE - tails(k), tails(k)]), Lottery::Certain(0)];
        Component::new(Rational::new(1, 200), advice)
    };
    let device = Device::new((1..=200).map(component).collect());
    let found = gap(&tree.finish().unwrap(), &device, Measure::Nfcce, &Cancel::new()).unwrap();
    let exact = (1..=200).map(tails).sum::<Rational>() / Rational::from(100);
    let own = &found.players[0];
    assert!(own.at_least < exact && exact < own.gain && own.gain.to_f64() < 0.500_000_001);
}
