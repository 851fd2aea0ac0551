//! The theorems and examples of Marchesi and Gatti (2021), and the counterexamples to its claims.

use std::path::Path;

use efpce_game::{Component, Conditions, Device, Game, GameBuilder, Guarantee, Lottery, Trembles};
use efpce_num::{Cancel, Rational};
use efpce_refinement::{Strongest, strongest};
use efpce_verify::{Deviation, Measure, VerifyError, gap, payoffs, perturb, verify};
use efpce_zoo::generate;

/// The fixture device `GAME.NAME`, with its game.
fn fixture(name: &str) -> (Game, Device) {
    let game = generate(name.split('.').next().unwrap()).unwrap();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/devices");
    let bytes = std::fs::read(folder.join(format!("{name}.json"))).unwrap();
    let device = efpce_formats::read_device(name, &bytes, &game).unwrap();
    (game, device)
}

fn pure(actions: impl IntoIterator<Item = usize>) -> Device {
    Device::new(vec![Component::pure(Rational::ONE, actions)])
}

/// The verdict on `guarantee`, with the device's own witness or else equal trembles.
fn judge(game: &Game, device: &Device, guarantee: Guarantee) -> Result<(), VerifyError> {
    let mut device = device.clone();
    device.guarantee = Some(guarantee);
    device.witness.get_or_insert_default();
    verify(game, &device, &Cancel::new()).map(drop)
}

fn deviation(verdict: Result<(), VerifyError>) -> Deviation {
    let Err(VerifyError::Refuted(refusal)) = verdict else { panic!("{verdict:?}") };
    refusal.deviation().unwrap().clone()
}

#[test]
fn each_example_earns_its_guarantee_all_weaker_ones_and_no_stronger() {
    for name in [
        "figure1.thirds",
        "figure1.lotteries",
        "figure1.careless",
        "fitted_trembles.fitted",
        "deliberate_slip.leak",
        "vanishing_weight.all_left",
        "limit_beats_perfect.best",
    ] {
        let (game, device) = fixture(name);
        for other in [Guarantee::Perfect, Guarantee::Limit, Guarantee::Trigger, Guarantee::Efce] {
            let earned = device.guarantee.unwrap().implies(other);
            assert_eq!(judge(&game, &device, other).is_ok(), earned, "{name} as {other}");
        }
    }
}

fn unclaimed(game: &Game, device: &Device) -> Strongest {
    strongest(game, &Device::new(device.components.clone()), &Cancel::new()).unwrap()
}

/// Selten's horse. The third player goes right just when the first is at most half as likely to
/// have gone down as the second.
fn horse() -> Result<Game, efpce_game::GameError> {
    let mut tree = GameBuilder::new(["1", "2", "3"])?;
    let first = tree.infoset(0, "first", ["C", "D"])?;
    let second = tree.infoset(1, "second", ["c", "d"])?;
    let third = tree.infoset(2, "third", ["L", "R"])?;
    tree.decision(first)?.decision(second)?.leaf([1, 1, 1])?;
    tree.decision(third)?.leaf([4, 4, 0])?.leaf([0, 0, 1])?;
    tree.decision(third)?.leaf([3, 3, 2])?.leaf([0, 0, 0])?;
    tree.finish()
}

#[test]
fn a_perfect_equilibrium_is_an_efpce() {
    let (game, perfect, imperfect) = (horse().unwrap(), pure([0, 0, 1]), pure([1, 0, 0]));
    assert_eq!(deviation(judge(&game, &perfect, Guarantee::Perfect)).player, 2);
    assert_eq!(unclaimed(&game, &perfect).device.guarantee, Some(Guarantee::Perfect));

    let found = unclaimed(&game, &imperfect);
    assert_eq!(found.device.guarantee, Some(Guarantee::Efce));
    assert!(found.obstacle.unwrap().conclusive);
}

/// Kuhn (1950), with the first player bluffing as often as equilibrium allows.
#[test]
fn kuhns_equilibrium_is_perfect_through_a_family() {
    let game = generate("kuhn").unwrap();
    let advice = |set: &efpce_game::Infoset| {
        let facing_bet = set.actions()[1] == "call";
        let card = ["J", "Q", "K"].into_iter().find(|card| set.label().contains(card)).unwrap();
        match (card, facing_bet, set.player()) {
            ("Q", true, 0) => Lottery::Mixed(vec![Rational::new(1, 3), Rational::new(2, 3)]),
            ("Q", true, _) | ("J", false, _) => {
                Lottery::Mixed(vec![Rational::new(2, 3), Rational::new(1, 3)])
            }
            ("K", ..) => Lottery::Certain(1),
            _ => Lottery::Certain(0),
        }
    };
    let component = Component::new(Rational::ONE, game.infosets().iter().map(advice).collect());
    let found = unclaimed(&game, &Device::new(vec![component]));
    assert_eq!((found.device.guarantee, found.obstacle), (Some(Guarantee::Perfect), None));
    assert_eq!(found.device.payoffs.unwrap()[0], Rational::new(-1, 18));
}

