//! Subgames, and supports first.

use std::path::Path;

use efpce_game::{Concept, Conditions, Family, Game, GameBuilder, Guarantee, Lottery, Trembles};
use efpce_num::{Poly, Rational};
use efpce_solve::{Method, Solution, solve};

use crate::{by, judge, solved};

fn text(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/many_players");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

#[track_caller]
fn perfect(name: &str, text: &str) -> (Game, Solution) {
    let game = efpce_formats::read_game(name, text.as_bytes()).unwrap().game;
    let solution = solve(&game, &by(Method::Auto)).unwrap();
    assert_eq!(solution.device.guarantee, Some(Guarantee::Perfect), "{name}");
    (game, solution)
}

#[test]
fn a_game_whose_equilibria_are_all_irrational_gets_short_constant_weights() {
    let name = "only_irrational_nash.nfg";
    let (game, Solution { device, .. }) = perfect(name, &text(name));
    judge(name, &game, &device);
    assert!(device.components.len() > 1);
    assert!(
        device.components.iter().all(|c| (&c.weight * Rational::from(1000)).denominator().is_one())
    );
    assert_eq!(device.witness.unwrap().family, Family::Constant);
}

#[test]
fn games_in_rounds_are_perfect_in_few_components() {
    for name in ["three_rounds.efg", "two_rounds_three_actions.efg"] {
        let (_, solution) = perfect(name, &text(name));
        assert_eq!(solution.method, Method::Subgames);
        assert!(solution.device.components.len() <= 40, "{name}");
    }
}

/// Kreps and Wilson (1982): with three entrants who are deterred at equal probabilities, the first stays out
/// just if the monopolist is tough with probability above (1/2)³.
#[test]
fn the_chain_store_is_perfect_at_every_prior_and_deters_as_in_the_literature() {
    for tough in 1..20 {
        let prob = format!("\"tough\" {tough}/20 \"weak\" {}/20", 20 - tough);
        let text = text("chain_store_3.efg").replace("\"tough\" 1/10 \"weak\" 9/10", &prob);
        let (game, solution) = perfect(&prob, &text);
        assert_eq!(game.infosets()[0].label(), "E1|");
        let first = Lottery::Certain(usize::from(8 * tough < 20));
        assert!(solution.device.components.iter().all(|c| c.advice[0] == first), "{prob}");
    }
}

/// Each round is worth 2/3 to the first player, who wins 2 on heads and 1 on tails.
#[test]
fn two_players_repeat_matching_pennies_by_subgames() {
    const ROUNDS: usize = 4;
    let mut tree = GameBuilder::new(["Even", "Odd"]).unwrap();
    // What is yet to be added: the rounds played, the first player's winnings, and a reply to make first.
    let mut pending = vec![(0, 0, None)];
    while let Some((played, won, reply)) = pending.pop() {
        match reply {
            Some((infoset, gains)) => {
                tree.decision(infoset).unwrap();
                let [heads, tails]: [i64; 2] = gains;
                pending.extend([(played + 1, won + tails, None), (played + 1, won + heads, None)]);
            }
            None if played == ROUNDS => drop(tree.leaf([won, -won]).unwrap()),
            None => {
                let [even, odd] =
                    [0, 1].map(|player| tree.infoset(player, "", ["H", "T"]).unwrap());
                tree.decision(even).unwrap();
                pending.extend([[0, 1], [2, 0]].map(|gains| (played, won, Some((odd, gains)))));
            }
        }
    }
    let solution = solve(&tree.finish().unwrap(), &by(Method::Auto)).unwrap();
    assert_eq!(
        (solution.method, solution.device.guarantee),
        (Method::Subgames, Some(Guarantee::Perfect))
    );
    assert_eq!(solution.device.payoffs.unwrap()[0], Rational::new(8, 3));
}

#[test]
fn both_methods_solve_random_games_for_every_kind_of_request() {
    for seed in 0..60 {
        let (players, payoffs) = (2 + seed % 3, [3, 100][seed % 2]);
        let spec = format!(
            "random,seed={seed},players={players},depth=4,actions=3,hidden=95,payoffs={payoffs}"
        );
        for method in [Method::Subgames, Method::Supports] {
            let mut options = by(method);
            solved(&spec, &options, Guarantee::Limit);
            match seed % 4 {
                0 => options.concept = Concept::Efce,
                1 => options.conditions = Conditions::Trigger,
                2 => options.epsilon = Some(Rational::new(1, 10)),
                _ => options.trembles = Some(Trembles::uniform(Poly::monomial(3.into(), 2))),
            }
            let least =
                [Guarantee::Efce, Guarantee::Trigger, Guarantee::Perturbed, Guarantee::Limit];
            solved(&spec, &options, least[seed % 4]);
        }
    }
}

#[test]
fn a_game_that_needs_correlation_is_solved_over_profiles_from_its_supports() {
    let spec = "random,players=3,depth=10,payoffs=100,seed=17";
    // Trembles that are given leave no room for a regular witness.
    let mut options = by(Method::Auto);
    options.trembles = Some(Default::default());
    assert_eq!(solved(spec, &options, Guarantee::Limit).method, Method::Subgames);
}

#[test]
fn three_player_goofspiel_and_kuhn_poker_need_no_correlation() {
    for spec in ["goofspiel,players=3,cards=3,payoff=points,order=random", "kuhn,players=3"] {
        assert_eq!(solved(spec, &by(Method::Auto), Guarantee::Perfect).device.components.len(), 1);
    }
}
