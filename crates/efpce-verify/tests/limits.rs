//! False claims, faulty witnesses and very deep trees.

use efpce_game::{
    Basis, Component, Conditions, Device, Family, Game, GameBuilder, Guarantee, Lottery, Objective,
    Status, Trembles, Witness,
};
use efpce_num::{Cancel, Poly, Rational};
use efpce_verify::{Verified, VerifyError, basis_device, certified_gain, perturb, verify};
use efpce_zoo::generate;

fn perfect(components: Vec<Component>) -> Device {
    let mut device = Device::new(components);
    device.guarantee = Some(Guarantee::Perfect);
    device.witness = Some(Witness::default());
    device
}

fn pure(actions: impl IntoIterator<Item = usize>) -> Device {
    perfect(vec![Component::pure(Rational::ONE, actions)])
}

fn judge(game: &Game, device: &Device) -> Result<Verified, VerifyError> {
    verify(game, device, &Cancel::new())
}

/// The verdict on entering and sharing, which pays 2 each, after `change`.
fn changed(change: impl FnOnce(&mut Device)) -> String {
    let mut device = pure([1, 1]);
    change(&mut device);
    match judge(&generate("empty_threat").unwrap(), &device) {
        Ok(_) => "holds".into(),
        Err(VerifyError::Malformed(fault)) => format!("malformed: {fault}"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn payoffs_and_objectives_must_be_right() {
    assert_eq!(changed(|d| d.payoffs = Some(vec![2.into(), 2.into()])), "holds");
    assert_eq!(
        changed(|d| d.payoffs = Some(vec![2.into(), 3.into()])),
        "the payoff of Owner is 2, not 3 as claimed"
    );
    assert!(changed(|d| d.payoffs = Some(vec![2.into()])).starts_with("malformed"));
    let objective = |value: i32, bound: i32, status, tolerance: Option<i32>| {
        let mut objective = Objective::new(vec![1.into(); 2], value.into(), bound.into(), status);
        objective.tolerance = tolerance.map(Rational::from);
        changed(|device| device.objective = Some(objective))
    };
    assert_eq!(objective(4, 6, Status::Feasible, None), "holds");
    assert_eq!(objective(4, 6, Status::Optimal, Some(2)), "holds");
    assert!(objective(4, 6, Status::Optimal, Some(1)).contains("does not reach 6"));
    assert!(objective(5, 6, Status::Feasible, None).contains("is 4, not 5"));
    assert!(objective(4, 3, Status::Feasible, None).contains("exceeds its bound"));
}

#[test]
fn a_witness_must_fit_the_game_and_tend_to_the_device() {
    let family = |family| changed(|d| d.witness = Some(Witness::new(Trembles::default(), family)));
    let polynomials = |weight: i32, actions: &[usize]| {
        let weight = Poly::monomial(weight.into(), 1);
        family(Family::Polynomials(vec![Component::pure(weight, actions.to_vec())]))
    };
    assert_eq!(polynomials(1, &[1, 1]), "holds");
    assert!(polynomials(1, &[0, 1]).contains("does not tend to the device"));
    assert!(polynomials(-1, &[1, 1]).contains("negative"));
    assert!(polynomials(1, &[1, 2]).starts_with("malformed"));
    assert!(polynomials(1, &[1]).starts_with("malformed"));
    let basis = |first: &[usize], second: &[usize]| {
        family(Family::Basis(Basis::new(vec![first.to_vec(), second.to_vec()])))
    };
    assert_eq!(basis(&[1], &[1]), "holds");
    assert!(basis(&[0], &[0]).contains("gains 2 by playing share"));
    assert!(basis(&[0, 1], &[1]).contains("not square"));
    assert!(basis(&[0, 1], &[0, 1]).contains("negative weight"));
    assert!(
        basis(&[], &[1]).starts_with("malformed") && basis(&[2], &[1]).starts_with("malformed")
    );
    assert_eq!(changed(|d| d.witness = None), "the device lacks a witness");
    let constant = Witness::new(Trembles::uniform(Rational::new(1, 9).into()), Family::Constant);
    assert!(changed(|d| d.witness = Some(constant)).contains("does not vanish"));
}

#[test]
fn a_basis_mixes_so_as_to_undo_the_trembles() {
    // Matching pennies that pays 2 on heads: each plays heads a third of the time in all, so
    // ε + (1 − 2ε) ρ = 1/3.
    let mut tree = GameBuilder::new(["A", "B"]).unwrap();
    let [first, second] = [0, 1].map(|player| tree.infoset(player, "", ["h", "t"]).unwrap());
    tree.decision(first).unwrap();
    for row in [[2, 0], [0, 1]] {
        tree.decision(second).unwrap();
        for &payoff in row.iter() {
            tree.leaf([payoff, -payoff]).unwrap();
        }
    }
    let (game, cancel) = (tree.finish().unwrap(), Cancel::new());
    let basis = Basis::new(vec![vec![0, 1]; 2]);
    let device = basis_device(&game, &Trembles::default(), &basis, &cancel).unwrap();
    assert_eq!(device.components[0].advice[0].probability(0), Rational::new(1, 3));
    assert_eq!(device.payoffs, Some(vec![Rational::new(2, 3), Rational::new(-2, 3)]));
    let member = perturb(&game, &device, &Rational::new(1, 10), &cancel).unwrap();
    assert_eq!(member.components[0].advice[1].probability(0), Rational::new(7, 24));
    let too_large = perturb(&game, &device, &Rational::new(2, 5), &cancel);
    assert!(matches!(too_large, Err(VerifyError::EpsilonTooLarge(_))));
}

#[test]
fn a_long_centipede_is_judged_down_to_its_last_move() {
    let moves = 20_000;
    let game = generate(&format!("centipede,moves={moves}")).unwrap();
    let mut device = pure(vec![0; moves]);
    assert!(judge(&game, &device).unwrap().fingerprinted);

    // If the last move passes, then passing before it gains 2 − 3ε, at a reach of ε^19998.
    device.components[0].advice[moves - 1] = Lottery::Certain(1);
    assert!(matches!(judge(&game, &device), Err(VerifyError::Refuted(_))));
    let (trembles, epsilon) = (Trembles::default(), Rational::new(1, 100));
    let gain = certified_gain(&game, &device.components, &trembles, &epsilon, &Cancel::new());
    assert!((1.97..1.9701).contains(&gain.unwrap().to_f64()));

    let stopped = Cancel::new();
    stopped.cancel();
    assert_eq!(verify(&game, &device, &stopped), Err(VerifyError::Cancelled));
}

/// One player may stop with 0 at each of `moves` infosets, or go on to get `prize` at the end.
fn ladder(moves: usize, prize: i32) -> Game {
    let mut tree = GameBuilder::new(["A"]).unwrap();
    for _ in 0..moves {
        let infoset = tree.infoset(0, "", ["stop", "go"]).unwrap();
        tree.decision(infoset).unwrap().leaf([0]).unwrap();
    }
    tree.leaf([prize]).unwrap();
    tree.finish().unwrap()
}

#[test]
fn a_gain_of_high_order_is_found() {
    let Err(VerifyError::Refuted(refusal)) = judge(&ladder(600, 1), &pure([0; 600])) else {
        panic!()
    };
    let found = refusal.deviation().unwrap();
    assert_eq!((found.infoset, found.order, &found.gain), (0, 599, &Rational::ONE));
    assert!(judge(&ladder(600, -1), &pure([0; 600])).is_ok());
}

#[test]
fn functions_too_large_for_the_bound_on_error_are_declined() {
    let verdict = |moves: usize, bound: &Poly, family: Family| {
        let mut device = pure(vec![0; moves]);
        device.witness = Some(Witness::new(Trembles::uniform(bound.clone()), family));
        judge(&generate(&format!("centipede,moves={moves}")).unwrap(), &device)
    };
    // The last of 8,000 moves is reached with a probability of degree about 8·10⁷, or with a
    // denominator of as many bits. Either is above 2²⁶.
    let high = Poly::monomial(Rational::ONE, 10_000);
    let long = Poly::monomial(Rational::new(1, 2).pow(10_000), 1);
    let families = |moves: usize| {
        let polynomials = vec![Component::pure(Poly::epsilon(), vec![0; moves])];
        let basis = Basis::new(vec![vec![0]; moves]);
        [Family::Constant, Family::Polynomials(polynomials), Family::Basis(basis)]
    };
    for bound in [high, long] {
        for family in families(8000) {
            assert!(matches!(verdict(8000, &bound, family), Err(VerifyError::TooLarge(_))));
        }
        for family in families(6) {
            assert!(verdict(6, &bound, family).is_ok());
        }
    }
}

#[test]
fn histories_with_one_posterior_share_a_row() {
    // There are 2^60 histories, but only the count of each advice tells the components apart.
    let component = |prob: i64| {
        let lottery = Lottery::Mixed(vec![Rational::new(prob, 3), Rational::new(3 - prob, 3)]);
        Component::new(Rational::new(1, 2), vec![lottery; 60])
    };
    let (game, mut device) = (ladder(60, 0), perfect(vec![component(1), component(2)]));
    assert!(judge(&game, &device).is_ok());
    device.witness =
        Some(Witness::at(Trembles::default(), Rational::new(1, 9), Conditions::Obedience));
    device.guarantee = Some(Guarantee::Approximate);
    device.gain = Some(Rational::ZERO);
    assert!(judge(&game, &device).is_ok());
}
