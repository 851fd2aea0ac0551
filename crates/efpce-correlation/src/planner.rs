//! The linear programs over correlation plans.

use efpce_game::concept::Deviator;
use efpce_game::proof::{Certificate, Departure, Link, Pricing};
use efpce_incentives::{Criterion, CriterionRows, SequenceForm};
use efpce_lp::fold::fold;
use efpce_lp::{Basis, Engine, Lp, Relation, Solution, Verdict};
use efpce_num::{Cancel, Cancelled, Rational};

use crate::budget::FOLD_FROM;
use crate::deviators::{Block, add_deviators};
use crate::finding::Mixture;
use crate::moments::Moments;
use crate::split::split;
use crate::tuples::{EMPTY, Tuples, links, within};

/// The correlation plans of one game that withstand some deviators.
pub struct Planner<'a> {
    pub(crate) tuples: Tuples<'a>,
    pub(crate) deviators: Vec<Block>,
    /// A column for each tuple, then the deviators' own. Row 0 makes the empty tuple certain.
    pub(crate) incentives: Lp<Rational>,
}

/// The optimum of a program over plans, and the links that prove it.
type BestPlan = (Solution<Rational>, Vec<Link>);

/// A device in which advice is strictly better than deviating wherever that can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strict {
    /// Its profiles.
    pub profiles: Mixture,
    /// The least that a player expects to lose, from the start, by deviating from such advice.
    pub margin: Rational,
}

impl<'a> Planner<'a> {
    /// A planner against each deviator who `is_wanted`, if the game has at most `most` relevant tuples.
    pub fn new(
        form: &'a SequenceForm<'a>,
        deviator: Deviator,
        is_wanted: impl Fn(&Departure) -> bool,
        most: usize,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Cancelled> {
        let Some(tuples) = Tuples::new(form, most) else { return Ok(None) };
        let mut incentives = Lp::new();
        for _ in 0..tuples.count {
            incentives.add_column(Rational::ZERO);
        }
        let total = incentives.add_row(Relation::Equal, Rational::ONE);
        incentives.add_entry(total, EMPTY, Rational::ONE);
        let deviators = add_deviators(&tuples, deviator, is_wanted, &mut incentives, cancel)?;
        tracing::debug!(tuples = tuples.count, rows = incentives.rows().len(), "listed the tuples");
        Ok(Some(Self { tuples, deviators, incentives }))
    }

    /// The number of relevant tuples.
    pub fn size(&self) -> usize {
        self.tuples.count
    }

    /// The program for `criterion`, without the equations that tie the tuples together.
    pub(crate) fn program(
        &self,
        criterion: &Criterion,
    ) -> Result<(Lp<Rational>, CriterionRows), Cancelled> {
        let mut lp = self.incentives.clone();
        let tuple =
            |term: usize| self.tuples.index(self.tuples.form.sequences_of(term).iter().copied());
        let rows = criterion.add_to(&mut lp, |function| {
            Ok(function.terms.iter().map(|(term, x)| (tuple(*term), x.clone())).collect())
        })?;
        Ok((lp, rows))
    }

    /// The optimum of a [`program`](Self::program) over the plans of `allowed` sequences, if it has one.
    pub(crate) fn best_plan(
        &self,
        engine: &mut Engine,
        program: &Lp<Rational>,
        allowed: &[bool],
    ) -> Result<Option<BestPlan>, Cancelled> {
        let (tuples, live) = (&self.tuples, self.tuples.live(allowed));
        let mut lp = program.clone();
        let equations = tuples.add_equations(&mut lp);
        let lp = within(&lp, &live);
        let first = tuples.first_basis(&lp, &equations, &live);
        // The equations have that start, and keep the symmetries. Where neither helps, the moments are quicker.
        let start = match (FOLD_FROM / 10..=FOLD_FROM).contains(&lp.columns().len()) {
            true => engine.near_basis(&lp, &first)?,
            false => Some(first),
        };
        let found = if let Some(start) = start {
            let best = solve(engine, &lp, start, FOLD_FROM)?;
            best.map(|best| (links(&equations, &best.duals[program.rows().len()..]), best))
        } else {
            let moments = Moments::new(tuples, allowed);
            let best = solve(engine, &moments.substituted(program), Basis::default(), usize::MAX)?;
            best.map(|mut best| (moments.restore(program, &mut best), best))
        };
        let Some((links, mut best)) = found else { return Ok(None) };
        for (prob, _) in best.values.iter_mut().zip(live).filter(|(_, is_live)| !is_live) {
            *prob = Rational::ZERO;
        }
        Ok(Some((best, links)))
    }

    /// The certificate that these prices of a [`program`](Self::program) give, with its `pricing`.
    pub(crate) fn certificate(
        &self,
        rows: &CriterionRows,
        duals: &[Rational],
        pricing: Pricing,
    ) -> Certificate {
        let (pieces, demands) = rows.multipliers(duals);
        let incentives = self.deviators.iter().filter_map(|own| own.priced(duals)).collect();
        Certificate { pieces, demands, incentives, pricing, ..Certificate::default() }
    }

    /// A device in the relative interior of them all: it advises every tuple that any does, and its
    /// advice is strict wherever that of any is. `None` if its plan does not split.
    pub fn strictest(&self, engine: &mut Engine) -> Result<Option<Strict>, Cancelled> {
        // The plan may be scaled up, so every margin that can be positive can be 1.
        let mut cone = self.incentives.clone();
        let growth = cone.add_column(Rational::ZERO);
        cone.add_entry(0, growth, -Rational::ONE);
        self.tuples.add_equations(&mut cone);
        let mut rows: Vec<usize> = self.deviators.iter().map(|own| own.incentive).collect();
        for tuple in 0..self.tuples.count {
            let row = cone.add_row(Relation::AtLeast, Rational::ZERO);
            cone.add_entry(row, tuple, Rational::ONE);
            rows.push(row);
        }
        for row in rows {
            let margin = cone.add_column(Rational::ONE);
            let cap = cone.add_row(Relation::AtMost, Rational::ONE);
            cone.add_entry(row, margin, -Rational::ONE);
            cone.add_entry(cap, margin, Rational::ONE);
        }
        let Some(best) = solve(engine, &cone, Basis::default(), 0)? else { return Ok(None) };
        let margin = Rational::ONE / &best.values[EMPTY];
        let plan = best.values.iter().map(|prob| prob * &margin).collect();
        let all = vec![true; self.tuples.form.empty()];
        let profiles = split(&self.tuples, plan, &all, engine.cancel())?.whole();
        Ok(profiles.map(|profiles| Strict { profiles, margin }))
    }
}

/// The optimum of `lp`, if it has one, found through its symmetries if it has over `fold_from` columns and that
/// pays, and else from `start`.
pub(crate) fn solve(
    engine: &mut Engine,
    lp: &Lp<Rational>,
    start: Basis,
    fold_from: usize,
) -> Result<Option<Solution<Rational>>, Cancelled> {
    let folded =
        if lp.columns().len() > fold_from { fold(lp, &[], engine.cancel())? } else { None };
    let smaller = folded.as_ref().map_or(lp, |folded| &folded.lp);
    tracing::debug!(
        rows = smaller.rows().len(),
        columns = smaller.columns().len(),
        "solving for a plan"
    );
    let mut basis = if folded.is_some() { Basis::default() } else { start };
    let mut best = engine.solve_exact(smaller, &mut basis)?;
    if let Some(folded) = folded {
        folded.unfold(&mut best);
    }
    Ok((best.verdict == Verdict::Optimal).then_some(best))
}
