//! The best device and the frontier, against known values and against LPs over all profiles.

mod bounds;
mod concepts;
mod informed;
mod reference;
mod scales;

use std::sync::{Arc, Mutex};

use efpce_game::{Concept, Device, Game, Guarantee, Objective, Status};
use efpce_num::{Cancel, Rational};
use efpce_solve::{Options, Polygon, Progress, SolveError, frontier, solve};

fn game(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn options(concept: Concept, weights: &[Rational]) -> Options {
    let mut options = Options::default();
    options.concept = concept;
    options.maximize = Some(weights.to_vec());
    options
}

fn best(game: &Game, concept: Concept, weights: &[Rational]) -> (Device, Objective) {
    let solution = solve(game, &options(concept, weights)).unwrap();
    // The objective is attached last, so this checks its claims.
    efpce_verify::verify(game, &solution.device, &Cancel::new()).unwrap();
    assert!(solution.complete);
    (solution.device.clone(), solution.device.objective.unwrap())
}

fn welfare(game: &Game) -> Vec<Rational> {
    vec![Rational::ONE; game.players().len()]
}

fn near(a: &Rational, b: &Rational) -> bool {
    (a - b).abs() < Rational::new(1, 1_000_000_000)
}

#[test]
fn the_best_perfect_limit_and_efce_welfare_are_the_known_ones() {
    for (spec, values, status) in [
        ("figure1", ["4", "4", "4"], Status::Optimal),
        ("correlation_helps", ["9", "9", "9"], Status::Optimal),
        ("sheriff", ["420/79", "420/79", "420/79"], Status::Optimal),
        ("empty_threat", ["4", "4", "6"], Status::OptimalForTrembles),
        ("limit_beats_perfect", ["4", "10", "10"], Status::Feasible),
    ] {
        let (game, [perfect, limit, efce]) = (game(spec), values.map(|v| v.parse().unwrap()));
        let (device, found) = best(&game, Concept::Efpce, &welfare(&game));
        assert_eq!((device.guarantee, found.status), (Some(Guarantee::Perfect), status), "{spec}");
        assert_eq!(found.proved, Some(spec != "limit_beats_perfect"), "{spec}");
        let reach = &found.value + found.tolerance.unwrap();
        assert!(found.value <= perfect && perfect <= reach, "{spec}: {}", found.value);
        assert_eq!((found.best_limit.as_ref(), &found.bound), (Some(&limit), &efce), "{spec}");
        assert!(device.components.iter().all(|c| c.weight.bits() < 100), "{spec}: long fractions");
        assert_eq!(best(&game, Concept::Limit, &welfare(&game)).1.value, limit, "{spec}");
        assert_eq!(best(&game, Concept::Efce, &welfare(&game)).1.value, efce, "{spec}");
    }
}

#[test]
fn beyond_listing_all_profiles_a_perfect_device_still_nears_the_best_efce() {
    for (spec, bound) in [("battleship", "-13/18"), ("sheriff,items=10,rounds=2", "935/103")] {
        let game = game(spec);
        let (device, found) = best(&game, Concept::Efpce, &welfare(&game));
        assert_eq!((device.guarantee, found.status), (Some(Guarantee::Perfect), Status::Optimal));
        assert_eq!(found.bound.to_string(), bound);
    }
}

fn small_games() -> impl Iterator<Item = (String, Game)> {
    let named = ["figure1", "figure2", "deliberate_slip", "vanishing_weight", "fitted_trembles"];
    let random = (0..36).map(|seed| {
        let (players, chance, payoffs) = (2 + seed % 2, 25 * (seed % 3), 3 + seed % 5);
        format!("random,seed={seed},players={players},depth=4,chance={chance},payoffs={payoffs},hidden=85")
    });
    let games =
        named.map(String::from).into_iter().chain(random).map(|spec| (spec.clone(), game(&spec)));
    games.filter(|(_, game)| {
        game.infosets().iter().map(|s| s.actions().len()).product::<usize>() <= 128
    })
}

#[test]
fn small_games_agree_with_one_lp_over_all_profiles() {
    let mut count = 0;
    for (index, (spec, game)) in small_games().enumerate() {
        let weights = [[1, 1, 1, 1], [2, -1, 1, 0], [-1, -1, 0, 1]][index % 3].map(Rational::from);
        let weights = &weights[..game.players().len()];
        let efce = best(&game, Concept::Efce, weights).1;
        let expected = (reference::best_efce(&reference::blind(&game), weights), Status::Optimal);
        assert_eq!((efce.value.clone(), efce.status), expected, "{spec}");

        let mut equal = options(Concept::Limit, weights);
        equal.trembles = Some(Default::default());
        let limit = solve(&game, &equal).unwrap().device.objective.unwrap();
        assert!(
            near(&limit.value, &reference::best_perturbed(&reference::blind(&game), weights)),
            "{spec}"
        );
        assert!(limit.status != Status::Feasible && limit.bound == efce.value, "{spec}");

        let (device, perfect) = best(&game, Concept::Efpce, weights);
        let widest = best(&game, Concept::Limit, weights).1.value;
        assert!(widest >= limit.value && widest >= perfect.value, "{spec}");
        if let Some(constant) = reference::best_constant(&reference::blind(&game), weights) {
            assert_eq!(device.guarantee, Some(Guarantee::Perfect), "{spec}");
            assert!(perfect.value + perfect.tolerance.unwrap() >= constant, "{spec}");
        }
        count += 1;
    }
    assert!(count >= 20, "only {count} games were small enough");
}

#[test]
fn a_cancelled_search_returns_its_best_device_and_claims_no_more() {
    let game = game("sheriff");
    let mut options = options(Concept::Efpce, &welfare(&game));
    let cancel = options.cancel.clone();
    options.progress = Some(Arc::new(move |progress: &Progress| {
        if progress.bound.is_some() {
            cancel.cancel();
        }
    }));
    let solution = solve(&game, &options).unwrap();
    efpce_verify::verify(&game, &solution.device, &Cancel::new()).unwrap();
    let objective = solution.device.objective.unwrap();
    assert!(!solution.complete && objective.status == Status::Feasible);
    assert!(objective.bound >= Rational::new(420, 79) && objective.best_limit.is_none());
}

#[test]
fn a_search_has_a_device_from_its_start_where_the_quick_methods_fail() {
    let mut options = options(Concept::Efpce, &[1, 0, 0].map(Rational::from));
    let cancel = options.cancel.clone();
    options.progress = Some(Arc::new(move |progress: &Progress| {
        if progress.stage == "starting from an equilibrium" {
            cancel.cancel();
        }
    }));
    let solution = solve(&game("kuhn,players=3"), &options).unwrap();
    assert!(!solution.complete);
    assert_eq!(solution.device.guarantee, Some(Guarantee::Perfect));
}

#[test]
fn value_and_bound_only_close_in() {
    let (game, seen) = (game("sheriff"), Arc::new(Mutex::new(Vec::new())));
    let (mut options, log) = (options(Concept::Limit, &welfare(&game)), seen.clone());
    options.progress = Some(Arc::new(move |progress: &Progress| {
        log.lock().unwrap().extend(progress.value.zip(progress.bound));
    }));
    solve(&game, &options).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1));
    assert!(seen.last().unwrap().1 < seen[0].1);
}

