//! Solves games whose answers are known, and has the verifier judge every device.

use efpce_approximate::{Guesser, Methods, Outcome, RegretError, Settings, solve};
use efpce_game::{Device, Game, GameBuilder, Lottery, Trembles};
use efpce_num::{Cancel, Poly, Rational};

fn generated(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn settings(epsilon: &str, gain: &str) -> Settings {
    let mut settings = Settings::default();
    settings.epsilon = epsilon.parse().ok();
    settings.gain = gain.parse().ok();
    settings
}

/// Solves, giving up after so many iterations, and checks all that the device claims.
fn attempt(game: &Game, settings: &Settings, limit: usize) -> Outcome {
    let cancel = Cancel::new();
    let stop = |iterations, _| {
        if iterations >= limit {
            cancel.cancel();
        }
    };
    let outcome = solve(game, settings, &cancel, &stop).unwrap();
    efpce_verify::verify(game, &outcome.device, &Cancel::new()).unwrap();
    assert_eq!(outcome.reached, outcome.device.gain <= Some(settings.gain_for(game)));
    outcome
}

fn solved(game: &Game, settings: &Settings) -> Device {
    let outcome = attempt(game, settings, 300_000);
    assert!(outcome.reached, "{}: gain {:?}", game.title(), outcome.device.gain);
    outcome.device
}

fn value(device: &Device) -> f64 {
    device.payoffs.as_ref().unwrap()[0].to_f64()
}

/// Matching pennies in which heads against heads wins double, so that both play heads 2/5 of the
/// time. Payoffs are multiplied by `scale`, and `shift` is added.
fn pennies(scale: &Rational, shift: &Rational) -> Game {
    let mut tree = GameBuilder::new(["Even", "Odd"]).unwrap();
    let [even, odd] = [0, 1].map(|player| tree.infoset(player, "", ["heads", "tails"]).unwrap());
    tree.decision(even).unwrap();
    for row in [[2, -1], [-1, 1]] {
        tree.decision(odd).unwrap();
        for win in row {
            tree.leaf([win, -win].map(|payoff| Rational::from(payoff) * scale + shift)).unwrap();
        }
    }
    tree.finish().unwrap()
}

#[test]
fn kuhn_poker_has_the_value_minus_one_eighteenth() {
    // Kuhn (1950).
    let device = solved(&generated("kuhn"), &settings("1e-6", "1e-6"));
    assert!((value(&device) + 1.0 / 18.0).abs() < 2e-5);
    assert_eq!(device.components.len(), 1);
}

#[test]
fn leduc_poker_has_its_known_value() {
    // The value of the sequence-form linear program.
    let device = solved(&generated("leduc,suits=no"), &settings("1e-4", "1e-3"));
    assert!((value(&device) + 0.085606).abs() < 2e-3, "{}", value(&device));
}

#[test]
fn the_scale_of_payoffs_does_not_matter() {
    let power = |exponent| Rational::from(10).pow(exponent);
    for (scale, shift) in [(0, 0), (400, 0), (-400, 0), (0, 30)] {
        let device = solved(&pennies(&power(scale), &power(shift)), &Settings::default());
        for lottery in &device.components[0].advice {
            let played = 0.01 + 0.98 * lottery.probability(0).to_f64();
            assert!((played - 0.4).abs() < 0.01, "{scale} {shift}: {played}");
        }
    }
}

#[test]
fn advice_makes_up_for_unequal_trembles() {
    let mut settings = settings("1/10", "1e-7");
    settings.trembles.set(0, 0, Poly::new(vec![0.into(), 3.into()]));
    let device = solved(&pennies(&Rational::ONE, &Rational::ZERO), &settings);
    // 3/10 + (1 − 4/10) ρ = 2/5, and 1/10 + (1 − 2/10) ρ = 2/5.
    for (lottery, expected) in device.components[0].advice.iter().zip([1.0 / 6.0, 3.0 / 8.0]) {
        assert!((lottery.probability(0).to_f64() - expected).abs() < 1e-5);
    }
}

#[test]
fn a_thousand_moves_do_not_underflow() {
    // Each mover gains 1 by stopping rather than letting the next one stop, so all stop, and the
    // last infoset is reached with a chance of 10⁻¹⁹⁹⁸.
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    for turn in 0..1000 {
        let infoset = tree.infoset(turn % 2, "", ["stop", "go"]).unwrap();
        tree.decision(infoset).unwrap().leaf(if turn % 2 == 0 { [1, 0] } else { [0, 1] }).unwrap();
    }
    tree.leaf([0, 0]).unwrap();
    let device = solved(&tree.finish().unwrap(), &Settings::default());
    assert!(device.components[0].advice.iter().all(|lottery| *lottery == Lottery::Certain(0)));
    solved(&generated("centipede,moves=1000"), &Settings::default());
}

#[test]
fn random_games_reach_the_default_gain() {
    let mut mixtures = 0;
    for (players, seed) in (1..=6).flat_map(|players| (0..8).map(move |seed| (players, seed))) {
        let shape = "depth=6,actions=3,hidden=100,payoffs=100";
        let game = generated(&format!("random,seed={seed},players={players},{shape}"));
        mixtures += usize::from(solved(&game, &Settings::default()).components.len() > 1);
    }
    assert!(mixtures < 8, "one component should usually do, but {mixtures} games needed more");
}

/// Jordan's pennies: two players match the next one's coin, and the third avoids the first's.
/// Learners circle its one Nash equilibrium, which unequal stakes move away from their start.
fn jordans_pennies() -> Game {
    let mut tree = GameBuilder::new(["A", "B", "C"]).unwrap();
    let sets = [0, 1, 2].map(|player| tree.infoset(player, "", ["heads", "tails"]).unwrap());
    tree.decision(sets[0]).unwrap();
    for a in 0..2 {
        tree.decision(sets[1]).unwrap();
        for b in 0..2 {
            tree.decision(sets[2]).unwrap();
            for c in 0..2 {
                let wins = [(a == b, a), (b == c, b), (c != a, c)];
                tree.leaf(wins.map(|(won, coin)| i64::from(won) * (2 + coin))).unwrap();
            }
        }
    }
    tree.finish().unwrap()
}

#[test]
fn where_learning_cycles_newtons_method_finds_the_one_equilibrium() {
    for methods in [Methods::Newton, Methods::All] {
        let mut settings = settings("1/100", "1e-9");
        settings.methods = methods;
        let device = solved(&jordans_pennies(), &settings);
        let [component] = &device.components[..] else { panic!("{methods:?} gave a mixture") };
        assert_eq!(device.method.as_deref(), Some("newton"));
        // A matcher is indifferent if 2p = 3(1 − p), and the avoider if 2(1 − p) = 3p.
        for (lottery, heads) in component.advice.iter().zip([0.4, 0.6, 0.6]) {
            assert!((0.01 + 0.98 * lottery.probability(0).to_f64() - heads).abs() < 1e-8);
        }
    }
}

#[test]
fn newtons_method_takes_any_scale_of_payoffs_and_any_depth() {
    let mut settings = Settings::default();
    settings.methods = Methods::Newton;
    let power = |exponent| Rational::from(10).pow(exponent);
    for (scale, shift) in [(400, 0), (-400, 0), (0, 30)] {
        solved(&pennies(&power(scale), &power(shift)), &settings);
    }
    for spec in ["centipede,moves=1000", "goofspiel,players=3,cards=3,payoff=points,order=random"] {
        let game = generated(spec);
        assert!(solved(&game, &settings).gain <= Some(game.payoff_range() * power(-8)));
    }
}

#[test]
fn a_game_in_which_learning_cycles_gets_a_small_mixture() {
    let device = solved(&jordans_pennies(), &settings("1/100", "1e-7"));
    // There are six rows, so seven components are enough (Carathéodory).
    assert!((2..=7).contains(&device.components.len()), "{}", device.components.len());
}

#[test]
fn threads_do_not_change_the_device() {
    let game = generated("leduc,players=3,ranks=2");
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let floats = || guesser(&game, 0.01).after(8, &Cancel::new()).unwrap();
        pool.install(|| (attempt(&game, &Settings::default(), 16).device, floats()))
    });
    assert!(one == two && one == five);
}

