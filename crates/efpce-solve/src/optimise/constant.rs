//! The best constant `perfect` device over some columns.
//!
//! These devices form a convex set that need not be closed, so their best value may be a supremum.
//! The best point of the closure, mixed with a little of a point inside, comes as near as one likes.

use efpce_game::Guarantee;
use efpce_lp::{Basis, Engine, Relation};
use efpce_num::{Cancelled, Rational, dot};
use efpce_rows::{Advice, mixtures, weighted};

use super::exact::worth;
use super::standings::Standings;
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
    let Some(closure) = slack::closure(problem, engine, columns)? else {
        tracing::debug!(columns = columns.len(), "no constant device");
        return Ok(());
    };
    let costs = worth(problem, &standings.goal, columns)?;
    let best = best_point(engine, &closure, &costs)?;
    let supremum = dot(&best, &costs);
    tracing::debug!(columns = columns.len(), supremum = supremum.to_f64(), "constant devices");
    let held = standings.best(Guarantee::Perfect).map(|device| standings.value(device));
    let gains = |margin: &Rational| held.as_ref().is_none_or(|held| held + margin < supremum);
    let accept = |weights: Vec<Rational>| optional(problem.accept(weighted(weights, columns)));
    if gains(&Rational::ZERO) {
        let mut device = accept(best.clone())?;
        if device.is_none() && gains(&standings.tolerance) {
            let inside = inner_point(&closure, &best);
            let share = share(&(supremum - dot(&inside, &costs)), &standings.tolerance);
            device = accept(blend(&best, &inside, &share))?;
        }
        standings.offer(device);
    }
    Ok(())
}

fn best_point(
    engine: &mut Engine,
    closure: &Closure,
    costs: &[Rational],
) -> Result<Vec<Rational>, Cancelled> {
    let usable: Vec<usize> = (0..costs.len()).filter(|&column| closure.usable[column]).collect();
    let mut lp = mixtures(&usable.iter().map(|&column| costs[column].clone()).collect::<Vec<_>>());
    let equations = closure.equations.iter().map(|form| (form, Relation::Equal));
    let inequalities = closure.inequalities.iter().map(|form| (form, Relation::AtLeast));
    for (form, relation) in equations.chain(inequalities) {
        let row = lp.add_row(relation, Rational::ZERO);
        for (column, entry) in form {
            lp.add_entry(row, usable.partition_point(|other| other < column), entry.clone());
        }
    }
    let values = engine.solve_exact(&lp, &mut Basis::default())?.values;
    let mut point = vec![Rational::ZERO; costs.len()];
    for (column, value) in usable.into_iter().zip(values) {
        point[column] = value;
    }
    Ok(point)
}

/// A point in short fractions, any small share of which moves `best` inside the closure: the closure's
/// interior point, rounded as far as that allows.
fn inner_point(closure: &Closure, best: &[Rational]) -> Vec<Rational> {
    let at = |form: &LinearForm, point: &[Rational]| -> Rational {
        form.iter().filter(|(k, _)| !point[*k].is_zero()).map(|(k, x)| x * &point[*k]).sum()
    };
    let serves = |point: &Vec<Rational>| {
        closure.equations.iter().all(|form| at(form, point).is_zero())
            && closure.inequalities.iter().all(|form| {
                let here = at(form, point);
                !here.is_negative() && (here + at(form, best)).is_positive()
            })
    };
    let rounded = |digits: i32| {
        let unit = Rational::from(10).pow(-digits);
        let nearest = |weight: &Rational| (weight / &unit + Rational::new(1, 2)).floor() * &unit;
        let mut point: Vec<Rational> = closure.interior.iter().map(nearest).collect();
        let excess = point.iter().sum::<Rational>() - Rational::ONE;
        let heaviest = point.iter_mut().max().filter(|heaviest| **heaviest >= excess)?;
        *heaviest -= &excess;
        Some(point)
    };
    let length = |point: &[Rational]| point.iter().map(Rational::bits).max();
    let shorter = |point: &Vec<Rational>| length(point) < length(&closure.interior);
    let mut candidates = (1..=12).filter_map(rounded).take_while(shorter);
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
