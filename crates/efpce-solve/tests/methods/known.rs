//! Games whose answers are in the literature or can be derived.

use efpce_game::{Concept, Conditions, Family, Guarantee, Lottery, Trembles};
use efpce_num::{Poly, Rational};
use efpce_solve::{Method, SolveError, solve};

use crate::explicit::Obeyed;
use crate::{by, game, solved};

const EXACT: [Method; 4] = [Method::Auto, Method::Columns, Method::Ellipsoid, Method::SequenceForm];

/// Marchesi and Gatti (2021), section 3.
#[test]
fn figure_1_recommends_a_e_h_and_p() {
    let figure = game("figure1");
    for method in EXACT {
        let device = solved("figure1", &by(method), Guarantee::Perfect).device;
        for (label, action) in [("I", 0), ("K", 0), ("L", 1), ("Y", 1)] {
            let infoset = figure.infosets().iter().position(|set| set.label() == label).unwrap();
            assert!(
                device.components.iter().all(|c| c.advice[infoset] == Lottery::Certain(action))
            );
        }
    }
}

/// Kuhn (1950). In a zero-sum game every correlated equilibrium pays the value.
#[test]
fn kuhn_poker_has_the_value_minus_one_eighteenth_by_every_method_and_concept() {
    for method in EXACT {
        let (mut trigger, mut efce) = (by(method), by(method));
        trigger.conditions = Conditions::Trigger;
        efce.concept = Concept::Efce;
        for (options, least) in
            [(by(method), Guarantee::Limit), (trigger, Guarantee::Trigger), (efce, Guarantee::Efce)]
        {
            assert_eq!(
                solved("kuhn", &options, least).device.payoffs.unwrap()[0],
                Rational::new(-1, 18)
            );
        }
    }
}

/// The value as OpenSpiel's sequence-form LP gives it.
#[test]
fn leduc_poker_has_its_known_value_and_a_basis_as_witness() {
    let device = solved("leduc,suits=no", &by(Method::Auto), Guarantee::Perfect).device;
    assert_eq!(device.payoffs.unwrap()[0].to_decimal(12), "-0.085606424078");
    assert!(matches!(device.witness.unwrap().family, Family::Basis(_)));
}

/// Rosenthal (1981): by backward induction everybody takes at once.
#[test]
fn a_long_centipede_ends_at_the_first_move() {
    let solution = solved("centipede,moves=1000", &by(Method::Auto), Guarantee::Perfect);
    assert_eq!(solution.method, Method::Pure);
    assert_eq!(
        solution.device.payoffs.unwrap(),
        game("centipede,moves=1000").leaves().next().unwrap()
    );
}

/// Each hides a ship in one of six cells and shoots twice at random. The first sinks the other's with
/// probabilities 1/6 + 5/6 · 5/6 · 1/5 = 11/36, and is sunk with probabilities 5/6 · 1/6 + 25/36 · 4/5 · 1/5 = 1/4.
#[test]
fn battleship_is_played_with_equal_probabilities() {
    let device =
        solved("battleship,width=3,height=2", &by(Method::Auto), Guarantee::Perfect).device;
    assert_eq!(device.payoffs.unwrap()[0], Rational::new(11, 36) - Rational::new(2, 4));
}

/// A limit of obeyed devices is a Nash equilibrium of its extended game. The first player gets at most
/// −1/48, the top of the equilibria of Szafron, Gibson and Sturtevant (2013), which no EFCE exceeds.
#[test]
fn three_player_kuhn_poker_is_solved_exactly() {
    let device = solved("kuhn,players=3", &by(Method::Auto), Guarantee::Limit).device;
    let extended = Obeyed::new(&game("kuhn,players=3"), &device, None);
    assert!(extended.is_equilibrium());
    assert_eq!(device.payoffs, Some(extended.payoffs()));
    assert!(extended.payoffs()[0] <= Rational::new(-1, 48));
}

#[test]
fn trembles_are_fitted_unless_they_are_given() {
    let fitted = solved("fitted_trembles", &by(Method::Columns), Guarantee::Perfect).device;
    assert_ne!(fitted.witness.unwrap().trembles, Trembles::default());
    let mut given = by(Method::Columns);
    given.trembles = Some(Trembles::default());
    assert_eq!(
        solved("fitted_trembles", &given, Guarantee::Limit).device.guarantee,
        Some(Guarantee::Limit)
    );
}

#[test]
fn a_method_out_of_its_reach_says_so() {
    let error = |spec: &str, method: Method| solve(&game(spec), &by(method)).unwrap_err();
    assert!(
        matches!(error("leduc", Method::Ellipsoid), SolveError::OutOfReach(text) if text.contains("sequence-form"))
    );
    assert!(matches!(error("kuhn", Method::Pure), SolveError::OutOfReach(_)));
    assert!(matches!(error("kuhn,players=3", Method::SequenceForm), SolveError::Usage(_)));
}

#[test]
fn bad_trembles_and_cancellation_are_errors() {
    let mut options = by(Method::Auto);
    options.epsilon = Some(Rational::new(1, 2));
    assert!(
        matches!(solve(&game("kuhn"), &options), Err(SolveError::Usage(text)) if text.contains("sum to 1"))
    );
    options.epsilon = None;
    options.trembles = Some(Trembles::uniform(Poly::from(Rational::new(1, 9))));
    assert!(
        matches!(solve(&game("kuhn"), &options), Err(SolveError::Usage(text)) if text.contains("vanish"))
    );
    for method in EXACT {
        let options = by(method);
        options.cancel.cancel();
        assert!(matches!(solve(&game("kuhn"), &options), Err(SolveError::Stopped(_))));
    }
}
