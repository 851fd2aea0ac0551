//! The two exact programs that confirm what column generation proposes.
//!
//! Some columns under all rows give a device. All profiles under some rows give a bound. Under
//! trembles both are trembling LPs, and their values are limits as ε falls to 0.

use std::collections::HashSet;

use efpce_game::{Component, Conditions};
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancelled, Poly, Rational, Scalar};
use efpce_rows::{Advice, PerturbedGame, Row};
use rayon::prelude::*;

use crate::problem::{Problem, Target};
use crate::{family, trigger_lp};

/// What each of `columns` is worth without trembles.
pub(super) fn worth(
    problem: &Problem,
    weights: &[Rational],
    columns: &[Advice],
) -> Result<Vec<Rational>, Cancelled> {
    let steady = PerturbedGame::steady(problem.form);
    let one = |advice: &Advice| {
        problem.cancel.check().map(|()| steady.weighted_payoff(&steady.spread(advice), weights))
    };
    columns.par_iter().with_min_len(64).map(one).collect()
}

/// A program for weights that sum to 1, on columns with these `costs`.
pub(super) fn mixtures<S: Scalar>(costs: &[Rational]) -> Lp<S> {
    let mut lp = Lp::new();
    let total = lp.add_row(Relation::Equal, S::one());
    for cost in costs {
        let column = lp.add_column(S::from_rational(cost));
        lp.add_entry(total, column, S::one());
    }
    lp
}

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
    ) -> Result<Option<Self>, Cancelled> {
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
    ) -> Result<Vec<Component<Poly>>, Cancelled> {
        let weights = match self.constant {
            Some(values) => values.into_iter().map(Poly::from).collect(),
            None => {
                let shares = [(0..columns.len()).collect()];
                efpce_limit::expand(&self.lp, &self.basis, &shares, usize::MAX, problem.cancel)?
                    .and_then(|mut groups| groups.pop())
                    .unwrap_or_default()
            }
        };
        Ok(family::components(columns, weights))
    }
}

/// The best device over `columns`, if they hold one. `epsilon` is where a limit starts from.
pub(super) fn restricted(
    problem: &Problem,
    engine: &mut Engine,
    weights: &[Rational],
    columns: &[Advice],
    epsilon: &Rational,
) -> Result<Option<Optimum>, Cancelled> {
    let perturbed = problem.perturbed(&Poly::epsilon());
    let evaluate = |advice: &Advice| {
        problem.cancel.check().map(|()| perturbed.evaluate(perturbed.spread(advice)))
    };
    let evaluations: Vec<_> = columns.par_iter().map(evaluate).collect::<Result<_, _>>()?;
    let mut lp = mixtures(&worth(problem, weights, columns)?);
    match problem.conditions {
        Conditions::Trigger => trigger_lp::add_rows(&mut lp, &perturbed, &evaluations),
        _ => family::add_obedience_rows(&mut lp, &perturbed, &evaluations),
    };
    Optimum::of(problem, engine, lp, epsilon)
}

/// The most that a mixture of `all` profiles is worth if it meets `rows`.
pub(super) fn relaxed(
    problem: &Problem,
    engine: &mut Engine,
    weights: &[Rational],
    all: &[Advice],
    rows: &[Row],
    epsilon: &Rational,
) -> Result<Option<Rational>, Cancelled> {
    let perturbed = problem.perturbed(&Poly::epsilon());
    let cuts: Vec<_> = rows.iter().map(|row| row.cut(&perturbed)).collect();
    let entries = |advice: &Advice| {
        problem.cancel.check()?;
        let column = perturbed.evaluate(perturbed.spread(advice));
        Ok(cuts.iter().map(|cut| cut.entry(&perturbed, &column)).collect())
    };
    let entries: Vec<Vec<Poly>> =
        all.par_iter().with_min_len(16).map(entries).collect::<Result<_, Cancelled>>()?;
    // Of the profiles that these rows cannot tell apart, only the best matters.
    let mut columns: Vec<_> = worth(problem, weights, all)?.into_iter().zip(&entries).collect();
    columns.sort_by(|a, b| b.0.cmp(&a.0));
    let mut seen = HashSet::new();
    let (costs, entries): (Vec<Rational>, Vec<&Vec<Poly>>) =
        columns.into_iter().filter(|(_, entries)| seen.insert(*entries)).unzip();
    let mut lp = mixtures(&costs);
    let places: Vec<usize> =
        rows.iter().map(|_| lp.add_row(Relation::AtLeast, Poly::zero())).collect();
    for (column, entries) in entries.into_iter().enumerate() {
        let nonzero = places.iter().zip(entries).filter(|(_, entry)| !entry.is_zero());
        nonzero.for_each(|(&row, entry)| lp.add_entry(row, column, entry.clone()));
    }
    Ok(Optimum::of(problem, engine, lp, epsilon)?.map(|optimum| optimum.value))
}