#[test]
fn a_cancelled_solve_gives_its_best_device() {
    let game = generated("leduc,suits=no");
    let [start, early, late] =
        [0, 30, 300].map(|limit| attempt(&game, &Settings::default(), limit));
    assert!(!start.reached && !early.reached && !late.reached);
    assert_eq!(start.iterations, 0);
    assert!(late.device.gain < early.device.gain && early.device.gain < start.device.gain);
}

#[test]
fn a_solve_whose_gain_never_fell_still_gives_what_it_learned() {
    // After two trembles the gain stays near that of uniform advice. The float Nash LP gives the value.
    let outcome = attempt(&generated("liars_dice,sides=4"), &settings("1e-9", "0"), 300);
    assert!((value(&outcome.device) - 0.0625).abs() < 2e-3, "{}", value(&outcome.device));
}

#[test]
fn games_without_choices_or_stakes_have_no_gain() {
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    tree.leaf([1, 2]).unwrap();
    for game in [tree.finish().unwrap(), pennies(&Rational::ZERO, &Rational::new(1, 3))] {
        assert_eq!(solved(&game, &Settings::default()).gain, Some(Rational::ZERO));
    }
}

#[test]
fn infosets_that_chance_never_reaches_do_not_count() {
    let mut tree = GameBuilder::new(["A"]).unwrap();
    let coin = tree.chance_set("", [("never", Rational::ZERO), ("always", Rational::ONE)]).unwrap();
    tree.chance(coin).unwrap();
    for _ in 0..2 {
        let infoset = tree.infoset(0, "", ["bad", "good"]).unwrap();
        tree.decision(infoset).unwrap().leaf([0]).unwrap().leaf([1]).unwrap();
    }
    assert_eq!(value(&solved(&tree.finish().unwrap(), &Settings::default())), 1.0);
}

