//! A mediator who sees the state, against the literature and against LPs over all states and profiles.

use std::sync::Arc;
use std::time::Duration;

use efpce_game::proof::{Argument, Certificate, Claim};
use efpce_game::{
    Aim, Component, Concept, Device, Game, GameBuilder, Guarantee, Informed, Lottery, Question,
    Trembles,
};
use efpce_num::{Cancel, Rational};
use efpce_solve::{Options, Progress, Solution, SolveError, solve};
use efpce_verify::{VerifyError, check_cover, verify, verify_claim, verify_proof};

use crate::{best, game, near, options, reference};

fn informed(concept: Concept, weights: &[Rational]) -> Options {
    let mut options = options(concept, weights);
    options.informed = true;
    options
}

/// The value of the answer, once that and its proof have been verified again; and whether it is proved best.
fn value(game: &Game, options: &Options) -> (Rational, bool) {
    let Solution { device, proof, .. } = solve(game, options).unwrap();
    let (proof, cancel) = (proof.unwrap(), Cancel::new());
    assert!(device.is_informed(game) && proof.is_informed());
    verify(game, &device, &cancel).unwrap();
    verify_proof(game, &proof, &cancel).unwrap();
    check_cover(game, &device, &proof).unwrap();
    let (value, proved) = match (device.objective, device.goal.and_then(|goal| goal.score)) {
        (Some(own), _) => (own.supremum.map_or(own.value, |limit| limit.value), own.proved),
        (None, score) => score.map(|own| (own.value, own.proved)).unwrap(),
    };
    (value, proved == Some(true))
}

const PROSECUTOR: [Rational; 2] = [Rational::ONE, Rational::ZERO];

/// Kamenica and Gentzkow (2011).
#[test]
fn the_prosecutor_gets_twice_the_prior() {
    for percent in (5..100).step_by(5) {
        let game = game(&format!("persuasion,prior={percent}"));
        let expected = Rational::new(2 * percent, 100).min(Rational::ONE);
        for concept in [Concept::Efce, Concept::Efpce] {
            let found = value(&game, &informed(concept, &PROSECUTOR));
            assert_eq!(found, (expected.clone(), true), "{percent}%");
        }
        let blind = best(&game, Concept::Efce, &PROSECUTOR).1.value;
        assert_eq!(blind, Rational::from(i32::from(percent >= 50)), "{percent}%");
    }
}

/// Seeded games that have a state and few profiles, each with some weights.
fn games() -> impl Iterator<Item = (String, Game, Vec<Rational>)> {
    let draw = |seed: usize| {
        let (players, depth, payoffs) = (2 + seed % 2, 3 + seed / 2 % 2, 3 + seed % 7);
        let spec = format!(
            "random,seed={seed},players={players},depth={depth},chance=35,payoffs={payoffs},hidden=90"
        );
        let weights = [[1, 1, 1], [2, -1, 1], [-1, -1, 0]][seed % 3].map(Rational::from);
        (spec.clone(), game(&spec), weights[..players].to_vec())
    };
    (0..).map(draw).filter(|(_, game, _)| {
        let profiles: usize = game.infosets().iter().map(|set| set.actions().len()).product();
        !game.states().is_empty() && (4..=64).contains(&profiles)
    })
}

#[test]
fn the_best_efce_is_that_of_one_lp_and_no_worse_than_a_blind_one() {
    let mut better = 0;
    for (spec, game, weights) in games().take(100) {
        let expected = reference::best_efce(&reference::informed(&game), &weights);
        let found = value(&game, &informed(Concept::Efce, &weights));
        assert_eq!(found, (expected.clone(), true), "{spec}");
        let blind = best(&game, Concept::Efce, &weights).1.value;
        assert!(expected >= blind, "{spec}");
        better += usize::from(expected > blind);
    }
    assert!(better >= 20, "the state helped in only {better} games");
}

#[test]
fn with_trembles_it_agrees_with_the_lps_and_the_concepts_are_nested() {
    for (spec, game, weights) in games().take(30) {
        let mediator = reference::informed(&game);
        let mut equal = informed(Concept::Limit, &weights);
        equal.trembles = Some(Trembles::default());
        let limit = value(&game, &equal).0;
        assert!(near(&limit, &reference::best_perturbed(&mediator, &weights)), "{spec}");

        let [perfect, nfce, efce, efcce, nfcce] =
            [Concept::Efpce, Concept::Nfce, Concept::Efce, Concept::Efcce, Concept::Nfcce]
                .map(|concept| value(&game, &informed(concept, &weights)).0);
        assert!(perfect <= efce && [&nfce, &efce, &efcce, &nfcce].is_sorted(), "{spec}");
        let constant = reference::best_constant(&mediator, &weights);
        assert!(constant.is_none_or(|own| perfect + Rational::new(1, 10_000) >= own), "{spec}");
    }
}

