//! Trembling LPs that are no games, with limits worked out by hand.

use efpce_limit::{Limit, expand, solve};
use efpce_lp::Relation::{AtLeast, AtMost, Equal};
use efpce_lp::{Lp, Native, Relation, Verdict};
use efpce_num::{Cancel, Poly, Rational};

/// Coefficients from order 0, separated by spaces.
fn poly(text: &str) -> Poly {
    Poly::new(text.split(' ').map(|coefficient| coefficient.parse().unwrap()).collect())
}

fn program(costs: &[&str], rows: &[(&[&str], Relation, &str)]) -> Lp<Poly> {
    let mut lp = Lp::new();
    costs.iter().for_each(|cost| _ = lp.add_column(poly(cost)));
    for (entries, relation, rhs) in rows {
        let row = lp.add_row(*relation, poly(rhs));
        entries
            .iter()
            .enumerate()
            .for_each(|(column, entry)| lp.add_entry(row, column, poly(entry)));
    }
    lp
}

fn solved(lp: &Lp<Poly>) -> Limit {
    solve(lp, &Native::new(), &Cancel::new()).unwrap()
}

fn limits(limit: &Limit) -> Vec<Option<Rational>> {
    limit.values.iter().map(|term| term.limit()).collect()
}

#[test]
fn the_optimal_basis_changes_at_ten_to_the_minus_thirty() {
    // x earns ε and y earns 10³⁰ ε², so y is the better above ε = 10⁻³⁰ and x below.
    let limit = solved(&program(&["0 1", "0 0 1e30"], &[(&["1", "1"], AtMost, "1")]));
    assert_eq!(limits(&limit), [Some(Rational::ONE), Some(Rational::ZERO)]);
    assert_eq!((limit.objective.order, limit.objective.coefficient), (1, Rational::ONE));
}

#[test]
fn a_value_may_grow_without_bound() {
    let limit = solved(&program(&["1"], &[(&["0 0 2"], AtMost, "0 3")]));
    assert_eq!((limit.values[0].order, &limit.values[0].coefficient), (-1, &Rational::new(3, 2)));
    assert_eq!(limits(&limit), [None]);
}

#[test]
fn verdicts_are_those_of_small_epsilon_not_of_the_first_one_tried() {
    // x ≤ 10⁹ ε² − ε has solutions only above ε = 10⁻⁹, and its opposite only below.
    let verdict = |rhs: &str| solved(&program(&["1"], &[(&["1"], AtMost, rhs)])).verdict;
    assert_eq!(verdict("0 -1 1e9"), Verdict::Infeasible);
    assert_eq!(verdict("0 1 -1e9"), Verdict::Optimal);
    let verdict = |cost: &str| solved(&program(&[cost], &[(&["1"], AtLeast, "1")])).verdict;
    assert_eq!(verdict("0 1 -1e9"), Verdict::Unbounded);
    assert_eq!(verdict("0 -1 1e9"), Verdict::Optimal);
}

#[test]
fn a_solution_expands_to_polynomials() {
    // x + y = 1 and ε x = (1 − 3ε) y give x : y = (1 − 3ε) : ε.
    let lp = program(&["0", "0"], &[(&["1", "1"], Equal, "1"), (&["0 1", "-1 3"], Equal, "0")]);
    let groups = expand(&lp, &solved(&lp).basis, &[vec![0, 1]], 64, &Cancel::new());
    assert_eq!(groups, Ok(Some(vec![vec![poly("1 -3"), poly("0 1")]])));
}