#[test]
fn weights_and_frontiers_must_fit_the_players() {
    let wrong = solve(&game("figure1"), &options(Concept::Efce, &[Rational::ONE]));
    assert!(matches!(wrong, Err(SolveError::Usage(_))));
    let three = frontier(&game("random,players=3"), &Options::default());
    assert!(matches!(three, Err(SolveError::Usage(_))));
}

fn reach(polygon: &Polygon, weights: &[Rational; 2]) -> Rational {
    let along = |[x, y]: &[Rational; 2]| x * &weights[0] + y * &weights[1];
    polygon.corners.iter().map(|corner| along(&corner.payoffs)).max().unwrap()
}

#[test]
fn an_empty_threat_is_a_corner_of_the_efces_alone() {
    let found = frontier(&game("empty_threat"), &Options::default()).unwrap();
    let corners = |polygon: &Polygon| -> Vec<String> {
        polygon.corners.iter().map(|c| format!("{} {}", c.payoffs[0], c.payoffs[1])).collect()
    };
    assert_eq!(
        (corners(&found.efce), corners(&found.limit)),
        (vec!["1 5".into(), "2 2".into()], vec!["2 2".into()])
    );
    assert_eq!(found.efpce, found.limit);
}

#[test]
fn frontiers_reach_as_far_as_the_lps_over_all_profiles() {
    let extra = ["correlation_helps", "empty_threat"].map(|spec| (spec.into(), game(spec)));
    for (spec, game) in small_games().filter(|(_, g)| g.players().len() == 2).take(10).chain(extra)
    {
        let found = frontier(&game, &Options::default()).unwrap();
        for polygon in [&found.efce, &found.limit] {
            assert!(polygon.proved && polygon.corners.iter().all(|corner| corner.proved), "{spec}");
        }
        for weights in [[3, 2], [-2, 5], [-1, -1], [4, -1]].map(|pair| pair.map(Rational::from)) {
            assert_eq!(
                reach(&found.efce, &weights),
                reference::best_efce(&reference::blind(&game), &weights),
                "{spec}"
            );
            let perturbed = reference::best_perturbed(&reference::blind(&game), &weights);
            assert!(near(&reach(&found.limit, &weights), &perturbed), "{spec}");
            let best = best(&game, Concept::Efpce, &weights).1.value;
            let excess = (reach(&found.efpce, &weights) - best).to_f64();
            assert!(excess.abs() < 1e-3 || !found.efpce.proved, "{spec}: {excess}");
        }
    }
}
