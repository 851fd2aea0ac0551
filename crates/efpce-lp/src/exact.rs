//! Decides in fractions whether a basis is optimal.

use efpce_num::{Cancel, Cancelled, Lifting, LuError, Rational, Real, Rough, Scalar, Shares};

use crate::tableau::{Kind, cost, entries};
use crate::{Basis, Lp, Solution, Tableau, Verdict};

/// A basis with at most this many columns is factorised in fractions at once.
const FEW_COLUMNS: usize = 24;
/// So is one whose elimination takes at most this many products, and one more for each row. Its
/// solution falls into parts with denominators of their own, where lifting would find their product.
const FEW_PRODUCTS: usize = 5_000;

/// The solution at `basis`, if that is optimal.
pub(crate) fn optimum_at(
    lp: &Lp<Rational>,
    basis: &Basis,
    cancel: &Cancel,
) -> Result<Option<Solution<Rational>>, Cancelled> {
    let head = basis.members();
    if let Some(lifting) = lifting(lp, &head, cancel)? {
        let rhs: Vec<Rational> = lp.rows().iter().map(|row| row.rhs.clone()).collect();
        let costs: Vec<Rational> = head.iter().map(|&variable| cost(lp, variable)).collect();
        let values = lifting.solve(&rhs, cancel)?;
        return checked(lp, basis, values, || lifting.solve_transposed(&costs, cancel));
    }
    let Some(tableau) = Tableau::at(lp, basis, cancel)? else { return Ok(None) };
    let plain = |numerators| Shares { numerators, denominator: Rational::ONE };
    checked(lp, basis, plain(tableau.values.clone()), || Ok(plain(tableau.duals())))
}

/// The basis of the variables `head` for lifting, where that pays.
fn lifting(
    lp: &Lp<Rational>,
    head: &[usize],
    cancel: &Cancel,
) -> Result<Option<Lifting>, Cancelled> {
    if head.iter().filter(|&&variable| variable < lp.columns().len()).count() <= FEW_COLUMNS {
        return Ok(None);
    }
    let columns: Vec<Vec<_>> =
        head.iter().map(|&variable| entries(lp, variable).collect()).collect();
    match Lifting::new(&columns, lp.rows().len(), cancel) {
        Err(LuError::Cancelled) => Err(Cancelled),
        lifting => Ok(lifting.ok().filter(|lifting| lifting.work() > FEW_PRODUCTS + head.len())),
    }
}

/// The solution with these `values` of the basic variables and these `duals`, if both are feasible.
fn checked(
    lp: &Lp<Rational>,
    basis: &Basis,
    values: Shares,
    duals: impl FnOnce() -> Result<Shares, Cancelled>,
) -> Result<Option<Solution<Rational>>, Cancelled> {
    let basic = || basis.members().into_iter().zip(&values.numerators);
    let is_feasible = basic().all(|(variable, value)| match Kind::of(lp, variable) {
        Kind::Bounded => !value.is_negative(),
        Kind::Free => true,
        Kind::Fixed => value.is_zero(),
    });
    if !is_feasible {
        return Ok(None);
    }
    let duals = duals()?;
    if !is_priced_out(lp, basis, &duals) {
        return Ok(None);
    }
    let (mut point, mut objective) = (vec![Rational::ZERO; lp.columns().len()], Rational::ZERO);
    for (column, value) in basic().filter(|(variable, _)| *variable < lp.columns().len()) {
        point[column] = value / &values.denominator;
        objective.add_product(value, &lp.columns()[column].cost);
    }
    Ok(Some(Solution {
        verdict: Verdict::Optimal,
        values: point,
        duals: duals.numerators.iter().map(|price| price / &duals.denominator).collect(),
        objective: objective / &values.denominator,
        basis: basis.clone(),
    }))
}

/// Whether `duals` show that no variable improves the objective. Most reduced costs are so far above 0
/// that 53 bits prove it, which spares products of long fractions.
fn is_priced_out(lp: &Lp<Rational>, basis: &Basis, duals: &Shares) -> bool {
    let rough: Vec<Rough> = duals.numerators.iter().map(Real::rough).collect();
    let unit = duals.denominator.rough();
    let is_clear = |variable: usize| {
        let mut sum = -cost(lp, variable).rough() * unit;
        let mut size = sum.abs();
        for (row, entry) in entries(lp, variable) {
            let term = entry.rough() * rough[row];
            sum = sum + term;
            size = size + term.abs();
        }
        // Each term errs by a few units of 2⁻⁵³ of the size, and there are far fewer than 2²⁸.
        sum > size.shifted(-20)
    };
    let reduced = |variable: usize| {
        let terms = entries(lp, variable).map(|(row, entry)| entry * &duals.numerators[row]);
        terms.sum::<Rational>() - cost(lp, variable) * &duals.denominator
    };
    let flags = basis.columns.iter().chain(&basis.rows).enumerate();
    flags.filter(|(_, is_basic)| !**is_basic).all(|(at, _)| match Kind::of(lp, at) {
        Kind::Bounded => is_clear(at) || !reduced(at).is_negative(),
        Kind::Free => reduced(at).is_zero(),
        Kind::Fixed => true,
    })
}
