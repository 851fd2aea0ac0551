//! Games that are folded, or cut into subgames, before Lemke's path; and plans for the interior point method.

use std::sync::Arc;

use efpce_game::{Concept, Family, Guarantee};
use efpce_lp::Interior;
use efpce_num::Rational;
use efpce_solve::{Method, Options};

use crate::{by, game, solved};

/// Only the last round's bribe and answer count, so the earlier ones are cheap talk, and can be renamed at will.
#[test]
fn a_folded_equilibrium_treats_cheap_talk_alike() {
    let spec = "sheriff,rounds=3,bribe=3,value=2,compensation=3";
    let device = solved(spec, &by(Method::SequenceForm), Guarantee::Perfect).device;
    let game = game(spec);
    let is_first_answer = |at: &&usize| game.infosets()[**at].parent_sequence().is_none();
    let first = *game.infosets_of(1).iter().find(is_first_answer).unwrap();
    let lottery = &device.components[0].advice[first];
    assert_eq!(lottery.support().count(), 2);
    assert!(!matches!(device.witness.unwrap().family, Family::Basis(_)));
}

#[test]
fn subgames_that_are_solved_first_make_one_basis() {
    let specs = (0..6).map(|seed| format!("random,depth=10,hidden=70,payoffs=100,seed={seed}"));
    for spec in specs.chain(["goofspiel,cards=4,payoff=points".into()]) {
        assert!(efpce_game::Stages::new(&game(&spec)).all().len() > 1, "{spec}");
        solved(&spec, &by(Method::SequenceForm), Guarantee::Perfect);
    }
}

/// Each value is proved by its own bound, so the back end can only change the time.
#[test]
fn the_interior_point_method_proposes_the_best_plans() {
    for (spec, welfare) in [("sheriff", "420/79"), ("battleship", "-13/18")] {
        let mut options = Options::default();
        options.concept = Concept::Efce;
        options.maximize = Some(vec![Rational::ONE; 2]);
        options.backend = Arc::new(Interior::new());
        let found = efpce_solve::solve(&game(spec), &options).unwrap();
        let sum: Rational = found.device.payoffs.unwrap().iter().sum();
        assert_eq!(sum, welfare.parse().unwrap(), "{spec}");
        assert_eq!(found.statistics.failures, 0, "{spec}");
    }
}

#[test]
fn any_equilibrium_of_a_constant_sum_table_has_the_best_welfare() {
    let mut tree = efpce_game::GameBuilder::new(["A", "B", "C"]).unwrap();
    let sets = [0, 1, 2].map(|player| tree.infoset(player, "", ["0", "1"]).unwrap());
    tree.decision(sets[0]).unwrap();
    for a in 0..2 {
        tree.decision(sets[1]).unwrap();
        for b in 0..2 {
            tree.decision(sets[2]).unwrap();
            for c in 0..2 {
                // Whoever names 1 takes a unit from the next player.
                tree.leaf([a - c, b - a, c - b]).unwrap();
            }
        }
    }
    let mut options = Options::default();
    options.maximize = Some(vec![Rational::ONE; 3]);
    let found = efpce_solve::solve(&tree.finish().unwrap(), &options).unwrap();
    assert_eq!(found.device.objective.unwrap().status, efpce_game::Status::Optimal);
    assert_eq!(found.statistics.proposals, 0);
}