/// The judge is told to convict in the first two components, of which the first is of the guilty.
fn signal(weights: [i64; 3]) -> Device {
    let parts =
        weights.into_iter().zip([(0, 0), (1, 0), (1, 1)]).map(|(tenths, (state, advice))| {
            Component::new(Rational::new(tenths, 10), vec![Lottery::Certain(advice)])
                .in_state(state)
        });
    let mut device = Device::new(parts.collect());
    device.guarantee = Some(Guarantee::Efce);
    device
}

#[test]
fn a_device_that_misses_a_prior_or_convicts_too_many_is_refuted() {
    let judged = |weights| verify(&game("persuasion"), &signal(weights), &Cancel::new());
    judged([3, 3, 4]).unwrap();
    // The judge would obey the first, if only 4/10 were guilty.
    for (weights, reason) in [([4, 4, 2], "the prior 3/10"), ([3, 4, 3], "acquit")] {
        let Err(VerifyError::Refuted(refusal)) = judged(weights) else { panic!("{weights:?}") };
        assert!(refusal.to_string().contains(reason), "{refusal}");
    }
}

#[test]
fn a_proof_covers_only_its_own_kind_of_mediator() {
    // Here both kinds get 1, so only the kind tells their proofs apart.
    let game = game("persuasion,prior=60");
    let [blind, seeing] = [options, informed]
        .map(|asking| solve(&game, &asking(Concept::Efce, &PROSECUTOR)).unwrap());
    for (device, proof) in [(&blind.device, &seeing.proof), (&seeing.device, &blind.proof)] {
        let covered = check_cover(&game, device, proof.as_ref().unwrap());
        assert!(matches!(covered, Err(VerifyError::Refuted(_))));
    }
}

#[test]
fn it_needs_a_state() {
    let refused = solve(&game("empty_threat"), &informed(Concept::Efce, &PROSECUTOR));
    assert!(matches!(refused, Err(SolveError::Usage(_))));
}

#[test]
fn a_search_that_is_stopped_early_has_the_blind_answer() {
    // Its informed plan has tens of thousands of tuples. The best blind EFCE gives the first player -1/48.
    let (game, weights) = (game("kuhn,players=3"), [1, 0, 0].map(Rational::from));
    let mut options = informed(Concept::Efce, &weights);
    options.cancel = options.cancel.with_time_limit(Duration::from_secs(3600));
    let cancel = options.cancel.clone();
    options.progress = Some(Arc::new(move |progress: &Progress| {
        if progress.value.is_some() {
            cancel.cancel();
        }
    }));
    let Solution { device, complete, .. } = solve(&game, &options).unwrap();
    assert!(!complete && device.is_informed(&game));
    assert_eq!(device.objective.unwrap().value, Rational::new(-1, 48));
}

#[test]
fn weak_dominance_counts_state_by_state() {
    // The judge is indifferent about the guilty, and would acquit the innocent. So a blind mediator never gets a
    // conviction under trembles, and an informed one gets those of the guilty.
    let mut tree = GameBuilder::new(["Prosecutor", "Judge"]).unwrap();
    let state =
        tree.chance_set("", ["guilty", "innocent"].map(|own| (own, Rational::new(1, 2)))).unwrap();
    let verdict = tree.infoset(1, "", ["convict", "acquit"]).unwrap();
    tree.chance(state).unwrap();
    for acquitting in [0, 1] {
        tree.decision(verdict).unwrap().leaf([1, 0]).unwrap().leaf([0, acquitting]).unwrap();
    }
    let game = tree.finish().unwrap();
    assert_eq!(value(&game, &informed(Concept::Efpce, &PROSECUTOR)), (Rational::new(1, 2), true));

    let question = Question::new(Aim::Maximize(PROSECUTOR.into()));
    for (about, holds) in [(&game, true), (game.informed().unwrap(), false)] {
        let certificate = Certificate {
            never_advised: vec![(0, 1)],
            pieces: vec![Rational::ONE],
            demands: vec![Rational::ZERO; about.chosen_states().len()],
            ..Certificate::default()
        };
        let argument = Argument::Steady(certificate);
        let claim = Claim { over: Guarantee::Limit, bound: Some(Rational::ZERO), argument };
        match verify_claim(about, &question, &claim, &Cancel::new()) {
            Ok(()) => assert!(holds),
            Err(error) => assert!(!holds && matches!(error, VerifyError::Refuted(_)), "{error}"),
        }
    }
}
