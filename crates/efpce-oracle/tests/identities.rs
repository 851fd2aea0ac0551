//! The oracle's identities, in exact numbers, for random multipliers on random games.

use efpce_game::{Aim, Game, Question, Trembles};
use efpce_incentives::{Constraint, Criterion, Cut, Gate, PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Random, Rational};
use efpce_oracle::{Lagrangian, climb, purify, stationary};

fn random_row(form: &SequenceForm, trigger: bool, random: &mut Random) -> Constraint {
    let game = form.game();
    let first = random.below(game.infosets().len());
    let mut pick = |infoset: usize| {
        let own = game.infosets()[infoset].sequences();
        own.start + random.below(own.len())
    };
    if trigger {
        return Constraint {
            gate: Gate::Trigger(pick(first)),
            plan: form.subtree(first).into_iter().map(pick).collect(),
        };
    }
    let parent =
        |&infoset: &usize| game.infosets()[infoset].parent_sequence().map(|s| game.sequence(s).0);
    let heard = std::iter::successors(Some(first), parent).map(&mut pick).collect();
    Constraint { gate: Gate::History(heard), plan: vec![pick(first)] }
}

fn for_random_cases(check: impl Fn(&Game, &Lagrangian<Rational>)) {
    for seed in 0..40 {
        let game =
            efpce_zoo::generate(&format!("random,seed={seed},players={},depth=4", 1 + seed % 3))
                .unwrap();
        let (form, mut random) = (SequenceForm::new(&game), Random::new(seed));
        let perturbed =
            PerturbedGame::new(&form, Trembles::default().at(&game, &Rational::new(1, 7)));

        let cut = |weight: i32| {
            random_row(&form, seed % 2 == 0, &mut random).cut(&perturbed).scaled(&weight.into())
        };
        let cuts: Vec<Cut<Rational>> = (1..25).map(cut).collect();
        let weights = [2, -1, 3].map(Rational::from)[..game.players().len()].to_vec();
        let objective =
            Criterion::new(&form, &Question::new(Aim::Maximize(weights))).pieces[0].linear(&form);
        check(
            &game,
            &Lagrangian {
                perturbed: &perturbed,
                cuts: &cuts,
                objective: (seed % 5 == 0).then_some(&objective),
            },
        );
    }
}

#[test]
fn stationary_lotteries_cancel_the_rows_and_purifying_them_loses_nothing() {
    for_random_cases(|game, function| {
        let (anchor, cancel) = (vec![0; game.infosets().len()], Cancel::new());
        let rho = stationary(function.perturbed, function.cuts, &anchor);
        assert_eq!(Lagrangian { objective: None, ..*function }.value(&rho), Rational::ZERO);
        let pure = purify(function, rho.clone(), &anchor, &cancel).unwrap();
        let better = climb(function, pure.clone(), 3, &cancel).unwrap();
        let value = |profile: &[usize]| function.value(&function.perturbed.certain(profile));
        assert!(function.value(&rho) <= value(&pure) && value(&pure) <= value(&better));
    });
}

/// The function is linear in each probability, so a finite difference is its derivative.
#[test]
fn the_gradient_equals_finite_differences() {
    for_random_cases(|game, function| {
        let rho: Vec<Rational> =
            (0..game.sequence_count()).map(|s| Rational::new(s as i64 % 3, 5)).collect();
        for sequence in 0..rho.len() {
            let mut moved = rho.clone();
            moved[sequence] += Rational::ONE;
            let player = game.infosets()[game.sequence(sequence).0].player();
            assert_eq!(
                function.gradient(&rho, player)[sequence],
                function.value(&moved) - function.value(&rho)
            );
        }
    });
}
