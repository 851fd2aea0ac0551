//! Best devices without trembles, and their proofs.

use efpce_correlation::{Bound, Cells, Finding, Mixture, PlanSearch, Planner};
use efpce_game::concept::Deviator;
use efpce_game::proof::{Argument, Branch, Certificate, Claim, Pricing};
use efpce_game::{Aim, Component, Device, Game, Guarantee, Question};
use efpce_incentives::{Criterion, SequenceForm};
use efpce_lp::{Engine, Native};
use efpce_num::{Cancel, Random, Rational};
use efpce_verify::{VerifyError, verify_claim};

fn welfare(game: &Game) -> Question {
    Question::new(Aim::Maximize(vec![Rational::ONE; game.players().len()]))
}

fn game(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn judged(game: &Game, over: Guarantee, bound: &Bound) -> Result<(), VerifyError> {
    let argument = Argument::Steady(bound.certificate.clone());
    let claim = Claim { over, bound: Some(bound.value.clone()), argument };
    verify_claim(game, &welfare(game), &claim, &Cancel::new())
}

/// Checks that the device earns `guarantee`, and that the bound is proved and is its welfare.
fn confirm(game: &Game, guarantee: Guarantee, bound: &Bound, best: Mixture) {
    let components = best.into_iter().map(|(prob, actions)| Component::pure(prob, actions));
    let mut device = Device::new(components.collect());
    device.guarantee = Some(guarantee);
    efpce_verify::verify(game, &device, &Cancel::new()).unwrap();
    assert_eq!(efpce_verify::payoffs(game, &device).iter().sum::<Rational>(), bound.value);
    judged(game, guarantee, bound).unwrap();
}

/// The last bound on welfare, which a device reaches.
fn best(game: &Game, deviator: Deviator, guarantee: Guarantee) -> Bound {
    let (form, backend, cancel) = (SequenceForm::new(game), Native::new(), Cancel::new());
    let planner = Planner::new(&form, deviator, |_| true, usize::MAX, &cancel).unwrap().unwrap();
    let (criterion, all) = (Criterion::new(&form, &welfare(game)), vec![true; form.empty()]);
    let mut search = PlanSearch::new(&planner, &criterion, &all).unwrap();
    let (mut engine, mut work) = (Engine::new(&backend, &cancel), usize::MAX);
    let (mut bound, mut device) = (None, None);
    while !search.is_over() {
        for finding in search.step(&mut engine, &mut work).unwrap() {
            match finding {
                Finding::Bound(lower) => bound = Some(lower),
                Finding::Device(better) => device = Some(better),
            }
        }
    }
    confirm(game, guarantee, bound.as_ref().unwrap(), device.unwrap());
    bound.unwrap()
}

fn best_efce(game: &Game) -> Bound {
    best(game, Deviator::Trigger, Guarantee::Efce)
}

#[test]
fn the_benchmarks_of_farina_ling_fang_and_sandholm_have_their_known_welfare() {
    for (spec, value) in [
        ("sheriff", Rational::new(420, 79)),
        ("sheriff,items=10,rounds=2", Rational::new(935, 103)),
        ("battleship", Rational::new(-13, 18)),
    ] {
        assert_eq!(best_efce(&game(spec)).value, value, "{spec}");
    }
}

/// The normal form shares no program with the plan, and the two meet at the coarsest concept.
#[test]
fn each_concept_lies_inside_the_next() {
    let (backend, cancel, mut strict_steps) = (Native::new(), Cancel::new(), [0; 3]);
    for seed in 0..60 {
        let spec =
            format!("random,seed={seed},players={},depth=5,hidden=90,payoffs=20", 2 + seed % 3);
        let game = game(&spec);
        let form = SequenceForm::new(&game);
        let (criterion, all) = (Criterion::new(&form, &welfare(&game)), vec![true; form.empty()]);
        let by_cells = |is_coarse: bool, guarantee: Guarantee| {
            let (cells, mut engine) =
                (Cells::new(&form, is_coarse).unwrap(), Engine::new(&backend, &cancel));
            let (bound, device) = cells.maximize(&mut engine, &criterion, &all).unwrap().unwrap();
            confirm(&game, guarantee, &bound, device);
            bound.value
        };
        let values = [
            by_cells(false, Guarantee::Nfce),
            best_efce(&game).value,
            best(&game, Deviator::Arriving, Guarantee::Efcce).value,
            best(&game, Deviator::Deaf, Guarantee::Nfcce).value,
        ];
        assert!(values.is_sorted(), "{spec}: {values:?}");
        assert_eq!(values[3], by_cells(true, Guarantee::Nfcce), "{spec}");
        for (count, pair) in strict_steps.iter_mut().zip(values.windows(2)) {
            *count += usize::from(pair[0] < pair[1]);
        }
    }
    assert!(strict_steps.iter().all(|&count| count > 0), "{strict_steps:?}");
}

/// Two players hear a bit each, and should say bits whose sum is their product (Clauser, Horne, Shimony
/// and Holt 1969). Devices win 3 times in 4; a plan that does not signal always wins.
fn bell() -> Game {
    let mut tree = efpce_game::GameBuilder::new(["A", "B"]).unwrap();
    let deal = tree
        .chance_set("deal", ["00", "01", "10", "11"].map(|x| (x, Rational::new(1, 4))))
        .unwrap();
    let sets = [0, 1].map(|p| ["0", "1"].map(|bit| tree.infoset(p, bit, ["0", "1"]).unwrap()));
    tree.chance(deal).unwrap();
    for (x, y) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        tree.decision(sets[0][x]).unwrap();
        for a in 0..2 {
            tree.decision(sets[1][y]).unwrap();
            for b in 0..2 {
                tree.leaf([i32::from(a ^ b == x & y); 2]).unwrap();
            }
        }
    }
    tree.finish().unwrap()
}

