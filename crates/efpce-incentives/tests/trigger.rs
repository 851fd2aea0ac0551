//! The paper's LP, with u, v and w, against its projection on the weights.

use efpce_game::Conditions::Trigger;
use efpce_game::Trembles;
use efpce_incentives::{
    Advice, PerturbedGame, SequenceForm, add_block, all_profiles, mixtures, violated_constraints,
};
use efpce_lp::{Basis, Engine, Lp, Native, Relation, Verdict};
use efpce_num::{Cancel, Poly, Random, Rational};

fn solve(lp: &Lp<Rational>) -> (Rational, Vec<Rational>) {
    let (backend, cancel) = (Native::new(), Cancel::new());
    let best = Engine::new(&backend, &cancel).solve_exact(lp, &mut Basis::default()).unwrap();
    assert_eq!(best.verdict, Verdict::Optimal);
    (best.objective, best.values)
}

fn priced<S: efpce_num::Scalar>(costs: &[Rational]) -> Lp<S> {
    let mut lp = mixtures(costs.len());
    for (column, cost) in costs.iter().enumerate() {
        lp.set_cost(column, S::from_rational(cost));
    }
    lp
}

/// The optimum under the projected constraints, and how many of them it took.
fn projected(
    game: &PerturbedGame<Rational>,
    columns: &[Advice],
    costs: &[Rational],
) -> (Rational, usize) {
    let columns = game.evaluate_all(columns, &Cancel::new()).unwrap();
    let mut lp = priced(costs);
    loop {
        let (value, weights) = solve(&lp);
        let device: Vec<_> = weights.into_iter().zip(&columns).collect();
        let violated = violated_constraints(Trigger, game, &device).unwrap();
        if violated.is_empty() {
            return (value, lp.rows().len() - 1);
        }
        for row in violated {
            let place = lp.add_row(Relation::AtLeast, Rational::ZERO);
            for (k, column) in columns.iter().enumerate() {
                lp.add_entry(place, k, row.cut(game).entry(game, column));
            }
        }
    }
}

#[test]
fn the_papers_lp_has_the_optimum_of_the_projected_rows() {
    let random = (0..40)
        .map(|seed| format!("random,seed={seed},players={},depth=4,hidden=95", 2 + seed % 2));
    let (mut random_costs, mut binding) = (Random::new(7), 0);
    for spec in ["figure1".into(), "deliberate_slip".into()].into_iter().chain(random) {
        let game = efpce_zoo::generate(&spec).unwrap();
        let Some(columns) = all_profiles(&game, 256) else { continue };
        let costs: Vec<Rational> = columns.iter().map(|_| random_costs.below(50).into()).collect();
        let (form, trembles) = (SequenceForm::new(&game), Trembles::default());

        let symbolic = PerturbedGame::new(&form, trembles.at(&game, &Poly::epsilon()));
        let mut paper = priced(&costs);
        let values = symbolic.evaluate_all(&columns, &Cancel::new()).unwrap();
        add_block(Trigger, &mut paper, &symbolic, &values);

        for epsilon in [Rational::new(1, 10), Rational::ZERO] {
            let perturbed = PerturbedGame::new(&form, trembles.at(&game, &epsilon));
            let (expected, rows) = projected(&perturbed, &columns, &costs);
            assert_eq!(solve(&paper.map(|x| x.at(&epsilon))).0, expected, "{spec} at {epsilon}");
            binding += usize::from(rows > 0);
        }
    }
    assert!(binding > 20, "the rows mattered only {binding} times");
}