#[test]
fn the_default_epsilon_leaves_room_for_many_actions() {
    for (actions, denominator) in [(49, 100), (50, 1000), (700, 10_000)] {
        let mut tree = GameBuilder::new(["A"]).unwrap();
        let infoset = tree.infoset(0, "", (0..actions).map(|k| k.to_string())).unwrap();
        tree.decision(infoset).unwrap();
        for payoff in 0..actions {
            tree.leaf([payoff]).unwrap();
        }
        let witness = solved(&tree.finish().unwrap(), &Settings::default()).witness.unwrap();
        assert_eq!(witness.epsilon, Some(Rational::new(1, denominator)));
    }
}

#[test]
fn impossible_settings_are_refused() {
    let game = generated("kuhn");
    let error = |e, g| solve(&game, &settings(e, g), &Cancel::new(), &|_, _| {}).unwrap_err();
    assert!(matches!(error("1/2", "1"), RegretError::Trembles(_)));
    assert!(matches!(error("0", "1"), RegretError::Trembles(_)));
    assert!(matches!(error("1/100", "-1"), RegretError::NegativeGain(_)));
}

#[test]
fn a_guess_is_near_the_equilibrium_and_can_be_stopped() {
    let (game, cancel) = (pennies(&Rational::ONE, &Rational::ZERO), Cancel::new());
    let advice = guesser(&game, 0.1).after(1000, &cancel).unwrap();
    assert!(advice.iter().zip([0.375, 0.625, 0.375, 0.625]).all(|(a, b)| (a - b).abs() < 1e-3));
    cancel.cancel();
    assert!(guesser(&game, 0.1).after(1000, &cancel).is_err());
}

fn guesser(game: &efpce_game::Game, epsilon: f64) -> Guesser {
    Guesser::new(game, &Trembles::default(), epsilon, &Cancel::new()).unwrap()
}

#[test]
fn a_guess_does_not_depend_on_those_before_it() {
    let (game, cancel) = (efpce_zoo::generate("kuhn").unwrap(), Cancel::new());
    let mut used = guesser(&game, 0.01);
    for iterations in [10, 100, 120, 30] {
        assert_eq!(
            used.after(iterations, &cancel),
            guesser(&game, 0.01).after(iterations, &cancel)
        );
    }
}
