//! The best constant `perfect` device over some columns.
//!
//! These devices form a convex set that need not be closed, so their best value may be a supremum.
//! The best point of the closure, mixed with a little of a point inside, comes as near as one likes.

use efpce_game::Guarantee;
use efpce_incentives::{Advice, Affine, Criterion, mixtures, weighted};
use efpce_lp::{Basis, Engine, Relation};
use efpce_num::{Cancelled, Poly, Rational};

use super::standings::Standings;
use crate::perfect::rounding::rounded;
use crate::perfect::slack::{self, Closure, LinearForm};
use crate::pose::error::{SolveError, optional};
use crate::pose::problem::Problem;

/// Offers `standings` a device over `columns` that is within the tolerance of the best there.
pub(super) fn improve(
    problem: &Problem,
    engine: &mut Engine,
    standings: &mut Standings,
    columns: &[Advice],
) -> Result<(), SolveError> {
    // The weights sum to 1, so a constant may be added to every entry.
    let form = |function: &Affine| {
        let values = function.at_columns(problem.form, columns, problem.cancel)?.into_iter();
        let entries = values.map(|value| value + &function.constant).enumerate();
        Ok(entries.filter(|(_, entry)| !entry.is_zero()).collect())
    };
    let forms =
        |functions: &[Affine]| functions.iter().map(form).collect::<Result<Vec<_>, Cancelled>>();
    let (pieces, floors) =
        (forms(&standings.criterion.pieces)?, forms(&standings.criterion.floors)?);
    let perturbed = problem.perturbed(&Poly::epsilon());
    let Some(closure) = slack::closure(problem, &perturbed, engine, columns, floors)? else {
        tracing::debug!(columns = columns.len(), "no constant device");
        return Ok(());
    };
    let value =
        |point: &[Rational]| pieces.iter().map(|piece| at(piece, point)).min().unwrap_or_default();
    let best = best_point(problem, engine, &closure, &standings.criterion, columns)?;
    let supremum = value(&best);
    tracing::debug!(columns = columns.len(), supremum = supremum.to_f64(), "constant devices");
    let held = standings.best(Guarantee::Perfect).map(|device| standings.value(device));
    let gains = |margin: &Rational| held.as_ref().is_none_or(|held| held + margin < supremum);
    let accept = |weights: Vec<Rational>| optional(problem.accept(weighted(weights, columns)));
    if gains(&Rational::ZERO) {
        let mut device = accept(best.clone())?;
        if device.is_none() && gains(&standings.tolerance) {
            let inside = inner_point(&closure, &best);
            let share = share(&(supremum - value(&inside)), &standings.tolerance);
            device = accept(blend(&best, &inside, &share))?;
        }
        standings.offer(device);
    }
    Ok(())
}

fn at(form: &LinearForm, point: &[Rational]) -> Rational {
    form.iter().filter(|(k, _)| !point[*k].is_zero()).map(|(k, x)| x * &point[*k]).sum()
}

pub(super) fn best_point(
    problem: &Problem,
    engine: &mut Engine,
    closure: &Closure,
    criterion: &Criterion,
    columns: &[Advice],
) -> Result<Vec<Rational>, Cancelled> {
    let usable: Vec<usize> = (0..columns.len()).filter(|&column| closure.usable[column]).collect();
    let mut lp = mixtures(usable.len());
    let equations = closure.equations.iter().map(|form| (form, Relation::Equal));
    let inequalities = closure.inequalities.iter().map(|form| (form, Relation::AtLeast));
    for (form, relation) in equations.chain(inequalities) {
        let row = lp.add_row(relation, Rational::ZERO);
        for (column, entry) in form {
            lp.add_entry(row, usable.partition_point(|other| other < column), entry.clone());
        }
    }
    let used: Vec<Advice> = usable.iter().map(|&column| columns[column].clone()).collect();
    criterion.add_over(&mut lp, problem.form, &used, problem.cancel)?;
    let values = engine.solve_exact(&lp, &mut Basis::default())?.values;
    let mut point = vec![Rational::ZERO; columns.len()];
    for (column, value) in usable.into_iter().zip(values) {
        point[column] = value;
    }
    Ok(point)
}

/// A point in short fractions, any small share of which moves `best` inside the closure: the closure's
/// interior point, rounded as far as that allows.
fn inner_point(closure: &Closure, best: &[Rational]) -> Vec<Rational> {
    let serves = |point: &Vec<Rational>| {
        closure.equations.iter().all(|form| at(form, point).is_zero())
            && closure.inequalities.iter().all(|form| {
                let here = at(form, point);
                !here.is_negative() && (here + at(form, best)).is_positive()
            })
    };
    let length = |point: &[Rational]| point.iter().map(Rational::bits).max();
    let shorter = |point: &Vec<Rational>| length(point) < length(&closure.interior);
    let mut candidates =
        (1..=12).map(|digits| rounded(&closure.interior, 10_i64.pow(digits))).take_while(shorter);
    candidates.find(serves).unwrap_or_else(|| closure.interior.clone())
}

/// The largest of 1/2, 1/10, 1/100, … that, times `loss`, is within `tolerance`.
pub(super) fn share(loss: &Rational, tolerance: &Rational) -> Rational {
    let tenths = (1..).map(|digits| Rational::from(10).pow(-digits));
    let mut shares = std::iter::once(Rational::new(1, 2)).chain(tenths);
    shares.find(|share| share * loss <= *tolerance).unwrap_or_default()
}

fn blend(best: &[Rational], inside: &[Rational], share: &Rational) -> Vec<Rational> {
    best.iter().zip(inside).map(|(best, inside)| best + (inside - best) * share).collect()
}