#[test]
fn the_thirds_of_figure_1_are_an_efpce_but_no_nash_equilibrium() {
    let (game, thirds) = fixture("figure1.thirds");
    assert_eq!(unclaimed(&game, &thirds).device.guarantee, Some(Guarantee::Perfect));

    // A Nash equilibrium is a product, so it would be the product of its marginals.
    let marginal = |infoset: usize| {
        let prob = |action| {
            thirds
                .components
                .iter()
                .map(|c| &c.weight * c.advice[infoset].probability(action))
                .sum()
        };
        Lottery::Mixed(vec![prob(0), prob(1)])
    };
    let advice = (0..game.infosets().len()).map(marginal).collect();
    let product = Device::new(vec![Component::new(Rational::ONE, advice)]);
    assert_ne!(payoffs(&game, &product), payoffs(&game, &thirds));
    assert_eq!(unclaimed(&game, &product).verified, None);
}

#[test]
fn advising_o_in_figure_1_is_an_efce_only() {
    let (game, careless) = fixture("figure1.careless");
    let both = unclaimed(&game, &careless).obstacle.unwrap().to_string();
    assert!(both.contains("infoset K") && both.contains("infoset Y"), "{both}");

    let (_, mut careless) = fixture("figure1.thirds");
    for component in &mut careless.components {
        component.advice[game.infosets_of(1)[1]] = Lottery::Certain(0);
    }
    let found = unclaimed(&game, &careless);
    assert_eq!(found.device.guarantee, Some(Guarantee::Efce));
    assert_eq!(
        found.obstacle.unwrap().to_string(),
        "Player 2, at infoset Y, advised o, gains 1 by playing p. This rules out all trembles."
    );
}

#[test]
fn an_empty_threat_is_a_nash_equilibrium_but_no_efpce() {
    let (game, threat, cancel) = (generate("empty_threat").unwrap(), pure([0, 0]), Cancel::new());
    // One pure profile is an EFCE just when it is a Nash equilibrium.
    assert!(gap(&game, &threat, Measure::Efce, &cancel).unwrap().gain().is_zero());
    let (trembles, epsilon) = (Trembles::default(), Rational::new(1, 100));
    let trembling = gap(&game, &threat, Measure::OneStep(&trembles, &epsilon), &cancel).unwrap();
    assert_eq!(trembling.gain(), 2.into());
    assert!(unclaimed(&game, &threat).obstacle.unwrap().conclusive);
    assert_eq!(judge(&game, &pure([1, 1]), Guarantee::Perfect), Ok(()));
}

#[test]
fn a_deliberate_slip_passes_the_trigger_rows_and_gains_a_half() {
    let (game, leak) = fixture("deliberate_slip.leak");
    let slip = deviation(judge(&game, &leak, Guarantee::Limit));
    assert_eq!((slip.infoset, slip.better, slip.gain, slip.order), (0, 0, Rational::new(1, 2), 0));
    let found = unclaimed(&game, &leak);
    assert_eq!(found.device.guarantee, Some(Guarantee::Trigger));
    assert!(found.obstacle.unwrap().conclusive);
    let perturbed = perturb(&game, &leak, &Rational::new(1, 100), &Cancel::new()).unwrap();
    assert_eq!(perturbed.witness.unwrap().conditions, Conditions::Trigger);
}

#[test]
fn a_vanishing_weight_props_up_advice_that_trembles_cannot() {
    let (game, device) = fixture("vanishing_weight.all_left");
    let found = strongest(&game, &device, &Cancel::new()).unwrap();
    assert_eq!(found.device.guarantee, Some(Guarantee::Limit));
    assert_eq!(found.obstacle.unwrap().refusal.deviation().unwrap().order, 1);
    // The weights are 1 and 3ε.
    let perturbed = perturb(&game, &device, &Rational::new(1, 100), &Cancel::new()).unwrap();
    assert_eq!(perturbed.components[1].weight, Rational::new(3, 103));
    let too_large = perturb(&game, &device, &Rational::new(1, 2), &Cancel::new());
    assert!(matches!(too_large, Err(VerifyError::EpsilonTooLarge(_))));
}

#[test]
fn fitted_trembles_are_found_where_equal_ones_fail() {
    let (game, mut device) = fixture("fitted_trembles.fitted");
    device.witness = None;
    assert!(judge(&game, &device, Guarantee::Perfect).is_err());
    assert_eq!(unclaimed(&game, &device).device.guarantee, Some(Guarantee::Perfect));
}