fn cases(certificate: &mut Certificate) -> &mut Vec<Branch> {
    let Pricing::Branches(cases) = &mut certificate.pricing else {
        panic!("a plan's proof has cases")
    };
    cases
}

#[test]
fn branching_closes_the_gap_of_a_plan_that_no_device_has() {
    let mut bound = best_efce(&bell());
    assert_eq!(bound.value, Rational::new(3, 2));
    assert!(cases(&mut bound.certificate).len() > 1);
}

#[test]
fn a_lowered_bound_a_dropped_case_or_an_altered_multiplier_is_refuted() {
    let random_games =
        (0..30).map(|seed| game(&format!("random,seed={seed},players=3,depth=5,payoffs=50")));
    let (mut random, mut altered) = (Random::new(11), 0);
    for game in random_games.chain([bell()]) {
        let honest = best_efce(&game);
        let is_refuted = |change: &mut dyn FnMut(&mut Bound)| {
            let mut forged = honest.clone();
            change(&mut forged);
            matches!(judged(&game, Guarantee::Efce, &forged), Err(VerifyError::Refuted(_)))
        };
        assert!(is_refuted(&mut |forged| forged.value -= Rational::new(1, 1 << 40)));
        assert!(is_refuted(&mut |forged| {
            let cases = cases(&mut forged.certificate);
            cases.remove(random.below(cases.len()));
        }));
        assert!(is_refuted(&mut |forged| forged.certificate.pieces[0] = Rational::new(1, 2)));
        if honest.certificate.incentives.is_empty() {
            continue;
        }
        let chosen = random.below(honest.certificate.incentives.len());
        assert!(is_refuted(
            &mut |forged| forged.certificate.incentives[chosen].weight += Rational::ONE
        ));
        assert!(is_refuted(&mut |forged| {
            let incentive = &mut forged.certificate.incentives[chosen];
            incentive.weight = -&incentive.weight;
            for (_, prob) in &mut incentive.flow {
                *prob = -&*prob;
            }
        }));
        // An EFCCE need not withstand one who has heard the advice.
        assert!(judged(&game, Guarantee::Efcce, &honest).is_err());
        altered += 1;
    }
    assert!(altered >= 20, "{altered}");
}

#[test]
fn a_game_that_is_too_large_gets_no_program() {
    let game = game("kuhn,players=3");
    let form = SequenceForm::new(&game);
    assert!(Planner::new(&form, Deviator::Deaf, |_| true, 10, &Cancel::new()).unwrap().is_none());
    // For each of 4 cards the first player checks, then meets three cases in two ways each, or bets.
    assert!(Cells::new(&form, false).err().unwrap().to_string().contains("6561 ×"));
}
