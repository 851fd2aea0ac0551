//! The two exact programs that confirm what column generation proposes.
//!
//! Some columns under all rows give a device. All profiles under some rows give a bound. Under
//! trembles both are trembling LPs, and their values are limits as ε falls to 0.

use std::collections::HashSet;

use efpce_game::Component;
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancelled, Poly, Rational, Scalar};
use efpce_rows::{Advice, Goal, Row, mixtures};
use rayon::prelude::*;

use crate::limit;
use crate::pose::error::SolveError;
use crate::pose::problem::{Problem, Target};

/// What each of `columns` is worth without trembles.
pub(super) fn worth(
    problem: &Problem,
    goal: &Goal,
    columns: &[Advice],
) -> Result<Vec<Rational>, Cancelled> {
    let worth = goal.worth(problem.form);
    let one = |advice: &Advice| {
        problem.cancel.check()?;
        Ok(worth.of(&worth.steady.spread(advice)))
    };
    columns.par_iter().with_min_len(64).map(one).collect()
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
    goal: &Goal,
    columns: &[Advice],
    epsilon: &Rational,
) -> Result<Option<Optimum>, SolveError> {
    let (lp, _) = limit::trembling_lp(problem, columns, &worth(problem, goal, columns)?)?;
    Optimum::of(problem, engine, lp, epsilon)
}

/// The most that a mixture of `all` profiles is worth if it meets `rows`.
pub(super) fn relaxed(
    problem: &Problem,
    engine: &mut Engine,
    goal: &Goal,
    all: &[Advice],
    rows: &[Row],
    epsilon: &Rational,
) -> Result<Option<Rational>, SolveError> {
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
    let mut columns: Vec<_> = worth(problem, goal, all)?.into_iter().zip(&entries).collect();
    columns.sort_by(|a, b| b.0.cmp(&a.0));
    let mut seen = HashSet::new();
    let (costs, entries): (Vec<Rational>, Vec<&Vec<Poly>>) =
        columns.into_iter().filter(|(_, entries)| seen.insert(*entries)).unzip();
    let mut lp = mixtures(&costs);
    let mut places = Vec::new();
    for _ in rows {
        places.push(lp.add_row(Relation::AtLeast, Poly::zero()));
    }
    for (column, entries) in entries.into_iter().enumerate() {
        let nonzero = places.iter().zip(entries).filter(|(_, entry)| !entry.is_zero());
        for (&row, entry) in nonzero {
            lp.add_entry(row, column, entry.clone());
        }
    }
    Ok(Optimum::of(problem, engine, lp, epsilon)?.map(|optimum| optimum.value))
}
