//! Trembling LPs: the optimal basis for all small ε, and the leading terms of its solution.

use efpce_lp::{Backend, Basis, Engine, Lp, Relation, Setback, Solution, Tableau, Verdict};
use efpce_num::{Cancel, Cancelled, Poly, Rational, Real, Scalar, Series, with_enough_terms};

use crate::follow::{LimitError, Schedule, follow};

/// How a function of ε behaves near 0: like `coefficient · ε^order`. Both are 0 for the zero function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The lowest power of ε. It is negative for a function that grows without bound.
    pub order: i32,
    /// Its coefficient.
    pub coefficient: Rational,
}

impl Term {
    /// The limit as ε falls to 0; `None` if it is infinite.
    pub fn limit(&self) -> Option<Rational> {
        (self.order >= 0)
            .then(|| if self.order == 0 { self.coefficient.clone() } else { Rational::ZERO })
    }

    fn of(series: &Series) -> Option<Self> {
        let known = series.leading().map(|(order, coefficient)| Self { order, coefficient });
        known.or_else(|| series.is_zero().then(Self::default))
    }
}

/// What holds of a trembling LP at every small positive ε.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// Whether it has an optimum there. If not, the fields below are empty.
    pub verdict: Verdict,
    /// A basis that is optimal at every small ε.
    pub basis: Basis,
    /// The value of each column at that basis.
    pub values: Vec<Term>,
    /// The price of each row.
    pub duals: Vec<Term>,
    /// The optimum.
    pub objective: Term,
}

impl Limit {
    /// The leading terms of an optimal `solution`, if all are known.
    fn leading(solution: &Solution<Series>) -> Option<Self> {
        let terms = |all: &[Series]| all.iter().map(Term::of).collect::<Option<Vec<_>>>();
        Some(Self {
            verdict: Verdict::Optimal,
            basis: solution.basis.clone(),
            values: terms(&solution.values)?,
            duals: terms(&solution.duals)?,
            objective: Term::of(&solution.objective)?,
        })
    }

    fn without_optimum(verdict: Verdict) -> Self {
        let (values, duals) = (Vec::new(), Vec::new());
        Self { verdict, basis: Basis::default(), values, duals, objective: Term::default() }
    }
}

/// Solves `lp` for all small positive ε.
///
/// Signs are exact. That a value is identically 0 is decided at random points, wrongly with
/// probability below 2⁻¹⁰⁰ while the degrees and bits of its determinants sum to less than 2²⁶. It also ends as cancelled if the answer is still changing at ε = 2⁻¹⁰⁰⁰⁰⁰.
///
/// ```
/// # use efpce_lp::{Lp, Native, Relation};
/// # use efpce_num::{Cancel, Poly, Rational};
/// # use efpce_limit::solve;
/// // Maximise x + (1 + ε) y subject to x + y ≤ 1. At ε = 0 the two tie; above 0, y wins.
/// let one = Poly::from(Rational::ONE);
/// let mut lp = Lp::new();
/// let x = lp.add_column(one.clone());
/// let y = lp.add_column(Poly::new(vec![1.into(), 1.into()]));
/// let budget = lp.add_row(Relation::AtMost, one.clone());
/// lp.add_entry(budget, x, one.clone());
/// lp.add_entry(budget, y, one);
/// let limit = solve(&lp, &Native::new(), &Cancel::new())?;
/// assert_eq!(limit.values[y].limit(), Some(Rational::ONE));
/// # Ok::<(), efpce_num::Cancelled>(())
/// ```
pub fn solve(lp: &Lp<Poly>, backend: &dyn Backend, cancel: &Cancel) -> Result<Limit, Cancelled> {
    solve_with(&mut Engine::new(backend, cancel), lp, Basis::default(), first_epsilon())
        .map_err(|_| Cancelled)
}

/// Floats can still resolve several powers of it.
fn first_epsilon() -> Rational {
    Rational::new(1, 128)
}

