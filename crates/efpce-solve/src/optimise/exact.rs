//! The two exact programs that confirm what column generation proposes.
//!
//! Some columns under all rows give a device. All profiles under some rows give a bound. Under
//! trembles both are trembling LPs, and their values are limits as ε falls to 0.

use std::collections::HashSet;

use efpce_game::proof::{Argument, Claim, ObedienceConstraint};
use efpce_game::{Component, Guarantee};
use efpce_incentives::{Advice, Affine, Constraint, Criterion, Gate, add_priors, state_of};
use efpce_limit::LimitError;
use efpce_lp::{Basis, Engine, Lp, Relation, Tableau, Verdict};
use efpce_num::{Cancelled, Poly, Rational, Scalar, Series, with_enough_terms};
use rayon::prelude::*;

use crate::limit;
use crate::pose::error::SolveError;
use crate::pose::problem::{Problem, Target};

/// A solved program.
pub(super) struct Optimum {
    pub(super) value: Rational,
    lp: Lp<Poly>,
    basis: Basis,
    /// The solution, where it does not depend on ε.
    constant: Option<Vec<Rational>>,
}

impl Optimum {
    fn of(
        problem: &Problem,
        engine: &mut Engine,
        lp: Lp<Poly>,
        epsilon: &Rational,
    ) -> Result<Option<Self>, SolveError> {
        let (verdict, value, basis, constant) = if problem.target == Target::Steady {
            let plain = lp.map(|entry| entry.coefficient(0));
            let best = engine.solve_exact(&plain, &mut Basis::default())?;
            (best.verdict, Some(best.objective), best.basis, Some(best.values))
        } else {
            let best = efpce_limit::solve_with(engine, &lp, Basis::default(), epsilon.clone())?;
            (best.verdict, best.objective.limit(), best.basis, None)
        };
        let value = value.filter(|_| verdict == Verdict::Optimal);
        Ok(value.map(|value| Self { value, lp, basis, constant }))
    }

    /// The best family over `columns`, for which the program was made.
    pub(super) fn family(
        self,
        problem: &Problem,
        columns: &[Advice],
    ) -> Result<Vec<Component<Poly>>, SolveError> {
        let weights = match self.constant {
            Some(values) => values.into_iter().map(Poly::from).collect(),
            None => limit::weights_at(problem, &self.lp, &self.basis, columns.len())?
                .unwrap_or_default(),
        };
        Ok(limit::components(columns, weights))
    }
}

/// The best device over `columns`, if they hold one. `epsilon` is where a limit starts from.
pub(super) fn restricted(
    problem: &Problem,
    engine: &mut Engine,
    criterion: &Criterion,
    columns: &[Advice],
    epsilon: &Rational,
) -> Result<Option<Optimum>, SolveError> {
    let (mut lp, _) = limit::trembling_lp(problem, columns)?;
    criterion.add_over(&mut lp, problem.form, columns, problem.cancel)?;
    Optimum::of(problem, engine, lp, epsilon)
}

/// The most `worth` that a mixture of `all` profiles has if it meets the obedience `rows`, as a claim.
pub(super) fn relaxed(
    problem: &Problem,
    engine: &mut Engine,
    worth: &Affine,
    all: &[Advice],
    rows: &[Constraint],
    epsilon: &Rational,
) -> Result<Option<Claim>, SolveError> {
    let perturbed = problem.perturbed(&Poly::epsilon());
    let cuts: Vec<_> = rows.iter().map(|row| row.cut(&perturbed)).collect();
    let entries = |advice: &Advice| {
        problem.cancel.check()?;
        let column = perturbed.evaluate(perturbed.spread(advice));
        Ok(cuts.iter().map(|cut| cut.entry(&perturbed, &column)).collect())
    };
    let entries: Vec<Vec<Poly>> =
        all.par_iter().with_min_len(16).map(entries).collect::<Result<_, Cancelled>>()?;
    // Of the profiles of one state that these rows cannot tell apart, only the best matters.
    let kinds = all.iter().map(|advice| state_of(problem.game, advice)).zip(&entries);
    let mut columns: Vec<_> =
        worth.at_columns(problem.form, all, problem.cancel)?.into_iter().zip(kinds).collect();
    columns.sort_by(|a, b| b.0.cmp(&a.0));
    let (mut seen, mut lp, mut entries) = (HashSet::new(), Lp::new(), Vec::new());
    add_priors(problem.game, &mut lp);
    for (cost, (state, own)) in columns.into_iter().filter(|(_, kind)| seen.insert(*kind)) {
        let column = lp.add_column(cost.into());
        lp.add_entry(state, column, Poly::one());
        entries.push(own);
    }
    let (first, mut places) = (lp.rows().len(), Vec::new());
    for _ in rows {
        places.push(lp.add_row(Relation::AtLeast, Poly::zero()));
    }
    for (column, entries) in entries.into_iter().enumerate() {
        let nonzero = places.iter().zip(entries).filter(|(_, entry)| !entry.is_zero());
        for (&row, entry) in nonzero {
            lp.add_entry(row, column, entry.clone());
        }
    }
    let Some(best) = Optimum::of(problem, engine, lp, epsilon)? else { return Ok(None) };
    let Some((power, multipliers)) = multipliers(problem, &best, first)? else { return Ok(None) };
    let mut priced = Vec::new();
    for (row, multiplier) in rows.iter().zip(multipliers).filter(|(_, y)| !y.is_zero()) {
        let Gate::History(heard) = &row.gate else { return Ok(None) };
        priced.push(ObedienceConstraint { heard: heard.clone(), played: row.plan[0], multiplier });
    }
    let argument = Argument::Trembling { trembles: problem.trembles.clone(), power, rows: priced };
    Ok(Some(Claim { over: Guarantee::Limit, bound: Some(best.value), argument }))
}

/// The multipliers of the rows from `first` on, each times ε to the power that is returned with them.
/// Their terms of positive order vanish in the limit, and are left out.
fn multipliers(
    problem: &Problem,
    best: &Optimum,
    first: usize,
) -> Result<Option<(usize, Vec<Poly>)>, LimitError> {
    // The outer option says whether the terms sufficed.
    with_enough_terms(2, |epsilon: &Series| {
        let series = best.lp.map(|entry| entry.at(epsilon));
        let Some(tableau) = Tableau::at(&series, &best.basis, problem.cancel)? else {
            return Ok(Some(None));
        };
        let duals = &tableau.duals()[first..];
        if duals.iter().any(|y| y.sign().is_none()) {
            return Ok(None);
        }
        let lowest =
            duals.iter().filter_map(Series::leading).map(|(order, _)| order).fold(0, i32::min);
        let head = |y: &Series| {
            let coefficients = (lowest..=0).map(|order| y.coefficient(order).map(|x| -x));
            coefficients.collect::<Option<Vec<Rational>>>().map(Poly::new)
        };
        let heads: Option<Vec<Poly>> = duals.iter().map(head).collect();
        Ok(heads.map(|heads| Some((lowest.unsigned_abs() as usize, heads))))
    })
}
