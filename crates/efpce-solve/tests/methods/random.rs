//! Seeded random games with chance and many ties.

use efpce_game::{Concept, Conditions, Guarantee, Trembles};
use efpce_num::{Poly, Rational};
use efpce_solve::Method;

use crate::{by, game, solved};

fn spec(seed: usize, players: usize, depth: usize) -> String {
    format!(
        "random,seed={seed},players={players},depth={depth},actions=3,hidden=90,payoffs={}",
        2 + seed % 4
    )
}

#[test]
fn every_two_player_game_is_perfect() {
    for seed in 0..150 {
        let spec =
            format!("{},constant_sum={}", spec(seed, 2, 3 + seed % 3), ["no", "yes"][seed / 4 % 2]);
        solved(&spec, &by(Method::Auto), Guarantee::Perfect);
        solved(&spec, &by(Method::SequenceForm), Guarantee::Perfect);
    }
}

#[test]
fn columns_solve_games_of_two_to_four_players_under_every_kind_of_row() {
    for seed in 0..60 {
        let (spec, mut options) = (spec(seed, 2 + seed % 3, 4), by(Method::Columns));
        solved(&spec, &options, Guarantee::Limit);
        options.conditions = Conditions::Trigger;
        solved(&spec, &options, Guarantee::Trigger);
        options.concept = Concept::Efce;
        solved(&spec, &options, Guarantee::Efce);
    }
}

#[test]
fn the_ellipsoid_solves_small_games_under_both_conditions() {
    for seed in 0..20 {
        let (spec, mut options) = (spec(seed, 2 + seed % 2, 3), by(Method::Ellipsoid));
        solved(&spec, &options, Guarantee::Limit);
        options.conditions = Conditions::Trigger;
        solved(&spec, &options, Guarantee::Trigger);
    }
}

#[test]
fn perturbed_games_and_unequal_trembles_are_solved() {
    for seed in 0..30 {
        let (spec, mut trembles) = (spec(seed, 2, 4), Trembles::default());
        for infoset in (0..game(&spec).infosets().len()).step_by(2) {
            trembles.set(infoset, 0, Poly::monomial(3.into(), 1 + infoset % 3));
        }
        for method in [Method::Columns, Method::SequenceForm] {
            let mut options = by(method);
            options.trembles = Some(trembles.clone());
            assert_eq!(
                solved(&spec, &options, Guarantee::Limit).device.witness.unwrap().trembles,
                trembles
            );
            options.epsilon = Some(Rational::new(1, 10));
            options.conditions = [Conditions::Obedience, Conditions::Trigger][seed % 2];
            solved(&spec, &options, Guarantee::Perturbed);
        }
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solved("kuhn,ranks=5", &by(Method::Columns), Guarantee::Limit).device)
    };
    assert_eq!(on(1), on(4));
}