/// As [`solve`], starting from `basis` at `epsilon`, which lies between 0 and 1.
pub fn solve_with(
    engine: &mut Engine,
    lp: &Lp<Poly>,
    mut basis: Basis,
    epsilon: Rational,
) -> Result<Limit, LimitError> {
    let mut schedule = Optimise { engine, lp, verdict: Verdict::Optimal, has_optimum: false };
    follow(lp, &mut schedule, &mut basis, epsilon).map(|(limit, _)| limit)
}

struct Optimise<'a, 'e> {
    engine: &'a mut Engine<'e>,
    lp: &'a Lp<Poly>,
    /// The verdict at the last ε.
    verdict: Verdict,
    has_optimum: bool,
}

impl Schedule for Optimise<'_, '_> {
    type Output = Limit;
    type Error = LimitError;

    fn find<F: Real>(
        &mut self,
        epsilon: &F,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback> {
        let solve = if level == 0 { Engine::solve } else { Engine::refine };
        self.verdict = solve(self.engine, &self.lp.map(|entry| entry.at(epsilon)), basis)?.verdict;
        Ok(self.verdict)
    }

    fn confirm(&mut self, basis: &Basis) -> Result<Option<Limit>, LimitError> {
        let limit = optimum(self.lp, basis, self.engine.cancel())?;
        if limit.is_some() || self.verdict == Verdict::Optimal || self.has_optimum {
            return Ok(limit);
        }
        // Both of these programs have an optimum at every ε, so they do not come here themselves.
        for (test, verdict) in
            [(shortfall(self.lp), Verdict::Infeasible), (escape(self.lp), Verdict::Unbounded)]
        {
            let limit = solve_with(self.engine, &test, Basis::default(), first_epsilon())?;
            if !limit.objective.coefficient.is_zero() {
                return Ok(Some(Limit::without_optimum(verdict)));
            }
        }
        self.has_optimum = true;
        Ok(None)
    }
}

/// The solution at `basis`, if that is optimal for all small ε.
fn optimum(lp: &Lp<Poly>, basis: &Basis, cancel: &Cancel) -> Result<Option<Limit>, LimitError> {
    // The outer option says whether the terms sufficed to tell.
    with_enough_terms(2, |epsilon| {
        cancel.check()?;
        let series = lp.map(|entry| entry.at(epsilon));
        let Some(tableau) = Tableau::at(&series, basis, cancel)? else { return Ok(Some(None)) };
        match tableau.is_feasible() {
            Some(true) => {}
            Some(false) => return Ok(Some(None)),
            None => return Ok(None),
        }
        let solution = tableau.solution(Verdict::Optimal, tableau.duals());
        Ok(match tableau.is_priced_out(&solution.duals) {
            Some(true) => Limit::leading(&solution).map(Some),
            Some(false) => Some(None),
            None => None,
        })
    })
}

/// Minimises how far the rows of `lp` are missed. The optimum is 0 just if they can be met.
fn shortfall(lp: &Lp<Poly>) -> Lp<Poly> {
    let mut test = lp.clone();
    for column in 0..lp.columns().len() {
        test.set_cost(column, Poly::zero());
    }
    for row in 0..lp.rows().len() {
        for sign in [Poly::one(), Poly::one().negated()] {
            let miss = test.add_column(Poly::one().negated());
            test.add_entry(row, miss, sign);
        }
    }
    test
}

/// Seeks a direction in which `lp` improves for ever. The optimum is 0 just if there is none.
fn escape(lp: &Lp<Poly>) -> Lp<Poly> {
    let mut test = Lp::new();
    for row in lp.rows() {
        test.add_row(row.relation, Poly::zero());
    }
    let cap = test.add_row(Relation::AtMost, Poly::one());
    for column in lp.columns() {
        let add = if column.free { Lp::add_free_column } else { Lp::add_column };
        let index = add(&mut test, column.cost.clone());
        for (row, entry) in &column.entries {
            test.add_entry(*row, index, entry.clone());
        }
        test.add_entry(cap, index, column.cost.clone());
    }
    test
}
