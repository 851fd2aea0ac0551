//! The bound on EFPCEs, against devices that the verifier calls `perfect`.

use efpce_game::proof::{Argument, Certificate, Claim, Step, claims};
use efpce_game::{Component, Concept, Device, Game, Guarantee, Proof, in_play};
use efpce_incentives::all_profiles;
use efpce_num::{Cancel, Rational};
use efpce_solve::solve;
use efpce_verify::{Survivors, VerifyError, verify_claim, verify_proof};

use crate::{best, game, options, welfare};

/// The claim of `proof` with the lowest bound on EFPCEs, and its certificate.
fn narrowest(proof: &Proof) -> (&Claim, &Certificate) {
    let steady = claims(proof).iter().filter_map(|claim| match &claim.argument {
        Argument::Steady(certificate) => Some((claim, certificate)),
        Argument::Trembling { .. } => None,
    });
    steady.min_by_key(|(claim, _)| &claim.bound).unwrap()
}

fn survivors(game: &Game, certificate: &Certificate) -> Survivors {
    let mut survivors = Survivors::all(game);
    certificate.never_advised.iter().for_each(|(worse, _)| survivors.allowed[*worse] = false);
    certificate.steps.iter().for_each(|step| survivors.apply(step));
    survivors
}

/// Each sequence that `device` gives, with whether it does so on the path.
fn given(game: &Game, device: &Device) -> Vec<(usize, bool)> {
    let mut given = Vec::new();
    for Component { advice, .. } in &device.components {
        for ((set, lottery), is_on_path) in
            game.infosets().iter().zip(advice).zip(in_play(game, advice))
        {
            given.extend(
                lottery.support().map(|(action, _)| (set.sequences().start + action, is_on_path)),
            );
        }
    }
    given
}

/// Seeded games in which dominance is not enough for the bound on welfare, each with its proof.
fn narrowed_games() -> Vec<(String, Game, Proof)> {
    let solved = (0..200).map(|seed| {
        let (players, depth, payoffs) =
            (2 + seed % 2, 4 + seed % 3 / 2, [100, 100, 5][seed % 5 % 3]);
        let spec = format!(
            "random,seed={seed},players={players},depth={depth},payoffs={payoffs},hidden=85"
        );
        let game = game(&spec);
        let proof = solve(&game, &options(Concept::Efpce, &welfare(&game))).unwrap().proof.unwrap();
        (spec, game, proof)
    });
    solved.filter(|(.., proof)| !narrowest(proof).1.steps.is_empty()).collect()
}

/// The pure profiles for which trembles are found, and the best devices for each player and against them.
fn perfect_devices(game: &Game) -> Vec<Device> {
    let pure = all_profiles(game, 100_000).into_iter().flatten().map(|advice| {
        let device = Device::new(vec![Component::new(Rational::ONE, advice)]);
        efpce_refinement::strongest(game, &device, &Cancel::new()).unwrap().device
    });
    let players = game.players().len();
    let extreme = (0..2 * players).map(|case| {
        let mut weights = vec![Rational::ZERO; players];
        weights[case / 2] = [1, -1][case % 2].into();
        best(game, Concept::Efpce, &weights).0
    });
    pure.chain(extreme).filter(|device| device.guarantee == Some(Guarantee::Perfect)).collect()
}

#[test]
fn no_perfect_device_passes_a_bound_or_gives_what_a_proof_rules_out() {
    let (games, cancel) = (narrowed_games(), Cancel::new());
    assert!(games.len() >= 8, "only {} proofs go beyond dominance", games.len());
    for (spec, game, proof) in &games {
        let text = efpce_formats::write_proof(game, proof);
        assert_eq!(
            &efpce_formats::read_proof("proof", text.as_bytes(), game).unwrap(),
            proof,
            "{spec}"
        );
        verify_proof(game, proof, &cancel).unwrap();
        let ((claim, certificate), devices) = (narrowest(proof), perfect_devices(game));
        let survivors = survivors(game, certificate);
        for device in &devices {
            assert!(Some(device.payoffs.iter().flatten().sum()) <= claim.bound, "{spec}");
            for (sequence, is_on_path) in given(game, device) {
                assert!(
                    survivors.allowed[sequence] && !(is_on_path && survivors.off_path[sequence]),
                    "{spec}"
                );
            }
        }

        // Each step is then made to claim one recommendation too many.
        for (sequence, is_on_path) in given(game, &devices[0]) {
            for place in 0..certificate.steps.len() {
                let mut forged = certificate.clone();
                match &mut forged.steps[place] {
                    Step::RuledOut(sequences, _) => sequences.push(sequence),
                    Step::OffPath(sequences, _) if is_on_path => sequences.push(sequence),
                    Step::OffPath(..) | Step::Dominated(..) => continue,
                }
                let forged = Claim { argument: Argument::Steady(forged), ..claim.clone() };
                let verdict = verify_claim(game, proof.question(), &forged, &cancel);
                assert!(matches!(verdict, Err(VerifyError::Refuted(_))), "{spec}: {sequence}");
            }
        }
    }
}

/// Once fight (2) and leave (0) have fallen, play takes only enter (1) and share (3).
#[test]
fn what_is_off_the_path_is_checked_and_bounds_only_efpces() {
    let game = game("empty_threat");
    let proof = solve(&game, &options(Concept::Efpce, &welfare(&game))).unwrap().proof.unwrap();
    let (claim, certificate) = narrowest(&proof);
    let holds = |over, sequence, share: i32| {
        let sum = Certificate { pieces: vec![share.into()], ..Certificate::default() };
        let steps = vec![Step::OffPath(vec![sequence], Box::new(sum))];
        let argument = Argument::Steady(Certificate { steps, ..certificate.clone() });
        let claim = Claim { over, argument, ..claim.clone() };
        verify_claim(&game, proof.question(), &claim, &Cancel::new()).is_ok()
    };
    assert!(holds(Guarantee::Perfect, 0, 1) && !holds(Guarantee::Limit, 0, 1));
    assert!(!holds(Guarantee::Perfect, 3, 1) && !holds(Guarantee::Perfect, 3, 0));
}

/// The values come from a model of the same rules in floats.
#[test]
fn the_best_efpce_of_some_random_games_is_reached_and_proved() {
    for (spec, known) in [
        ("players=4,depth=6,seed=141", 274.885_714),
        ("players=2,depth=6,seed=117", 179.0),
        ("players=2,depth=5,seed=18", 119.0),
        ("players=3,depth=6,seed=4", 221.249_677),
    ] {
        let game = game(&format!("random,payoffs=100,{spec}"));
        let (device, found) = best(&game, Concept::Efpce, &welfare(&game));
        assert_eq!(
            (device.guarantee, found.proved),
            (Some(Guarantee::Perfect), Some(true)),
            "{spec}"
        );
        assert!(
            (found.value.to_f64() - known).abs() <= found.tolerance.unwrap().to_f64(),
            "{spec}"
        );
    }
}
